/* A pass over the cells of a file that holds only a bounded block of them at a time. */
#ifndef ANALYSIS_SCAN_H
#define ANALYSIS_SCAN_H

#include "files/input.h"
#include "grid/grid.h"

/* The cells from low[a] to high[a] - 1 along each axis. */
typedef struct {
    int low[AXES], high[AXES];
} CellBox;

static inline CellBox cell_box_of(const Grid *grid)
{
    return (CellBox){.high = {grid->n[X], grid->n[Y], grid->n[Z]}};
}

static inline int64_t cell_box_size(const CellBox *box)
{
    return (int64_t)(box->high[X] - box->low[X]) * (box->high[Y] - box->low[Y]) *
           (box->high[Z] - box->low[Z]);
}

/* Steps `block`, which starts as {0}, through a box in the order of the files.
 * Returns false after the last block. */
bool cell_box_next_block(const CellBox *box, CellBox *block);

/*     for (Scan s = scan_cells(input, grid, "saturation", box); scan_next(&s);) use(s.value);
 * The loop must run to its end, which frees the scan. */
typedef struct {
    int at[AXES];
    double pore_volume; /* m3 */
    double value;

    const Input *input;
    const Grid *grid;
    const char *variable;
    CellBox box, block;
    double *pore_volumes, *values; /* of the block */
    int64_t next, size, capacity[2];
} Scan;

static inline Scan scan_cells(const Input *input, const Grid *grid, const char *variable,
                              CellBox box)
{
    return (Scan){.input = input, .grid = grid, .variable = variable, .box = box};
}

/* For scan_next(): reads the next block, or frees the scan and returns false. */
bool scan_refill(Scan *scan);

static inline bool scan_next(Scan *scan)
{
    if (scan->next == scan->size) {
        if (!scan_refill(scan))
            return false;
    } else if (++scan->at[X] == scan->block.high[X]) {
        scan->at[X] = scan->block.low[X];
        if (++scan->at[Y] == scan->block.high[Y]) {
            scan->at[Y] = scan->block.low[Y];
            scan->at[Z]++;
        }
    }
    scan->pore_volume = scan->pore_volumes[scan->next];
    scan->value = scan->values[scan->next++];
    return true;
}

#endif
