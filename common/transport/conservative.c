/* Conservative transport. Each line is a tube that carries its rate. In each cell the times of
 * flight are scaled so that the tubes fill exactly the cell's pore volume. The water that the tubes
 * gain in a cell is then the water that the cell gains, whatever their rates are. */
#include "transport/conservative.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/stopwatch.h"
#include "base/team.h"
#include "fronts/fronts.h"
#include "transport/batch.h"
#include "transport/stretches.h"
#include "fronts/fluxes.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { PARCEL_WORK = 1 << 12, WORK_OF_JUMP = 16, MOST_MIXING_PASSES = 20 };

/* The fronts run on for this many steps, to forecast the next pressure's mobility. */
static const double FORECAST = 1.5;

enum { SATURATION, STRETCH };
/* What a segment reports to its cell: its volume times the forecast rise of one over its mobility,
 * and the water gained by the end of the forecast and by each moment. */
enum { RESISTANCE, LATER, MOMENTS };

typedef struct {
    Advection *step;
    Batch batch;
    Schedule schedule;
    Fronts *fronts;
    Flux resistance;
    int gains;          /* numbers that a segment reports */
    double (*start)[2]; /* per cell: the saturation, and the factor on the times of flight */
    double *gain;       /* per cell, `gains` of them */
    double (*segment_start)[2], *segment_gain; /* the same for the batch */
    int64_t capacity[2];
    int64_t stretches;
    int64_t fed, recycled; /* lines from wells with cross-flow, and those that end at one too */
} Mapping;

static bool is_stretch(const Lines *lines, int64_t i)
{
    return lines->inlet[i] == END_TOO_LONG;
}

/* The segments at the start of a line that hold none of its cells' fluid. */
static int lead_of(const Lines *lines, int64_t i)
{
    return is_stretch(lines, i) ? lines->seed[i] : 0;
}

static bool is_fed_by_mixture(const Advection *step, const Lines *lines, int64_t i)
{
    return lines->inlet[i] >= 0 && advection_mixes(step, lines->inlet[i]);
}

static bool is_recycled(const Advection *step, const Lines *lines, int64_t i)
{
    return is_fed_by_mixture(step, lines, i) && lines->outlet[i] >= 0 &&
           advection_mixes(step, lines->outlet[i]);
}

/* Injected water is booked from the fluxes, so the lines must carry just that. */
static void check_inflow(const Advection *step, double *carried)
{
    const Model *model = &step->state->model;
    double total = 0, pores = state_pores(step->state);
    team_sum(carried, model_accounts(model));
    for (int account = 0; account < model_accounts(model); account++)
        total += step->flow->total[account][INLET];
    for (int account = 0; account < model_accounts(model); account++) {
        double inflow = step->flow->total[account][INLET];
        if (fabs(carried[account] - inflow) > 1e-10 * total + 1e-12 * pores / step->length)
            fail("%s: the lines from '%s' have a 'line_rate' of %.10g m3/s in all, but the fluxes "
                 "bring in %.10g m3/s",
                 model->name, model_account_name(model, account), carried[account], inflow);
    }
}

/* Adds one line to the survey of its batch, whose segments hold their saturations. Returns the
 * work that it will take. */
static int64_t survey_line(Mapping *mapping, int64_t i, double *carried)
{
    const Batch *batch = &mapping->batch;
    const Lines *lines = &batch->lines;
    if (lines->rate[i] > 0 && !line_is_whole((int[]){lines->inlet[i], lines->outlet[i]}))
        fail("%s: line %" PRId64 " has a 'line_rate', but neither two ends nor a loop",
             mapping->step->state->model.name, batch->first + i + 1);
    if (lines->inlet[i] >= 0)
        carried[lines->inlet[i]] += lines->rate[i];
    mapping->fed += is_fed_by_mixture(mapping->step, lines, i);
    mapping->recycled += is_recycled(mapping->step, lines, i);
    mapping->stretches += is_stretch(lines, i);
    int64_t jumps = 0, own = lines->first[i] + lead_of(lines, i);
    for (int64_t s = lines->first[i]; s < lines->first[i + 1]; s++)
        batch->width[s] = s < own ? 0 : lines->rate[i] * lines->time[s];
    for (int64_t s = lines->first[i] + 1; s < lines->first[i + 1]; s++)
        jumps += batch->saturation[s] != batch->saturation[s - 1];
    return lines->first[i + 1] - lines->first[i] + WORK_OF_JUMP * jumps;
}

/* The first pass over the lines: returns the volume of the tubes in each cell, and schedules the
 * later passes by their work. */
static double *survey_lines(Mapping *mapping)
{
    const State *state = mapping->step->state;
    Batch *batch = &mapping->batch;
    Schedule schedule = schedule_by_length(mapping->step->source);
    double *volume = domain_fields(&state->domain, 1);
    double *carried = allocate(model_accounts(&state->model), sizeof *carried);
    int64_t count = 0, capacity = 0;
    Parcel *parcels = reserve(NULL, &capacity, 1, sizeof *parcels);
    for (int64_t round = 0; round < schedule.rounds; round++) {
        batch_load(batch, mapping->step->source, &schedule, round);
        route_fetch(&batch->route, state->saturation, 1, batch->saturation);
        for (int64_t i = 0; i < batch->lines.count; i++) {
            if (i == 0 || parcels[count - 1].work >= PARCEL_WORK) {
                parcels = reserve(parcels, &capacity, count + 1, sizeof *parcels);
                parcels[count++] = (Parcel){.first = batch->first + i};
            }
            parcels[count - 1].work += survey_line(mapping, i, carried);
        }
        route_add(&batch->route, batch->width, 1, volume);
    }
    check_inflow(mapping->step, carried);
    mapping->schedule = schedule_by_work(mapping->step->source, parcels, count);
    mapping->stretches = team_total(mapping->stretches);
    mapping->fed = team_total(mapping->fed);
    mapping->recycled = team_total(mapping->recycled);
    free(parcels);
    free(carried);
    free(schedule.cut);
    return volume;
}

static void stretch_tubes(Mapping *mapping, const double *volume)
{
    const State *state = mapping->step->state;
    for (Walk w = walk_cells(&state->domain); walk_next(&w);) {
        double pores = state_pore_volume(state, w.cell, w.at);
        if (pores == 0 && volume[w.cell] > 0)
            fail("%s: 'segment_cell' leads a line through the inactive cell (%d, %d, %d)",
                 state->model.name, w.at[X] + 1, w.at[Y] + 1, w.at[Z] + 1);
        mapping->start[w.cell][SATURATION] = state->saturation[w.cell];
        mapping->start[w.cell][STRETCH] = volume[w.cell] > 0 ? pores / volume[w.cell] : 1;
    }
}

static Tube tube_of(const Mapping *mapping, int64_t i)
{
    const Batch *batch = &mapping->batch;
    const Lines *lines = &batch->lines;
    double(*start)[2] = mapping->segment_start + lines->first[i];
    const float *time = lines->time + lines->first[i];
    int inlet = lines->inlet[i];
    Tube tube = {.kind = inlet == END_CLOSED ? TUBE_RING : TUBE_OPEN,
                 .count = narrow(lines->first[i + 1] - lines->first[i], "segments on a line"),
                 .width = batch->width,
                 .saturation = batch->saturation,
                 .inlet = inlet >= 0 ? mapping->step->inlet[inlet].saturation : start[0][SATURATION]};
    for (int s = 0; s < tube.count; s++) {
        batch->width[s] = time[s] * start[s][STRETCH];
        batch->saturation[s] = start[s][SATURATION];
    }
    return tube;
}

/* Sets the gains of a line's segments, and adds up what it produces by each moment. */
static void track_line(Mapping *mapping, int64_t i, Phases *produced)
{
    const Advection *step = mapping->step;
    const Lines *lines = &mapping->batch.lines;
    int gains = mapping->gains;
    double *gain = mapping->segment_gain + gains * lines->first[i], rate = lines->rate[i];
    Tube tube = tube_of(mapping, i);
    fronts_start(mapping->fronts, &tube, FORECAST * step->length);
    for (int m = 0; m < step->count; m++, produced += model_accounts(&step->state->model)) {
        double elapsed = advection_elapsed(step, m);
        fronts_advance(mapping->fronts, elapsed);
        fronts_gain(mapping->fronts, gain + MOMENTS + m, gains);
        if (lines->outlet[i] >= 0) {
            double water = clamp(fronts_outflow(mapping->fronts), 0, elapsed);
            produced[lines->outlet[i]][WATER] += rate * water;
            produced[lines->outlet[i]][OIL] += rate * (elapsed - water);
        }
    }
    fronts_advance(mapping->fronts, FORECAST * step->length);
    fronts_gain(mapping->fronts, gain + LATER, gains);
    for (int s = 0, lead = lead_of(lines, i); s < tube.count; s++, gain += gains) {
        gain[RESISTANCE] = 0;
        if (gain[LATER] != 0) {
            double later = clamp(tube.saturation[s] + gain[LATER] / tube.width[s], 0, 1);
            gain[RESISTANCE] = tube.width[s] * (flux_at(&mapping->resistance, later).value -
                   flux_at(&mapping->resistance, tube.saturation[s]).value);
        }
        for (int k = 0; k < gains; k++)
            gain[k] *= s < lead ? 0 : rate;
    }
}

typedef enum { PASS_STRETCHES, PASS_UNMIXED, PASS_TRIAL, PASS_MIXED } Pass;

static bool takes_part(const Advection *step, const Lines *lines, int64_t i, Pass pass)
{
    if (lines->rate[i] == 0)
        return false;
    if (pass == PASS_TRIAL)
        return is_recycled(step, lines, i);
    return pass == (is_stretch(lines, i)                ? PASS_STRETCHES
                    : is_fed_by_mixture(step, lines, i) ? PASS_MIXED
                                                        : PASS_UNMIXED);
}

/* Tracks the lines of a pass, and adds their production over all ranks to `total`, for each moment
 * and account. A trial leaves the cells alone. */
static void track_lines(Mapping *mapping, Pass pass, Phases *total)
{
    Batch *batch = &mapping->batch;
    const Lines *lines = &batch->lines;
    int64_t places = (int64_t)mapping->step->count * model_accounts(&mapping->step->state->model);
    size_t size = mapping->gains * sizeof *mapping->gain;
    Phases *produced = allocate(places, sizeof *produced);
    for (int64_t round = 0; round < mapping->schedule.rounds; round++) {
        batch_load(batch, mapping->step->source, &mapping->schedule, round);
        mapping->segment_start = reserve(mapping->segment_start, &mapping->capacity[0],
                                         lines_segments(lines), sizeof *mapping->start);
        mapping->segment_gain =
            reserve(mapping->segment_gain, &mapping->capacity[1], lines_segments(lines), size);
        route_fetch(&batch->route, *mapping->start, 2, *mapping->segment_start);
        const char *phase = stopwatch_switch("fronts");
        for (int64_t i = 0; i < lines->count; i++)
            if (takes_part(mapping->step, lines, i, pass))
                track_line(mapping, i, produced);
            else
                memset(mapping->segment_gain + mapping->gains * lines->first[i], 0,
                       (size_t)(lines->first[i + 1] - lines->first[i]) * size);
        stopwatch_switch(phase);
        if (pass != PASS_TRIAL)
            route_add(&batch->route, mapping->segment_gain, mapping->gains, mapping->gain);
    }
    team_sum(*produced, places * PHASES);
    for (int64_t place = 0; place < places; place++)
        for (int phase = 0; phase < PHASES; phase++)
            total[place][phase] += produced[place][phase];
    free(produced);
}

/* What a well with cross-flow gives depends on what it receives, so its lines come last. Those that
 * lead to such a well again are tried until the mixtures settle. */
static void track_mixed_lines(Mapping *mapping)
{
    Advection *step = mapping->step;
    int64_t accounts = model_accounts(&step->state->model);
    for (int pass = 0; pass < MOST_MIXING_PASSES; pass++) {
        Phases *received = duplicate(step->produced, step->count * accounts, sizeof *received);
        if (mapping->recycled > 0)
            track_lines(mapping, PASS_TRIAL, received);
        double change = advection_mix(step, received + (step->count - 1) * accounts);
        free(received);
        if (mapping->recycled == 0 || change < 1e-10)
            break;
    }
    track_lines(mapping, PASS_MIXED, step->produced);
}

/* The exact result lies between the least and the largest of the data; this holds rounding to it.
 */
static void find_bounds(const Advection *step, double bounds[2])
{
    const State *state = step->state;
    bounds[0] = -1, bounds[1] = 0; /* minus the least, and the largest */
    for (int account = 0; account < model_accounts(&state->model); account++)
        if (step->flow->total[account][INLET] > 0) {
            bounds[0] = greater(bounds[0], -step->inlet[account].saturation);
            bounds[1] = greater(bounds[1], step->inlet[account].saturation);
        }
    for (Walk w = walk_cells(&state->domain); walk_next(&w);)
        if (state->porosity[w.cell] > 0) {
            bounds[0] = greater(bounds[0], -state->saturation[w.cell]);
            bounds[1] = greater(bounds[1], state->saturation[w.cell]);
        }
    team_max(bounds, 2);
    bounds[0] = 0 - bounds[0];
}

/* The tubes of a cell carry their rates under one pressure gradient, so together they have the
 * harmonic mean of their mobilities. That differs from the mobility of their mean saturation, most
 * of all beside a producer, where wet and dry tubes converge. Returns the ratio of the two. */
static double mobility_factor(const Flux *curve, double before, const double *gain, double pores)
{
    double later = clamp(before + gain[LATER] / pores, 0, 1);
    double of_tubes = flux_at(curve, before).value + gain[RESISTANCE] / pores;
    return clamp(flux_at(curve, later).value / of_tubes, 1e-6, 1e6);
}

static void average_back(const Mapping *mapping)
{
    Advection *step = mapping->step;
    const State *state = step->state;
    double bounds[2];
    find_bounds(step, bounds);
    step->saturation_rate = domain_fields(&state->domain, 1);
    step->mobility_factor = domain_fields(&state->domain, 1);
    for (Walk w = walk_cells(&state->domain); walk_next(&w);) {
        const double *gain = mapping->gain + (int64_t)mapping->gains * w.cell;
        double pores = state_pore_volume(state, w.cell, w.at), before = state->saturation[w.cell];
        step->mobility_factor[w.cell] =
            pores > 0 ? mobility_factor(&mapping->resistance, before, gain, pores) : 1;
        if (pores == 0)
            continue;
        for (int m = 0; m < step->count; m++)
            step->moments[m].saturation[w.cell] =
                clamp(before + gain[MOMENTS + m] / pores, bounds[0], bounds[1]);
        step->saturation_rate[w.cell] =
            (gain[LATER] - gain[mapping->gains - 1]) / pores / ((FORECAST - 1) * step->length);
    }
}

void advect_conservatively(Advection *step)
{
    const Domain *domain = &step->state->domain;
    if (step->source->reach > 0)
        fail("%s: has the lines of the paper's transport; run sf-trace again",
             step->state->model.name);
    const char *phase = stopwatch_switch("mapping");
    Mapping mapping = {.step = step,
                       .batch.route.domain = domain,
                       .fronts = fronts_create(&step->flux),
                       .start = allocate(domain->size, sizeof(double[2])),
                       .gains = MOMENTS + step->count,
                       .gain = domain_fields(domain, MOMENTS + step->count),
                       .resistance = resistance_curve(&step->state->model.fluid)};
    double *volume = survey_lines(&mapping);
    stretch_tubes(&mapping, volume);
    free(volume);
    if (mapping.stretches > 0) {
        track_lines(&mapping, PASS_STRETCHES, step->produced);
        stretches_conserve(step->flow, mapping.gain, mapping.gains, MOMENTS);
    }
    track_lines(&mapping, PASS_UNMIXED, step->produced);
    if (mapping.fed > 0)
        track_mixed_lines(&mapping);
    average_back(&mapping);

    free(mapping.segment_gain);
    free(mapping.segment_start);
    free(mapping.gain);
    free(mapping.start);
    free(mapping.schedule.cut);
    fronts_free(mapping.fronts);
    batch_free(&mapping.batch);
    stopwatch_switch(phase);
}
