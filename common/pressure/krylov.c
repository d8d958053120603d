#include "pressure/krylov.h"

#include "base/memory.h"
#include "base/team.h"
#include "pressure/solver.h"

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
    petsc(PCShellGetContext(preconditioner, &krylov));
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
    petsc(KSPSolve(solver, b, x));

    KSPConvergedReason reason;
    PetscInt iterations;
    petsc(KSPGetConvergedReason(solver, &reason));
    petsc(KSPGetIterationNumber(solver, &iterations));
    petsc(KSPDestroy(&solver));
    petsc(VecDestroy(&x));
    petsc(VecDestroy(&b));
    petsc(MatDestroy(&matrix));
    return (Outcome){.iterations = iterations,
                     .converged = reason > 0 && reason != KSP_CONVERGED_ITS,
                     .indefinite = reason == KSP_DIVERGED_INDEFINITE_MAT ||
                                   reason == KSP_DIVERGED_INDEFINITE_PC,
                     .reason = KSPConvergedReasons[reason]};
}
