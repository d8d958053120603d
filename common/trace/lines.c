#include "trace/lines.h"

#include "base/memory.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

int64_t lines_in(const Input *input)
{
    if (!input_has(input, "line_reach"))
        fail("%s: has no streamlines ('line_reach' is missing), which come from sf-trace",
             input->name);
    return input_length(input, "line");
}

int64_t lines_find(const Input *input, int64_t segment)
{
    int64_t low = 0, high = lines_in(input);
    while (low < high) {
        int64_t middle = low + (high - low) / 2, first;
        input_block(input, "line_first", &middle, &(int64_t){1}, &first);
        if (first < segment)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

void lines_resize(Lines *lines, int64_t count, int64_t segments)
{
    int64_t *allocated = lines->allocated;
    lines->count = count;
    lines->first = reserve(lines->first, allocated++, count + 1, sizeof *lines->first);
    lines->rate = reserve(lines->rate, allocated++, count, sizeof *lines->rate);
    lines->inlet = reserve(lines->inlet, allocated++, count, sizeof *lines->inlet);
    lines->outlet = reserve(lines->outlet, allocated++, count, sizeof *lines->outlet);
    lines->seed = reserve(lines->seed, allocated++, count, sizeof *lines->seed);
    lines->cell = reserve(lines->cell, allocated++, segments, sizeof *lines->cell);
    lines->path = reserve(lines->path, allocated++, segments, sizeof *lines->path);
    lines->time_of_flight =
        reserve(lines->time_of_flight, allocated, segments, sizeof *lines->time_of_flight);
}

static void read_run(const Input *input, const char *variable, int64_t start, int64_t count,
                     void *array)
{
    if (count > 0)
        input_block(input, variable, &start, &count, array);
}

/* Reads the offsets, makes them count from the first line, and returns that line's own. */
static int64_t read_offsets(Lines *lines, const Input *input, int64_t from)
{
    int64_t count = lines->count, segments = input_length(input, "segment");
    bool last = from + count == lines_in(input);
    read_run(input, "line_first", from, count + !last, lines->first);
    if (last)
        lines->first[count] = segments;
    int64_t origin = lines->first[0];
    for (int64_t i = 0; i < count; i++)
        if (lines->first[i + 1] <= lines->first[i] || lines->first[i + 1] > segments ||
            (from == 0 && origin != 0))
            fail("%s: 'line_first' must rise from 0 and stay among the segments, but fails to at "
                 "line %" PRId64,
                 input->name, from + i + 1);
    for (int64_t i = 0; i <= count; i++)
        lines->first[i] -= origin;
    return origin;
}

static void read_cells(Lines *lines, const Input *input, const Model *model, int64_t origin)
{
    int64_t count = lines_segments(lines);
    int *stored = allocate(count, sizeof *stored);
    read_run(input, "segment_cell", origin, count, stored);
    int largest = 0;
    for (int64_t s = 0; s < count; s++) {
        lines->cell[s] = stored[s];
        largest = stored[s] > largest ? stored[s] : largest;
    }
    if (largest >= grid_cells(&model->grid))
        fail("%s: 'segment_cell' holds the index %d, but the grid has only %" PRId64 " cells",
             input->name, largest, grid_cells(&model->grid));
    free(stored);
}

static void read_paths(Lines *lines, const Input *input, const Model *model, int64_t origin)
{
    Subgrid subgrid = model_subgrid(model);
    memset(lines->path, 0, (size_t)lines_segments(lines) * sizeof *lines->path);
    if (input_has(input, "segment_parts"))
        read_run(input, "segment_parts", origin, lines_segments(lines), lines->path);
    for (int64_t s = 0; s < lines_segments(lines); s++)
        for (int span = 0; span < subgrid.side; span++)
            if (path_subcell(lines->path[s], span) >= subgrid.count)
                fail("%s: 'segment_parts' names part %d, but a cell has only %d", input->name,
                     path_subcell(lines->path[s], span), subgrid.count);
}

void lines_read(Lines *lines, const Input *input, const Model *model, int64_t from, int64_t to)
{
    int64_t count = to - from;
    lines_resize(lines, count, 0);
    int64_t origin = read_offsets(lines, input, from);
    lines_resize(lines, count, lines_segments(lines));
    read_run(input, "line_rate", from, count, lines->rate);
    read_run(input, "line_inlet", from, count, lines->inlet);
    read_run(input, "line_outlet", from, count, lines->outlet);
    read_run(input, "line_seed", from, count, lines->seed);
    read_cells(lines, input, model, origin);
    read_paths(lines, input, model, origin);
    read_run(input, "segment_time", origin, lines_segments(lines), lines->time_of_flight);
    for (int64_t i = 0; i < count; i++) {
        if (lines->inlet[i] >= model_accounts(model) || lines->outlet[i] >= model_accounts(model))
            fail("%s: 'line_inlet' or 'line_outlet' of line %" PRId64 " names no boundary or well",
                 input->name, from + i + 1);
        if (lines->seed[i] >= lines->first[i + 1] - lines->first[i])
            fail("%s: 'line_seed' of line %" PRId64 " lies beyond its end", input->name,
                 from + i + 1);
    }
}

void lines_free(Lines *lines)
{
    free(lines->first);
    free(lines->rate);
    free(lines->inlet);
    free(lines->outlet);
    free(lines->seed);
    free(lines->cell);
    free(lines->time_of_flight);
    free(lines->path);
}

void lines_declare(Output *output, int64_t count, int64_t segments, double reach)
{
    const char *variables[] = {"line_first", "line_rate",    "line_inlet",   "line_outlet",
                               "line_seed",  "segment_cell", "segment_time", "segment_parts"};
    output_dimension(output, "line", count);
    output_dimension(output, "segment", segments);
    output_scalar(output, "line_reach", reach);
    for (int v = 0; v < COUNT_OF(variables); v++)
        output_declare(output, variables[v]);
}

void lines_write(Output *output, const Lines *lines, int64_t first_line, int64_t first_segment)
{
    int64_t count = lines->count, segments = lines_segments(lines);
    int64_t *first = allocate(count, sizeof *first);
    int *cell = allocate(segments, sizeof *cell);
    for (int64_t i = 0; i < count; i++)
        first[i] = first_segment + lines->first[i];
    for (int64_t s = 0; s < segments; s++)
        cell[s] = (int)lines->cell[s];
    output_block(output, "line_first", &first_line, &count, first);
    output_block(output, "line_rate", &first_line, &count, lines->rate);
    output_block(output, "line_inlet", &first_line, &count, lines->inlet);
    output_block(output, "line_outlet", &first_line, &count, lines->outlet);
    output_block(output, "line_seed", &first_line, &count, lines->seed);
    output_block(output, "segment_cell", &first_segment, &segments, cell);
    output_block(output, "segment_time", &first_segment, &segments, lines->time_of_flight);
    output_block(output, "segment_parts", &first_segment, &segments, lines->path);
    free(cell);
    free(first);
}
