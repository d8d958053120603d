/* Rock and saturation from a netCDF file, which may be a state or a user's own. Its variables are
 * placed by their dimensions and coordinates. They have the shape of the grid as `cells` gives it,
 * of the kept layers, or of those after refining. Any known unit will do. */
#ifndef INPUT_ROCK_NETCDF_ROCK_H
#define INPUT_ROCK_NETCDF_ROCK_H

#include "input/rock/rock.h"

/* Whether the file starts as netCDF or HDF5 does. */
bool netcdf_rock_recognises(const char *path);

/* Reads the `wanted` property and those that go with it. Release the result with rock_free(). */
Rock netcdf_rock_read(const char *path, const char *name, const Layout *layout, Property wanted);

#endif
