/* The active cells as VTK's hexahedra, which share their corners except at faults. */
#ifndef EXPORT_VTK_HEXAHEDRA_H
#define EXPORT_VTK_HEXAHEDRA_H

#include "results/geometry.h"

#include <stdio.h>

/* Starts the piece of an unstructured grid, and writes its points and its `count` cells: those that
 * are `shown`, in the order of the files. */
void vtk_begin_hexahedra(FILE *file, const Geometry *geometry, const bool *shown, int64_t count);

#endif
