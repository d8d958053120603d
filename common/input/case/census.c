#include "input/case/census.h"

#include "base/memory.h"

#include <inttypes.h>
#include <stdlib.h>

Census census_create(const Case *setup)
{
    return (Census){.open = allocate(setup->model.well_count, sizeof(int)),
                    .dead = allocate(setup->model.well_count, sizeof(int)),
                    .occupied = allocate(setup->region_count, sizeof(bool))};
}

void census_free(Census *census)
{
    free(census->open);
    free(census->dead);
    free(census->occupied);
}

static void count_perforation(Census *census, const Grid *grid, const Block *block,
                              const Completion *completion)
{
    int64_t i = block_index(block, grid, completion->at);
    if (i < 0 || i >= block->cells || !completion_is_open(completion))
        return;
    bool flows = false;
    for (int a = 0; a < AXES; a++)
        flows |= completion->length[a] > 0 && block->value[(a + 1) % AXES][i] > 0 &&
                 block->value[(a + 2) % AXES][i] > 0;
    census->open[completion->well]++;
    census->dead[completion->well] += !flows || block->value[POROSITY][i] == 0;
}

void census_count(Census *census, const Case *setup, const Block *block)
{
    const Grid *grid = &setup->model.grid;
    for (int64_t i = 0; i < block->cells; i++)
        if (block->value[ACTIVE][i] == 0)
            census->inactive++;
        else if (block->value[POROSITY][i] == 0)
            census->poreless++;
        else if (!block_is_permeable(block, grid, i))
            census->impermeable++;
        else
            census->live++;
    for (int i = 0; i < setup->model.completion_count; i++)
        count_perforation(census, grid, block, &setup->model.completions[i]);
    for (int r = 0; r < setup->region_count; r++)
        if (!census->occupied[r])
            census->occupied[r] =
                region_next(&setup->regions[r], grid, &block->span, (int[AXES]){-1});
}

void census_report(const Census *census, const Case *setup, double largest_permeability)
{
    const Model *model = &setup->model;
    if (census->live + census->impermeable == 0)
        fail("%s: no cell is active: the porosity is 0 everywhere", model->name);
    if (census->live < grid_cells(&model->grid))
        note("%s: of %" PRId64 " cells, %" PRId64 " are inactive, %" PRId64
             " have zero porosity and %" PRId64 " have zero permeability",
             model->name, grid_cells(&model->grid), census->inactive, census->poreless,
             census->impermeable);
    for (int w = 0; w < model->well_count; w++)
        if (census->dead[w] > 0)
            note("%s: %swell %s has %d of its %d perforations in dead cells, which pass nothing",
                 model->name, census->dead[w] == census->open[w] ? "warning: " : "",
                 model->wells[w].name, census->dead[w], census->open[w]);
    for (int r = 0; r < setup->region_count; r++)
        if (!census->occupied[r])
            note("%s: warning: holds no cell's centre, and changes nothing",
                 setup->regions[r].label);

    /* A constant has had its warning where it was read. */
    if (setup->rock.usual_unit > 0 && largest_permeability > 0 &&
        (largest_permeability < LEAST_USUAL_PERMEABILITY ||
         largest_permeability > MOST_USUAL_PERMEABILITY))
        note("%s: warning: the largest permeability is %g m2, which is unusual; check its unit",
             setup->rock.of[KXX].origin, largest_permeability);
}
