/* Keywords that give a value for each cell of the current box. */
#ifndef INPUT_GRDECL_ARRAYS_H
#define INPUT_GRDECL_ARRAYS_H

#include "input/grdecl/skipped.h"
#include "input/rock/rock.h"

enum { ROW_BLOCK = 1024 };

/* Cells from first[a] to last[a], counting from 0. */
typedef struct {
    int first[AXES], last[AXES];
} Box;

/* The arrays so far, and where the next values come from and go. */
typedef struct {
    Tokens *tokens; /* of the file that is being read */
    const Layout *layout;
    Rock *rock;
    Box box;
    Skipped skipped;
} Arrays;

Box box_whole(const int n[AXES]);

/* Sets a box to the six limits of a record, which count from 1. As in OPM Flow, a default (NaN) is
 * the grid's own limit, but six of them keep the box. Returns a new message if they are wrong. */
char *box_set(Box *box, const double limits[2 * AXES], const int n[AXES]);

/* Steps `at` to the next run of up to ROW_BLOCK cells along x, and returns its length, or 0 after
 * the last. Start with at[X] = -1. */
int box_next_run(const Box *box, int at[AXES]);

/* Reads the data of the keyword that has just been read. */
void arrays_read(Arrays *arrays, const Keyword *keyword);

/* The values of a property, made first if need be, and marked as set here. */
Values *arrays_values(Arrays *arrays, const Keyword *keyword);

/* Checks one value, for the cell `at`, of an array that is not a property. */
void arrays_check_value(const Arrays *arrays, const Keyword *keyword, const int at[AXES],
                        double value);

/* Where a cell lies in a store, or -1 if its layer is not kept. */
int64_t arrays_cell(const Arrays *arrays, const int at[AXES]);

/* Keywords whose data are short records: boxes, and edits of arrays within boxes.
 * Each function reads the data of the keyword that has just been read. */
void operations_read(Arrays *arrays, const Keyword *keyword);
void operations_read_box(Arrays *arrays);
void operations_check_sizes(Arrays *arrays, const Keyword *keyword);

#endif
