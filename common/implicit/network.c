#include "implicit/network.h"

#include "base/memory.h"

#include <stdlib.h>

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
    port.transmissibility = layout_half(state, face->axis, face->cell, face->at);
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
    *count = faces + wells->count + wells->blocked + sources;
    Port *ports = allocate(*count, sizeof *ports), *next = ports;
    for (int64_t i = 0; i < faces; i++)
        *next++ = boundary_port(state, &network->boundary_faces[i]);
    const Perforation *end = wells->perforations + wells->count + wells->blocked;
    for (const Perforation *p = wells->perforations; p < end; p++)
        *next++ = (Port){.cell = p->cell,
                         .account = model->boundary_count + p->well,
                         .well = p->well,
                         .completion = p->completion,
                         .water_share = 1};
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
    Network network = {.state = state,
                       .wells = wells,
                       .pore_volume = state_pore_volumes(state),
                       .joints = state->joints};
    network.contacts = contacts_find(&state->domain, network.joints.transmissibility);
    for (Cell c = 0; c < state->domain.size; c++)
        if (network.contacts.first[c + 1] - network.contacts.first[c] > network.most_contacts)
            network.most_contacts = network.contacts.first[c + 1] - network.contacts.first[c];
    network.boundary_faces = boundary_faces(state, &network.boundary_face_count);
    attach_ports(&network);
    return network;
}

void network_free(Network *network)
{
    free(network->pore_volume);

    contacts_free(&network->contacts);
    free(network->boundary_faces);
    free(network->ports);
    free(network->first_port);
}

void network_connect_wells(Network *network)
{
    const Wells *wells = network->wells;
    for (int64_t i = 0; i < wells->count + wells->blocked; i++) {
        const Perforation *p = &wells->perforations[i];
        Port *port = network->ports + network->first_port[p->cell];
        while (port->well < 0 || port->completion != p->completion)
            port++;
        port->outside = p->head;
        if (model_account_is_bore(&network->state->model, port->account))
            port->transmissibility = i < wells->count ? p->index : 0;
        else
            port->conductance = p->conductance;
    }
}
