#include "analysis/scan.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <stdlib.h>
#include <string.h>

enum { BLOCK_CELLS = 1 << 15 };

bool cell_box_next_block(const CellBox *box, CellBox *block)
{
    int moving = 0;
    if (cell_box_size(block) == 0) {
        memcpy(block->low, box->low, sizeof box->low);
    } else {
        for (; moving < AXES && block->high[moving] == box->high[moving]; moving++)
            block->low[moving] = box->low[moving];
        if (moving == AXES)
            return false;
        block->low[moving] = block->high[moving];
    }
    int room = BLOCK_CELLS;
    for (int a = 0; a < AXES; a++) {
        block->high[a] = (int)fewer(block->low[a] + room, box->high[a]);
        room /= (int)fewer(room, box->high[a] - box->low[a]);
    }
    return true;
}

static void read_block(const Scan *scan, const char *variable, double *values)
{
    int64_t start[AXES], count[AXES];
    for (int a = 0; a < AXES; a++) {
        start[AXES - 1 - a] = scan->block.low[a];
        count[AXES - 1 - a] = scan->block.high[a] - scan->block.low[a];
    }
    input_block(scan->input, variable, start, count, values);
}

bool scan_refill(Scan *scan)
{
    if (!cell_box_next_block(&scan->box, &scan->block)) {
        free(scan->pore_volumes);
        free(scan->values);
        return false;
    }
    const CellBox *block = &scan->block;
    scan->next = 0;
    scan->size = cell_box_size(block);
    scan->values = reserve(scan->values, &scan->capacity[0], scan->size, sizeof(double));
    scan->pore_volumes =
        reserve(scan->pore_volumes, &scan->capacity[1], scan->size, sizeof(double));
    read_block(scan, "porosity", scan->pore_volumes);
    read_block(scan, scan->variable, scan->values);
    double *porosity = scan->pore_volumes;
    for (int k = block->low[Z]; k < block->high[Z]; k++)
        for (int j = block->low[Y]; j < block->high[Y]; j++)
            for (int i = block->low[X]; i < block->high[X]; i++)
                *porosity++ *= grid_volume(scan->grid, (int[]){i, j, k});
    memcpy(scan->at, block->low, sizeof scan->at);
    return true;
}
