#include "wells/switching.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/team.h"
#include "wells/regulation.h"

#include <math.h>
#include <stdlib.h>

/* After so many rounds the blocked perforations, and the heads, stay as they are. */
enum { MOST_BLOCKINGS = 20, MOST_HEAD_UPDATES = 12 };

/* A drive below this neither blocks a perforation nor opens it, Pa. */
static const double DEAD_BAND = 1;

/* The margins keep a well that sits right at its limit from switching back and forth. */
static WellMode next_mode(const Wells *wells, const Model *model, int w, double busiest)
{
    const double margin = 1e-7;
    const Control *control = &wells->control[w];
    double sign = model->wells[w].injects ? 1 : -1;
    double rate = sign * wells->rate[w];
    double excess = sign * (wells->pressure[w] - control->pressure);
    double slack = margin * fabs(control->pressure);
    double allowed = wells_allowance(wells, model, w, wells->yield[w].cut).value;
    bool limited = control->mode == CONTROL_RATE_LIMITED;
    if (well_is_aquifer(&model->wells[w]))
        return wells->mode[w];
    switch (wells->mode[w]) {
    case WELL_ON_RATE:
        return limited && allowed > 0 && excess > slack ? WELL_ON_PRESSURE : WELL_ON_RATE;
    case WELL_ON_PRESSURE:
        if (limited && rate > allowed * (1 + margin))
            return WELL_ON_RATE;
        return rate < -margin * busiest - 1e-4 * slack * wells->yield[w].conductance
                   ? WELL_STOPPED
                   : WELL_ON_PRESSURE;
    case WELL_STOPPED:
        return excess < -slack ? WELL_ON_PRESSURE : WELL_STOPPED;
    default:
        return wells->mode[w];
    }
}

/* Changes the mode of the wells that break their controls. Returns whether there were any. */
static bool switch_modes(Wells *wells, const Model *model)
{
    double busiest = 0;
    for (int w = 0; w < model->well_count; w++)
        busiest = fmax(busiest, fabs(wells->rate[w]));
    /* Wells that flow backward are stopped only when no limit is broken, which may be the cause.
     * Switching all at once is quick, but can go round in circles; one at a time does not. */
    bool changed = false, singly = wells->switches >= 3;
    for (int stopping = 0; stopping < 2 && !changed; stopping++)
        for (int w = 0; w < model->well_count && !(changed && singly); w++) {
            WellMode mode = next_mode(wells, model, w, busiest);
            if (mode == wells->mode[w] || (mode == WELL_STOPPED) != stopping)
                continue;
            changed = true;
            wells->mode[w] = mode;
            if (mode == WELL_ON_PRESSURE)
                wells->pressure[w] = wells->control[w].pressure;
        }
    wells->switches += changed;
    return changed;
}

/* The perforation with the best drive always stays open, so that the well has a pressure. */
bool wells_block(Wells *wells, const Model *model, const double *pressure, double datum)
{
    bool any = false;
    for (int w = 0; w < model->well_count; w++)
        any |= wells->control[w].one_way && wells->mode[w] != WELL_SHUT;
    if (!any)
        return false;
    int64_t all = wells->count + wells->blocked, changes = 0;
    double *drive = allocate(all, sizeof *drive), *best = allocate(model->well_count, sizeof *best);
    for (int w = 0; w < model->well_count; w++)
        best[w] = -INFINITY;
    for (int64_t i = 0; i < all; i++) {
        const Perforation *p = &wells->perforations[i];
        drive[i] = (model->wells[p->well].injects ? 1 : -1) *
                   (wells->pressure[p->well] + p->head - datum - pressure[p->cell]);
        best[p->well] = greater(best[p->well], wells->closed[p->completion] ? -INFINITY : drive[i]);
    }
    team_max(best, model->well_count);
    bool *blocked = allocate(model->completion_count, sizeof *blocked);
    for (int64_t i = 0; i < all; i++) {
        const Perforation *p = &wells->perforations[i];
        bool was = i >= wells->count;
        blocked[p->completion] = wells->mode[p->well] == WELL_SHUT ||
                                 wells->closed[p->completion] ||
                                 (wells->control[p->well].one_way && drive[i] < best[p->well] &&
                                  drive[i] < (was ? DEAD_BAND : -DEAD_BAND));
        changes += blocked[p->completion] != was;
    }
    wells_set_aside(wells, blocked);
    free(blocked);
    free(best);
    free(drive);
    return team_total(changes) > 0;
}

/* Closes the wells that cannot flow, as their controls ask. Returns whether any was shut. */
static bool close_wells(Wells *wells, const Model *model)
{
    bool shut = false;
    for (int w = 0; w < model->well_count; w++) {
        const Control *control = &wells->control[w];
        double excess = (control->injects ? 1 : -1) * (wells->pressure[w] - control->pressure);
        if (wells->mode[w] != WELL_STOPPED || control->closure == CLOSURE_NONE ||
            excess < CLOSING_MARGIN)
            continue;
        wells->mode[w] = control->closure == CLOSURE_SHUT ? WELL_SHUT : WELL_KEPT_STOPPED;
        note_once("%s: well %s cannot flow at its pressure, and is %s", model->name,
                  model->wells[w].name, wells->mode[w] == WELL_SHUT ? "shut" : "stopped");
        if (wells->mode[w] == WELL_SHUT) {
            wells->pressure[w] = 0;
            shut = true;
        }
    }
    if (shut)
        wells_block_shut(wells, model);
    return shut;
}

/* The rounds of the regulator do not count among the others. */
static const char *repeat_solves(Wells *wells, const Model *model, const WellSolver *solver,
                                 Regulator *regulator)
{
    for (int solves = 0, round = 0;; round++) {
        const char *failure;
        do
            failure = solver->solve(solver->context, solves++);
        while (!failure && regulator_adjust(regulator, wells, model));
        if (failure)
            return failure;
        if (round == solver->most_repeats)
            return "the wells keep switching between their rates and their limits";
        bool changed = switch_modes(wells, model) ||
                       (solver->pressure && round < MOST_BLOCKINGS &&
                        wells_block(wells, model, solver->pressure, solver->datum));
        if (solver->update_heads) {
            changed |= round < MOST_HEAD_UPDATES && solver->update_heads(solver->context);
            changed = changed || close_wells(wells, model);
        }
        if (!changed)
            return NULL;
    }
}

const char *wells_settle(Wells *wells, const Model *model, const WellSolver *solver)
{
    Regulator regulator = regulator_start(wells, model, solver->pressure, solver->datum);
    const char *failure = repeat_solves(wells, model, solver, &regulator);
    regulator_free(&regulator);
    return failure;
}
