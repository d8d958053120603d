/* Conservative transport. Each line is a tube that carries its rate. In each cell the times of
 * flight are scaled so that the tubes fill exactly the cell's pore volume. The water that the tubes
 * gain in a cell is then the water that the cell gains, whatever their rates are. */
#include "transport/advection.h"

#include "base/memory.h"
#include "base/stopwatch.h"
#include "base/team.h"
#include "transport/active_lines.h"
#include "transport/batch.h"
#include "transport/mapping.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

enum { MOST_MIXING_PASSES = 20 };

typedef struct {
    Advection *advection;
    Mapping mapping;
    Carriage carriage;
    Batch batch;
    ActiveLines active;
    Rounds rounds;
    int64_t cut_lines;
    int64_t fed, recycled; /* lines from wells with cross-flow, and those that end at one too */
} Passes;

static bool is_cut(const Lines *lines, int64_t i)
{
    return lines->inlet[i] == END_TOO_LONG;
}

/* The segments of a line's lead-in, which hold none of its cells' fluid. */
static int lead_of(const Lines *lines, int64_t i)
{
    return is_cut(lines, i) ? lines->seed[i] : 0;
}

static bool is_fed_by_mixture(const Advection *advection, const Lines *lines, int64_t i)
{
    return lines->inlet[i] >= 0 && advection_mixes(advection, lines->inlet[i]);
}

static bool is_recycled(const Advection *advection, const Lines *lines, int64_t i)
{
    return is_fed_by_mixture(advection, lines, i) && lines->outlet[i] >= 0 &&
           advection_mixes(advection, lines->outlet[i]);
}

/* Injected water is booked from the fluxes, so the lines must carry just that. */
static void check_inflow(const Advection *advection, double *carried)
{
    const Model *model = &advection->state->model;
    double total = 0, pores = state_total_pores(advection->state);
    team_sum(carried, model_accounts(model));
    for (int account = 0; account < model_accounts(model); account++)
        total += advection->flow->total[account][INLET];
    for (int account = 0; account < model_accounts(model); account++) {
        double inflow = advection->flow->total[account][INLET];
        /* What the pressure's solver leaves over has no way out of its cell, and so no line. */
        double share = carried[account] == 0 ? greater(model->method.imbalance, 1e-10) : 1e-10;
        if (fabs(carried[account] - inflow) > share * total + 1e-12 * pores / advection->length)
            fail("%s: the lines from '%s' have a 'line_rate' of %.10g m3/s in all, but the fluxes "
                 "bring in %.10g m3/s",
                 model->name, model_account_name(model, account), carried[account], inflow);
    }
}

static void count_line(Passes *passes, int64_t i, double *carried)
{
    const Batch *batch = &passes->batch;
    const Lines *lines = &batch->lines;
    if (lines->rate[i] > 0 && !line_is_whole((int[]){lines->inlet[i], lines->outlet[i]}))
        fail("%s: line %" PRId64 " has a 'line_rate', but neither two ends nor a loop",
             passes->advection->state->model.name, batch->first + i + 1);
    if (lines->inlet[i] >= 0)
        carried[lines->inlet[i]] += lines->rate[i];
    passes->fed += is_fed_by_mixture(passes->advection, lines, i);
    passes->recycled += is_recycled(passes->advection, lines, i);
    passes->cut_lines += is_cut(lines, i);
}

static void measure_line(const Passes *passes, int64_t i)
{
    const Batch *batch = &passes->batch;
    const Lines *lines = &batch->lines;
    int64_t own = lines->first[i] + lead_of(lines, i);
    double arrival = arrival_at_start(lines->inlet[i]);
    for (int64_t s = lines->first[i]; s < lines->first[i + 1]; s++) {
        double *measure = batch->width + MEASURES * s;
        measure[MEASURE_RATE] = s < own ? 0 : lines->rate[i];
        measure[MEASURE_ARRIVAL] = arrival;
        arrival += measure[MEASURE_TIME] = lines->time_of_flight[s];
    }
}

/* Counts the lines, and has the cells' owners receive the measures of all segments. */
static void survey_lines(Passes *passes)
{
    double *carried = allocate(model_accounts(&passes->advection->state->model), sizeof *carried);
    Batch *batch = &passes->batch;
    for (int64_t round = 0; round < passes->rounds.count; round++) {
        batch_load(batch, passes->advection->store, &passes->rounds, round);
        for (int64_t i = 0; i < batch->lines.count; i++) {
            count_line(passes, i, carried);
            measure_line(passes, i);
        }
        scatter_tag(&batch->scatter, batch->lines.path);
        scatter_tell(&batch->scatter, mapping_measure, &passes->mapping, MEASURES, batch->width);
    }
    check_inflow(passes->advection, carried);
    passes->cut_lines = team_total(passes->cut_lines);
    passes->fed = team_total(passes->fed);
    passes->recycled = team_total(passes->recycled);
    free(carried);
}

typedef enum { PASS_CUT_LINES, PASS_UNMIXED, PASS_TRIAL, PASS_MIXED } Pass;

static bool is_tracked(const Advection *advection, const Lines *lines, int64_t i, Pass pass)
{
    if (lines->rate[i] == 0)
        return false;
    if (pass == PASS_TRIAL)
        return is_recycled(advection, lines, i);
    return pass == (is_cut(lines, i)                         ? PASS_CUT_LINES
                    : is_fed_by_mixture(advection, lines, i) ? PASS_MIXED
                                                             : PASS_UNMIXED);
}

static void add_to_active_lines(Passes *passes, int64_t round, Pass pass)
{
    const Advection *advection = passes->advection;
    Lines *lines = &passes->batch.lines;
    line_store_load(advection->store, &passes->rounds, round, lines);
    for (int64_t i = 0; i < lines->count; i++)
        if (is_tracked(advection, lines, i, pass))
            active_lines_add(
                &passes->active, lines, i, lead_of(lines, i),
                passes->carriage.tracers == 0 &&
                    (lines->inlet[i] < 0 || advection->inlet[lines->inlet[i]].value == 1));
    active_lines_cut(&passes->active, passes->mapping.delay, FORECAST * advection->length);
}

/* Tracks the lines of a pass, and adds their production over all ranks to `total`, for each
 * snapshot and account. A trial leaves the cells alone. */
static void track_lines(Passes *passes, Pass pass, Phases *total)
{
    int64_t places =
        (int64_t)passes->advection->count * model_accounts(&passes->advection->state->model);
    Phases *produced = allocate(places, sizeof *produced);
    for (int64_t round = 0; round < passes->rounds.count; round++) {
        add_to_active_lines(passes, round, pass);
        if (round + 1 < passes->rounds.count && !active_lines_is_full(&passes->active))
            continue;
        active_lines_gather_cells(&passes->active);
        track_active_lines(&passes->active, &passes->mapping, &passes->carriage, pass == PASS_TRIAL,
                           produced);
        active_lines_clear(&passes->active);
    }
    if (pass != PASS_TRIAL)
        carriage_collect(&passes->carriage);
    team_sum(*produced, places * PHASES);
    for (int64_t place = 0; place < places; place++)
        for (int phase = 0; phase < PHASES; phase++)
            total[place][phase] += produced[place][phase];
    free(produced);
}

/* What a well with cross-flow gives depends on what it receives, so its lines come last. Those that
 * lead to such a well again are tried until the mixtures settle. */
static void track_mixed_lines(Passes *passes)
{
    Advection *advection = passes->advection;
    int64_t accounts = model_accounts(&advection->state->model);
    for (int pass = 0; pass < MOST_MIXING_PASSES; pass++) {
        Phases *received =
            duplicate(advection->produced, advection->count * accounts, sizeof *received);
        if (passes->recycled > 0)
            track_lines(passes, PASS_TRIAL, received);
        double change = advection_mix(advection, received + (advection->count - 1) * accounts);
        change = greater(
            change, carriage_mix(&passes->carriage, received + (advection->count - 1) * accounts));
        free(received);
        if (passes->recycled == 0 || change < 1e-10)
            break;
    }
    mapping_find_bounds(&passes->mapping);
    track_lines(passes, PASS_MIXED, advection->produced);
}

void advect_conservatively(Advection *advection)
{
    const Domain *domain = &advection->state->domain;
    if (advection->store->reach > 0)
        fail("%s: has the lines of the paper's transport; run sf-trace again",
             advection->state->model.name);
    const char *phase = stopwatch_switch("mapping");
    Passes passes = {.advection = advection,
                     .mapping = mapping_create(advection),
                     .batch.scatter.domain = domain,
                     .active.scatter.domain = domain,
                     .rounds = rounds_by_length(advection->store)};
    survey_lines(&passes);
    mapping_fit_tubes(&passes.mapping);
    passes.carriage = carriage_create(&passes.mapping);
    if (passes.cut_lines > 0) {
        track_lines(&passes, PASS_CUT_LINES, advection->produced);
        cut_lines_conserve(advection->flow, passes.mapping.gain + GAIN_SNAPSHOTS,
                           mapping_gain_width(&passes.mapping), advection->count);
    }
    track_lines(&passes, PASS_UNMIXED, advection->produced);
    if (passes.fed > 0)
        track_mixed_lines(&passes);
    map_back(&passes.mapping, advection, (FORECAST - 1) * advection->length);
    carriage_map_back(&passes.carriage, advection);

    free(passes.rounds.cut);
    active_lines_free(&passes.active);
    batch_free(&passes.batch);
    carriage_free(&passes.carriage);
    mapping_free(&passes.mapping);
    stopwatch_switch(phase);
}
