/* Wells as the solvers see them: their perforations, modes, rates and pressures. A perforation
 * passes conductance x (bottom-hole pressure + head - the cell's mean pressure) into the rock.
 * Rates are of volumes at the reference pressure. */
#ifndef WELLS_WELLS_H
#define WELLS_WELLS_H

#include "state/ledger.h"
#include "wells/well_index.h"

/* A completion that is open in a live cell. */
typedef struct {
    int well, completion;
    Cell cell;
    double index;       /* m3; in an aquifer, the cell's share of the whole */
    double conductance; /* index x mobility, m3/(Pa s) */
    double head;        /* Pa */
    double share;       /* of water in what its cell gives */
    NearField near;     /* of an injector */
} Perforation;

/* A well that misses its pressure by less is not closed, Pa. One that has drained its cells, or can
 * only just lift its fluid, would otherwise be closed by the error of a step. */
#define CLOSING_MARGIN 1e5

/* A well that would flow backward at the surface is stopped: its rate is 0, but its layers may
 * still exchange fluid. Those of a shut well may not. A stopped well starts again as soon as it
 * can, unless it is kept stopped. */
typedef enum {
    WELL_SHUT,
    WELL_ON_RATE,
    WELL_ON_PRESSURE,
    WELL_STOPPED,
    WELL_KEPT_STOPPED
} WellMode;

/* What a well's perforations give together. */
typedef struct {
    double conductance;
    double share;             /* of water, by the mobilities of their cells */
    double cut;               /* the same, as corrected by the step before */
    double expansion[PHASES]; /* a phase's volume at reservoir conditions, over its own */
    double density;           /* of the mixture in its bore, kg/m3 */
    double storing;           /* of an aquifer, as in its law */
} Yield;

/* The perforations are this rank's. The other arrays are the same on every rank. */
typedef struct {
    Perforation *perforations;
    int64_t count,
        blocked;      /* the blocked follow the open: of shut wells, or forbidden cross-flow */
    Control *own;     /* by the schedule, or closed for an economic limit */
    Control *control; /* the same, as tightened by its groups and its tubing */
    GroupControl *groups;
    int *governor; /* the group that has bounded each well's rate, or -1 */
    bool *closed;  /* each completion of the model, for an economic limit */
    Journal journal;
    WellMode *mode;
    double *pressure;        /* bottom-hole, Pa */
    double *rate;            /* m3/s into the rock */
    double *thp;             /* at the tubing head, Pa; 0 without a table or a flow */
    double *completion_rate; /* the same for each completion of the model */
    Yield *yield;            /* as last evaluated */
    int switches;
    bool unsettled; /* the regulator has given up far from its goal */
    bool solved;    /* the modes and the pressures are those of some solve */
    bool regulated; /* so are the controls, in this step */
} Wells;

/* Collective. Finds the perforations in permeable cells of the wells that are not shut, with the
 * index that suits a pressure of this order (0 is TPFA). Modes and pressures start from those of
 * the state's last solve where they still apply. The state must have been read for a pressure. */
Wells wells_create(const State *state, int order);

/* Collective. The wells of a state whose pressure has been solved, as wells_take_rates() leaves
 * them. */
Wells wells_read(const State *state);

/* Whether a well is meant to pass anything at the surface. */
bool wells_is_flowing(const Wells *wells, const Model *model, int w);

/* Sums the rates of the completions. Blocks the perforations of shut wells, and those without a
 * rate in wells that forbid cross-flow. */
void wells_take_rates(Wells *wells, const Model *model);

Wells wells_copy(const Wells *wells, const Model *model);
void wells_free(Wells *wells);

static inline bool wells_is_stopped(const Wells *wells, int well)
{
    return wells->mode[well] == WELL_STOPPED || wells->mode[well] == WELL_KEPT_STOPPED;
}

/* Whether a well's pressure is an unknown of the solve. */
static inline bool wells_is_free(const Wells *wells, int well)
{
    return wells->mode[well] == WELL_ON_RATE || wells_is_stopped(wells, well);
}

/* What a unit of a well's rate counts in one of the measures, if water has this share of it. */
Dual wells_measure(const Wells *wells, const Model *model, int well, int measure, double share);

/* The largest rate that a control of a well allows. *binding gets the regime of that limit. */
Dual wells_allowance_by(const Wells *wells, const Model *model, const Control *control,
                        double share, int *binding);

/* The largest rate that a well's control allows, if water has this share of it. */
Dual wells_allowance(const Wells *wells, const Model *model, int well, double share);

/* The rate into the rock that a well on rate, or a stopped one, is held to. */
double wells_target(const Wells *wells, const Model *model, int well);

/* Block the perforations of these completions, or of the shut wells, and else only the closed. */
void wells_set_aside(Wells *wells, const bool *blocked);
void wells_block_shut(Wells *wells, const Model *model);

/* Closes the wells and the completions that the events have closed for an economic limit, and opens
 * those that they have opened again. `scheduled` has the schedule's controls. */
void wells_follow_events(Wells *wells, const Model *model, const Control *scheduled);

/* Gives a well its own control, with this further bound on its rate, and this pressure. */
void wells_tighten(Wells *wells, int well, double rate, double pressure);

/* Gives the wells the rates that their controls have at a report within the model's step. */
void wells_retune(Wells *wells, const Model *model, double time);

/* Gives a well the first mode of its control, whatever has closed it. */
void wells_reopen(Wells *wells, int well);

/* Collective. Before a step from this time, opens those again whose controls are still new. */
void wells_retry(Wells *wells, const Model *model, double time);

/* Collective. The sum over each well's open perforations, in a new array. */
double *wells_conductances(const Wells *wells, const Model *model);

/* Each well's share of water by the mobilities, in a new array. */
double *wells_expected_shares(const Wells *wells, const Model *model);

/* Goes back to the modes and the pressures of an earlier time. */
void wells_restore(Wells *wells, const Model *model, const WellMode *mode, const double *pressure);

/* Writes the rates, the pressures, the modes and the journal. */
void wells_write(Output *output, const Wells *wells, const Model *model);

/* Collective. Finds the flow in each segmented well under its present mode, with the cells held at
 * these fields, and gives its perforations the heads of that flow. Returns whether any head has
 * moved, so that the solve should be repeated.
 *
 * Taking turns with the cells' solve in this way is stable for any friction, since each side allows
 * for the perforations' response. Heads from the last solve's rates alone would swing. */
bool segments_update_heads(Wells *wells, const State *state, const double *saturation,
                           const double *pressure);

#endif
