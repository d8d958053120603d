#include "solvers/cpr.h"

#include "base/memory.h"
#include "base/stopwatch.h"
#include "solvers/petsc.h"

#include <stdlib.h>

static PC cycle_of(const Cpr *cpr)
{
    PC cycle;
    petsc(KSPGetPC(cpr->pressure, &cycle));
    return cycle;
}

Cpr *cpr_create(Mat jacobian, Mat pressure_matrix)
{
    Cpr *cpr = allocate(1, sizeof *cpr);
    cpr->jacobian = jacobian;
    petsc(MatCreateVecs(pressure_matrix, &cpr->solution, &cpr->right));
    petsc(MatCreateVecs(jacobian, &cpr->correction, &cpr->rest));

    solver_default_multigrid("pressure_");
    petsc(KSPCreate(PETSC_COMM_WORLD, &cpr->pressure));
    petsc(KSPSetOptionsPrefix(cpr->pressure, "pressure_"));
    petsc(KSPSetOperators(cpr->pressure, pressure_matrix, pressure_matrix));
    petsc(KSPSetType(cpr->pressure, KSPCG));
    petsc(KSPSetNormType(cpr->pressure, KSP_NORM_UNPRECONDITIONED));
    petsc(KSPSetTolerances(cpr->pressure, 1e-4, 0, 1e30, 100));
    petsc(KSPSetFromOptions(cpr->pressure));

    /* The blocks' entries differ in unit, so no size of pivot is too small. */
    solver_default("-smoother_sub_pc_factor_zeropivot", "0");
    petsc(PCCreate(PETSC_COMM_WORLD, &cpr->smoother));
    petsc(PCSetOptionsPrefix(cpr->smoother, "smoother_"));
    petsc(PCSetOperators(cpr->smoother, jacobian, jacobian));
    petsc(PCSetType(cpr->smoother, PCBJACOBI));
    petsc(PCSetFromOptions(cpr->smoother));
    return cpr;
}

void cpr_free(Cpr *cpr)
{
    petsc(KSPDestroy(&cpr->pressure));
    petsc(PCDestroy(&cpr->smoother));
    Vec *vectors[] = {&cpr->right, &cpr->solution, &cpr->rest, &cpr->correction};
    for (int i = 0; i < COUNT_OF(vectors); i++)
        petsc(VecDestroy(vectors[i]));
    free(cpr);
}

void cpr_renew(Cpr *cpr)
{
    const char *phase = stopwatch_switch("multigrid-set-up");
    petsc(PCSetReusePreconditioner(cycle_of(cpr), PETSC_FALSE));
    petsc(PCSetUp(cycle_of(cpr)));
    petsc(PCSetReusePreconditioner(cycle_of(cpr), PETSC_TRUE));
    stopwatch_switch(phase);
}

static Cpr *context_of(PC pc)
{
    Cpr *cpr;
    petsc(PCShellGetContext(pc, (void *)&cpr));
    return cpr;
}

static PetscErrorCode set_up(PC pc)
{
    const char *phase = stopwatch_switch("smoother");
    petsc(PCSetUp(context_of(pc)->smoother));
    petsc(PCSetUpOnBlocks(context_of(pc)->smoother));
    stopwatch_switch(phase);
    return 0;
}

static PetscErrorCode apply(PC pc, Vec residual, Vec answer)
{
    Cpr *cpr = context_of(pc);
    const char *phase = stopwatch_switch("multigrid-cycles");
    petsc(VecStrideGather(residual, 0, cpr->right, INSERT_VALUES));
    petsc(PCApply(cycle_of(cpr), cpr->right, cpr->solution));
    petsc(VecZeroEntries(answer));
    petsc(VecStrideScatter(cpr->solution, 0, answer, INSERT_VALUES));

    stopwatch_switch("smoother");
    petsc(MatResidual(cpr->jacobian, residual, answer, cpr->rest));
    petsc(PCApply(cpr->smoother, cpr->rest, cpr->correction));
    petsc(VecAXPY(answer, 1, cpr->correction));
    stopwatch_switch(phase);
    return 0;
}

static PetscErrorCode view(PC pc, PetscViewer viewer)
{
    petsc(PCView(cycle_of(context_of(pc)), viewer));
    return PCView(context_of(pc)->smoother, viewer);
}

void cpr_attach(Cpr *cpr, PC pc)
{
    petsc(PCSetType(pc, PCSHELL));
    petsc(PCShellSetName(pc, "constrained pressure residual (CPR)"));
    petsc(PCShellSetContext(pc, cpr));
    petsc(PCShellSetSetUp(pc, set_up));
    petsc(PCShellSetApply(pc, apply));
    petsc(PCShellSetView(pc, view));
}
