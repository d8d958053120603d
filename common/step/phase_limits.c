#include "step/phase_limits.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "wells/inflow.h"
#include "wells/regulation.h"

#include <math.h>
#include <stdlib.h>

static const double LARGEST_FACTOR = 1e3;

static double shortfall(double value, double from)
{
    return value < from ? 1 - value / from : 0;
}

/* The mean of what the controls of some reports allow a well at a water cut. */
static double allowance_over(const Step *step, int w, double cut, const Report *from,
                             const Report *to)
{
    const Model *model = &step->state->model;
    double start = from ? from->snapshot.time : model->time, time = start, sum = 0;
    for (const Report *report = from ? from + 1 : step->reports; report <= to; report++) {
        sum +=
            (report->snapshot.time - time) * wells_allowance(&report->wells, model, w, cut).value;
        time = report->snapshot.time;
    }
    return sum / (time - start);
}

/* A rate is off if it is above what the real water cut allows, or below that while the well is on
 * rate. Only as much counts as the cut explains, since the well may have met its pressure too. A
 * well that has produced nothing is taken to have the cut `at_hand`. */
static double miss_of(const Step *step, int w, double expected, double at_hand, const Report *from,
                      const Report *to)
{
    const Model *model = &step->state->model;
    Streams moved;
    for (int s = 0; s < STREAMS; s++)
        moved[s] = to->snapshot.moved[model->boundary_count + w][s] -
                   (from ? from->snapshot.moved[model->boundary_count + w][s] : 0);
    double rate = (moved[WATER_PRODUCED] + moved[OIL_PRODUCED]) /
                  (to->snapshot.time - (from ? from->snapshot.time : model->time));
    double planned = allowance_over(step, w, inflow_cut(step->state, w, expected), from, to);
    if (!(rate > 0) && planned > 0)
        return 0;
    rate = planned > 0 ? rate : 0;
    double allowed = allowance_over(step, w, rate > 0 ? water_cut(moved) : at_hand, from, to);
    if (rate > allowed)
        return shortfall(allowed, lesser(rate, planned));
    return to->wells.mode[w] == WELL_ON_RATE ? shortfall(greater(rate, planned), allowed) : 0;
}

/* Groups are held twice as closely as wells. Their wells' rates stand, and only the cuts are put
 * right. A step with groups' limits has one report. */
static double miss_of_groups(const Step *step, const double *expected)
{
    const double weight = 2, binding = -0.01;
    const Model *model = &step->state->model;
    const Wells *wells = &step->solution.wells;
    Offer *offers = offers_as_solved(wells, model);
    for (int w = 0; w < model->well_count; w++)
        offers[w].cut = inflow_cut(step->state, w, expected[w]);
    double *planned = groups_excess(wells, model, offers), miss = 0;
    for (int w = 0; w < model->well_count; w++)
        offers[w].cut = water_cut(step->advance.end.moved[model->boundary_count + w]);
    double *real = groups_excess(wells, model, offers);
    for (int i = 0; i < model->group_count * ROLES; i++)
        miss = greater(miss, planned[i] > binding ? fabs(real[i] - planned[i]) : real[i]);
    free(real);
    free(planned);
    free(offers);
    return lesser(weight * miss, 0.5);
}

Miss limits_missed(const Step *step, const double *expected)
{
    const Model *model = &step->state->model;
    const Report *first = step->reports, *end = first + step->report_count - 1;
    const Coefficients *coeffs = &step->solution.coeffs;
    Wells at_end = wells_copy(&step->solution.wells, model);
    inflow_evaluate(&at_end, step->state,
                    &(Conditions){step->advance.end.saturation, coeffs->pressure, coeffs->injected,
                                  coeffs->time, coeffs->length});
    Miss miss = {0};
    for (int w = 0; w < model->well_count; w++) {
        if (model->wells[w].injects || step->solution.wells.control[w].mode == CONTROL_PRESSURE)
            continue;
        double at_hand = at_end.yield[w].share;
        miss.whole = greater(miss.whole, miss_of(step, w, expected[w], at_hand, NULL, end));
        for (const Report *report = first; report <= end; report++)
            miss.report = greater(miss.report, miss_of(step, w, expected[w], at_hand,
                                                       report > first ? report - 1 : NULL, report));
    }
    wells_free(&at_end);
    double of_groups = step->solution.wells.regulated ? miss_of_groups(step, expected) : 0;
    miss = (Miss){greater(miss.whole, of_groups), greater(miss.report, of_groups)};
    return miss;
}

void limits_learn(const Step *step, const double *expected)
{
    const Model *model = &step->state->model;
    PreviousStep *previous = &step->state->previous;
    free(previous->oil_factor);
    previous->oil_factor = allocate(model->well_count, sizeof(double));
    for (int w = 0; w < model->well_count; w++) {
        const double *moved = step->advance.end.moved[model->boundary_count + w];
        bool known = moved[OIL_PRODUCED] + moved[WATER_PRODUCED] > 0 && expected[w] < 1;
        previous->oil_factor[w] = known ? clamp((1 - water_cut(moved)) / (1 - expected[w]),
                                                1 / LARGEST_FACTOR, LARGEST_FACTOR)
                                        : 1;
    }
}
