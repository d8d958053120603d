/* The oil that is left in a state, as the height that it would fill over each cell's area on the
 * map. Unlike a saturation, that can be summed over the layers. */
#ifndef GEOMETRY_OIL_THICKNESS_H
#define GEOMETRY_OIL_THICKNESS_H

#include "geometry/cell_shapes.h"
#include "io/cell_field.h"
#include "model/model.h"

/* The names of the two fields: all the oil, and that above the residual saturation. */
#define OIL_THICKNESS "oil_thickness"
#define MOBILE_OIL_THICKNESS "mobile_oil_thickness"

/* Whether a name is one of those, and the file has no variable of its own by it. */
bool is_oil_thickness(const Input *input, const char *name);

/* One of those fields in a block of cells, m, in a new array. Any other name is read from the file.
 */
double *cell_values_read(const Input *input, const Model *model, const Geometry *geometry,
                         const char *name, CellBox block);

#endif
