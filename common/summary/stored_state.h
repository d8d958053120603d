/* A state that is read back for reporting: its model, its ledger and the fluids in place. The
 * fields stay in the file. */
#ifndef SUMMARY_STORED_STATE_H
#define SUMMARY_STORED_STATE_H

#include "io/scan.h"
#include "state/inventory.h"

/* A bare file, such as another simulator's result, has only a grid, a porosity and a saturation.
 * Its model holds the grid and the time, and its ledger the field's totals, which are NaN if the
 * file lacks them. Before the first step, the ledger's initial water and oil are those in place, or
 * NaN if a user's stage has moved water without recording a step. */
typedef struct {
    Input *input;
    bool bare;
    Model model;
    Ledger ledger;
    Inventory inventory;
    double pore_volume; /* m3 */
    double water, oil;  /* m3 at the surface */
} StoredState;

/* Reads a state, or a bare file if that is accepted. Null or "-" is standard input. */
StoredState stored_state_open(const char *path, bool accept_bare);
void stored_state_close(StoredState *stored);

/* The same for an open state whose model is known. Only the ledger and the inventory are new. */
StoredState stored_state_of(Input *input, Model model);

static inline Scan stored_state_scan(const StoredState *stored, const char *variable)
{
    const Grid *grid = &stored->model.grid;
    return scan_cells(stored->input, grid, variable, cell_box_of(grid));
}

/* (in place - initial - injected + produced) / (initial + injected): negative if water was lost. */
double stored_state_balance_error(const StoredState *stored);

/* The same for the oil of a compressible model. In any other it is the water's, reversed. */
double stored_state_oil_error(const StoredState *stored);

/* The greatest distance, m, from the nearest inlet to a cell whose saturation has made at least
 * half of the Buckley-Leverett jump; the share that it has made places the front within the cell.
 * `flood` gives the inlets and the jump: it is `stored` itself, or another state of the same case
 * if that is bare. The result is 0 before water has entered, and NaN if `flood` does not define a
 * single front. */
double front_position(const StoredState *stored, const StoredState *flood);

#endif
