/* The water balances alone, with the iterate's total fluxes held fixed.
 *
 * A cell then depends only on its upwind neighbours, so solving cell after cell in the order of
 * the flow carries a front any distance in one sweep, where Newton's method would move it one cell
 * an iteration. Gravity, which sends the phases opposite ways, and the borders between ranks take
 * further sweeps. */
#ifndef IMPLICIT_SWEEP_H
#define IMPLICIT_SWEEP_H

#include "implicit/iterate.h"

/* An inexact linear solve leaves the fluxes a little out of balance. The conservative form books
 * that to the oil, which at long steps can move a saturation far. The advective form shares it
 * between the phases as they flow, so it does no harm, but the water is then out of balance too. */
typedef enum { FORM_ADVECTIVE, FORM_CONSERVATIVE } Form;

/* Collective. Improves the saturations and the wells' mixtures by nonlinear Gauss-Seidel sweeps,
 * until they settle or have cost about as much as a Newton iteration. */
void sweep_saturation(Iterate *iterate, Form form);

/* Collective. Writes to the owned cells of `saturation` the iterate's, each moved by at most 1e-7,
 * and not out of its bounds, to close its balance. Returns the water, m3, that the whole rock
 * then still has too much of. */
double sweep_close_balance(const Iterate *iterate, double *saturation);

/* For a compressible model, whose cells may hold a little more or less than their pressure says.
 * Replaces the old saturations and capacities by just what the fluxes leave. */
void sweep_close_contents(Iterate *iterate);

/* The lowest and the highest saturation that a cell can have at the end of the step. */
void saturation_bounds(const Iterate *iterate, Cell cell, double bounds[2]);

#endif
