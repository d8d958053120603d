#include "input/case/hydrostatics.h"

#include "base/memory.h"
#include "state/cell_props.h"

#include <stdlib.h>

/* Means over the pores of a slice: water's share of the mobility, and the capillary pressure. */
typedef struct {
    double pores, share, capillary;
} Slice;

static Slice cell_of(const Model *model, const Block *block, const int at[AXES])
{
    int64_t i = block_index(block, &model->grid, at);
    Curves curves = {.fluid = &model->fluid};
    if (model->rock_type_count > 0) {
        curves.type = &model->rock_types[(int)block->type[i]];
        curves.ends = &curves.type->ends;
    }
    Dual mobility[PHASES];
    curves_mobility(&curves, block->value[SATURATION][i], mobility);
    return (Slice){block->value[POROSITY][i] * grid_volume(&model->grid, at),
                   water_fraction(mobility).value,
                   curves_capillary(&curves, block->value[SATURATION][i]).value};
}

static void add_cell(Slice *slice, Slice cell)
{
    if (cell.pores == 0)
        return;
    slice->pores += cell.pores;
    slice->share += cell.pores / slice->pores * (cell.share - slice->share);
    slice->capillary += cell.pores / slice->pores * (cell.capillary - slice->capillary);
}

/* A slice without pores is like the one before it, or else like the one after. */
static void fill_gaps(Slice *slices, int count)
{
    for (int i = 1; i < count; i++)
        slices[i] = slices[i].pores > 0 ? slices[i] : slices[i - 1];
    for (int i = count - 2; i >= 0; i--)
        slices[i] = slices[i].pores > 0 ? slices[i] : slices[i + 1];
}

static double weigh(const Model *model, int axis, double share, double pressure, double distance)
{
    const Pvt *pvt = &model->pvt;
    double gravity = model->fluid.gravity[axis];
    double water = pvt_hydrostatic(pvt, pvt->regions, WATER, gravity, pressure, distance);
    double oil = pvt_hydrostatic(pvt, pvt->regions, OIL, gravity, pressure, distance);
    return oil + share * (water - oil);
}

/* The oil's pressure in a slice, from that in its neighbour. */
static double step_to(const Model *model, int axis, const Slice *slices, int from, int to,
                      double pressure)
{
    const Grid *grid = &model->grid;
    const Slice *a = &slices[from], *b = &slices[to];
    pressure =
        weigh(model, axis, a->share, pressure, (to - from) * grid_width(grid, axis, from) / 2);
    pressure += (a->share + b->share) / 2 * (b->capillary - a->capillary);
    return weigh(model, axis, b->share, pressure, (to - from) * grid_width(grid, axis, to) / 2);
}

/* Outward from the slice that holds the datum, or is nearest to it. */
static double *rise_along(const Case *setup, int axis, const Slice *slices)
{
    const Model *model = &setup->model;
    const Grid *grid = &model->grid;
    int n = grid->n[axis], start = 0;
    double datum = axis == Z ? setup->depth : 0, *rise = allocate(n, sizeof *rise);
    if (model->fluid.gravity[axis] == 0)
        return rise;
    while (start < n - 1 && grid->face[axis][start + 1] < datum)
        start++;
    rise[start] = weigh(model, axis, slices[start].share, setup->pressure,
                        grid_centre(grid, axis, start) - datum);
    for (int i = start + 1; i < n; i++)
        rise[i] = step_to(model, axis, slices, i - 1, i, rise[i - 1]);
    for (int i = start - 1; i >= 0; i--)
        rise[i] = step_to(model, axis, slices, i + 1, i, rise[i + 1]);
    for (int i = 0; i < n; i++)
        rise[i] -= setup->pressure;
    return rise;
}

Hydrostatics hydrostatics_create(const Case *setup, Block *block)
{
    const Model *model = &setup->model;
    Slice *slices[AXES];
    for (int a = 0; a < AXES; a++)
        slices[a] = allocate(model->grid.n[a], sizeof(Slice));
    while (fluid_has_gravity(&model->fluid) && block_next(block, setup))
        for (int at[AXES] = {-1}; span_next(&block->span, at);) {
            Slice cell = cell_of(model, block, at);
            for (int a = 0; a < AXES; a++)
                add_cell(&slices[a][at[a]], cell);
        }
    Hydrostatics rest = {.datum = setup->pressure};
    for (int a = 0; a < AXES; a++) {
        fill_gaps(slices[a], model->grid.n[a]);
        rest.rise[a] = rise_along(setup, a, slices[a]);
        free(slices[a]);
    }
    return rest;
}

void hydrostatics_free(Hydrostatics *rest)
{
    for (int a = 0; a < AXES; a++)
        free(rest->rise[a]);
}
