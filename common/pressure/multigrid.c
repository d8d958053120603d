#include "pressure/multigrid.h"

#include "base/memory.h"
#include "base/stopwatch.h"
#include "pressure/solver.h"
#include "pressure/tiers.h"

#include <petscksp.h>
#include <stdlib.h>
#include <string.h>

struct Multigrid {
    const Domain *domain;
    int own_nodes;
    double *packed; /* a value for each row */
    Cycle cycle;
    PC chosen; /* the user's preconditioner, or null */
    Vec solution, right;
};

static bool user_has_chosen(void)
{
    char *options;
    petsc(PetscOptionsGetAll(NULL, &options));
    bool chosen = strncmp(options, "-pc_", strlen("-pc_")) == 0 || strstr(options, " -pc_");
    petsc(PetscFree(options));
    return chosen;
}

static Mat petsc_matrix(Rows *rows)
{
    PetscInt *start = allocate(rows->count + 1, sizeof *start);
    for (int i = 0; i < rows->count; i++) {
        start[i + 1] = start[i] + rows->length[i];
        petsc(PetscSortIntWithScalarArray(rows->length[i], rows->column + start[i],
                                          rows->value + start[i]));
    }
    Mat matrix;
    petsc(MatCreate(PETSC_COMM_WORLD, &matrix));
    petsc(MatSetSizes(matrix, rows->count, rows->count, PETSC_DETERMINE, PETSC_DETERMINE));
    petsc(MatSetType(matrix, MATAIJ));
    petsc(MatSeqAIJSetPreallocationCSR(matrix, start, rows->column, rows->value));
    petsc(MatMPIAIJSetPreallocationCSR(matrix, start, rows->column, rows->value));
    free(start);
    rows_free(rows);
    return matrix;
}

static void set_up_chosen(Multigrid *multigrid, Rows *rows)
{
    solver_default_multigrid("");
    Mat matrix = petsc_matrix(rows);
    petsc(MatCreateVecs(matrix, &multigrid->solution, &multigrid->right));
    petsc(VecPlaceArray(multigrid->solution, multigrid->packed));
    petsc(PCCreate(PETSC_COMM_WORLD, &multigrid->chosen));
    petsc(PCSetOperators(multigrid->chosen, matrix, matrix));
    petsc(PCSetFromOptions(multigrid->chosen));
    petsc(PCSetUp(multigrid->chosen));
    petsc(MatDestroy(&matrix));
}

Multigrid *multigrid_create(Stock *stock, const Scheme *scheme, int mode, const Stencil *stencil,
                            const Tap *taps, int64_t tap_count)
{
    const char *phase = stopwatch_switch("multigrid-set-up");
    const Coarsening *kept = user_has_chosen() ? NULL : stock_coarsening(stock, scheme, mode);
    int nodes = mode == 0 ? scheme->state->model.well_count : 0;
    Rows rows = rows_create(stencil, taps, tap_count, nodes);
    Multigrid *multigrid = allocate(1, sizeof *multigrid);
    multigrid->domain = stencil->domain;
    multigrid->own_nodes = rows.count - stencil->domain->cells;
    multigrid->packed = allocate(rows.count, sizeof(double));
    if (kept)
        multigrid->cycle = tiers_build(&rows, nodes, kept, mode > 0);
    else
        set_up_chosen(multigrid, &rows);
    stopwatch_switch(phase);
    return multigrid;
}

void multigrid_free(Multigrid *multigrid)
{
    if (multigrid->chosen) {
        petsc(PCDestroy(&multigrid->chosen));
        petsc(VecResetArray(multigrid->solution));
        petsc(VecDestroy(&multigrid->solution));
        petsc(VecDestroy(&multigrid->right));
    }
    cycle_free(&multigrid->cycle);
    free(multigrid->packed);
    free(multigrid);
}

void multigrid_apply(Multigrid *multigrid, const double *right, double *x, double *nodes)
{
    const char *phase = stopwatch_switch("multigrid-cycles");
    const Domain *domain = multigrid->domain;
    domain_pack(domain, right, multigrid->packed);
    for (int n = 0; n < multigrid->own_nodes; n++)
        multigrid->packed[domain->cells + n] = nodes[n];
    if (multigrid->chosen) {
        petsc(VecCopy(multigrid->solution, multigrid->right));
        petsc(PCApply(multigrid->chosen, multigrid->right, multigrid->solution));
    } else {
        cycle_apply(&multigrid->cycle, multigrid->packed);
    }
    domain_clear_ghosts(domain, x, 1);
    domain_unpack(domain, multigrid->packed, x);
    for (int n = 0; n < multigrid->own_nodes; n++)
        nodes[n] = multigrid->packed[domain->cells + n];
    stopwatch_switch(phase);
}
