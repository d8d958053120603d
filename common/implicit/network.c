#include "implicit/network.h"

#include "base/memory.h"

#include <stdlib.h>

static double inlet_share(const Model *model, int account)
{
    return fractional_flow(&model->fluid, model_inlet_saturation(model, account));
}

static SourceLaw boundary_source(const State *state, const BoundaryFace *face)
{
    const Model *model = &state->model;
    SourceLaw source = {.cell = face->cell,
                        .account = face->account,
                        .well = -1,
                        .water_fraction = inlet_share(model, face->account)};
    if (!face->boundary->fixes_pressure) {
        source.rate = -face->boundary->outflow * face->area;
        return source;
    }
    double half = 0.5 * grid_width(&model->grid, face->axis, face->at[face->axis]);
    source.transmissibility = half_transmissibility(state, face->axis, face->cell, face->at);
    source.outside = face->pressure;
    source.gravity_head = model->fluid.gravity[face->axis] * (face->side ? -half : half);
    return source;
}

static SourceLaw *list_sources(const Network *network, int64_t *count)
{
    const State *state = network->state;
    const Wells *wells = network->wells;
    const Model *model = &state->model;
    int64_t faces = network->boundary_face_count, in_cells = 0;
    for (Walk w = walk_cells(&state->domain); state->source && walk_next(&w);)
        in_cells += state->source[w.cell] != 0;
    *count = faces + wells->count + wells->blocked + in_cells;
    SourceLaw *sources = allocate(*count, sizeof *sources), *next = sources;
    for (int64_t i = 0; i < faces; i++)
        *next++ = boundary_source(state, &network->boundary_faces[i]);
    const Perforation *end = wells->perforations + wells->count + wells->blocked;
    for (const Perforation *p = wells->perforations; p < end; p++)
        *next++ = (SourceLaw){.cell = p->cell,
                              .account = model->boundary_count + p->well,
                              .well = p->well,
                              .completion = p->completion,
                              .water_fraction = 1};
    int rest = model_accounts(model) - 1;
    for (Walk w = walk_cells(&state->domain); state->source && walk_next(&w);)
        if (state->source[w.cell] != 0)
            *next++ = (SourceLaw){.cell = w.cell,
                                  .account = rest,
                                  .well = -1,
                                  .rate = state->source[w.cell],
                                  .water_fraction = inlet_share(model, rest)};
    return sources;
}

static void attach_sources(Network *network)
{
    int size = network->state->domain.size;
    int64_t count;
    SourceLaw *sources = list_sources(network, &count);
    network->source_count = narrow(count, "boundary faces, perforations and sources on one rank");
    network->sources = allocate(count, sizeof *sources);
    int *first = network->first_source = allocate(size + (int64_t)1, sizeof *first);
    for (int64_t i = 0; i < count; i++)
        first[sources[i].cell]++;
    for (Cell c = 0; c < size; c++)
        first[c + 1] += first[c];
    for (int64_t i = count - 1; i >= 0; i--)
        network->sources[--first[sources[i].cell]] = sources[i];
    free(sources);
}

Network network_create(const State *state, Wells *wells)
{
    Network network = {.state = state,
                       .wells = wells,
                       .pore_volume = state->pore_volume,
                       .connections = state->connections};
    network.adjacency = adjacency_create(&state->domain, network.connections.transmissibility);
    for (Cell c = 0; c < state->domain.size; c++)
        if (network.adjacency.first[c + 1] - network.adjacency.first[c] > network.most_neighbours)
            network.most_neighbours = network.adjacency.first[c + 1] - network.adjacency.first[c];
    network.boundary_faces = boundary_faces(state, &network.boundary_face_count);
    attach_sources(&network);
    return network;
}

void network_free(Network *network)
{

    adjacency_free(&network->adjacency);
    free(network->boundary_faces);
    free(network->sources);
    free(network->first_source);
}

void network_connect_wells(Network *network)
{
    const Wells *wells = network->wells;
    for (int64_t i = 0; i < wells->count + wells->blocked; i++) {
        const Perforation *p = &wells->perforations[i];
        SourceLaw *source = network->sources + network->first_source[p->cell];
        while (source->well < 0 || source->completion != p->completion)
            source++;
        source->outside = p->head;
        if (model_account_is_bore(&network->state->model, source->account))
            source->transmissibility = i < wells->count ? p->index : 0;
        else
            source->conductance = p->conductance;
    }
}
