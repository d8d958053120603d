#include "state/transmissibility.h"

#include "base/memory.h"
#include "base/team.h"
#include "io/field.h"

#include <stdlib.h>

const char *const transmissibility_name[AXES] = {"transmissibility_x", "transmissibility_y",
                                                 "transmissibility_z"};

static void read_nncs(State *state)
{
    const Input *input = state->input;
    int count = narrow(input_length(input, "connection"), "connections");
    int(*pairs)[2] = input_array(input, "connection_cell", 2 * (int64_t)count);
    int64_t cells = grid_cells(&state->model.grid);
    for (int i = 0; i < count; i++)
        if (pairs[i][0] >= cells || pairs[i][1] >= cells || pairs[i][0] == pairs[i][1])
            fail("%s: 'connection_cell' %d does not name two cells of the grid", input->name,
                 i + 1);
    int *sides =
        input_has(input, "connection_side") ? input_array(input, "connection_side", count) : NULL;
    domain_connect(&state->domain, (const int(*)[2])pairs, sides, count);
    free(sides);
    free(pairs);
}

static double *pores_of_boxes(const State *state)
{
    double *pores = domain_fields(&state->domain, 1);
    for (Walk w = walk_cells(&state->domain); walk_next(&w);)
        pores[w.cell] = state->porosity[w.cell] * grid_volume(&state->model.grid, w.at);
    domain_exchange(&state->domain, pores, 1);
    return pores;
}

void cells_read(State *state)
{
    const Input *input = state->input;
    const Grid *grid = &state->model.grid;
    const Domain *domain = &state->domain;
    ActiveCells active = {0};
    if (grid->corner_point && team_size() > 1) {
        active = active_cells_in(input, grid, team_rank(), team_size());
        for (int a = 0; a < AXES; a++)
            team_sum(active.in_plane[a], grid->n[a]);
    }
    state->domain = domain_create(grid, active.in_plane);
    for (int a = 0; a < AXES; a++)
        free(active.in_plane[a]);
    if (input_has(input, "connection_cell"))
        read_nncs(state);
    state->porosity = field_read(input, domain, "porosity", 1);
    bool listed = grid->corner_point || input_has(input, "pore_volume");
    state->pore_volume =
        listed ? field_read(input, domain, "pore_volume", 1) : pores_of_boxes(state);
    for (Cell c = 0; c < domain->size; c++)
        if (state->porosity[c] == 0 || state->pore_volume[c] == 0)
            state->porosity[c] = state->pore_volume[c] = 0;
    domain_find_active(&state->domain, state->porosity);
    if (grid->corner_point)
        state->depth = field_read(input, domain, "depth", 1);
}

double transmissibility_of_boxes(const State *state, const ConnectionWalk *connection)
{
    if (connection->family != X && connection->family != Y && connection->family != Z)
        return 0;
    const int *above = connection->faces.at;
    int below[AXES] = {above[X] - (connection->family == X), above[Y] - (connection->family == Y),
                       above[Z] - (connection->family == Z)};
    double a = half_transmissibility(state, connection->family, connection->cell[0], below);
    double b = half_transmissibility(state, connection->family, connection->cell[1], above);
    return a > 0 && b > 0 ? 1 / (1 / a + 1 / b) : 0;
}

static double gravity_head_of(const State *state, const ConnectionWalk *connection)
{
    const Grid *grid = &state->model.grid;
    const double *gravity = state->model.fluid.gravity;
    if (state->depth)
        return gravity[Z] * (state->depth[connection->cell[1]] - state->depth[connection->cell[0]]);
    if (connection->family != NNC) {
        int a = connection->family, i = connection->faces.at[a];
        return gravity[a] * (grid_centre(grid, a, i) - grid_centre(grid, a, i - 1));
    }
    int at[2][AXES];
    double gravity_head = 0;
    for (int end = 0; end < 2; end++)
        domain_position(&state->domain, connection->cell[end], at[end]);
    for (int a = 0; a < AXES; a++)
        gravity_head +=
            gravity[a] * (grid_centre(grid, a, at[1][a]) - grid_centre(grid, a, at[0][a]));
    return gravity_head;
}

void connections_read(State *state)
{
    const Input *input = state->input;
    const Domain *domain = &state->domain;
    double **own = state->connections.transmissibility;
    bool listed = domain->grid->corner_point || input_has(input, transmissibility_name[X]);
    state->own_transmissibilities =
        grid_dimension(domain->grid) > 0 && (listed || state->model.multiplier_time_count > 0);
    domain_connection_values(domain, own);
    double *given[FAMILIES] = {[NNC] = nncs_read(input, domain, "connection_transmissibility")};
    for (int a = 0; a < AXES && listed; a++)
        if (grid_is_active(domain->grid, a))
            given[a] = field_read(input, domain, transmissibility_name[a], 1);
    domain_connection_values(domain, state->connections.gravity_head);
    for (ConnectionWalk l = walk_connections(domain); connection_next(&l);) {
        bool open = state->porosity[l.cell[0]] > 0 && state->porosity[l.cell[1]] > 0;
        own[l.family][l.place] = !open             ? 0
                                 : given[l.family] ? given[l.family][l.place]
                                                   : transmissibility_of_boxes(state, &l);
        state->connections.gravity_head[l.family][l.place] = gravity_head_of(state, &l);
    }
    connection_values_free(given);
    thresholds_read(state);
    /* The file that sf-gravity reads is already at the end of the step that it has to finish. */
    multipliers_apply(state, state->model.time - input_scalar_or(input, "gravity_step", 0));
}
