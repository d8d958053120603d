/* The inflow relation of each perforation, from the fluids at the well: its conductance and its
 * head. */
#ifndef WELLS_INFLOW_H
#define WELLS_INFLOW_H

#include "wells/wells.h"

/* For one step. */
typedef struct {
    const double *saturation;
    const double *pressure; /* a field; needed only if the model is compressible */
    const double *gain;     /* m3 at the surface that each well has put in since time 0 */
    double time, step;
} Conditions;

/* Collective. Evaluates the conductances, heads and yields. A head is the weight of the wellbore's
 * fluid: water in an injector, and in a producer the mixture that the completions farther along
 * give. For a segmented well that is only a first guess. An aquifer gets its pressure too. */
void inflow_evaluate(Wells *wells, const State *state, const Conditions *conditions);

/* Sets only the conductances of the bores' perforations and their shares of water, by these fields.
 */
void inflow_conduct(Wells *wells, const State *state, const double *saturation,
                    const double *pressure);

/* Collective. The bottom-hole pressure at which each well would stand still, were its cells held at
 * these offsets from the datum. In a new array. */
double *inflow_shut_in_pressures(const Wells *wells, const Model *model, const double *pressure,
                                 double datum);

/* The water cut that is expected of a producer whose cells' mobilities give this share. */
double inflow_cut(const State *state, int well, double share);

/* Collective. Weighs each producer's share of water anew, by the drawdowns at these pressures of
 * the cells. Returns whether that has moved the target of a well on rate by so much that the solve
 * should be repeated. */
bool inflow_by_drawdown(Wells *wells, const State *state, const double *pressure);

/* The mobility between an injector's bore and the equivalent radius, over that of the cell's
 * saturation. It is 1 for a perforation without a near field, and in a cell that is dry or flooded.
 */
double injectivity_factor(const State *state, const Perforation *perforation, double saturation);

#endif
