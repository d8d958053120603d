/* The cells of the reports within a step, which are output only. Front tracking gives the
 * saturation, the change by gravity is interpolated in time, and the report's pressure gives what
 * the cells can hold. Any difference between their total and the ledger's is then spread over the
 * cells. */
#include "step/reports.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/team.h"
#include "state/contents.h"
#include "state/tracers.h"

#include <math.h>
#include <stdlib.h>

/* The volumes of all fluid and of water, over those of the step's start. */
typedef struct {
    double volume, water;
} Gain;

static Content content_in(const State *state, const Snapshot *snapshot, const Walk *w)
{
    return content_of(state, snapshot->capacity, w->cell, state->pore_volume[w->cell],
                      snapshot->saturation[w->cell]);
}

static Gain gain_of_cells(const State *state, const Snapshot *snapshot)
{
    const Snapshot start = {.saturation = state->saturation, .capacity = state->capacity};
    double sums[2] = {0};
    for (Walk w = walk_cells(&state->domain); walk_next(&w);)
        if (state->porosity[w.cell] > 0) {
            Content before = content_in(state, &start, &w), after = content_in(state, snapshot, &w);
            sums[0] += after.volume - before.volume;
            sums[1] += after.volume * after.share - before.volume * before.share;
        }
    team_sum(sums, 2);
    return (Gain){sums[0], sums[1]};
}

static Gain gain_by_ledger(const Model *model, const Snapshot *snapshot)
{
    Gain gain = {0};
    for (int a = 0; a < model_accounts(model); a++) {
        double water = snapshot->moved[a][WATER_INJECTED] - snapshot->moved[a][WATER_PRODUCED];
        gain.water += water;
        gain.volume += water - snapshot->moved[a][OIL_PRODUCED];
    }
    return gain;
}

/* Reports count from 0; before them is the start, and after them the end. */
static double saturation_at(const Step *step, int report, Cell cell)
{
    return report < 0 ? step->state->saturation[cell]
           : report < step->advance.inner_report_count
               ? step->advance.inner_reports[report].saturation[cell]
               : step->advance.end.saturation[cell];
}

static void add_gravity(const Step *step, Snapshot *report)
{
    double share = step_share_at(step, report);
    for (Walk w = walk_cells(&step->state->domain); step->advected && walk_next(&w);) {
        double first = step->state->saturation[w.cell], own = report->saturation[w.cell],
               last = step->advance.end.saturation[w.cell];
        report->saturation[w.cell] =
            clamp(own + share * (last - step->advected[w.cell]), lesser(lesser(first, own), last),
                  greater(greater(first, own), last));
    }
}

/* Those of the pressure, scaled so that the cells have gained a volume. */
static void set_capacities(const State *state, const double *pressure, double gain,
                           Snapshot *snapshot)
{
    int64_t size = state->domain.size;
    snapshot->capacity = capacity_at(state, pressure);
    double total = 0, lack = gain - gain_of_cells(state, snapshot).volume;
    for (Walk w = walk_cells(&state->domain); walk_next(&w);)
        total += state->porosity[w.cell] > 0 ? content_in(state, snapshot, &w).volume : 0;
    team_sum(&total, 1);
    for (int64_t i = 0; i < PHASES * size; i++)
        snapshot->capacity[i] *= 1 + lack / total;
}

/* The share of water toward which a cell moves: the utmost that it has within `reach` reports of
 * this one, or any if that is 0. */
static double bound_of(const Step *step, int report, int reach, const Snapshot *snapshot, Cell cell,
                       bool wetter)
{
    double own = snapshot->saturation[cell], before = saturation_at(step, report - reach, cell),
           after = saturation_at(step, report + reach, cell);
    double bound =
        wetter ? greater(greater(before, after), own) : lesser(lesser(before, after), own);
    return reach == 0
               ? wetter
               : share_of_saturation(bound, content_ratio(step->state, snapshot->capacity, cell));
}

/* Collective. Spreads water over the cells in proportion to their room, and returns what is left.
 */
static double spread(const Step *step, int report, int reach, double water, Snapshot *snapshot)
{
    const State *state = step->state;
    double *room = domain_fields(&state->domain, 1), total = 0;
    for (Walk w = walk_cells(&state->domain); walk_next(&w);)
        if (state->porosity[w.cell] > 0) {
            Content content = content_in(state, snapshot, &w);
            room[w.cell] =
                bound_of(step, report, reach, snapshot, w.cell, water > 0) - content.share;
            total += content.volume * fabs(room[w.cell]);
        }
    team_sum(&total, 1);
    double filled = total > fabs(water) ? fabs(water) / total : 1;
    for (Walk w = walk_cells(&state->domain); walk_next(&w);)
        if (room[w.cell] != 0) {
            Content content = content_in(state, snapshot, &w);
            content.share = clamp(content.share + filled * room[w.cell], 0, 1);
            snapshot->saturation[w.cell] =
                content_set(state, snapshot->capacity, w.cell, content,
                            content_ratio(state, snapshot->capacity, w.cell));
        }
    free(room);
    return filled < 1 ? 0 : water - copysign(total, water);
}

/* What the end itself lacks, as by the paper's transport, is shared out by time. */
void reports_fill_cells(Step *step)
{
    const State *state = step->state;
    int count = step->advance.inner_report_count;
    if (count == 0)
        return;
    Gain held = gain_of_cells(state, &step->advance.end),
         booked = gain_by_ledger(&state->model, &step->advance.end);
    double rounding = 1e-15 * state_total_pores(state);
    for (int r = 0; r < count; r++)
        add_gravity(step, &step->advance.inner_reports[r]);
    for (int r = 0; r < count; r++) {
        Snapshot *snapshot = &step->reports[r].snapshot;
        double share = step_share_at(step, snapshot);
        Gain due = gain_by_ledger(&state->model, snapshot);
        snapshot->saturation = duplicate(step->advance.inner_reports[r].saturation,
                                         state->domain.size, sizeof(double));
        if (state->capacity)
            set_capacities(state, step->reports[r].pressure,
                           due.volume + share * (held.volume - booked.volume), snapshot);
        double water =
            due.water + share * (held.water - booked.water) - gain_of_cells(state, snapshot).water;
        const int reaches[] = {1, count, 0};
        for (int i = 0; i < COUNT_OF(reaches) && fabs(water) > rounding; i++)
            water = spread(step, r, reaches[i], water, snapshot);
        snapshot->concentration =
            concentration_copy(state, step->advance.inner_reports[r].concentration);
        tracers_close_balance(state, snapshot);
    }
}
