#include "solvers/krylov.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/team.h"
#include "solvers/petsc.h"

#include <math.h>
#include <petscksp.h>

enum { MOST_ITERATIONS = 5000 };

static PetscErrorCode call(Operator *function, void *context, Vec in, Vec out)
{
    const double *from;
    double *to;
    petsc(VecGetArrayRead(in, &from));
    petsc(VecGetArrayWrite(out, &to));
    function(context, (double *)from, to); /* its ghosts are no part of the vector */
    petsc(VecRestoreArrayWrite(out, &to));
    petsc(VecRestoreArrayRead(in, &from));
    return 0;
}

static PetscErrorCode multiply(Mat matrix, Vec in, Vec out)
{
    const Krylov *krylov;
    petsc(MatShellGetContext(matrix, &krylov));
    return call(krylov->apply, krylov->context, in, out);
}

static PetscErrorCode precondition(PC preconditioner, Vec in, Vec out)
{
    const Krylov *krylov;
    petsc(PCShellGetContext(preconditioner, (void *)&krylov)); /* void ** up to PETSc 3.15 */
    return call(krylov->precondition, krylov->context, in, out);
}

static KSP create_solver(const Krylov *krylov, Mat matrix, bool guessed)
{
    KSP solver;
    PC preconditioner;
    petsc(KSPCreate(PETSC_COMM_WORLD, &solver));
    petsc(KSPSetOptionsPrefix(solver, krylov->prefix));
    petsc(KSPSetOperators(solver, matrix, matrix));
    petsc(KSPSetType(solver, KSPCG));
    petsc(KSPSetTolerances(solver, krylov->relative, krylov->absolute, 1e30, MOST_ITERATIONS));
    petsc(KSPSetInitialGuessNonzero(solver, guessed ? PETSC_TRUE : PETSC_FALSE));
    petsc(KSPGetPC(solver, &preconditioner));
    petsc(PCSetOptionsPrefix(preconditioner, "outer_")); /* -pc_* is for the multigrid inside */
    petsc(PCSetType(preconditioner, PCSHELL));
    petsc(PCShellSetContext(preconditioner, (void *)krylov));
    petsc(PCShellSetApply(preconditioner, precondition));
    petsc(KSPSetFromOptions(solver));

    PetscBool conjugate_gradients, norm_given;
    petsc(PetscObjectTypeCompare((PetscObject)solver, KSPCG, &conjugate_gradients));
    petsc(PetscOptionsHasName(NULL, krylov->prefix, "-ksp_norm_type", &norm_given));
    if (conjugate_gradients && !norm_given)
        petsc(KSPSetNormType(solver,
                             krylov->energy_norm ? KSP_NORM_NATURAL : KSP_NORM_UNPRECONDITIONED));
    return solver;
}

typedef struct {
    const Krylov *krylov;
    double right, wanted; /* norms */
} Goal;

static PetscErrorCode test_goal(KSP solver, PetscInt iteration, PetscReal norm,
                                KSPConvergedReason *reason, void *context)
{
    (void)solver;
    Goal *goal = context;
    const Krylov *krylov = goal->krylov;
    if (iteration == 0)
        goal->wanted = clamp(krylov->gain * norm, krylov->relative * goal->right,
                             krylov->enough * goal->right);
    *reason = !isfinite(norm)        ? KSP_DIVERGED_NANORINF
              : norm <= goal->wanted ? KSP_CONVERGED_RTOL
                                     : KSP_CONVERGED_ITERATING;
    return 0;
}

static bool user_has_a_goal(const Krylov *krylov)
{
    const char *options[] = {"-ksp_rtol", "-ksp_atol", "-ksp_type", "-ksp_norm_type",
                             "-ksp_convergence_test"};
    PetscBool given = PETSC_FALSE;
    for (int i = 0; i < COUNT_OF(options) && !given; i++)
        petsc(PetscOptionsHasName(NULL, krylov->prefix, options[i], &given));
    return given;
}

/* The energy norm of the right-hand side is taken from the guess. */
static void set_goal(KSP solver, Vec right, Vec guess, Goal *goal)
{
    petsc(VecDot(right, guess, &goal->right));
    goal->right = sqrt(fabs(goal->right));
    petsc(KSPSetConvergenceTest(solver, test_goal, goal, NULL));
}

/* Placing the array counts as a change. Once PETSc has one norm of a vector that has never changed,
 * it takes the others for zero. */
static Vec wrap(const double *values, PetscInt own, PetscInt all)
{
    Vec vector;
    petsc(VecCreateMPIWithArray(PETSC_COMM_WORLD, 1, own, all, NULL, &vector));
    petsc(VecPlaceArray(vector, values));
    return vector;
}

Outcome krylov_solve(const Krylov *krylov, const double *right, double *solution)
{
    PetscInt all = narrow(team_total(krylov->size), "unknowns of the pressure");
    PetscInt own = (PetscInt)krylov->size;
    Mat matrix;
    petsc(MatCreateShell(PETSC_COMM_WORLD, own, own, all, all, (void *)krylov, &matrix));
    petsc(MatShellSetOperation(matrix, MATOP_MULT, (void (*)(void))multiply));
    Vec b = wrap(right, own, all), x = wrap(solution, own, all);

    /* With nothing on the right the solution is zero, but PETSc would only shrink the guess. */
    PetscReal largest;
    petsc(VecNorm(b, NORM_INFINITY, &largest));
    KSP solver = create_solver(krylov, matrix, krylov->guessed && largest > 0);
    Goal goal = {.krylov = krylov};
    if (krylov->gain > 0 && largest > 0 && !user_has_a_goal(krylov))
        set_goal(solver, b, x, &goal);
    petsc(KSPSolve(solver, b, x));

    KSPConvergedReason reason;
    PetscInt iterations;
    petsc(KSPGetConvergedReason(solver, &reason));
    petsc(KSPGetIterationNumber(solver, &iterations));
    PetscReal residual;
    petsc(KSPGetResidualNorm(solver, &residual));
    petsc(KSPDestroy(&solver));
    petsc(VecDestroy(&x));
    petsc(VecDestroy(&b));
    petsc(MatDestroy(&matrix));
    return (Outcome){.iterations = iterations,
                     .residual = user_has_a_goal(krylov) ? 0 : residual,
                     .converged = reason > 0 && reason != KSP_CONVERGED_ITS,
                     .indefinite = reason == KSP_DIVERGED_INDEFINITE_MAT ||
                                   reason == KSP_DIVERGED_INDEFINITE_PC,
                     .reason = KSPConvergedReasons[reason]};
}
