#include "transport/batch.h"

#include "base/memory.h"

#include <stdlib.h>

void batch_load(Batch *batch, const LineSource *source, const Schedule *schedule, int64_t round)
{
    Lines *lines = &batch->lines;
    batch->first = source_load(source, schedule, round, lines);
    int64_t segments = lines_segments(lines);
    route_plan(&batch->route, lines->cell, segments);
    batch->width = reserve(batch->width, &batch->capacity, 3 * segments, sizeof(double));
    batch->saturation = batch->width + segments;
    batch->gain = batch->saturation + segments;
}

void batch_free(Batch *batch)
{
    lines_free(&batch->lines);
    route_free(&batch->route);
    free(batch->width);
}
