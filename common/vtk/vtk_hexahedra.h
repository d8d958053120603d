/* The active cells as VTK's hexahedra, which share their corners except at faults. */
#ifndef VTK_VTK_HEXAHEDRA_H
#define VTK_VTK_HEXAHEDRA_H

#include "geometry/cell_shapes.h"

#include <stdio.h>

/* Starts the piece of an unstructured grid, and writes its points and its `count` cells: those that
 * are `shown`, in the order of the files. */
void vtk_begin_hexahedra(FILE *file, const Geometry *geometry, const bool *shown, int64_t count);

#endif
