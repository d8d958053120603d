/* The tracers in the cells.
 *
 * A cell's `holding` for a tracer is its water, and the volume of water that would hold as much as
 * its rock has sorbed. Its amount is that times its concentration. Volumes count as at the
 * reference pressure, so only the ledger has true amounts. */
#ifndef STATE_TRACERS_H
#define STATE_TRACERS_H

#include "state/contents.h"
#include "state/ledger.h"

static inline double sorbed_volume(const State *state, int tracer, Cell cell)
{
    return state->pore_volume[cell] *
           tracer_sorption(&state->model.tracers[tracer], state->porosity[cell]);
}

/* The water of each owned cell, in a new field. */
double *water_held(const State *state, const double *saturation, const double *capacity);

/* Collective. A tracer's amount in the cells, for fields of water and of all concentrations. */
double tracer_amount(const State *state, int tracer, const double *water,
                     const double *concentration);

/* Collective. Makes the amounts in the cells of a snapshot agree with those of the state and with
 * what has passed. What a decaying tracer lacks has decayed. Any other lacks something only by cut
 * lines, by Newton's residual, or at a report within a step, and that is spread over its fronts. */
void tracers_close_balance(const State *state, Snapshot *snapshot);

/* Of a bore's amounts, keeps what passes the surface. What crosses from layer to layer is the same
 * share of them as at `end`, which may be the same array. */
void tracers_net_bores(const Model *model, const double *end, double *moved);

/* Collective. The concentrations of a file, and those of its subcells; null if it has none. */
double *concentration_read(const State *state);
double *concentration_parts_read(const State *state);

/* A new copy, or null. */
double *concentration_copy(const State *state, const double *concentration);

static inline int tracer_parts(const Model *model)
{
    return model->tracer_count * model_subgrid(model).count;
}

#endif
