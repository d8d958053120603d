#include "model/boundary.h"

#include "base/memory.h"

static double face_centre(const Grid *grid, const int at[AXES], int axis, int side, int along)
{
    return along == axis ? grid->face[axis][at[axis] + side] : grid_centre(grid, along, at[along]);
}

int boundary_at(const Model *model, const int at[AXES], int axis, int side)
{
    const Grid *grid = &model->grid;
    for (int b = model->boundary_count - 1; b >= 0 && grid_is_active(grid, axis); b--) {
        const Boundary *boundary = &model->boundaries[b];
        bool inside = boundary->sides >> (2 * axis + side) & 1;
        for (int a = 0; a < AXES && inside; a++) {
            double centre = face_centre(grid, at, axis, side, a);
            double rounding = 1e-9 * grid_width(grid, a, at[a]);
            inside = centre >= boundary->range[a][0] - rounding &&
                     centre <= boundary->range[a][1] + rounding;
        }
        if (inside)
            return b;
    }
    return -1;
}

BoundaryFace *boundary_faces(const State *state, int64_t *count)
{
    const Model *model = &state->model;
    int64_t capacity = 0;
    BoundaryFace *faces = reserve(NULL, &capacity, 1, sizeof *faces);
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
                                 .area = grid_area(&model->grid, axis, w.at),
                                 .pressure = model->boundaries[b].pressure};
            for (int a = 0; a < AXES; a++)
                face.pressure +=
                    face.boundary->gradient[a] * face_centre(&model->grid, w.at, axis, side, a);
            faces = reserve(faces, &capacity, *count + 1, sizeof *faces);
            faces[(*count)++] = face;
        }
    }
    return faces;
}
