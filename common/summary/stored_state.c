#include "summary/stored_state.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

static void read_bare(StoredState *stored)
{
    const Input *input = stored->input;
    stored->model = (Model){.grid = grid_read(input), .time = input_scalar_or(input, "time", NAN)};
    stored->ledger = (Ledger){.field_volume = {input_scalar_or(input, "water_injected", NAN),
                                               input_scalar_or(input, "water_produced", NAN),
                                               input_scalar_or(input, "oil_produced", NAN)},
                              .detection_time = input_scalar_or(input, "detection_time", NAN)};
}

/* The surface volume of a phase that would fill each cell of a block, m3, in a new array. */
static double *surface_pore_volumes(const StoredState *stored, CellBox block, const double *pores,
                                    int phase)
{
    double *volumes = duplicate(pores, cell_box_size(block), sizeof *volumes);
    if (model_is_compressible(&stored->model) && input_has(stored->input, "capacity")) {
        int64_t start[] = {phase, block.low[Z], block.low[Y], block.low[X]};
        int64_t count[] = {1, block.high[Z] - start[1], block.high[Y] - start[2],
                           block.high[X] - start[3]};
        input_block(stored->input, "capacity", start, count, volumes);
    } else {
        for (int64_t c = 0; c < cell_box_size(block) && !stored->bare; c++)
            volumes[c] /= stored->model.fluid.volume_factor[phase];
    }
    return volumes;
}

static void sum_volumes(StoredState *stored)
{
    const Grid *grid = &stored->model.grid;
    long double pore_volume = 0,
                in_place[PHASES] = {0}; /* the balance is checked to ten digits and more */
    for (CellBox whole = cell_box_of(grid), block = {0}; cell_box_next_block(&whole, &block);) {
        double *pores = cell_field_pores(stored->input, grid, block);
        double *saturation = cell_field_read(stored->input, "saturation", block);
        double *water = surface_pore_volumes(stored, block, pores, WATER),
               *oil = surface_pore_volumes(stored, block, pores, OIL);
        for (int64_t c = 0; c < cell_box_size(block); c++) {
            pore_volume += pores[c];
            in_place[WATER] += pores[c] > 0 ? water[c] * saturation[c] : 0;
            in_place[OIL] += pores[c] > 0 ? oil[c] * (1 - saturation[c]) : 0;
        }
        free(oil);
        free(water);
        free(saturation);
        free(pores);
    }
    stored->pore_volume = (double)pore_volume;
    stored->water = (double)in_place[WATER];
    stored->oil = (double)in_place[OIL];
    if (stored->pore_volume == 0)
        fail("%s: has no active cell: 'porosity' is 0 everywhere", stored->input->name);
}

static void find_initial(StoredState *stored)
{
    Ledger *ledger = &stored->ledger;
    if (ledger->last_step == 0) {
        const double *volume = ledger->field_volume;
        bool moved = volume[WATER_INJECTED] != 0 || volume[WATER_PRODUCED] != 0 ||
                     (!stored->bare && stored->model.time > 0);
        ledger->initial_water = moved ? NAN : stored->water;
        ledger->initial_oil = moved ? NAN : stored->oil;
    }
    if (!stored->bare && !model_is_compressible(&stored->model)) {
        const double *factor = stored->model.fluid.volume_factor;
        ledger->initial_oil =
            (stored->pore_volume - ledger->initial_water * factor[WATER]) / factor[OIL];
    }
}

StoredState stored_state_of(Input *input, Model model)
{
    StoredState stored = {.input = input, .model = model, .ledger = ledger_read(input, &model)};
    sum_volumes(&stored);
    find_initial(&stored);
    return stored;
}

StoredState stored_state_open(const char *path, bool accept_bare)
{
    Input *input = input_open(path);
    char *curves = input_text(input, NULL, "relperm");
    bool bare = accept_bare && !(curves && input_has(input, "viscosity"));
    free(curves);
    if (!bare)
        return stored_state_of(input, model_read(input));
    StoredState stored = {.input = input, .bare = true};
    read_bare(&stored);
    sum_volumes(&stored);
    find_initial(&stored);
    return stored;
}

void stored_state_close(StoredState *stored)
{
    ledger_free(&stored->ledger);
    model_free(&stored->model);
    input_close(stored->input);
}

double stored_state_oil_error(const StoredState *stored)
{
    const Ledger *ledger = &stored->ledger;
    double gained = stored->oil - ledger->initial_oil + ledger->field_volume[OIL_PRODUCED];
    return gained / (ledger->initial_oil > 0 ? ledger->initial_oil : stored->pore_volume);
}

double stored_state_mean_pressure(const StoredState *stored)
{
    double oil = 0, sum = 0, least = fluid_is_water_alone(&stored->model.fluid) ? 1 : 1e-12;
    Scan pressure = stored_state_scan(stored, "pressure"),
         water = stored_state_scan(stored, "saturation");
    while (scan_next(&pressure) + scan_next(&water) > 0) {
        oil += water.pore_volume * (1 + least - water.value);
        sum += water.pore_volume * (1 + least - water.value) * pressure.value;
    }
    return sum / oil;
}

double stored_state_balance_error(const StoredState *stored)
{
    const Ledger *ledger = &stored->ledger;
    double supplied = ledger->initial_water + ledger->field_volume[WATER_INJECTED];
    double gained = stored->water - supplied + ledger->field_volume[WATER_PRODUCED];
    return gained / (supplied > 0 ? supplied : stored->pore_volume);
}
