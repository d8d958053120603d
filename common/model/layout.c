#include "model/layout.h"

#include "base/memory.h"
#include "base/team.h"
#include "files/field.h"

#include <stdlib.h>

/* The ranks take the layers in turn. */
static void count_active_cells(const Input *input, const Grid *grid, double *count[AXES])
{
    int64_t size = (int64_t)grid->n[X] * grid->n[Y];
    double *layer = allocate(size, sizeof *layer);
    for (int a = 0; a < AXES; a++)
        count[a] = allocate(grid->n[a], sizeof(double));
    for (int k = team_rank(); k < grid->n[Z]; k += team_size()) {
        input_block(input, "porosity", (int64_t[]){k, 0, 0}, (int64_t[]){1, grid->n[Y], grid->n[X]},
                    layer);
        for (int64_t i = 0; i < size; i++) {
            count[X][i % grid->n[X]] += layer[i] > 0;
            count[Y][i / grid->n[X]] += layer[i] > 0;
            count[Z][k] += layer[i] > 0;
        }
    }
    for (int a = 0; a < AXES; a++)
        team_sum(count[a], grid->n[a]);
    free(layer);
}

static void read_connections(State *state)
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

void layout_read(State *state)
{
    const Input *input = state->input;
    const Grid *grid = &state->model.grid;
    const Domain *domain = &state->domain;
    double *active[AXES] = {0};
    if (grid->warped && team_size() > 1)
        count_active_cells(input, grid, active);
    state->domain = domain_create(grid, active);
    for (int a = 0; a < AXES; a++)
        free(active[a]);
    bool boxes_only = input_version(input) == 1; /* to which those names meant nothing */
    if (!boxes_only && input_has(input, "connection_cell"))
        read_connections(state);
    state->porosity = field_read(input, domain, "porosity", 1);
    if (grid->warped || (!boxes_only && input_has(input, "pore_volume")))
        state->pore_volume = field_read(input, domain, "pore_volume", 1);
    for (Cell c = 0; state->pore_volume && c < domain->size; c++)
        if (state->porosity[c] == 0 || state->pore_volume[c] == 0)
            state->porosity[c] = state->pore_volume[c] = 0;
    if (grid->warped)
        state->depth = field_read(input, domain, "depth", 1);
}

void layout_read_transmissibility(State *state)
{
    const char *const names[AXES] = {"transmissibility_x", "transmissibility_y",
                                     "transmissibility_z"};
    const Input *input = state->input;
    const Domain *domain = &state->domain;
    double **own = state->transmissibility;
    bool listed = domain->grid->warped || (input_version(input) > 1 && input_has(input, names[X]));
    for (int a = 0; a < AXES && listed; a++)
        if (grid_is_active(domain->grid, a))
            own[a] = field_read(input, domain, names[a], 1);
    own[LISTED] = connections_read(input, domain, "connection_transmissibility");
    for (LinkWalk l = walk_links(domain); (listed || domain->connection_count) && link_next(&l);)
        if (own[l.way] && (state->porosity[l.cell[0]] == 0 || state->porosity[l.cell[1]] == 0))
            own[l.way][l.place] = 0;
}

double layout_of_boxes(const State *state, const LinkWalk *link)
{
    if (link->way != X && link->way != Y && link->way != Z)
        return 0;
    const int *above = link->faces.at;
    int below[AXES] = {above[X] - (link->way == X), above[Y] - (link->way == Y),
                       above[Z] - (link->way == Z)};
    double a = layout_half(state, link->way, link->cell[0], below);
    double b = layout_half(state, link->way, link->cell[1], above);
    return a > 0 && b > 0 ? 1 / (1 / a + 1 / b) : 0;
}

static double fall_of(const State *state, const LinkWalk *link)
{
    const Grid *grid = &state->model.grid;
    const double *gravity = state->model.fluid.gravity;
    if (state->depth)
        return gravity[Z] * (state->depth[link->cell[1]] - state->depth[link->cell[0]]);
    if (link->way != LISTED) {
        int a = link->way, i = link->faces.at[a];
        return gravity[a] * (grid_centre(grid, a, i) - grid_centre(grid, a, i - 1));
    }
    int at[2][AXES];
    double fall = 0;
    for (int end = 0; end < 2; end++)
        domain_position(&state->domain, link->cell[end], at[end]);
    for (int a = 0; a < AXES; a++)
        fall += gravity[a] * (grid_centre(grid, a, at[1][a]) - grid_centre(grid, a, at[0][a]));
    return fall;
}

Joints joints_create(const State *state)
{
    Joints joints;
    domain_ways(&state->domain, joints.transmissibility);
    domain_ways(&state->domain, joints.fall);
    for (LinkWalk l = walk_links(&state->domain); link_next(&l);) {
        const double *own = state->transmissibility[l.way];
        joints.transmissibility[l.way][l.place] = own ? own[l.place] : layout_of_boxes(state, &l);
        joints.fall[l.way][l.place] = fall_of(state, &l);
    }
    return joints;
}

void joints_free(Joints *joints)
{
    ways_free(joints->transmissibility);
    ways_free(joints->fall);
}
