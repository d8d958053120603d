/* With the cells' compliance C and the flow's operator A, a step of length h multiplies each mode
 * that decays by R = (C / h + A)^-1 C / h, where the truth is exp(-h A / C). So if the pressure has
 * changed by d,
 *
 *     u = (1 - R) d   is the part of that change which is no steady ramp,
 *     e = R u         is the step's error, to within a factor of two for slow and fast modes alike.
 *
 * Both come from rough solves with the step's own matrix, and need no earlier step. An aquifer adds
 * to C as far as it follows the rock, and to A with the rest of its conductance. */
#include "pressure/truncation.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/team.h"
#include "wells/regulation.h"

#include <math.h>
#include <stdlib.h>

/* Where the pressures differ little, the tolerance is this share of their span, down to a share of
 * the user's. */
static const double OF_SPAN = 5e-3, LEAST_TOLERANCE = 1e-2;

/* The errors of the field's mean add up over the steps, so it gets this share of the tolerance. */
static const double FOR_MEAN = 0.4;

/* The shares of the flow that a step may misplace: of a report's, and within its own time. */
static const double OF_REPORT = 2e-3, WITHIN_STEP = 1e-2;

/* And that of a report's which it may give to the wrong wells. */
static const double AMONG_WELLS = 5e-3;

typedef struct {
    double mean;    /* of a field's size, by the cells' volumes */
    double bore;    /* the largest of its means over the perforations of a well */
    double aquifer; /* the same, as far as an aquifer lags behind the rock */
} Sizes;

/* A new array of each well's mean of a field, by the conductances. */
static double *means_at_wells(const Substep *step, const double *field)
{
    const Wells *wells = step->wells;
    int count = step->equation->scheme.state->model.well_count;
    double *sum = allocate(2 * (int64_t)count, sizeof *sum), *weight = sum + count;
    for (const Perforation *p = wells->perforations; p < wells->perforations + wells->count; p++) {
        sum[p->well] += p->conductance * field[p->cell];
        weight[p->well] += p->conductance;
    }
    team_sum(sum, 2 * (int64_t)count);
    for (int w = 0; w < count; w++)
        sum[w] = weight[w] > 0 ? sum[w] / weight[w] : 0;
    return sum;
}

static Sizes sizes_of(const Substep *step, const double *field)
{
    enum { VOLUME, SIZE, SUMS };
    const Scheme *scheme = &step->equation->scheme;
    const Model *model = &scheme->state->model;
    const Coefficients *coeffs = scheme->coeffs;
    double sums[SUMS] = {0}, *at_wells = means_at_wells(step, field);
    const double *volume = coeffs->volume ? coeffs->volume : scheme->state->pore_volume;
    for (Walk w = walk_cells(scheme->domain); walk_next(&w);) {
        sums[VOLUME] += volume[w.cell];
        sums[SIZE] += volume[w.cell] * fabs(field[w.cell]);
    }
    team_sum(sums, SUMS);
    Sizes sizes = {.mean = sums[SIZE] / sums[VOLUME]};
    for (int w = 0; w < model->well_count; w++) {
        double lag = lesser(0.5, model->wells[w].aquifer.time / coeffs->length);
        if (well_is_aquifer(&model->wells[w]))
            sizes.aquifer = greater(sizes.aquifer, lag * fabs(at_wells[w]));
        else
            sizes.bore = greater(sizes.bore, fabs(at_wells[w]));
    }
    free(at_wells);
    return sizes;
}

/* Of the wells' pressures and the field's mean, or the largest change of a cell's if that is more.
 */
static double span_of(const Substep *step)
{
    const Scheme *scheme = &step->equation->scheme;
    const State *state = scheme->state;
    double sums[2] = {0}, change = 0;
    for (Walk w = walk_cells(scheme->domain); walk_next(&w);) {
        double pores = state->pore_volume[w.cell];
        sums[0] += pores;
        sums[1] += pores * step->after[w.cell];
        if (pores > 0)
            change = greater(change, fabs(step->after[w.cell] - step->before[w.cell]));
    }
    team_sum(sums, 2);
    double least = sums[1] / sums[0], most = least;
    for (int w = 0; w < state->model.well_count; w++)
        if (step->wells->mode[w] != WELL_SHUT) {
            least = lesser(least, step->wells->pressure[w]);
            most = greater(most, step->wells->pressure[w]);
        }
    return greater(most - least, team_largest(change));
}

static double tolerance_for(const Substep *step, double span)
{
    double given = step->equation->scheme.state->model.method.pressure_tolerance;
    return clamp(OF_SPAN * span, LEAST_TOLERANCE * given, given);
}

/* What passes the accounts, m3/s; infinite if none of them depends on the pressure. */
static double flow_at_stake(const Substep *step)
{
    const Model *model = &step->equation->scheme.state->model;
    double flow = 0;
    bool depends = false;
    for (int a = 0; a + 1 < model_accounts(model); a++) {
        flow += fabs(step->inflows->account[a]);
        depends |= a < model->boundary_count
                       ? model->boundaries[a].fixes_pressure
                       : step->wells->mode[a - model->boundary_count] == WELL_ON_PRESSURE;
    }
    return depends ? flow : INFINITY;
}

/* C / h of the cells and their aquifers, m3/(Pa s), as a new field. */
static double *storage_of(const Substep *step)
{
    const Scheme *scheme = &step->equation->scheme;
    const Wells *wells = step->wells;
    double *storage = domain_fields(scheme->domain, 1);
    for (Walk w = walk_cells(scheme->domain); scheme->coeffs->storage && walk_next(&w);)
        storage[w.cell] = scheme->coeffs->storage[w.cell];
    for (const Perforation *p = wells->perforations; p < wells->perforations + wells->count; p++)
        storage[p->cell] += wells->yield[p->well].storing * p->conductance;
    return storage;
}

/* The volume that a change of the pressure stores, m3. A null field stands for 1 Pa. */
static double stored_by(const Substep *step, const double *storage, const double *field)
{
    const Scheme *scheme = &step->equation->scheme;
    double sum = 0;
    for (Walk w = walk_cells(scheme->domain); walk_next(&w);)
        sum += storage[w.cell] * (field ? field[w.cell] : 1);
    team_sum(&sum, 1);
    return fabs(sum) * scheme->coeffs->length;
}

static double *new_vector(const Substep *step)
{
    return allocate(system_two_point(&step->equation->system).size, sizeof(double));
}

/* A rough solve for the pressures that these inflows drive within the step, as a new vector: one
 * multigrid cycle, scaled to minimise the error's energy. Frees the inflows. */
static double *respond(const Substep *step, double *inflows)
{
    Krylov krylov = system_two_point(&step->equation->system);
    double *response = new_vector(step), *outflows = new_vector(step), work[2] = {0};
    krylov.precondition(krylov.context, inflows, response);
    krylov.apply(krylov.context, response, outflows);
    for (int64_t i = 0; i < krylov.size; i++) {
        work[0] += response[i] * inflows[i];
        work[1] += response[i] * outflows[i];
    }
    team_sum(work, 2);
    for (int64_t i = 0; i < krylov.size; i++)
        response[i] *= work[1] > 0 ? work[0] / work[1] : 0;
    free(outflows);
    free(inflows);
    return response;
}

/* A d, as a new vector. The free wells go with their cells. Solving for u from this, and not for
 * R d, keeps a ramp out of it however rough the solve is. */
static double *outflows_by(const Substep *step, const double *storage, double *change)
{
    const Scheme *scheme = &step->equation->scheme;
    Krylov krylov = system_two_point(&step->equation->system);
    double *at_wells = means_at_wells(step, change), *outflows = new_vector(step);
    for (int w = 0; w < scheme->state->model.well_count && team_rank() == 0; w++)
        change[scheme->domain->size + w] = wells_is_free(step->wells, w) ? at_wells[w] : 0;
    krylov.apply(krylov.context, change, outflows);
    for (Walk w = walk_cells(scheme->domain); walk_next(&w);)
        outflows[w.cell] -= storage[w.cell] * change[w.cell];
    free(at_wells);
    return outflows;
}

/* A step's error is largest in the modes that decay within about its length, and the next steps
 * correct what it has stored wrongly. So only this share of it is left at the next report. */
static double fading_of(const Substep *step)
{
    double length = step->equation->scheme.coeffs->length;
    return length / (length + greater(step->left, 0));
}

double truncation_error(const Substep *step)
{
    const Scheme *scheme = &step->equation->scheme;
    const Coefficients *coeffs = scheme->coeffs;
    double *change = new_vector(step), tolerance = tolerance_for(step, span_of(step));
    for (Walk w = walk_cells(scheme->domain); walk_next(&w);)
        if (scheme->state->porosity[w.cell] > 0)
            change[w.cell] = step->after[w.cell] - step->before[w.cell];

    double fading = fading_of(step);
    double error = fading * sizes_of(step, change).aquifer / tolerance;
    double *storage = storage_of(step);
    double *unsteady = respond(step, outflows_by(step, storage, change));
    for (Walk w = walk_cells(scheme->domain); walk_next(&w);)
        change[w.cell] = storage[w.cell] * unsteady[w.cell];
    for (int w = 0; w < scheme->state->model.well_count; w++)
        change[scheme->domain->size + w] = 0;
    double *wrong = respond(step, change), flow = flow_at_stake(step);
    double slight = LEAST_TOLERANCE * FOR_MEAN * tolerance * stored_by(step, storage, NULL);

    Sizes e = sizes_of(step, wrong);
    error = greater(error, fading * greater(e.mean / FOR_MEAN, e.bore) / tolerance);
    error = greater(error, fading * stored_by(step, storage, wrong) /
                               (OF_REPORT * flow * step->period + slight));
    if (step->left < 0) {
        Sizes u = sizes_of(step, unsteady);
        error = greater(error, greater(u.mean, u.bore) / tolerance);
        error = greater(error, stored_by(step, storage, unsteady) /
                                   (WITHIN_STEP * flow * coeffs->length + slight));
    }
    free(storage);
    free(wrong);
    free(unsteady);
    return error;
}

static bool flows_in(WellMode mode)
{
    return mode == WELL_ON_RATE || mode == WELL_ON_PRESSURE;
}

static bool has_stopped(const Substep *step, int well)
{
    return flows_in(step->modes[well]) && !flows_in(step->wells->mode[well]);
}

/* The share of the flow that the wells which have stopped in the step would have had at its start.
 */
static double share_of_stopped(const Substep *step)
{
    const Model *model = &step->equation->scheme.state->model;
    const Wells *wells = step->wells;
    bool any = false;
    for (int w = 0; w < model->well_count; w++)
        any |= has_stopped(step, w);
    if (!any)
        return 0;
    double *rate = allocate(model->well_count, sizeof *rate), stopped = 0, flow = 0;
    for (int64_t i = 0; i < wells->count + wells->blocked; i++) {
        const Perforation *p = &wells->perforations[i];
        if (!wells->closed[p->completion])
            rate[p->well] += p->conductance *
                             (wells->control[p->well].pressure + p->head - step->before[p->cell]);
    }
    team_sum(rate, model->well_count);
    for (int w = 0; w < model->well_count; w++) {
        flow += fabs(wells->rate[w]);
        if (!has_stopped(step, w))
            continue;
        double allowed = control_has_rate(&wells->control[w])
                             ? wells_allowance(wells, model, w, wells->yield[w].cut).value
                             : INFINITY;
        stopped += clamp(model->wells[w].injects ? rate[w] : -rate[w], 0, allowed);
    }
    free(rate);
    return stopped > 0 ? stopped / (stopped + flow) : 0;
}

double sharing_error(const Substep *step)
{
    const Scheme *scheme = &step->equation->scheme;
    if (!scheme->coeffs->storage)
        return 0;
    double share = share_of_stopped(step);
    if (step->wells->regulated)
        share += regulator_shift(step->wells, &scheme->state->model, step->before);
    return 0.5 * share * scheme->coeffs->length / (AMONG_WELLS * step->period);
}

/* A change of the mobility by some share moves a well's pressure by that share of its drawdown,
 * which is taken as a quarter of the span. */
double linearisation_error(const Substep *step, const Accumulation *held,
                           const Coefficients *reached)
{
    const Scheme *scheme = &step->equation->scheme;
    const Coefficients *coeffs = scheme->coeffs;
    if (!coeffs->storage)
        return 0;
    double *field = new_vector(step), span = span_of(step);
    accumulation_misfit(held, step->inflows, scheme->state, reached, coeffs->length, field);
    field = respond(step, field);
    Sizes by_storage = sizes_of(step, field);
    for (Walk w = walk_cells(scheme->domain); walk_next(&w);)
        field[w.cell] = 0.25 * span * (reached->mobility[w.cell] / coeffs->mobility[w.cell] - 1);
    Sizes by_mobility = sizes_of(step, field);
    free(field);
    return fading_of(step) *
           greater(greater(by_storage.mean, by_storage.bore),
                   greater(by_mobility.mean, by_mobility.bore)) /
           tolerance_for(step, span);
}
