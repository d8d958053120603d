#include "geometry/cell_velocity.h"

#include "base/memory.h"
#include "io/cell_field.h"

#include <stdlib.h>

double *nnc_mean_fluxes(const Input *input, const Grid *grid)
{
    if (!input_has(input, "connection_flux") || !input_has(input, "connection_side"))
        return NULL;
    int64_t count = input_length(input, "connection"), cells = grid_cells(grid);
    int *cell = input_array(input, "connection_cell", 2 * count);
    int *side = input_array(input, "connection_side", count);
    double *flux = input_array(input, "connection_flux", count);
    double *mean = allocate(AXES * cells, sizeof *mean);
    for (int64_t end = 0; end < 2 * count; end++) {
        int64_t i = end / 2;
        if (cell[end] >= cells)
            fail("%s: 'connection_cell' lies outside the grid", input->name);
        if (side[i] >= 0)
            mean[(int64_t)AXES * cell[end] + side[i] / 2] += (side[i] % 2 ? 0.5 : -0.5) * flux[i];
    }
    free(flux);
    free(side);
    free(cell);
    return mean;
}

/* v = sum over the axes of (mean flux of the two sides) x (span between them) / volume. */
double *velocities_of_layer(const Input *input, const Geometry *geometry, const double *nnc_flux,
                            int k)
{
    const Grid *grid = geometry->grid;
    CellBox layer = cell_box_layer(grid, Z, k), faces[AXES];
    int64_t count = cell_box_size(layer);
    double *velocity = allocate(AXES * count, sizeof *velocity), *flux[AXES] = {0};
    for (int a = 0; a < AXES; a++)
        if (grid_is_active(grid, a))
            flux[a] = cell_field_fluxes(input, a, layer, &faces[a]);
    for (int64_t c = 0; c < count; c++) {
        int at[AXES];
        double span[AXES][AXES];
        grid_position(grid, k * count + c, at);
        double volume = fabs(geometry_spans(geometry, at, span));
        for (int a = 0; a < AXES && volume > 0; a++) {
            double mean = nnc_flux ? nnc_flux[AXES * (k * count + c) + a] : 0;
            for (int next[] = {at[X], at[Y], k}; flux[a] && next[a] <= at[a] + 1; next[a]++)
                mean += 0.5 * flux[a][cell_box_index(faces[a], next)];
            for (int b = 0; b < AXES; b++)
                velocity[AXES * c + b] += mean * span[a][b] / volume;
        }
    }
    for (int a = 0; a < AXES; a++)
        free(flux[a]);
    return velocity;
}
