#include "wells/productivity.h"

#include "base/memory.h"
#include "base/team.h"
#include "notation/calendar.h"
#include "state/cell_props.h"

#include <math.h>
#include <stdlib.h>

/* Of one completion. */
typedef struct {
    double scale;
    double since; /* the journal has all its rescalings up to this time */
    bool is_new;
} Scaling;

static Scaling *scalings_so_far(const Journal *journal, const Model *model)
{
    Scaling *scalings = allocate(model->completion_count, sizeof *scalings);
    for (int i = 0; i < model->completion_count; i++)
        scalings[i] = (Scaling){1, -INFINITY, false};
    for (const Event *e = journal->events; e < journal->events + journal->event_count; e++)
        if (e->cause == CAUSE_PRODUCTIVITY && e->completion >= 0)
            scalings[e->completion] = (Scaling){e->value, e->time, false};
    return scalings;
}

/* The rate at the surface for a unit of connection factor and of drawdown; 0 in a cell of another
 * rank. An injector's water enters with the mobility of both phases. */
static double surface_mobility(const State *state, const Rescaling *rescaling)
{
    const Model *model = &state->model;
    const int *at = model->completions[rescaling->completion].at;
    if (!domain_owns(&state->domain, at))
        return 0;
    Cell cell = domain_cell(&state->domain, at);
    Dual mobility[PHASES];
    cell_mobility(state, cell, state->saturation[cell], mobility);
    PvtFactors here = cell_pvt_factors(
        state, cell, model_is_compressible(model) ? state->previous.pressure[cell] : 0);
    double sum = 0;
    for (int p = 0; p < PHASES; p++)
        if (rescaling->injects || rescaling->measure == p || rescaling->measure == LIMIT_LIQUID)
            sum += mobility[p].value * here.mobility_multiplier[p].value /
                   model->fluid.volume_factor[rescaling->injects ? WATER : p];
    return sum;
}

/* How many rows from this one on are of one well and one index. */
static int rows_together(const Model *model, const Rescaling *first)
{
    const Rescaling *next = first + 1;
    while (next < model->rescalings + model->rescaling_count && next->time == first->time &&
           next->index == first->index && next->completion > next[-1].completion &&
           model->completions[next->completion].well == model->completions[first->completion].well)
        next++;
    return (int)(next - first);
}

static void scale_to_index(const Wells *wells, const State *state, const Rescaling *rows, int count,
                           Scaling *scalings)
{
    const Model *model = &state->model;
    double *mobility = allocate(count, sizeof *mobility), index = 0;
    for (int r = 0; r < count; r++)
        mobility[r] = wells->closed[rows[r].completion] ? 0 : surface_mobility(state, &rows[r]);
    team_sum(mobility, count);
    for (int r = 0; r < count; r++)
        index += scalings[rows[r].completion].scale * rows[r].factor * mobility[r];
    if (!(index > 0))
        fail("%s: well %s cannot get its productivity index at %g days: its preferred phase does "
             "not flow in any open completion",
             model->name, model->wells[model->completions[rows->completion].well].name,
             model->time / SECONDS_IN_DAY);
    for (int r = 0; r < count; r++) {
        scalings[rows[r].completion].scale *= rows->index / index;
        scalings[rows[r].completion].is_new = true;
    }
    free(mobility);
}

double *wells_scaled_factors(Wells *wells, const State *state)
{
    const Model *model = &state->model;
    double *factor = model_factors(model);
    if (model->rescaling_count == 0)
        return factor;
    Scaling *scalings = scalings_so_far(&wells->journal, model);
    const Rescaling *row = model->rescalings, *end = row + model->rescaling_count;
    for (int count; row < end && !model_is_before(model, model->time, row->time); row += count) {
        count = row->index > 0 ? rows_together(model, row) : 1;
        if (!model_is_before(model, scalings[row->completion].since, row->time))
            continue;
        if (row->index > 0)
            scale_to_index(wells, state, row, count, scalings);
        else
            scalings[row->completion].scale = 1;
    }
    for (int i = 0; i < model->completion_count; i++) {
        factor[i] *= scalings[i].scale;
        if (scalings[i].is_new)
            journal_add(&wells->journal,
                        (Event){.time = model->time,
                                .well = model->completions[i].well,
                                .completion = i,
                                .regime = REGIME_OPEN,
                                .group = -1,
                                .cause = CAUSE_PRODUCTIVITY,
                                .value = scalings[i].scale,
                                .injects = model->wells[model->completions[i].well].injects});
    }
    free(scalings);
    return factor;
}
