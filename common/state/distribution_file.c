/* The distribution in a file, and the subcells that older files have in its place. */
#include "state/distribution.h"

#include "base/memory.h"
#include "base/message.h"

#include <stdlib.h>
#include <string.h>

/* This rank's block of a variable that has several numbers in each cell. */
typedef struct {
    const Domain *domain;
    const int16_t *values;
    int64_t start[MOST_DIMENSIONS], count[MOST_DIMENSIONS];
} Block;

static Block block_of(const Domain *domain, const int16_t *values, int64_t width)
{
    return (Block){.domain = domain,
                   .values = values,
                   .start = {domain->low[Z], domain->low[Y], domain->low[X], 0},
                   .count = {domain->n[Z], domain->n[Y], domain->n[X], width}};
}

/* A new array, with the cells in the order of a walk. */
static void *read_block(const Input *input, const Domain *domain, const char *variable,
                        int64_t width)
{
    Block block = block_of(domain, NULL, width);
    void *packed = allocate(domain->cells * width, storage_size(catalogue_get(variable)->storage));
    input_block(input, variable, block.start, block.count, packed);
    return packed;
}

static void read_levels(const Input *input, const Domain *domain, const char *variable,
                        int64_t room, int16_t *values)
{
    int64_t row = domain->n[X] * room;
    int16_t *packed = read_block(input, domain, variable, room), *next = packed;
    for (Walk w = walk_rows(domain, domain->n); walk_next(&w); next += row)
        memcpy(values + w.cell * room, next, row * sizeof *next);
    free(packed);
}

static void write_levels(Output *output, const char *variable, const void *context)
{
    const Block *block = context;
    const Domain *domain = block->domain;
    int64_t room = block->count[AXES], row = domain->n[X] * room;
    int16_t *packed = allocate(domain->cells * room, sizeof *packed), *next = packed;
    for (Walk w = walk_rows(domain, domain->n); walk_next(&w); next += row)
        memcpy(next, block->values + w.cell * room, row * sizeof *next);
    output_block(output, variable, block->start, block->count, packed);
    free(packed);
}

/* Older files have a saturation for each subcell, in hundredths of the range, and the slope by the
 * age in mobile ranges. */
static void read_subcells(const Input *input, const Model *model, const Domain *domain,
                          Distribution *distribution)
{
    Subgrid subgrid = model_subgrid(model);
    int8_t *packed = read_block(input, domain, "saturation_parts", subgrid.count),
           *percent = packed;
    double *tilt = field_read_optional(input, domain, "saturation_tilt"), mobile[2];
    double side = subgrid.side, variance = (1 - 1 / (side * side)) / 12; /* of their positions */
    fluid_mobile_range(&model->fluid, mobile);
    for (Walk w = walk_cells(domain); walk_next(&w); percent += subgrid.count) {
        double least = distribution->range[w.cell],
               most = distribution->range[domain->size + w.cell];
        Histogram histogram = {.room = BINS_PER_LEVEL * distribution->room};
        Bin bins[MOST_BINS] = {0};
        for (int p = 0; p < subgrid.count; p++) {
            double saturation = least + (most - least) * percent[p] / 100;
            distribution_add(&histogram, bins, ruler_for(mobile), 1, saturation);
            for (int a = 0; a < AXES; a++)
                if (subgrid.stride[a])
                    *distribution_slope(distribution, w.cell, a) +=
                        saturation * (subcell_position(&subgrid, p, a) - 0.5) /
                        (subgrid.count * variance);
        }
        distribution_set(distribution, w.cell, bins, histogram.count, (double[]){0, 1});
        *distribution_slope(distribution, w.cell, BY_AGE) =
            tilt ? clamp(tilt[w.cell], -5, 0) * (mobile[1] - mobile[0]) : 0;
    }
    free(tilt);
    free(packed);
}

Distribution distribution_read(const Input *input, const Model *model, const Domain *domain)
{
    bool levels = input_has(input, "saturation_levels") && input_has(input, "saturation_shares") &&
                  input_has(input, "saturation_slopes");
    bool subcells = input_has(input, "saturation_parts") &&
                    input_length(input, "part") == model_subgrid(model).count;
    if (!input_has(input, "saturation_range") || !(levels || subcells))
        return (Distribution){0};
    int64_t room = levels ? input_length(input, "level") : (int64_t)model->method.levels;
    if (room < 2 || room > MOST_LEVELS)
        fail("%s: the dimension 'level' must have a length from 2 to %d", input->name, MOST_LEVELS);
    Distribution distribution = distribution_create(domain, (int)room);
    field_read_into(input, domain, "saturation_range", distribution.range, 2);
    if (!levels) {
        read_subcells(input, model, domain, &distribution);
        return distribution;
    }
    field_read_into(input, domain, "saturation_slopes", distribution.slopes, SLOPES);
    read_levels(input, domain, "saturation_levels", distribution.room, distribution.level);
    read_levels(input, domain, "saturation_shares", distribution.room, distribution.share);
    return distribution;
}

void distribution_write(Output *output, const Domain *domain, const Distribution *distribution)
{
    static const char *const names[] = {"saturation_levels", "saturation_shares",
                                        "saturation_range",  "saturation_slopes",
                                        "saturation_parts",  "saturation_tilt"};
    for (int i = 0; i < COUNT_OF(names); i++)
        output_drop(output, names[i]);
    if (!distribution->range)
        return;
    field_write(output, domain, "saturation_range", distribution->range, 2);
    field_write(output, domain, "saturation_slopes", distribution->slopes, SLOPES);
    output_dimension(output, "level", distribution->room);
    for (int i = 0; i < 2; i++) {
        Block block =
            block_of(domain, i ? distribution->share : distribution->level, distribution->room);
        output_defer(output, names[i], write_levels, duplicate(&block, 1, sizeof block));
    }
}
