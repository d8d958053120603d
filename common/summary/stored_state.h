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
} StoredState;

/* Reads a state, or a bare file if one will do. The snapshot takes the input, and closes it. */
StoredState stored_state_read(Input *input, bool accept_bare);
void stored_state_close(StoredState *stored);

/* Null or "-" is standard input. */
static inline StoredState stored_state_open(const char *path, bool accept_bare)
{
    return stored_state_read(input_open(path), accept_bare);
}

static inline Scan stored_state_scan(const StoredState *stored, const char *variable)
{
    const Grid *grid = &stored->model.grid;
    return scan_cells(stored->input, grid, variable, cell_box_of(grid));
}

/* (in place - initial - injected + produced) / (initial + injected): negative if water was lost. */
double stored_state_balance_error(const StoredState *stored);

/* The same for the oil of a compressible model. In any other it is the water's, reversed. */
double stored_state_oil_error(const StoredState *stored);

/* Weighted by the oil in the pores, Pa. The file must have a pressure. */
double stored_state_mean_pressure(const StoredState *stored);

#endif
