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
#include "transport/cells.h"
#include "transport/stretches.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { PARCEL_WORK = 1 << 12, WORK_OF_JUMP = 16, MOST_MIXING_PASSES = 20 };

/* The fronts run on for this many steps, to forecast the next pressure's mobility. */
static const double FORECAST = 1.5;

typedef struct {
    Advection *step;
    Cells cells;
    Batch batch;
    Schedule schedule;
    Fronts *fronts;
    double *start, *gain; /* for each segment of the batch, as cells.h lists them */
    double *spans;        /* room for those of one line: widths, saturations and gains */
    int *classes;         /* and their classes */
    int64_t capacity[4];
    bool on_trial;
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

/* The first pass over the lines measures their tubes, and schedules the later passes by their work.
 */
static void survey_lines(Mapping *mapping)
{
    const State *state = mapping->step->state;
    Batch *batch = &mapping->batch;
    Schedule schedule = schedule_by_length(mapping->step->source);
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
        route_tag(&batch->route, batch->lines.track);
        route_tell(&batch->route, cells_measure, &mapping->cells, 1, batch->width);
    }
    check_inflow(mapping->step, carried);
    mapping->schedule = schedule_by_work(mapping->step->source, parcels, count);
    mapping->stretches = team_total(mapping->stretches);
    mapping->fed = team_total(mapping->fed);
    mapping->recycled = team_total(mapping->recycled);
    free(parcels);
    free(carried);
    free(schedule.cut);
}

/* A line as a tube of spans. */
static Tube tube_of(Mapping *mapping, int64_t i)
{
    const Lines *lines = &mapping->batch.lines;
    int side = mapping->cells.partition.side, width = cells_start_width(&mapping->cells);
    int count = narrow(side * (lines->first[i + 1] - lines->first[i]), "segments on a line");
    mapping->spans =
        reserve(mapping->spans, &mapping->capacity[2], 3 * (int64_t)count, sizeof(double));
    double *widths = mapping->spans, *saturations = widths + count;
    const Classes *classes = &mapping->step->classes;
    if (classes->count > 1)
        mapping->classes = reserve(mapping->classes, &mapping->capacity[3], count, sizeof(int));
    for (int64_t s = lines->first[i], j = 0; s < lines->first[i + 1]; s++) {
        const double *start = mapping->start + width * s;
        for (int span = 0; span < side; span++, j++) {
            widths[j] = lines->time[s] * start[START_STRETCH] / side;
            saturations[j] = start[START_SPANS + span];
            if (mapping->classes)
                mapping->classes[j] = (int)start[width - 1];
        }
    }
    int inlet = lines->inlet[i];
    Point entering =
        inlet >= 0 ? mapping->step->inlet[inlet] : (Point){.saturation = saturations[0]};
    if (inlet >= 0 && mapping->classes)
        entering = flux_rising_to(&classes->flux[*mapping->classes], entering.value);
    return (Tube){.kind = inlet == END_CLOSED ? TUBE_RING : TUBE_OPEN,
                  .count = count,
                  .width = widths,
                  .saturation = saturations,
                  .inlet = entering.saturation,
                  .rock = mapping->classes};
}

/* Runs the fronts on to a time, and sums the spans' gains into one number of each segment. Returns
 * the spans' own. */
static const double *gain_until(Mapping *mapping, int64_t i, const Tube *tube, double time,
                                int which)
{
    const Lines *lines = &mapping->batch.lines;
    int side = mapping->cells.partition.side, width = cells_gain_width(&mapping->cells);
    double *of_spans = mapping->spans + 2 * (int64_t)tube->count;
    double *gain = mapping->gain + width * lines->first[i] + which;
    fronts_advance(mapping->fronts, time);
    fronts_gain(mapping->fronts, of_spans, 1);
    for (int j = side * lead_of(lines, i); j < tube->count; j += side) {
        double sum = 0;
        for (int span = 0; span < side; span++)
            sum += of_spans[j + span];
        gain[(int64_t)width * (j / side)] = lines->rate[i] * sum;
    }
    return of_spans;
}

static void note_spans(Mapping *mapping, int64_t i, const Tube *tube, const double *gained)
{
    const Lines *lines = &mapping->batch.lines;
    int side = mapping->cells.partition.side, width = cells_gain_width(&mapping->cells);
    for (int64_t s = lead_of(lines, i), j = side * s; j < tube->count; s++) {
        double *gain = mapping->gain + width * (lines->first[i] + s) + mapping->cells.gains;
        for (int span = 0; span < side; span++, j++) {
            *gain++ = lines->rate[i] * tube->width[j];
            *gain++ = lines->rate[i] * gained[j];
        }
    }
}

static void note_resistance(Mapping *mapping, int64_t i, const Tube *tube, const double *gained)
{
    const Lines *lines = &mapping->batch.lines;
    const Cells *cells = &mapping->cells;
    for (int64_t s = lines->first[i] + lead_of(lines, i); s < lines->first[i + 1]; s++) {
        double mean = mapping->start[cells_start_width(cells) * s + START_MEAN], rise = 0;
        for (int span = 0; span < cells->partition.side; span++) {
            int64_t j = cells->partition.side * (s - lines->first[i]) + span;
            if (gained[j] == 0 && tube->saturation[j] == mean)
                continue;
            int class = tube->rock ? tube->rock[j] : 0;
            rise += class_resistance(&cells->step->classes, class,
                                     tube->saturation[j] + gained[j] / tube->width[j]) -
                    class_resistance(&cells->step->classes, class, mean);
        }
        mapping->gain[cells_gain_width(cells) * s + GAIN_RESISTANCE] =
            lines->rate[i] * lines->time[s] * rise / cells->partition.side;
    }
}

/* Sets the gains of a line's segments, and adds up what it produces by each moment. */
static void track_line(Mapping *mapping, int64_t i, Phases *produced)
{
    const Advection *step = mapping->step;
    const Lines *lines = &mapping->batch.lines;
    Tube tube = tube_of(mapping, i);
    fronts_start(mapping->fronts, &tube, FORECAST * step->length);
    for (int m = 0; m < step->count; m++, produced += model_accounts(&step->state->model)) {
        double elapsed = advection_elapsed(step, m);
        const double *gained = gain_until(mapping, i, &tube, elapsed, GAIN_MOMENTS + m);
        if (m == step->count - 1)
            note_spans(mapping, i, &tube, gained);
        if (lines->outlet[i] >= 0) {
            double water = clamp(fronts_outflow(mapping->fronts), 0, elapsed);
            produced[lines->outlet[i]][WATER] += lines->rate[i] * water;
            produced[lines->outlet[i]][OIL] += lines->rate[i] * (elapsed - water);
            if (!mapping->on_trial) {
                double *leg =
                    drives_at(&step->moments[m].drives, lines->inlet[i], lines->outlet[i])->volume;
                leg[WATER_INJECTED] += lines->rate[i] * elapsed;
                leg[WATER_PRODUCED] += lines->rate[i] * water;
                leg[OIL_PRODUCED] += lines->rate[i] * (elapsed - water);
            }
        }
    }
    note_resistance(mapping, i, &tube,
                    gain_until(mapping, i, &tube, FORECAST * step->length, GAIN_LATER));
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
    const Cells *cells = &mapping->cells;
    int starts = cells_start_width(cells), gains = cells_gain_width(cells);
    Phases *produced = allocate(places, sizeof *produced);
    mapping->on_trial = pass == PASS_TRIAL;
    for (int64_t round = 0; round < mapping->schedule.rounds; round++) {
        batch_load(batch, mapping->step->source, &mapping->schedule, round);
        route_tag(&batch->route, lines->track);
        int64_t segments = lines_segments(lines);
        mapping->start =
            reserve(mapping->start, &mapping->capacity[0], starts * segments, sizeof(double));
        mapping->gain =
            reserve(mapping->gain, &mapping->capacity[1], gains * segments, sizeof(double));
        memset(mapping->gain, 0, gains * segments * sizeof(double));
        route_ask(&batch->route, cells_give_start, cells, starts, mapping->start);
        const char *phase = stopwatch_switch("fronts");
        for (int64_t i = 0; i < lines->count; i++)
            if (takes_part(mapping->step, lines, i, pass))
                track_line(mapping, i, produced);
        stopwatch_switch(phase);
        if (pass != PASS_TRIAL)
            route_tell(&batch->route, cells_take_gain, cells, gains, mapping->gain);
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
    cells_find_bounds(&mapping->cells);
    track_lines(mapping, PASS_MIXED, step->produced);
}

void advect_conservatively(Advection *step)
{
    const Domain *domain = &step->state->domain;
    if (step->source->reach > 0)
        fail("%s: has the lines of the paper's transport; run sf-trace again",
             step->state->model.name);
    const char *phase = stopwatch_switch("mapping");
    Mapping mapping = {.step = step,
                       .cells = cells_create(step),
                       .batch.route.domain = domain,
                       .fronts = fronts_create(step->classes.flux)};
    survey_lines(&mapping);
    cells_fit_tubes(&mapping.cells);
    if (mapping.stretches > 0) {
        track_lines(&mapping, PASS_STRETCHES, step->produced);
        stretches_conserve(step->flow, mapping.cells.gain, mapping.cells.gains, GAIN_MOMENTS);
    }
    track_lines(&mapping, PASS_UNMIXED, step->produced);
    if (mapping.fed > 0)
        track_mixed_lines(&mapping);
    cells_average_back(&mapping.cells, step, (FORECAST - 1) * step->length);

    free(mapping.classes);
    free(mapping.spans);
    free(mapping.gain);
    free(mapping.start);
    free(mapping.schedule.cut);
    fronts_free(mapping.fronts);
    batch_free(&mapping.batch);
    cells_free(&mapping.cells);
    stopwatch_switch(phase);
}
