/* Keywords whose data are short records: boxes, and edits of arrays within boxes.
 * Each function reads the data of the keyword that has just been read. */
#ifndef INPUT_GRDECL_OPERATIONS_H
#define INPUT_GRDECL_OPERATIONS_H

#include "input/grdecl/arrays.h"

void operations_read(Arrays *arrays, const Keyword *keyword);
void operations_read_box(Arrays *arrays);
void operations_check_sizes(Arrays *arrays, const Keyword *keyword);

#endif
