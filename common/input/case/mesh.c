/* From a case to its state at time 0. */
#include "input/case/case.h"

#include "base/memory.h"
#include "input/case/census.h"
#include "input/case/hydrostatics.h"
#include "state/ledger.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A source needs a cell that can hold fluid and pass it on. */
static double live_volume(const Block *block, const Grid *grid, const int at[AXES])
{
    return block_is_live(block, grid, block_index(block, grid, at)) ? grid_volume(grid, at) : 0;
}

/* Each region's source per unit of live volume, 1/s, in a new array; null if none has a source. */
static double *source_densities(const Case *setup, Block *block)
{
    const Grid *grid = &setup->model.grid;
    const Region *regions = setup->regions;
    bool any = false;
    for (int r = 0; r < setup->region_count; r++)
        any |= regions[r].source != 0;
    if (!any)
        return NULL;
    double *volume = allocate(setup->region_count, sizeof *volume);
    while (block_next(block, setup))
        for (int r = 0; r < setup->region_count; r++)
            for (int at[AXES] = {-1}; region_next(&regions[r], grid, &block->span, at);)
                volume[r] += live_volume(block, grid, at);
    double *density = allocate(setup->region_count, sizeof *density);
    for (int r = 0; r < setup->region_count; r++) {
        if (regions[r].source != 0 && volume[r] == 0)
            fail("%s has a source, but holds the centre of no active, permeable cell",
                 regions[r].label);
        density[r] = volume[r] > 0 ? regions[r].source / volume[r] : 0;
    }
    free(volume);
    return density;
}

/* Sources add up where regions overlap, so that each keeps its total. */
static void share_sources(const Case *setup, const double *density, Block *block)
{
    const Grid *grid = &setup->model.grid;
    memset(block->source, 0, (size_t)block->cells * sizeof *block->source);
    for (int r = 0; r < setup->region_count; r++)
        for (int at[AXES] = {-1}; region_next(&setup->regions[r], grid, &block->span, at);)
            block->source[block_index(block, grid, at)] +=
                density[r] * live_volume(block, grid, at);
}

/* `phase` is -1 for a variable that has one field. */
static void write_phase(Output *output, const char *variable, int phase, const Span *span,
                        const double *values)
{
    int64_t start[1 + AXES] = {phase}, count[1 + AXES] = {1};
    for (int a = 0; a < AXES; a++) {
        start[AXES - a] = span->first[a];
        count[AXES - a] = span->end[a] - span->first[a];
    }
    output_block(output, variable, start + (phase < 0), count + (phase < 0), values);
}

static void write_block(Output *output, const char *variable, const Span *span,
                        const double *values)
{
    write_phase(output, variable, -1, span, values);
}

/* The pressure, and what the cells hold at it. */
static void write_contents(Output *output, const Model *model, const Hydrostatics *rest,
                           const Block *block)
{
    const Grid *grid = &model->grid;
    const Law *law = model->pvt.regions->law;
    double *pressure = allocate(2 * block->cells, sizeof *pressure);
    double *capacity = pressure + block->cells;
    for (int p = 0; p < PHASES; p++) {
        for (int at[AXES] = {-1}; span_next(&block->span, at);) {
            int64_t i = block_index(block, grid, at);
            pressure[i] = hydrostatics_at(rest, at);
            capacity[i] = block->value[POROSITY][i] * grid_volume(grid, at) *
                          law_at(&model->pvt, &law[LAW_PORE_VOLUME], pressure[i]).value *
                          law_at(&model->pvt, &law[LAW_INVERSE_FVF + p], pressure[i]).value;
        }
        write_phase(output, "capacity", p, &block->span, capacity);
    }
    write_block(output, "pressure", &block->span, pressure);
    if (fluid_is_water_alone(&model->fluid)) {
        for (int64_t i = 0; i < block->cells; i++)
            pressure[i] /= model->fluid.specific_weight;
        write_block(output, "head", &block->span, pressure);
    }
    free(pressure);
}

static void write_concentrations(Output *output, const Case *setup, const Block *block)
{
    const Grid *grid = &setup->model.grid;
    double *values = allocate(block->cells, sizeof *values);
    for (int k = 0; k < setup->model.tracer_count; k++) {
        for (int64_t i = 0; i < block->cells; i++)
            values[i] = setup->concentration && !isnan(setup->concentration[k])
                            ? setup->concentration[k]
                            : 0;
        for (const Region *r = setup->regions; r < setup->regions + setup->region_count; r++)
            for (int at[AXES] = {-1}; r->concentration && !isnan(r->concentration[k]) &&
                                      region_next(r, grid, &block->span, at);)
                values[block_index(block, grid, at)] = r->concentration[k];
        write_phase(output, "concentration", k, &block->span, values);
    }
    free(values);
}

static void write_model(Output *output, const Case *setup, Block *block)
{
    Model model = setup->model;
    ActiveCells active = {.grid = &model.grid};
    while (block_next(block, setup))
        for (int at[AXES] = {-1}; span_next(&block->span, at);)
            if (block->value[POROSITY][block_index(block, &model.grid, at)] > 0)
                active_cells_add(&active, at);
    method_resolve(&model.method, &active);
    model_write(output, &model);
}

void mesh_write(Output *output, const Case *setup)
{
    const Model *model = &setup->model;
    Block block = block_create(&model->grid);
    write_model(output, setup, &block);
    Ledger ledger = ledger_create(model);
    ledger_write(output, &ledger, model);
    ledger_free(&ledger);

    double *density = source_densities(setup, &block);
    bool written[SATURATION + 1];
    for (int p = 0; p <= SATURATION; p++)
        if ((written[p] = p < AXES || case_has(setup, p)))
            output_declare(output, property_name[p]);
    if (density)
        output_declare(output, "source");
    if (model->rock_type_count > 1)
        output_declare(output, "rock_type");
    if (model->tracer_count > 0)
        output_declare(output, "concentration");
    if (setup->factors)
        output_declare(output, "permeability_factor");
    Hydrostatics rest = {0};
    if (model_is_compressible(model)) {
        rest = hydrostatics_create(setup, &block);
        output_declare(output, "pressure");
        output_declare(output, "capacity");
        if (fluid_is_water_alone(&model->fluid))
            output_declare(output, "head");
    }

    Census census = census_create(setup);
    while (block_next(&block, setup)) {
        census_count(&census, setup, &block);
        for (int p = 0; p <= SATURATION; p++)
            if (written[p])
                write_block(output, property_name[p], &block.span, block.value[p]);
        if (density) {
            share_sources(setup, density, &block);
            write_block(output, "source", &block.span, block.source);
        }
        if (model->rock_type_count > 1)
            write_block(output, "rock_type", &block.span, block.type);
        if (model_is_compressible(model))
            write_contents(output, model, &rest, &block);
        write_concentrations(output, setup, &block);
        if (setup->factors)
            write_block(output, "permeability_factor", &block.span, block.factor);
    }
    census_report(&census, setup, block.largest_read);
    census_free(&census);
    hydrostatics_free(&rest);
    block_free(&block);
    free(density);
}
