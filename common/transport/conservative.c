/* Conservative transport. Each line is a tube that carries its rate. In each cell the times of
 * flight are scaled so that the tubes fill exactly the cell's pore volume. The water that the tubes
 * gain in a cell is then the water that the cell gains, whatever their rates are. */
#include "transport/conservative.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/stopwatch.h"
#include "base/team.h"
#include "transport/batch.h"
#include "transport/cut_lines.h"
#include "transport/line_fronts.h"
#include "transport/map_back.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

enum { MOST_MIXING_PASSES = 20 };

/* As a share of the flood's age. That makes Buckley and Leverett's profile about linear in the age.
 */
static const double HALF_AGE = 0.5;

typedef struct {
    Advection *step;
    Cells cells;
    Batch batch;
    ActiveLines active;
    Rounds rounds;
    int64_t cut_lines;
    int64_t fed, recycled; /* lines from wells with cross-flow, and those that end at one too */
} Mapping;

static bool is_cut(const Lines *lines, int64_t i)
{
    return lines->inlet[i] == END_TOO_LONG;
}

/* The segments at the start of a line that hold none of its cells' fluid. */
static int lead_of(const Lines *lines, int64_t i)
{
    return is_cut(lines, i) ? lines->seed[i] : 0;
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
    double total = 0, pores = state_total_pores(step->state);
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

/* Sets the measures of a line's segments, and counts it. */
static void survey_line(Mapping *mapping, int64_t i, double *carried)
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
    mapping->cut_lines += is_cut(lines, i);
    int64_t own = lines->first[i] + lead_of(lines, i);
    Age age = age_at_start(lines->inlet[i], mapping->active.half_age);
    for (int64_t s = lines->first[i]; s < lines->first[i + 1]; s++) {
        double *measure = batch->width + MEASURES * s;
        measure[MEASURE_VOLUME] = s < own ? 0 : lines->rate[i] * lines->time[s];
        measure[MEASURE_AGE] = age_pass(&age, lines->time[s]);
    }
}

/* The first pass over the lines measures their tubes. */
static void survey_lines(Mapping *mapping)
{
    Batch *batch = &mapping->batch;
    double *carried = allocate(model_accounts(&mapping->step->state->model), sizeof *carried);
    for (int64_t round = 0; round < mapping->rounds.count; round++) {
        batch_load(batch, mapping->step->store, &mapping->rounds, round);
        for (int64_t i = 0; i < batch->lines.count; i++)
            survey_line(mapping, i, carried);
        scatter_tag(&batch->scatter, batch->lines.path);
        scatter_tell(&batch->scatter, cells_measure, &mapping->cells, MEASURES, batch->width);
    }
    check_inflow(mapping->step, carried);
    mapping->cut_lines = team_total(mapping->cut_lines);
    mapping->fed = team_total(mapping->fed);
    mapping->recycled = team_total(mapping->recycled);
    free(carried);
}

typedef enum { PASS_CUT_LINES, PASS_UNMIXED, PASS_TRIAL, PASS_MIXED } Pass;

static bool is_tracked(const Advection *step, const Lines *lines, int64_t i, Pass pass)
{
    if (lines->rate[i] == 0)
        return false;
    if (pass == PASS_TRIAL)
        return is_recycled(step, lines, i);
    return pass == (is_cut(lines, i)                    ? PASS_CUT_LINES
                    : is_fed_by_mixture(step, lines, i) ? PASS_MIXED
                                                        : PASS_UNMIXED);
}

static void add_to_active_lines(Mapping *mapping, int64_t round, Pass pass)
{
    const Advection *step = mapping->step;
    Lines *lines = &mapping->batch.lines;
    line_store_load(step->store, &mapping->rounds, round, lines);
    for (int64_t i = 0; i < lines->count; i++)
        if (is_tracked(step, lines, i, pass))
            active_lines_add(&mapping->active, lines, i, lead_of(lines, i),
                             lines->inlet[i] < 0 || step->inlet[lines->inlet[i]].value == 1);
    active_lines_cut(&mapping->active, mapping->cells.delay, FORECAST * step->length);
}

/* Tracks the lines of a pass, and adds their production over all ranks to `total`, for each
 * snapshot and account. A trial leaves the cells alone. */
static void track_lines(Mapping *mapping, Pass pass, Phases *total)
{
    int64_t places = (int64_t)mapping->step->count * model_accounts(&mapping->step->state->model);
    Phases *produced = allocate(places, sizeof *produced);
    for (int64_t round = 0; round < mapping->rounds.count; round++) {
        add_to_active_lines(mapping, round, pass);
        if (round + 1 < mapping->rounds.count && !active_lines_is_full(&mapping->active))
            continue;
        active_lines_gather_cells(&mapping->active);
        track_active_lines(&mapping->active, &mapping->cells, pass == PASS_TRIAL, produced);
        active_lines_clear(&mapping->active);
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
    if (step->store->reach > 0)
        fail("%s: has the lines of the paper's transport; run sf-trace again",
             step->state->model.name);
    const char *phase = stopwatch_switch("mapping");
    Mapping mapping = {.step = step,
                       .cells = cells_create(step),
                       .batch.scatter.domain = domain,
                       .active = {.scatter.domain = domain,
                                  .half_age = HALF_AGE * (step->state->model.time + step->length)},
                       .rounds = rounds_by_length(step->store)};
    survey_lines(&mapping);
    cells_fit_tubes(&mapping.cells);
    if (mapping.cut_lines > 0) {
        track_lines(&mapping, PASS_CUT_LINES, step->produced);
        cut_lines_conserve(step->flow, mapping.cells.gain + GAIN_SNAPSHOTS,
                           cells_gain_width(&mapping.cells), step->count);
    }
    track_lines(&mapping, PASS_UNMIXED, step->produced);
    if (mapping.fed > 0)
        track_mixed_lines(&mapping);
    average_back(&mapping.cells, step, (FORECAST - 1) * step->length);

    free(mapping.rounds.cut);
    active_lines_free(&mapping.active);
    batch_free(&mapping.batch);
    cells_free(&mapping.cells);
    stopwatch_switch(phase);
}
