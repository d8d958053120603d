#include "state/boundary.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>

/* Lengths and areas that differ by less than this share are the same. */
static const double ROUNDING = 1e-9;

/* A rectangle on one side of the grid, by its ranges along the two other axes. */
typedef struct {
    double range[2][2];
} Patch;

/* What a boundary's ranges cover of a side. One that is a point stands for the faces around it. */
static Patch patch_of(const Grid *grid, const Boundary *boundary, int outer)
{
    int axis = outer / 2, last = outer % 2 * (grid->n[axis] - 1);
    double place = grid->face[axis][last + outer % 2];
    double rounding = ROUNDING * grid_width(grid, axis, last);
    Patch patch = {0};
    if (!(boundary->sides >> outer & 1) || !grid_is_active(grid, axis) ||
        place < boundary->range[axis][0] - rounding || place > boundary->range[axis][1] + rounding)
        return patch;
    for (int i = 0; i < 2; i++) {
        int a = (axis + 1 + i) % AXES;
        const double *range = boundary->range[a], *face = grid->face[a];
        patch.range[i][0] = greater(range[0], face[0]);
        patch.range[i][1] = lesser(range[1], face[grid->n[a]]);
        for (int k = 0; range[0] == range[1] && k < grid->n[a]; k++)
            if (face[k] < range[0] && range[0] < face[k + 1]) {
                patch.range[i][0] = face[k];
                patch.range[i][1] = face[k + 1];
            }
    }
    return patch;
}

static double patch_area(Patch patch)
{
    return greater(patch.range[0][1] - patch.range[0][0], 0) *
           greater(patch.range[1][1] - patch.range[1][0], 0);
}

/* The area of a patch, less what the boundaries from `later` on cover of it. */
static double uncovered_area(const Model *model, int outer, Patch patch, int later)
{
    double area = patch_area(patch);
    for (int b = later; b < model->boundary_count && area > 0; b++) {
        Patch both = patch_of(&model->grid, &model->boundaries[b], outer);
        for (int i = 0; i < 2; i++) {
            both.range[i][0] = greater(both.range[i][0], patch.range[i][0]);
            both.range[i][1] = lesser(both.range[i][1], patch.range[i][1]);
        }
        if (patch_area(both) == 0)
            continue;
        area = 0;
        for (int i = 0; i < 2; i++) /* cuts off the four strips around the common part */
            for (int end = 0; end < 2; end++) {
                Patch strip = patch;
                strip.range[i][!end] = patch.range[i][end] = both.range[i][end];
                area += uncovered_area(model, outer, strip, b + 1);
            }
        break;
    }
    return area;
}

/* For each boundary with a given outflow, the area of its patch over that of its faces; otherwise
 * 1. In a new array. */
static double *area_factors(const Model *model)
{
    const Grid *grid = &model->grid;
    double *factor = allocate(model->boundary_count, sizeof *factor);
    int sides = 0;
    for (int b = 0; b < model->boundary_count; b++)
        sides |= model->boundaries[b].fixes_pressure ? 0 : model->boundaries[b].sides;
    for (int outer = 0; outer < 2 * AXES; outer++) {
        int axis = outer / 2, u = (axis + 1) % AXES, v = (axis + 2) % AXES, at[AXES];
        at[axis] = outer % 2 * (grid->n[axis] - 1);
        for (at[u] = 0; sides >> outer & 1 && at[u] < grid->n[u]; at[u]++)
            for (at[v] = 0; at[v] < grid->n[v]; at[v]++) {
                int b = boundary_at(model, at, axis, outer % 2);
                if (b >= 0 && !model->boundaries[b].fixes_pressure)
                    factor[b] += grid_area(grid, axis, at);
            }
    }
    for (int b = 0; b < model->boundary_count; b++) {
        double faces = factor[b], area = 0;
        for (int outer = 0; outer < 2 * AXES && faces > 0; outer++)
            area +=
                uncovered_area(model, outer, patch_of(grid, &model->boundaries[b], outer), b + 1);
        factor[b] = fabs(area - faces) > ROUNDING * faces ? area / faces : 1;
    }
    return factor;
}

BoundaryFace *boundary_faces(const State *state, int64_t *count)
{
    const Model *model = &state->model;
    int64_t allocated = 0;
    BoundaryFace *faces = reserve(NULL, &allocated, 1, sizeof *faces);
    double *factor = area_factors(model);
    *count = 0;
    for (int outer = 0; outer < 2 * AXES; outer++) {
        int axis = outer / 2, side = outer % 2;
        for (Walk w = walk_side(&state->domain, axis, side); walk_next(&w);) {
            int b = boundary_at(model, w.at, axis, side);
            if (b < 0 || state->permeability[axis][axis][w.cell] == 0)
                continue;
            BoundaryFace face = {.cell = w.cell,
                                 .at = {w.at[X], w.at[Y], w.at[Z]},
                                 .axis = axis,
                                 .side = side,
                                 .boundary = &model->boundaries[b],
                                 .account = b,
                                 .area = factor[b] * grid_area(&model->grid, axis, w.at),
                                 .pressure = model->boundaries[b].pressure};
            for (int a = 0; a < AXES; a++)
                face.pressure += face.boundary->gradient[a] *
                                 grid_face_centre(&model->grid, w.at, axis, side, a);
            faces = reserve(faces, &allocated, *count + 1, sizeof *faces);
            faces[(*count)++] = face;
        }
    }
    free(factor);
    return faces;
}
