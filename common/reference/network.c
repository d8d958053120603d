#include "reference/network.h"

#include "base/memory.h"

#include <stdlib.h>

static double half_transmissibility(const State *state, int axis, const int at[AXES])
{
    const Grid *grid = &state->model.grid;
    double permeability = state->permeability[axis][axis][domain_cell(&state->domain, at)];
    return 2 * permeability * grid_area(grid, axis, at) / grid_width(grid, axis, at[axis]);
}

static void join_cells(Network *network, int axis)
{
    const State *state = network->state;
    const Grid *grid = &state->model.grid;
    for (Walk w = walk_faces(&state->domain, axis); walk_next(&w);) {
        int i = w.at[axis], below[AXES] = {w.at[X], w.at[Y], w.at[Z]};
        if (i == 0 || i == grid->n[axis])
            continue;
        below[axis]--;
        double a = half_transmissibility(state, axis, below);
        double b = half_transmissibility(state, axis, w.at);
        double series = a > 0 && b > 0 ? 1 / (1 / a + 1 / b) : 0;
        double distance = grid_centre(grid, axis, i) - grid_centre(grid, axis, i - 1);
        network->transmissibility[axis][w.cell] = series;
        network->weight[axis][w.cell] = series * state->model.fluid.gravity[axis] * distance;
    }
}

static double inlet_share(const Model *model, int account)
{
    return fractional_flow(&model->fluid, model_inlet_saturation(model, account));
}

static Port boundary_port(const State *state, const BoundaryFace *face)
{
    const Model *model = &state->model;
    Port port = {.cell = face->cell,
                 .account = face->account,
                 .well = -1,
                 .water_share = inlet_share(model, face->account)};
    if (!face->boundary->fixes_pressure) {
        port.rate = -face->boundary->outflow * face->area;
        return port;
    }
    double half = 0.5 * grid_width(&model->grid, face->axis, face->at[face->axis]);
    port.transmissibility = half_transmissibility(state, face->axis, face->at);
    port.outside = face->pressure;
    port.fall = model->fluid.gravity[face->axis] * (face->side ? -half : half);
    return port;
}

static Port *list_ports(const Network *network, int64_t *count)
{
    const State *state = network->state;
    const Wells *wells = network->wells;
    const Model *model = &state->model;
    int64_t faces = network->boundary_face_count, sources = 0;
    for (Walk w = walk_cells(&state->domain); state->source && walk_next(&w);)
        sources += state->source[w.cell] != 0;
    *count = faces + wells->count + sources;
    Port *ports = allocate(*count, sizeof *ports), *next = ports;
    for (int64_t i = 0; i < faces; i++)
        *next++ = boundary_port(state, &network->boundary_faces[i]);
    for (const Perforation *p = wells->perforations; p < wells->perforations + wells->count; p++)
        *next++ = (Port){.cell = p->cell,
                         .account = model->boundary_count + p->well,
                         .well = p->well,
                         .layer = p->layer,
                         .transmissibility = p->index};
    int rest = model_accounts(model) - 1;
    for (Walk w = walk_cells(&state->domain); state->source && walk_next(&w);)
        if (state->source[w.cell] != 0)
            *next++ = (Port){.cell = w.cell,
                             .account = rest,
                             .well = -1,
                             .rate = state->source[w.cell],
                             .water_share = inlet_share(model, rest)};
    return ports;
}

static void attach_ports(Network *network)
{
    int size = network->state->domain.size;
    int64_t count;
    Port *ports = list_ports(network, &count);
    network->port_count = narrow(count, "boundary faces, perforations and sources on one rank");
    network->ports = allocate(count, sizeof *ports);
    int *first = network->first_port = allocate(size + (int64_t)1, sizeof *first);
    for (int64_t i = 0; i < count; i++)
        first[ports[i].cell]++;
    for (Cell c = 0; c < size; c++)
        first[c + 1] += first[c];
    for (int64_t i = count - 1; i >= 0; i--)
        network->ports[--first[ports[i].cell]] = ports[i];
    free(ports);
}

Network network_create(const State *state, Wells *wells)
{
    const Domain *domain = &state->domain;
    Network network = {.state = state, .wells = wells, .pore_volume = domain_fields(domain, 1)};
    for (Walk w = walk_cells(domain); walk_next(&w);)
        network.pore_volume[w.cell] = state_pore_volume(state, w.cell, w.at);
    for (int a = 0; a < AXES; a++) {
        network.transmissibility[a] = domain_fields(domain, 1);
        network.weight[a] = domain_fields(domain, 1);
        if (grid_is_active(domain->grid, a))
            join_cells(&network, a);
    }
    network.boundary_faces = boundary_faces(state, &network.boundary_face_count);
    attach_ports(&network);
    return network;
}

void network_free(Network *network)
{
    free(network->pore_volume);
    for (int a = 0; a < AXES; a++) {
        free(network->transmissibility[a]);
        free(network->weight[a]);
    }
    free(network->boundary_faces);
    free(network->ports);
    free(network->first_port);
}

void network_weigh_wells(Network *network, const double *saturation)
{
    Wells *wells = network->wells;
    wells_weigh(wells, network->state, saturation);
    for (const Perforation *p = wells->perforations; p < wells->perforations + wells->count; p++)
        for (int i = network->first_port[p->cell]; i < network->first_port[p->cell + 1]; i++)
            if (network->ports[i].well == p->well)
                network->ports[i].outside = p->head;
}
