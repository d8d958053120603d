/* From a case to its state at time 0. */
#ifndef INPUT_CASE_MESH_H
#define INPUT_CASE_MESH_H

#include "input/case/case.h"

/* Writes the state, in memory that does not grow with the number of cells.
 * Notes tell of dead cells, and of wells and regions that they affect. */
void mesh_write(Output *output, const Case *setup);

#endif
