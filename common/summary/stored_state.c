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

static void sum_volumes(StoredState *stored)
{
    stored->inventory = inventory_read(stored->input, &stored->model, false);
    stored->pore_volume = stored->inventory.field.pore_volume;
    stored->water = stored->inventory.field.in_place[WATER];
    stored->oil = stored->inventory.field.in_place[OIL];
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
    inventory_free(&stored->inventory);
    model_free(&stored->model);
    input_close(stored->input);
}

double stored_state_oil_error(const StoredState *stored)
{
    const Ledger *ledger = &stored->ledger;
    double gained = stored->oil - ledger->initial_oil + ledger->field_volume[OIL_PRODUCED];
    return gained / (ledger->initial_oil > 0 ? ledger->initial_oil : stored->pore_volume);
}

double stored_state_balance_error(const StoredState *stored)
{
    const Ledger *ledger = &stored->ledger;
    double supplied = ledger->initial_water + ledger->field_volume[WATER_INJECTED];
    double gained = stored->water - supplied + ledger->field_volume[WATER_PRODUCED];
    return gained / (supplied > 0 ? supplied : stored->pore_volume);
}
