#include "transport/batch.h"

#include "base/memory.h"

#include <stdlib.h>

void batch_load(Batch *batch, const LineStore *store, const Rounds *rounds, int64_t round)
{
    Lines *lines = &batch->lines;
    batch->first = line_store_load(store, rounds, round, lines);
    int64_t segments = lines_segments(lines);
    scatter_plan(&batch->scatter, lines->cell, segments);
    batch->width = reserve(batch->width, &batch->allocated, 3 * segments, sizeof(double));
    batch->saturation = batch->width + segments;
    batch->gain = batch->saturation + segments;
}

void batch_free(Batch *batch)
{
    lines_free(&batch->lines);
    scatter_free(&batch->scatter);
    free(batch->width);
}
