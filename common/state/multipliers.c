/* What a state lists for single connections: threshold pressures, and multipliers that take effect
 * during a run, such as a fault that seals at a date. It keeps the transmissibilities of time 0. */
#include "state/transmissibility.h"

#include "base/memory.h"

#include <stdlib.h>

static int compare_with_nnc(const void *number, const void *nnc)
{
    return *(const int *)number - ((const Nnc *)nnc)->number;
}

/* Where this rank keeps a connection's transmissibility, or -1 if it owns neither cell. */
static int find_connection(const State *state, const char *variable, int family, int number)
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
    fail("%s: '%s' names no connection of the grid", state->input->name, variable);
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
        int place = find_connection(state, "multiplier_connection", family[i], number[i]);
        if (place >= 0 && from[i] >= model->multiplier_times[done])
            state->connections.transmissibility[family[i]][place] *= factor[i];
    }
    state->connections.changes_applied = due;
    free(from);
    free(factor);
    free(family);
    free(number);
}

void thresholds_read(State *state)
{
    if (!input_has(state->input, "threshold_pressure"))
        return;
    int64_t rows = input_length(state->input, "threshold");
    double(*pressure)[2] = input_array(state->input, "threshold_pressure", 2 * rows);
    int *family = input_array(state->input, "threshold_axis", rows);
    int *number = input_array(state->input, "threshold_connection", rows);
    for (int end = 0; end < 2; end++) {
        double **threshold = state->connections.threshold[end];
        domain_connection_values(&state->domain, threshold);
        for (int64_t i = 0; i < rows; i++) {
            int place = find_connection(state, "threshold_connection", family[i], number[i]);
            if (place >= 0)
                threshold[family[i]][place] = pressure[i][end];
        }
    }
    state->own_transmissibilities = true;
    free(pressure);
    free(family);
    free(number);
}
