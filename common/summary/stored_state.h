/* A saturation on a grid, with its totals. The fields stay in the file. */
#ifndef SUMMARY_STORED_STATE_H
#define SUMMARY_STORED_STATE_H

#include "io/scan.h"
#include "state/ledger.h"

/* A bare file needs only the grid, the porosity and the saturation. Its model holds the grid and
 * the time, and its ledger the field's volumes; those that the file lacks are NaN.
 * Before the first step the initial water and oil are the state's own. It is NaN if someone's stage
 * has moved water without booking a step. */
typedef struct {
    Input *input;
    bool bare;
    Model model;
    Ledger ledger;
    double pore_volume; /* m3 */
    double water, oil;  /* m3 at the surface */
} Snapshot;

/* Reads a state, or a bare file if one will do. The snapshot takes the input, and closes it. */
Snapshot snapshot_read(Input *input, bool bare_will_do);
void snapshot_close(Snapshot *snapshot);

/* Null or "-" is standard input. */
static inline Snapshot snapshot_open(const char *path, bool bare_will_do)
{
    return snapshot_read(input_open(path), bare_will_do);
}

static inline Scan snapshot_scan(const Snapshot *snapshot, const char *variable)
{
    const Grid *grid = &snapshot->model.grid;
    return scan_cells(snapshot->input, grid, variable, cell_box_of(grid));
}

/* (in place - initial - injected + produced) / (initial + injected): negative if water was lost. */
double snapshot_balance_error(const Snapshot *snapshot);

/* The same for the oil of a compressible model. In any other it is the water's, reversed. */
double snapshot_oil_error(const Snapshot *snapshot);

/* Weighted by the oil in the pores, Pa. The file must have a pressure. */
double snapshot_mean_pressure(const Snapshot *snapshot);

#endif
