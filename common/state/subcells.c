#include "state/subcells.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <stdlib.h>
#include <string.h>

/* A cell whose subcells differ by less than this is uniform, which saves fronts that carry
 * nothing. */
static const double UNIFORM = 1e-9;

Subcells subcells_create(const Model *model, const Domain *domain)
{
    Subgrid subgrid = model_subgrid(model);
    return (Subcells){.subgrid = subgrid,
                      .range = domain_fields(domain, 2),
                      .percent = allocate(domain->size, (size_t)subgrid.count),
                      .tilt = domain_fields(domain, 1)};
}

/* This rank's block of the percentages, which lie in rows along x. */
typedef struct {
    const Domain *domain;
    const Subcells *subcells;
    int64_t start[MOST_DIMENSIONS], count[MOST_DIMENSIONS], row;
} Block;

static Block block_of(const Domain *domain, const Subcells *subcells)
{
    return (Block){.domain = domain,
                   .subcells = subcells,
                   .start = {domain->low[Z], domain->low[Y], domain->low[X], 0},
                   .count = {domain->n[Z], domain->n[Y], domain->n[X], subcells->subgrid.count},
                   .row = (int64_t)domain->n[X] * subcells->subgrid.count};
}

Subcells subcells_read(const Input *input, const Model *model, const Domain *domain)
{
    if (!input_has(input, "saturation_parts") || !input_has(input, "saturation_range") ||
        input_length(input, "part") != model_subgrid(model).count)
        return (Subcells){0};
    Subcells subcells = subcells_create(model, domain);
    field_read_into(input, domain, "saturation_range", subcells.range, 2);
    if (input_has(input, "saturation_tilt"))
        field_read_into(input, domain, "saturation_tilt", subcells.tilt, 1);
    Block block = block_of(domain, &subcells);
    int8_t *packed = allocate(domain->cells, (size_t)subcells.subgrid.count), *next = packed;
    input_block(input, "saturation_parts", block.start, block.count, packed);
    for (Walk w = walk_rows(domain, domain->n); walk_next(&w); next += block.row)
        memcpy(subcells.percent + (int64_t)w.cell * subcells.subgrid.count, next,
               (size_t)block.row);
    free(packed);
    return subcells;
}

static void write_shares(Output *output, const char *variable, const void *context)
{
    const Block *block = context;
    const Domain *domain = block->domain;
    int8_t *packed = allocate(domain->cells, (size_t)block->subcells->subgrid.count),
           *next = packed;
    for (Walk w = walk_rows(domain, domain->n); walk_next(&w); next += block->row)
        memcpy(next, subcells_percents(block->subcells, w.cell), (size_t)block->row);
    output_block(output, variable, block->start, block->count, packed);
    free(packed);
}

void subcells_write(Output *output, const Domain *domain, const Subcells *subcells)
{
    field_write_optional(output, domain, "saturation_tilt", subcells->tilt);
    if (!subcells->percent) {
        output_drop(output, "saturation_range");
        output_drop(output, "saturation_parts");
        return;
    }
    field_write(output, domain, "saturation_range", subcells->range, 2);
    Block block = block_of(domain, subcells);
    output_dimension(output, "part", subcells->subgrid.count);
    output_defer(output, "saturation_parts", write_shares, duplicate(&block, 1, sizeof block));
}

void subcells_free(Subcells *subcells)
{
    free(subcells->range);
    free(subcells->percent);
    free(subcells->tilt);
    *subcells = (Subcells){0};
}

void subcells_set(Subcells *subcells, const Domain *domain, Cell cell, const double *saturations)
{
    int count = subcells->subgrid.count;
    double least = saturations[0], most = least;
    for (int p = 1; p < count; p++) {
        least = lesser(least, saturations[p]);
        most = greater(most, saturations[p]);
    }
    double scale = most - least > UNIFORM ? FULL_PERCENT / (most - least) : 0;
    subcells->range[cell] = clamp(least, 0, 1);
    subcells->range[domain->size + cell] = clamp(scale > 0 ? most : least, 0, 1);
    for (int p = 0; p < count; p++)
        subcells->percent[(int64_t)cell * count + p] =
            (int8_t)((saturations[p] - least) * scale + 0.5);
}

Scale subcells_pull(const Subcells *subcells, const Domain *domain, Cell cell, double percent,
                    double mean, const double limits[2])
{
    if (mean <= limits[0] || mean >= limits[1])
        return (Scale){mean, 0};
    double slope = (subcells->range[domain->size + cell] - subcells->range[cell]) / FULL_PERCENT;
    if (slope * (FULL_PERCENT - percent) > limits[1] - mean)
        slope = (limits[1] - mean) / (FULL_PERCENT - percent);
    if (slope * percent >= mean - limits[0])
        return (Scale){limits[0], (mean - limits[0]) / percent};
    return (Scale){mean - slope * percent, slope};
}

int subcells_unfold(const Subcells *subcells, const Domain *domain, Cell cell, double mean,
                    double saturations[MOST_SUBCELLS])
{
    saturations[0] = mean;
    if (subcells_are_uniform(subcells, domain, cell))
        return 1;
    const int8_t *shares = subcells_percents(subcells, cell);
    int count = subcells->subgrid.count, sum = 0;
    for (int p = 0; p < count; p++)
        sum += shares[p];
    double limits[2] = {greater(subcells->range[cell], 0),
                        lesser(subcells->range[domain->size + cell], 1)};
    Scale scale = subcells_pull(subcells, domain, cell, (double)sum / count, mean, limits);
    for (int p = 0; p < count; p++)
        saturations[p] = lesser(scale.base + scale.slope * shares[p], 1);
    return count;
}
