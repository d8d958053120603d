/* Transmissibility multipliers that take effect during a run, such as a fault that seals at a date.
 * A state keeps the transmissibilities of time 0 and the list of multipliers by rising time. */
#include "state/transmissibility.h"

#include "base/memory.h"

#include <stdlib.h>

static int compare_with_nnc(const void *number, const void *nnc)
{
    return *(const int *)number - ((const Nnc *)nnc)->number;
}

/* Where this rank keeps a connection's transmissibility, or -1 if it owns neither cell. */
static int find_connection(const State *state, int family, int number)
{
    const Domain *domain = &state->domain;
    if (family == NNC && number < domain->all_nncs) {
        const Nnc *nnc = domain->nnc_count > 0 ? bsearch(&number, domain->nncs, domain->nnc_count,
                                                         sizeof *nnc, compare_with_nnc)
                                               : NULL;
        return nnc ? (int)(nnc - domain->nncs) : -1;
    }
    if (family != NNC && number < grid_cells(domain->grid)) {
        int at[AXES];
        grid_position(domain->grid, number, at);
        bool owns_first = domain_owns(domain, at);
        if (++at[family] < domain->grid->n[family])
            return owns_first || domain_owns(domain, at) ? domain_cell(domain, at) : -1;
    }
    fail("%s: 'multiplier_connection' names no connection of the grid", state->input->name);
}

void multipliers_apply(State *state, double time)
{
    const Model *model = &state->model;
    int done = state->connections.changes_applied, due = done;
    while (due < model->multiplier_time_count &&
           !model_is_before(model, time, model->multiplier_times[due]))
        due++;
    if (due == done)
        return;
    int64_t rows = input_length(state->input, "multiplier");
    double *from = input_array(state->input, "multiplier_time", rows);
    double *factor = input_array(state->input, "multiplier_factor", rows);
    int *family = input_array(state->input, "multiplier_axis", rows);
    int *number = input_array(state->input, "multiplier_connection", rows);
    for (int64_t i = 0; i < rows && from[i] <= model->multiplier_times[due - 1]; i++) {
        int place = find_connection(state, family[i], number[i]);
        if (place >= 0 && from[i] >= model->multiplier_times[done])
            state->connections.transmissibility[family[i]][place] *= factor[i];
    }
    state->connections.changes_applied = due;
    free(from);
    free(factor);
    free(family);
    free(number);
}
