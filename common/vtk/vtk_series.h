/* From files and run folders to the files that ParaView opens. */
#ifndef VTK_VTK_SERIES_H
#define VTK_VTK_SERIES_H

#include "vtk/vtk_data_sets.h"

/* VTK_CELLS stands for boxes or for hexahedra, as the grid needs. */
typedef enum { VTK_BOXES, VTK_HEXAHEDRA, VTK_LINES, VTK_SERIES, VTK_CELLS } VtkKind;

/* ".vtr", ".vtu", ".vtp" and ".pvd". */
extern const char *const vtk_extension[VTK_CELLS];

/* Writes the cells or the lines of one input to `path`. Or it writes there a series that lists
 * the cells and lines of all inputs by time: its data sets go beside it, and all appear together.
 */
void vtk_export(const char *path, VtkKind kind, const Words *inputs, const VtkChoice *choice);

#endif
