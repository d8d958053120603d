#include "pressure/scheme.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "state/transmissibility.h"
#include "wells/well_index.h"

#include <math.h>
#include <stdlib.h>

/* The owned cells, and the ghosts that lie in the grid. */
static Walk walk_with_ghosts(const Domain *domain)
{
    int low[AXES], n[AXES];
    for (int a = 0; a < AXES; a++) {
        low[a] = domain->low[a] - (domain->neighbour[a][0] >= 0);
        n[a] = domain->n[a] + (domain->neighbour[a][0] >= 0) + (domain->neighbour[a][1] >= 0);
    }
    return walk_box(domain, low, n);
}

/* The buoyancy resistance is in series with the cell's own. The tensor's off-diagonal terms are
 * scaled by square roots, which keeps it definite. */
static void add_buoyancy(Scheme *scheme, int a)
{
    const double *buoyancy = scheme->coeffs->buoyancy[a];
    for (Cell c = 0; c < scheme->domain->size; c++) {
        if (buoyancy[c] == 0)
            continue;
        double share = 1 / (1 + buoyancy[c] * scheme->conductance[a][a][c]);
        for (int b = 0; b < AXES; b++)
            if (scheme->conductance[a][b])
                scheme->conductance[a][b][c] *= a == b ? share : sqrt(share);
    }
}

static void set_cells(Scheme *scheme)
{
    const State *state = scheme->state;
    const Coefficients *coeffs = scheme->coeffs;
    const Grid *grid = &state->model.grid;
    for (Walk w = walk_with_ghosts(scheme->domain); walk_next(&w);)
        for (int a = 0; a < AXES; a++) {
            if (scheme->half_head[a])
                scheme->half_head[a][w.cell] = 0.5 * coeffs->density[w.cell] *
                                               state->model.fluid.gravity[a] *
                                               grid_width(grid, a, w.at[a]);
            for (int b = a; b < AXES; b++)
                if (scheme->conductance[a][b])
                    scheme->conductance[a][b][w.cell] =
                        grid->corner_point
                            ? coeffs->mobility[w.cell] * state->cube_tensor[a][b][w.cell]
                            : coeffs->mobility[w.cell] * state->permeability[a][b][w.cell] *
                                  grid_area(grid, a, w.at) / grid_width(grid, b, w.at[b]);
        }
    for (int a = 0; a < AXES; a++)
        if (coeffs->buoyancy[a])
            add_buoyancy(scheme, a);
}

static void set_inner_faces(Scheme *scheme, int axis, double eta, const double *of_cubes)
{
    const Grid *grid = scheme->domain->grid;
    const double *conductance = scheme->conductance[axis][axis];
    for (Walk w = walk_faces(scheme->domain, axis); walk_next(&w);) {
        double low = conductance[w.cell - scheme->domain->stride[axis]];
        double high = conductance[w.cell];
        if (low == 0 || high == 0)
            continue;
        scheme->transmissibility[axis][w.cell] = 2 * low * high / (low + high);
        if (scheme->basis.order == 0)
            continue;
        double h_low = grid->corner_point ? 1 : grid_width(grid, axis, w.at[axis] - 1);
        double h_high = grid->corner_point ? 1 : grid_width(grid, axis, w.at[axis]);
        double harmonic = 2 * low * high / (low * h_low + high * h_high);
        scheme->below[axis][w.cell] = harmonic * h_high;
        scheme->above[axis][w.cell] = harmonic * h_low;
        double factor =
            of_cubes ? greater(of_cubes[w.cell - scheme->domain->stride[axis]], of_cubes[w.cell])
                     : eta;
        scheme->penalty[axis][w.cell] = factor * harmonic * greater(h_low, h_high);
    }
}

static void set_outer_faces(Scheme *scheme, double eta)
{
    for (const BoundaryFace *face = scheme->faces; face < scheme->faces + scheme->face_count;
         face++) {
        if (!face->boundary->fixes_pressure)
            continue;
        int a = face->axis;
        Cell f = scheme_face(scheme, face);
        double conductance = scheme->conductance[a][a][face->cell];
        scheme->transmissibility[a][f] = 2 * conductance;
        if (scheme->basis.order == 0)
            continue;
        (face->side ? scheme->below : scheme->above)[a][f] = 2 * conductance;
        scheme->penalty[a][f] = eta * conductance;
    }
}

/* Nothing determines a slope along which the rock is impermeable. A trace of conductance inside
 * the cell does, and moves no fluid, because the faces have been set without it. */
static void stiffen_free_slopes(Scheme *scheme)
{
    for (Cell c = scheme->domain->first; c < scheme->domain->end; c++) {
        double sum = 0;
        for (int a = 0; a < AXES; a++)
            sum += scheme->conductance[a][a] ? scheme->conductance[a][a][c] : 0;
        for (int a = 0; a < AXES; a++)
            if (scheme->conductance[a][a] && scheme->conductance[a][a][c] == 0)
                scheme->conductance[a][a][c] = 1e-6 * sum;
    }
}

static void allocate_axis(Scheme *scheme, int a)
{
    const Domain *domain = scheme->domain;
    bool slopes = scheme->basis.order > 0;
    for (int b = a; b < AXES; b++)
        if (a == b || (slopes && (domain->grid->corner_point ? scheme->state->cube_tensor
                                                             : scheme->state->permeability)[a][b]))
            scheme->conductance[a][b] = scheme->conductance[b][a] = domain_fields(domain, 1);
    if (scheme->state->model.fluid.gravity[a] != 0 && scheme->coeffs->density)
        scheme->half_head[a] = domain_fields(domain, 1);
    double *faces = scheme->transmissibility[a] = domain_fields(domain, slopes ? 4 : 1);
    int64_t step = slopes ? domain->size : 0; /* for TPFA all four are the same field */
    scheme->penalty[a] = faces + step;
    scheme->below[a] = faces + 2 * step;
    scheme->above[a] = faces + 3 * step;
}

Scheme scheme_of_cells(const State *state, const Coefficients *coeffs, int order)
{
    const Model *model = &state->model;
    Scheme scheme = {.state = state,
                     .coeffs = coeffs,
                     .domain = &state->domain,
                     .basis = basis_create(&model->grid, order)};
    scheme.faces = boundary_faces(state, &scheme.face_count);
    for (int a = 0; a < AXES; a++)
        if (grid_is_active(&model->grid, a))
            allocate_axis(&scheme, a);
    scheme.transmissibility[NNC] = allocate(state->domain.nnc_count, sizeof(double));
    if (order > 0 || !model->grid.corner_point)
        set_cells(&scheme);
    double eta = penalty_factor(model, order);
    double *of_cubes =
        order > 0 && model->grid.corner_point ? domain_fields(&state->domain, 1) : NULL;
    for (Cell c = 0; of_cubes && c < state->domain.size; c++)
        of_cubes[c] = penalty_in_cube(state, c, order);
    for (int a = 0; a < AXES; a++)
        if (grid_is_active(&model->grid, a))
            set_inner_faces(&scheme, a, eta, of_cubes);
    free(of_cubes);
    set_outer_faces(&scheme, eta);
    if (order > 0)
        stiffen_free_slopes(&scheme);
    return scheme;
}

Scheme scheme_create(const State *state, const Coefficients *coeffs, int order)
{
    Scheme scheme = scheme_of_cells(state, coeffs, order);
    if (!state_is_plain(state))
        scheme_fit_connections(&scheme);
    return scheme;
}

void scheme_free(Scheme *scheme)
{
    for (int a = 0; a < AXES; a++) {
        for (int b = a; b < AXES; b++)
            free(scheme->conductance[a][b]);
        free(scheme->half_head[a]);
    }
    connection_values_free(scheme->transmissibility);
    free(scheme->bypasses);
    connection_values_free(scheme->excess);
    free(scheme->faces);
}

void scheme_fill_ghosts(const Scheme *scheme, double *pressure, double reference)
{
    const Domain *domain = scheme->domain;
    domain_exchange(domain, pressure, scheme->basis.count);
    for (const BoundaryFace *face = scheme->faces; face < scheme->faces + scheme->face_count;
         face++) {
        if (!face->boundary->fixes_pressure)
            continue;
        double *ghost = pressure + face->cell + (face->side ? 1 : -1) * domain->stride[face->axis];
        *ghost = face->pressure - reference;
        for (int b = 0; b < AXES && scheme->basis.order > 0; b++)
            if (b != face->axis && scheme->basis.step[b])
                ghost[(int64_t)scheme->basis.step[b] * domain->size] =
                    0.5 * face->boundary->gradient[b] * grid_width(domain->grid, b, face->at[b]);
    }
}
