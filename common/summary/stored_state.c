#include "summary/stored_state.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

static void read_bare(Snapshot *snapshot)
{
    const Input *input = snapshot->input;
    snapshot->model =
        (Model){.grid = grid_read(input), .time = input_scalar_or(input, "time", NAN)};
    snapshot->ledger = (Ledger){.field_volume = {input_scalar_or(input, "water_injected", NAN),
                                                 input_scalar_or(input, "water_produced", NAN),
                                                 input_scalar_or(input, "oil_produced", NAN)},
                                .detection_time = input_scalar_or(input, "detection_time", NAN)};
}

/* A block of a phase's capacities: the file's, or else the pore volumes at the surface. */
static double *capacities(const Snapshot *snapshot, CellBox block, const double *pores, int phase)
{
    double *room = duplicate(pores, cell_box_size(block), sizeof *room);
    if (model_is_compressible(&snapshot->model) && input_has(snapshot->input, "capacity")) {
        int64_t start[] = {phase, block.low[Z], block.low[Y], block.low[X]};
        int64_t count[] = {1, block.high[Z] - start[1], block.high[Y] - start[2],
                           block.high[X] - start[3]};
        input_block(snapshot->input, "capacity", start, count, room);
    } else {
        for (int64_t c = 0; c < cell_box_size(block) && !snapshot->bare; c++)
            room[c] /= snapshot->model.fluid.volume_factor[phase];
    }
    return room;
}

static void add_up(Snapshot *snapshot)
{
    const Grid *grid = &snapshot->model.grid;
    long double pore_volume = 0,
                held[PHASES] = {0}; /* the balance is checked to ten digits and more */
    for (CellBox whole = cell_box_of(grid), block = {0}; cell_box_next_block(&whole, &block);) {
        double *pores = cell_field_pores(snapshot->input, grid, block);
        double *saturation = cell_field_read(snapshot->input, "saturation", block);
        double *water = capacities(snapshot, block, pores, WATER),
               *oil = capacities(snapshot, block, pores, OIL);
        for (int64_t c = 0; c < cell_box_size(block); c++) {
            pore_volume += pores[c];
            held[WATER] += pores[c] > 0 ? water[c] * saturation[c] : 0;
            held[OIL] += pores[c] > 0 ? oil[c] * (1 - saturation[c]) : 0;
        }
        free(oil);
        free(water);
        free(saturation);
        free(pores);
    }
    snapshot->pore_volume = (double)pore_volume;
    snapshot->water = (double)held[WATER];
    snapshot->oil = (double)held[OIL];
    if (snapshot->pore_volume == 0)
        fail("%s: has no active cell: 'porosity' is 0 everywhere", snapshot->input->name);
}

Snapshot snapshot_read(Input *input, bool bare_will_do)
{
    Snapshot snapshot = {.input = input};
    char *curves = input_text(snapshot.input, NULL, "relperm");
    snapshot.bare = bare_will_do && !(curves && input_has(snapshot.input, "viscosity"));
    free(curves);
    if (snapshot.bare) {
        read_bare(&snapshot);
    } else {
        snapshot.model = model_read(snapshot.input);
        snapshot.ledger = ledger_read(snapshot.input, &snapshot.model);
    }
    add_up(&snapshot);
    Ledger *ledger = &snapshot.ledger;
    if (ledger->last_step == 0) {
        const double *volume = ledger->field_volume;
        bool moved = volume[WATER_INJECTED] != 0 || volume[WATER_PRODUCED] != 0 ||
                     (!snapshot.bare && snapshot.model.time > 0);
        ledger->initial_water = moved ? NAN : snapshot.water;
        ledger->initial_oil = moved ? NAN : snapshot.oil;
    }
    if (!snapshot.bare && !model_is_compressible(&snapshot.model)) {
        const double *factor = snapshot.model.fluid.volume_factor;
        ledger->initial_oil =
            (snapshot.pore_volume - ledger->initial_water * factor[WATER]) / factor[OIL];
    }
    return snapshot;
}

void snapshot_close(Snapshot *snapshot)
{
    ledger_free(&snapshot->ledger);
    model_free(&snapshot->model);
    input_close(snapshot->input);
}

double snapshot_oil_error(const Snapshot *snapshot)
{
    const Ledger *ledger = &snapshot->ledger;
    double gained = snapshot->oil - ledger->initial_oil + ledger->field_volume[OIL_PRODUCED];
    return gained / (ledger->initial_oil > 0 ? ledger->initial_oil : snapshot->pore_volume);
}

double snapshot_mean_pressure(const Snapshot *snapshot)
{
    double oil = 0, sum = 0;
    Scan pressure = snapshot_scan(snapshot, "pressure"),
         water = snapshot_scan(snapshot, "saturation");
    while (scan_next(&pressure) + scan_next(&water) > 0) {
        oil += water.pore_volume * (1 + 1e-12 - water.value);
        sum += water.pore_volume * (1 + 1e-12 - water.value) * pressure.value;
    }
    return sum / oil;
}

double snapshot_balance_error(const Snapshot *snapshot)
{
    const Ledger *ledger = &snapshot->ledger;
    double supplied = ledger->initial_water + ledger->field_volume[WATER_INJECTED];
    double gained = snapshot->water - supplied + ledger->field_volume[WATER_PRODUCED];
    return gained / (supplied > 0 ? supplied : snapshot->pore_volume);
}
