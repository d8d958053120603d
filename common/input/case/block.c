#include "input/case/block.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "io/cell_field.h"
#include "state/state.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

Block block_create(const Grid *grid)
{
    int64_t room = fewer(grid_cells(grid), DISK_BLOCK);
    Block block = {.type = allocate(room, sizeof(double)),
                   .source = allocate(room, sizeof(double)),
                   .stored = allocate(room, sizeof(double))};
    for (int p = 0; p < PROPERTIES; p++)
        block.value[p] = allocate(room, sizeof(double));
    return block;
}

void block_free(Block *block)
{
    for (int p = 0; p < PROPERTIES; p++)
        free(block->value[p]);
    free(block->type);
    free(block->factor);
    free(block->source);
    free(block->stored);
}

/* A block is part of a row, some whole rows of a layer, or some whole layers. */
static bool advance(Block *block, const Grid *grid)
{
    GlobalCell start = block->cells ? grid_index(grid, block->span.first) + block->cells : 0;
    block->cells = start < grid_cells(grid);
    if (!block->cells)
        return false;
    grid_position(grid, start, block->span.first);
    bool whole = true;
    for (int a = 0; a < AXES; a++) {
        int first = block->span.first[a];
        int count = whole ? (int)fewer(grid->n[a] - first, DISK_BLOCK / block->cells) : 1;
        block->span.end[a] = first + count;
        block->cells *= count;
        whole = whole && count == grid->n[a];
    }
    return true;
}

/* Copies a store's values to the cells that refining has made of them. */
static void spread(Block *block, const Case *setup, const Values *values, double *to)
{
    const Span *span = &block->span;
    Grid coarse = {0};
    int by[AXES], low[AXES], high[AXES];
    for (int a = 0; a < AXES; a++) {
        by[a] = values->refined ? 1 : setup->layout.refine[a];
        coarse.n[a] = setup->model.grid.n[a] / by[a];
        low[a] = span->first[a] / by[a];
        high[a] = (span->end[a] - 1) / by[a];
    }
    GlobalCell first = grid_index(&coarse, low);
    disk_array_read(values->store, first, grid_index(&coarse, high) - first + 1, block->stored);
    for (int k = span->first[Z]; k < span->end[Z]; k++)
        for (int j = span->first[Y]; j < span->end[Y]; j++) {
            int64_t row = grid_index(&coarse, (int[AXES]){0, j / by[Y], k / by[Z]}) - first;
            for (int i = span->first[X]; i < span->end[X]; i++)
                *to++ = values->unit * block->stored[row + i / by[X]];
        }
}

/* Names a cell as the file of these values numbers it. */
static char *cell_name(const Block *block, const Case *setup, const Values *values, int64_t index)
{
    const Grid *grid = &setup->model.grid;
    int at[AXES];
    grid_position(grid, grid_index(grid, block->span.first) + index, at);
    for (int a = 0; a < AXES && !values->refined; a++)
        at[a] = at[a] / setup->layout.refine[a] + (a == Z ? setup->layout.first_layer : 0);
    return format_text("cell (%d, %d, %d)", at[X] + 1, at[Y] + 1, at[Z] + 1);
}

/* An inactive cell may hold anything, as exporters leave it. */
static void load(Block *block, const Case *setup, Property property)
{
    const Values *values = &setup->rock.of[property];
    double *value = block->value[property];
    if (!values->store) {
        bool isotropic = property == KYY || property == KZZ;
        for (int64_t i = 0; i < block->cells; i++)
            value[i] = isotropic ? block->value[KXX][i] : property >= NET_TO_GROSS;
        return;
    }
    if (values->fault)
        fail("%s", values->fault);
    spread(block, setup, values, value);
    for (int64_t i = 0; i < block->cells; i++) {
        const char *fault = property_fault(property, value[i]);
        if (fault && (property == ACTIVE || block->value[ACTIVE][i] != 0))
            fail("%s: %s in %s %s: %.10g", values->origin, property_name[property],
                 cell_name(block, setup, values, i), fault, value[i] / values->unit);
        value[i] = fault ? 0 : property_is_fraction(property) ? clamp(value[i], 0, 1) : value[i];
    }
}

static void check_tensors(const Block *block, const Case *setup)
{
    const Rock *rock = &setup->rock;
    if (!rock->of[KXY].store && !rock->of[KXZ].store && !rock->of[KYZ].store)
        return;
    for (int64_t i = 0; i < block->cells; i++) {
        double k[TENSOR];
        for (int p = KXX; p < TENSOR; p++)
            k[p] = block->value[p][i];
        if (!tensor_is_definite(k))
            fail("%s: the permeability tensor of %s is not positive definite", rock->of[KXX].origin,
                 cell_name(block, setup, &rock->of[KXX], i));
    }
}

/* Only the net rock holds fluid and carries it sideways. Scaling x and y by the root of the ratio
 * keeps a full tensor definite. */
static void apply_net_to_gross(Block *block, const Case *setup)
{
    const Values *values = &setup->rock.of[NET_TO_GROSS];
    double *const *value = block->value;
    for (int64_t i = 0; values->store && i < block->cells; i++) {
        double net = value[NET_TO_GROSS][i];
        value[POROSITY][i] *= net;
        value[KXX][i] *= net;
        value[KYY][i] *= net;
        value[KXY][i] *= net;
        value[KXZ][i] *= sqrt(net);
        value[KYZ][i] *= sqrt(net);
        if (value[ACTIVE][i] != 0 && (value[POROSITY][i] > 1 || net > 1e3))
            fail("%s: the net-to-gross ratio of %s, %g, is too large; it is not a percentage",
                 values->origin, cell_name(block, setup, values, i), net);
    }
}

static void paint(Block *block, const Grid *grid, const Region *region)
{
    for (int at[AXES] = {-1}; region_next(region, grid, &block->span, at);) {
        int64_t i = block_index(block, grid, at);
        for (int p = 0; p <= SATURATION; p++)
            if (region->sets[p])
                block->value[p][i] = region->value[p];
        if (region->type >= 0)
            block->type[i] = region->type;
    }
}

/* A saturation that nothing sets is known only once the cell's rock type is. */
static void paint_regions(Block *block, const Case *setup)
{
    const Model *model = &setup->model;
    double *saturation = block->value[SATURATION];
    bool by_type = setup->connate && model->rock_type_count > 1;
    for (int64_t i = 0; i < block->cells; i++) {
        block->type[i] = 0;
        saturation[i] = by_type ? NAN : saturation[i];
    }
    for (int r = 0; r < setup->region_count; r++)
        paint(block, &model->grid, &setup->regions[r]);
    for (int64_t i = 0; by_type && i < block->cells; i++)
        if (isnan(saturation[i]))
            saturation[i] = model->rock_types[(int)block->type[i]].ends.saturation[CONNATE];
}

static void apply_factors(Block *block, const Input *factors)
{
    CellBox box;
    memcpy(box.low, block->span.first, sizeof box.low);
    memcpy(box.high, block->span.end, sizeof box.high);
    free(block->factor);
    block->factor = cell_field_read(factors, "permeability_factor", box);
    for (int p = KXX; p < TENSOR; p++)
        for (int64_t i = 0; i < block->cells; i++)
            block->value[p][i] *= block->factor[i];
}

bool block_next(Block *block, const Case *setup)
{
    if (!advance(block, &setup->model.grid))
        return false;
    load(block, setup, ACTIVE);
    for (int p = 0; p < ACTIVE; p++)
        load(block, setup, p);
    check_tensors(block, setup);
    apply_net_to_gross(block, setup);
    double *porosity = block->value[POROSITY];
    for (int64_t i = 0; i < block->cells; i++) {
        porosity[i] = greater(porosity[i], setup->min_porosity);
        block->largest_read = greater(block->largest_read, block->value[KXX][i]);
    }
    paint_regions(block, setup);
    if (setup->factors)
        apply_factors(block, setup->factors);
    for (int64_t i = 0; i < block->cells; i++)
        porosity[i] = block->value[ACTIVE][i] != 0 ? porosity[i] : 0;
    return true;
}
