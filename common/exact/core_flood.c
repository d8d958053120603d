/* Recognising a core flood. */
#include "exact/exact.h"

#include "base/memory.h"
#include "state/boundary.h"

#include <math.h>
#include <stdlib.h>

enum { INTERVALS = 1 << 16 };

/* One side of the grid. */
typedef struct {
    int64_t open_faces;
    const Boundary *boundary; /* of the first open face */
    double potential;         /* Pa, if it fixes the pressure */
    double outflow;           /* otherwise, m/s */
    bool uneven_flow, uneven_saturation;
    double area, *share; /* in all, and each account's part of that */
} Side;

static _Noreturn void refuse(const State *state, const char *cause)
{
    fail("%s: no exact solution is known: %s", state->input->name, cause);
}

static bool same(double a, double b)
{
    return fabs(a - b) <= 1e-12 * (fabs(a) + fabs(b));
}

static void check_driving_forces(const State *state)
{
    const Model *model = &state->model;
    if (model->time != 0)
        fail("%s: is at %g s, but the exact solution starts from the state at time 0",
             state->input->name, model->time);
    if (model->well_count > 0)
        refuse(state, "the case has wells; drive the flow through two opposite sides");
    for (Walk w = walk_cells(&state->domain); state->source && walk_next(&w);)
        if (state->source[w.cell] != 0)
            refuse(state, "the case has sources; drive the flow through two opposite sides");
    for (int a = 0; a < AXES; a++)
        if (grid_is_active(&model->grid, a) && model->fluid.gravity[a] != 0 &&
            model->fluid.density[WATER] != model->fluid.density[OIL])
            refuse(state, "gravity separates the water from the oil");
}

/* The pressure less the fluids' weight; if gravity acts at all, their densities are equal. */
static double potential_of(const Model *model, const BoundaryFace *face)
{
    const Grid *grid = &model->grid;
    double potential = face->pressure;
    for (int a = 0; a < AXES; a++)
        if (grid_is_active(grid, a))
            potential -= model->fluid.density[WATER] * model->fluid.gravity[a] *
                         grid_face_centre(grid, face->at, face->axis, face->side, a);
    return potential;
}

static void add_face(Side *side, const Model *model, const BoundaryFace *face)
{
    const Boundary *own = face->boundary;
    double area = grid_area(&model->grid, face->axis, face->at);
    double outflow = own->outflow * (face->area / area);
    if (side->open_faces++ == 0) {
        side->outflow = outflow;
        side->boundary = own;
        side->potential = potential_of(model, face);
    }
    const Boundary *first = side->boundary;
    if (own->fixes_pressure != first->fixes_pressure ||
        !(own->fixes_pressure ? same(potential_of(model, face), side->potential)
                              : same(outflow, side->outflow)))
        side->uneven_flow = true;
    if (own->saturation != first->saturation)
        side->uneven_saturation = true;
    side->area += area;
    side->share[face->account] += area;
}

/* Finds the two open sides, and returns their axis. */
static int find_ends(const State *state, Side ends[2])
{
    const Model *model = &state->model;
    int axis = -1;
    int64_t count;
    BoundaryFace *faces = boundary_faces(state, &count);
    for (const BoundaryFace *face = faces; face < faces + count; face++) {
        if (!face->boundary->fixes_pressure && face->boundary->outflow == 0)
            continue;
        if (axis >= 0 && face->axis != axis)
            refuse(state, "the flow is not one-dimensional, since sides across two axes are open");
        axis = face->axis;
        add_face(&ends[face->side], model, face);
    }
    free(faces);
    if (ends[0].open_faces == 0 || ends[1].open_faces == 0)
        refuse(state, "the flow needs two opposite sides that are open");
    for (Side *end = ends; end < ends + 2; end++) {
        if (end->open_faces < grid_cells(&model->grid) / model->grid.n[axis])
            refuse(state, "the flow is not one-dimensional, since only part of a side is open");
        if (end->uneven_flow)
            refuse(state, "the flow is not one-dimensional, since the pressure or the outflow "
                          "varies over a side");
        for (int account = 0; account < model_accounts(model); account++)
            end->share[account] /= end->area;
    }
    return axis;
}

static void set_flow_direction(CoreFlood *flood, const State *state, const Side ends[2])
{
    const Boundary *low = ends[0].boundary, *high = ends[1].boundary;
    if (!low->fixes_pressure && !high->fixes_pressure && !same(-ends[0].outflow, ends[1].outflow))
        refuse(state, "the outflows of the two ends do not balance");
    double forward; /* toward the rising coordinate */
    if (low->fixes_pressure && high->fixes_pressure) {
        forward = ends[0].potential - ends[1].potential;
        flood->pressure_drop = fabs(forward);
    } else {
        forward = low->fixes_pressure ? ends[1].outflow : -ends[0].outflow;
        flood->rate = fabs(forward) * ends[0].area;
    }
    flood->inlet_side = forward < 0;
    const Side *inlet = &ends[flood->inlet_side];
    if (inlet->uneven_saturation)
        refuse(state, "the saturation of what enters varies over the inlet");
    flood->inlet_saturation = inlet->boundary->saturation;
    flood->inlet_share = inlet->share;
    flood->outlet_share = ends[!flood->inlet_side].share;
}

static void read_slices(CoreFlood *flood, const State *state, double area)
{
    const Domain *domain = &state->domain;
    int axis = flood->axis;
    const double *porosity = state->porosity, *permeability = state->permeability[axis][axis];
    for (int a = 0; a < AXES; a++)
        if (a != axis && state->permeability[axis][a])
            refuse(state, "the flow is not one-dimensional, since the permeability tensor is "
                          "tilted against it");
    flood->initial_saturation = state->saturation[domain->first];
    flood->volume = allocate(flood->slices + 1, sizeof(double));
    flood->weight = allocate(flood->slices, sizeof(double));
    for (Walk w = walk_cells(domain); walk_next(&w);) {
        Cell c = w.cell, first = domain->first + w.at[axis] * domain->stride[axis];
        if (permeability[c] == 0)
            refuse(state, "some cells are inactive or impermeable");
        if (!same(porosity[c], porosity[first]) || !same(permeability[c], permeability[first]))
            refuse(state, "the flow is not one-dimensional, since the rock varies across it");
        if (!same(state->saturation[c], flood->initial_saturation))
            refuse(state, "the initial saturation is not uniform");
        int slice = core_flood_slice(flood, w.at);
        flood->volume[slice + 1] += state->pore_volume[c];
        flood->weight[slice] = 1 / (permeability[c] * porosity[c] * area * area);
    }
    for (int slice = 0; slice < flood->slices; slice++)
        flood->volume[slice + 1] += flood->volume[slice];
}

CoreFlood core_flood_of(const State *state)
{
    check_driving_forces(state);
    int accounts = model_accounts(&state->model);
    Side ends[2] = {{.share = allocate(accounts, sizeof(double))},
                    {.share = allocate(accounts, sizeof(double))}};
    CoreFlood flood = {.axis = find_ends(state, ends)};
    flood.slices = state->model.grid.n[flood.axis];
    set_flow_direction(&flood, state, ends);
    read_slices(&flood, state, ends[0].area);
    flood.displacement = displacement_create(&state->model.fluid, flood.initial_saturation,
                                             flood.inlet_saturation, INTERVALS);
    return flood;
}

void core_flood_free(CoreFlood *flood)
{
    free(flood->volume);
    free(flood->weight);
    free(flood->inlet_share);
    free(flood->outlet_share);
    displacement_free(&flood->displacement);
}
