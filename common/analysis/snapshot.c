#include "analysis/snapshot.h"

#include "base/message.h"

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

static void add_up(Snapshot *snapshot)
{
    long double pore_volume = 0, water = 0; /* the balance is checked to ten digits and more */
    for (Scan s = snapshot_scan(snapshot, "saturation"); scan_next(&s);) {
        pore_volume += s.pore_volume;
        water += s.pore_volume * s.value;
    }
    snapshot->pore_volume = (double)pore_volume;
    snapshot->water = (double)water;
    if (snapshot->pore_volume == 0)
        fail("%s: has no active cell: 'porosity' is 0 everywhere", snapshot->input->name);
}

Snapshot snapshot_open(const char *path, bool bare_will_do)
{
    Snapshot snapshot = {.input = input_open(path)};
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
        bool moved = volume[WATER_INJECTED] != 0 || volume[WATER_PRODUCED] != 0;
        ledger->initial_water = moved ? NAN : snapshot.water;
    }
    return snapshot;
}

void snapshot_close(Snapshot *snapshot)
{
    ledger_free(&snapshot->ledger);
    model_free(&snapshot->model);
    input_close(snapshot->input);
}

double snapshot_balance_error(const Snapshot *snapshot)
{
    const Ledger *ledger = &snapshot->ledger;
    double supplied = ledger->initial_water + ledger->field_volume[WATER_INJECTED];
    double gained = snapshot->water - supplied + ledger->field_volume[WATER_PRODUCED];
    return gained / (supplied > 0 ? supplied : snapshot->pore_volume);
}
