#include "geometry/oil_thickness.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <stdlib.h>
#include <string.h>

bool is_oil_thickness(const Input *input, const char *name)
{
    return (strcmp(name, OIL_THICKNESS) == 0 || strcmp(name, MOBILE_OIL_THICKNESS) == 0) &&
           !input_has(input, name);
}

/* The water saturation at which the oil stops, in each cell of a block, in a new array. */
static double *flooded_saturations(const Input *input, const Model *model, CellBox block)
{
    bool typed = model->rock_type_count > 0;
    double *flooded = typed && input_has(input, "rock_type")
                          ? cell_field_read(input, "rock_type", block)
                          : allocate(cell_box_size(block), sizeof *flooded);
    double range[2];
    fluid_mobile_range(&model->fluid, range);
    for (int64_t c = 0; c < cell_box_size(block); c++)
        flooded[c] = typed ? model->rock_types[(int)lesser(flooded[c], model->rock_type_count - 1)]
                                 .ends.saturation[RESIDUAL]
                           : range[1];
    if (typed && input_has(input, "end_saturation")) {
        const int *low = block.low, *high = block.high;
        input_block(input, "end_saturation", (int64_t[]){RESIDUAL, low[Z], low[Y], low[X]},
                    (int64_t[]){1, high[Z] - low[Z], high[Y] - low[Y], high[X] - low[X]}, flooded);
    }
    return flooded;
}

static double area_on_map(const Geometry *geometry, const int at[AXES])
{
    double span[AXES][AXES];
    geometry_spans(geometry, at, span);
    return fabs(span[X][X] * span[Y][Y] - span[X][Y] * span[Y][X]);
}

double *cell_values_read(const Input *input, const Model *model, const Geometry *geometry,
                         const char *name, CellBox block)
{
    if (!is_oil_thickness(input, name))
        return cell_field_read(input, name, block);
    double *thickness = cell_field_pores(input, &model->grid, block);
    double *saturation = cell_field_read(input, "saturation", block);
    double *flooded =
        strcmp(name, OIL_THICKNESS) == 0 ? NULL : flooded_saturations(input, model, block);
    int64_t c = 0;
    for (int k = block.low[Z]; k < block.high[Z]; k++)
        for (int j = block.low[Y]; j < block.high[Y]; j++)
            for (int i = block.low[X]; i < block.high[X]; i++, c++) {
                double area = thickness[c] > 0 ? area_on_map(geometry, (int[]){i, j, k}) : 0;
                double oil = greater((flooded ? flooded[c] : 1) - saturation[c], 0);
                thickness[c] = area > 0 ? thickness[c] * oil / area : 0;
            }
    free(flooded);
    free(saturation);
    return thickness;
}
