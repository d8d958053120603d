/* A pass over the cells of a file that holds only a bounded block of them at a time. */
#ifndef IO_SCAN_H
#define IO_SCAN_H

#include "io/cell_field.h"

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
    int64_t next, size;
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
