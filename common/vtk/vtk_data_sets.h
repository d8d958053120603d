/* States and streamlines as VTK's XML data sets, in SI units and with z as depth. */
#ifndef VTK_VTK_DATA_SETS_H
#define VTK_VTK_DATA_SETS_H

#include "base/tool.h"
#include "geometry/cell_shapes.h"
#include "model/model.h"

#include <stdio.h>

typedef struct {
    Words fields; /* none means all */
    int64_t most_lines;
} VtkChoice;

/* A rectilinear grid (.vtr) whose cell data are the cell fields, and the Darcy velocity if the
 * file has fluxes. One layer is held in memory at a time. */
void vtk_write_boxes(FILE *file, const Input *input, const Model *model, const VtkChoice *choice);

/* The same data on the active cells in their true shapes, as an unstructured grid (.vtu). */
void vtk_write_hexahedra(FILE *file, const Input *input, const Model *model,
                         const VtkChoice *choice);

/* Starts the piece of an unstructured grid, and writes its points and its `count` cells: those that
 * are `shown`, in the order of the files. They share their corners except at faults. */
void vtk_begin_hexahedra(FILE *file, const Geometry *geometry, const bool *shown, int64_t count);

/* The streamlines as polylines (.vtp). */
void vtk_write_lines(FILE *file, const Input *input, const Model *model, const VtkChoice *choice);

/* What every data set starts with: its time, and the names of the accounts. */
void vtk_write_field_data(FILE *file, const Model *model);

/* Whether the cells get a velocity: the file has fluxes, and no variable of that name. */
bool vtk_has_velocity(const Input *input);

#endif
