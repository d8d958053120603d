#include "implicit/newton.h"

#include "base/memory.h"
#include "base/stopwatch.h"
#include "base/team.h"
#include "implicit/equations.h"
#include "implicit/sweep.h"
#include "solvers/cpr.h"
#include "solvers/petsc.h"

#include <float.h>
#include <petscsnes.h>
#include <stdlib.h>

enum { MOST_ITERATIONS = 40, MOST_LINEAR_ITERATIONS = 100, MOST_POLISHES = 3 };

static const double TOLERANCE = 1e-8; /* on the residual's 2-norm, as a share of the flow */
static const double BALANCE_TOLERANCE = 1e-13; /* as a share of the water */
static const double LARGEST_MOVE = 0.2;        /* of a saturation, in a Newton step */
static const double STALE = 0.2; /* a saturation has moved this far from the multigrid's */

/* Far from the solution, a step that trusted the slope of a connection at rest would overshoot. So
 * the floor on that slope falls with the residual. */
static const double HIGHEST_FLOOR = 0.1;

/* In a transition zone many connections are at rest, and the iteration may circle among their
 * kinks. After so many steps this residual will do. */
enum { PATIENCE = 10 };
static const double AT_A_KINK = 1e-5;

struct Newton {
    Iterate *iterate;
    Equations equations;
    SNES snes;
    Cpr *cpr;
    Mat jacobian, pressure_matrix;
    Vec unknowns;
    double *multigrid_saturation; /* at its last set-up */
    double *balanced;             /* the saturation that closes the water balance */
    double rounding;              /* the residual that the pressures' last digits leave */
    bool forecast;                /* whether the fluxes belong to the latest Newton step */
    double residuals[2];          /* of the last two iterations */
    bool sweeps;                  /* whether they follow each Newton step */
    int polishes, iterations;
};

static const State *state_of(const Newton *newton)
{
    return newton->iterate->network->state;
}

/* Scales the balances by the flow through the sources, plus what gravity and capillarity can
 * drive. */
static void measure_flow(Newton *newton)
{
    const Iterate *iterate = newton->iterate;
    const Network *network = iterate->network;
    const Domain *domain = &state_of(newton)->domain;
    enum { PASSING, BUOYANT, ROUNDING, SUMS };
    double sum[SUMS] = {0};
    for (int i = 0; i < network->source_count; i++)
        sum[PASSING] += fabs(iterate->source_flux[i]) / 2;
    for (Walk w = walk_cells(domain); walk_next(&w);) {
        const Fluids *fluids = &iterate->fluids[w.cell];
        const Dual *density = iterate_pvt_factors(iterate, w.cell)->density;
        double total = fluids->mobility[WATER].value + fluids->mobility[OIL].value;
        for (const Neighbour *c = network_neighbours(network, w.cell);
             c < network_neighbours(network, w.cell + 1); c++) {
            double conductance =
                c->end * total * network->connections.transmissibility[c->family][c->place];
            double buoyancy = network->connections.gravity_head[c->family][c->place] *
                              (density[WATER].value - density[OIL].value);
            double capillary_drop =
                fluids->capillary.value - iterate->fluids[c->beyond].capillary.value;
            sum[BUOYANT] += pow(conductance, 2) * (pow(buoyancy, 2) + pow(capillary_drop, 2));
            sum[ROUNDING] += pow(conductance * iterate->cell[PRESSURE][w.cell], 2);
        }
        sum[ROUNDING] += pow(network->pore_volume[w.cell] / iterate->step, 2);
    }
    team_sum(sum, SUMS);
    double rounding = 10 * DBL_EPSILON * sqrt(sum[ROUNDING]);
    double flow = sum[PASSING] + sqrt(sum[BUOYANT]) + rounding;
    newton->equations.scale = flow > 0 ? 1 / flow : 1;
    newton->rounding = rounding * newton->equations.scale;
}

static bool multigrid_is_stale(const Newton *newton)
{
    const double *now = newton->iterate->cell[SATURATION], *then = newton->multigrid_saturation;
    double moved = 0;
    for (Walk w = walk_cells(&state_of(newton)->domain); walk_next(&w);)
        moved = greater(moved, fabs(now[w.cell] - then[w.cell]));
    return team_largest(moved) > STALE;
}

static void renew_multigrid(Newton *newton)
{
    cpr_renew(newton->cpr);
    memcpy(newton->multigrid_saturation, newton->iterate->cell[SATURATION],
           state_of(newton)->domain.size * sizeof(double));
}

static PetscErrorCode on_residual(SNES snes, Vec x, Vec residual, void *context)
{
    (void)snes;
    Newton *newton = context;
    equations_unpack(&newton->equations, x);
    equations_evaluate(&newton->equations, MOBILITY_UPWIND, residual, NULL, NULL);
    return 0;
}

static PetscErrorCode on_jacobian(SNES snes, Vec x, Mat applied, Mat jacobian, void *context)
{
    Newton *newton = context;
    PetscInt iteration;
    petsc(SNESGetIterationNumber(snes, &iteration));
    double residual;
    petsc(SNESGetFunctionNorm(snes, &residual));
    newton->iterate->floor = clamp(residual, LOWEST_FLOOR, HIGHEST_FLOOR);
    equations_unpack(&newton->equations, x);
    bool renews = iteration == 0 || multigrid_is_stale(newton);
    equations_evaluate(&newton->equations, MOBILITY_UPWIND, NULL, jacobian,
                       renews ? newton->pressure_matrix : NULL);
    if (renews)
        renew_multigrid(newton);
    if (applied != jacobian) { /* as under -snes_mf_operator */
        petsc(MatAssemblyBegin(applied, MAT_FINAL_ASSEMBLY));
        petsc(MatAssemblyEnd(applied, MAT_FINAL_ASSEMBLY));
    }
    return 0;
}

/* Replaces the saturations of the Newton step from `before` to `after` by the sweeps'. */
static PetscErrorCode on_step(SNESLineSearch search, Vec before, Vec descent, Vec after,
                              PetscBool *changed_descent, PetscBool *changed_after, void *context)
{
    Newton *newton = context;
    Iterate *iterate = newton->iterate;
    const Domain *domain = &state_of(newton)->domain;
    double length, bounds[2];
    petsc(SNESLineSearchGetLambda(search, &length));
    equations_unpack(&newton->equations, before);
    equations_forecast_fluxes(&newton->equations, MOBILITY_UPWIND, descent, -length);
    newton->forecast = true;

    double *last = duplicate(iterate->cell[SATURATION], domain->size, sizeof *last);
    equations_unpack(&newton->equations, after);

    for (Walk w = walk_cells(domain); walk_next(&w);) {
        double *s = &iterate->cell[SATURATION][w.cell];
        saturation_bounds(iterate, w.cell, bounds);
        *s = clamp(*s, last[w.cell] - LARGEST_MOVE, last[w.cell] + LARGEST_MOVE);
        *s = clamp(*s, bounds[0], bounds[1]);
    }
    free(last);
    iterate_refresh(iterate);
    if (newton->sweeps)
        sweep_saturation(iterate, FORM_ADVECTIVE);
    equations_pack(&newton->equations, after);
    *changed_descent = PETSC_FALSE;
    *changed_after = PETSC_TRUE;
    return 0;
}

static bool closes_balance(Newton *newton)
{
    if (!newton->forecast)
        equations_forecast_fluxes(&newton->equations, MOBILITY_UPWIND, NULL, 0);
    if (newton->iterate->old_capacity)
        return true;
    sweep_saturation(newton->iterate, FORM_CONSERVATIVE);
    double surplus = sweep_close_balance(newton->iterate, newton->balanced);
    return fabs(surplus) <=
           BALANCE_TOLERANCE * state_volume(state_of(newton), newton->balanced, WATER);
}

/* Under strong capillary pressure a sweep can undo Newton's step, and the iteration then goes to
 * and fro. So each time the residual comes back to where it was, the sweeps are turned off or on.
 */
static void break_cycles(Newton *newton, PetscInt iteration, double residual)
{
    bool returned = iteration > 2 && fabs(residual / newton->residuals[iteration % 2] - 1) < 0.1;
    newton->sweeps = iteration == 0 || newton->sweeps != returned;
    newton->residuals[iteration % 2] = residual;
}

/* PETSc's test, with an allowance for rounding, and a few more iterations if the water needs them.
 */
static PetscErrorCode on_test(SNES snes, PetscInt iteration, double x_norm, double step_norm,
                              double residual, SNESConvergedReason *reason, void *context)
{
    Newton *newton = context;
    petsc(SNESConvergedDefault(snes, iteration, x_norm, step_norm, residual, reason, NULL));
    if (*reason == SNES_CONVERGED_ITERATING && iteration > 0 && residual <= newton->rounding)
        *reason = SNES_CONVERGED_FNORM_ABS;
    if (*reason == SNES_CONVERGED_ITERATING && iteration >= PATIENCE && residual <= AT_A_KINK &&
        !state_is_plain(state_of(newton)))
        *reason = SNES_CONVERGED_FNORM_ABS;
    if (*reason > 0 && !closes_balance(newton) &&
        (residual > greater(TOLERANCE, newton->rounding) || newton->polishes++ < MOST_POLISHES))
        *reason = SNES_CONVERGED_ITERATING;
    break_cycles(newton, iteration, residual);
    newton->forecast = false;
    return 0;
}

static void create_snes(Newton *newton)
{
    SNESLineSearch search;
    KSP ksp;
    PC pc;
    petsc(SNESCreate(PETSC_COMM_WORLD, &newton->snes));
    SNES snes = newton->snes;
    petsc(SNESSetType(snes, SNESNEWTONLS));
    petsc(SNESSetFunction(snes, NULL, on_residual, newton));
    petsc(SNESSetJacobian(snes, newton->jacobian, newton->jacobian, on_jacobian, newton));
    petsc(SNESSetTolerances(snes, TOLERANCE, 0, 0, MOST_ITERATIONS, PETSC_DEFAULT));
    petsc(SNESSetDivergenceTolerance(snes, 1e30)); /* none; the code for that differs by release */
    petsc(SNESSetConvergenceTest(snes, on_test, newton, NULL));
    petsc(SNESGetLineSearch(snes, &search));
    petsc(SNESLineSearchSetType(search, SNESLINESEARCHBASIC));
    petsc(SNESLineSearchSetPostCheck(search, on_step, newton));
    petsc(SNESGetKSP(snes, &ksp));
    petsc(KSPSetType(ksp, KSPGMRES));
    petsc(KSPSetPCSide(ksp, PC_RIGHT));
    petsc(KSPSetTolerances(ksp, 1e-3, 0, PETSC_DEFAULT, MOST_LINEAR_ITERATIONS));
    petsc(KSPGetPC(ksp, &pc));
    cpr_attach(newton->cpr, pc);
    petsc(SNESSetFromOptions(snes));
}

Newton *newton_create(Iterate *iterate)
{
    Newton *newton = allocate(1, sizeof *newton);
    newton->iterate = iterate;
    newton->equations = equations_create(iterate);
    newton->jacobian = equations_matrix(&newton->equations, UNKNOWNS);
    newton->pressure_matrix = equations_matrix(&newton->equations, 1);
    petsc(MatCreateVecs(newton->jacobian, &newton->unknowns, NULL));
    newton->cpr = cpr_create(newton->jacobian, newton->pressure_matrix);
    newton->multigrid_saturation = domain_fields(&state_of(newton)->domain, 1);
    newton->balanced = domain_fields(&state_of(newton)->domain, 1);
    create_snes(newton);
    return newton;
}

void newton_free(Newton *newton)
{
    petsc(SNESDestroy(&newton->snes));
    cpr_free(newton->cpr);
    petsc(VecDestroy(&newton->unknowns));
    petsc(MatDestroy(&newton->jacobian));
    petsc(MatDestroy(&newton->pressure_matrix));
    free(newton->equations.node);
    free(newton->multigrid_saturation);
    free(newton->balanced);
    free(newton);
}

void newton_guess_pressure(Newton *newton, Weighting weighting)
{
    const char *phase = stopwatch_switch("krylov");
    Cpr *cpr = newton->cpr;
    equations_evaluate(&newton->equations, weighting, cpr->right, NULL, newton->pressure_matrix);
    renew_multigrid(newton);
    petsc(KSPSolve(cpr->pressure, cpr->right, cpr->solution));
    double size;
    petsc(VecNorm(cpr->solution, NORM_INFINITY, &size));
    if (!isfinite(size)) /* Newton's method will do without the guess, or report the cause */
        petsc(VecZeroEntries(cpr->solution));
    equations_forecast_fluxes(&newton->equations, weighting, cpr->solution, -1);
    equations_pack(&newton->equations, cpr->right);
    petsc(VecAXPY(cpr->right, -1, cpr->solution));
    equations_unpack(&newton->equations, cpr->right);
    stopwatch_switch(phase);
}

const char *newton_solve(Newton *newton)
{
    const char *phase = stopwatch_switch("krylov");
    measure_flow(newton);
    newton->polishes = 0;
    equations_pack(&newton->equations, newton->unknowns);
    petsc(SNESSolve(newton->snes, NULL, newton->unknowns));
    newton->iterate->floor = LOWEST_FLOOR;
    stopwatch_switch(phase);
    SNESConvergedReason reason;
    PetscInt iterations;
    petsc(SNESGetConvergedReason(newton->snes, &reason));
    petsc(SNESGetIterationNumber(newton->snes, &iterations));
    newton->iterations += iterations;
    if (reason == SNES_CONVERGED_ITS)
        return "no test of convergence";
    return reason > 0 ? NULL : SNESConvergedReasons[reason];
}

void newton_advance(const Newton *newton)
{
    Iterate *iterate = newton->iterate;
    if (iterate->old_capacity)
        sweep_close_contents(iterate);
    else
        memcpy(iterate->old_saturation, newton->balanced,
               state_of(newton)->domain.size * sizeof(double));
}

double newton_noise(const Newton *newton)
{
    return 1e-3 * TOLERANCE / newton->equations.scale;
}

int newton_iterations(const Newton *newton)
{
    return newton->iterations;
}
