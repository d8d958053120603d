#include "io/scan.h"

#include "base/numbers.h"

#include <stdlib.h>
#include <string.h>

enum { BLOCK_CELLS = 1 << 15 };

bool cell_box_next_block(const CellBox *box, CellBox *block)
{
    int moving = 0;
    if (cell_box_size(*block) == 0) {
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

bool scan_refill(Scan *scan)
{
    free(scan->pore_volumes);
    free(scan->values);
    if (!cell_box_next_block(&scan->box, &scan->block))
        return false;
    const CellBox *block = &scan->block;
    scan->next = 0;
    scan->size = cell_box_size(*block);
    scan->pore_volumes = cell_field_pores(scan->input, scan->grid, *block);
    scan->values = cell_field_read(scan->input, scan->variable, *block);
    memcpy(scan->at, block->low, sizeof scan->at);
    return true;
}
