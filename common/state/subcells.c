#include "state/subcells.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <stdlib.h>
#include <string.h>

/* Parts that differ by less than this are level, which saves fronts that would carry nothing. */
static const double LEVEL = 1e-9;

Parts parts_create(const Model *model, const Domain *domain)
{
    Partition partition = model_partition(model);
    return (Parts){.partition = partition,
                   .range = domain_fields(domain, 2),
                   .share = allocate(domain->size, (size_t)partition.count),
                   .tilt = domain_fields(domain, 1)};
}

/* This rank's block of the shares, which lie in rows along x. */
typedef struct {
    const Domain *domain;
    const Parts *parts;
    int64_t start[MOST_DIMENSIONS], count[MOST_DIMENSIONS], row;
} Block;

static Block block_of(const Domain *domain, const Parts *parts)
{
    return (Block){.domain = domain,
                   .parts = parts,
                   .start = {domain->low[Z], domain->low[Y], domain->low[X], 0},
                   .count = {domain->n[Z], domain->n[Y], domain->n[X], parts->partition.count},
                   .row = (int64_t)domain->n[X] * parts->partition.count};
}

Parts parts_read(const Input *input, const Model *model, const Domain *domain)
{
    if (!input_has(input, "saturation_parts") || !input_has(input, "saturation_range") ||
        input_length(input, "part") != model_partition(model).count)
        return (Parts){0};
    Parts parts = parts_create(model, domain);
    field_read_into(input, domain, "saturation_range", parts.range, 2);
    if (input_has(input, "saturation_tilt"))
        field_read_into(input, domain, "saturation_tilt", parts.tilt, 1);
    Block block = block_of(domain, &parts);
    int8_t *packed = allocate(domain->cells, (size_t)parts.partition.count), *next = packed;
    input_block(input, "saturation_parts", block.start, block.count, packed);
    for (Walk w = walk_rows(domain, domain->n); walk_next(&w); next += block.row)
        memcpy(parts.share + (int64_t)w.cell * parts.partition.count, next, (size_t)block.row);
    free(packed);
    return parts;
}

static void write_shares(Output *output, const char *variable, const void *context)
{
    const Block *block = context;
    const Domain *domain = block->domain;
    int8_t *packed = allocate(domain->cells, (size_t)block->parts->partition.count), *next = packed;
    for (Walk w = walk_rows(domain, domain->n); walk_next(&w); next += block->row)
        memcpy(next, parts_shares(block->parts, w.cell), (size_t)block->row);
    output_block(output, variable, block->start, block->count, packed);
    free(packed);
}

void parts_write(Output *output, const Domain *domain, const Parts *parts)
{
    field_write_optional(output, domain, "saturation_tilt", parts->tilt);
    if (!parts->share) {
        output_drop(output, "saturation_range");
        output_drop(output, "saturation_parts");
        return;
    }
    field_write(output, domain, "saturation_range", parts->range, 2);
    Block block = block_of(domain, parts);
    output_dimension(output, "part", parts->partition.count);
    output_defer(output, "saturation_parts", write_shares, duplicate(&block, 1, sizeof block));
}

void parts_free(Parts *parts)
{
    free(parts->range);
    free(parts->share);
    free(parts->tilt);
    *parts = (Parts){0};
}

void parts_set(Parts *parts, const Domain *domain, Cell cell, const double *saturations)
{
    int count = parts->partition.count;
    double least = saturations[0], most = least;
    for (int p = 1; p < count; p++) {
        least = lesser(least, saturations[p]);
        most = greater(most, saturations[p]);
    }
    double scale = most - least > LEVEL ? FULL_SHARE / (most - least) : 0;
    parts->range[cell] = clamp(least, 0, 1);
    parts->range[domain->size + cell] = clamp(scale > 0 ? most : least, 0, 1);
    for (int p = 0; p < count; p++)
        parts->share[(int64_t)cell * count + p] = (int8_t)((saturations[p] - least) * scale + 0.5);
}

Scale parts_pull(const Parts *parts, const Domain *domain, Cell cell, double share, double mean,
                 const double limits[2])
{
    if (mean <= limits[0] || mean >= limits[1])
        return (Scale){mean, 0};
    double slope = (parts->range[domain->size + cell] - parts->range[cell]) / FULL_SHARE;
    if (slope * (FULL_SHARE - share) > limits[1] - mean)
        slope = (limits[1] - mean) / (FULL_SHARE - share);
    if (slope * share >= mean - limits[0])
        return (Scale){limits[0], (mean - limits[0]) / share};
    return (Scale){mean - slope * share, slope};
}

int parts_unfold(const Parts *parts, const Domain *domain, Cell cell, double mean,
                 double saturations[MOST_PARTS])
{
    saturations[0] = mean;
    if (parts_are_level(parts, domain, cell))
        return 1;
    const int8_t *shares = parts_shares(parts, cell);
    int count = parts->partition.count, sum = 0;
    for (int p = 0; p < count; p++)
        sum += shares[p];
    double limits[2] = {greater(parts->range[cell], 0),
                        lesser(parts->range[domain->size + cell], 1)};
    Scale scale = parts_pull(parts, domain, cell, (double)sum / count, mean, limits);
    for (int p = 0; p < count; p++)
        saturations[p] = lesser(scale.base + scale.slope * shares[p], 1);
    return count;
}
