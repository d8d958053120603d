#include "solvers/boomer.h"

#include "base/memory.h"
#include "base/team.h"

#include <strings.h> /* hypre's headers call ffs() without it */

#include <HYPRE.h>
#include <_hypre_parcsr_ls.h>
#include <stdlib.h>

_Static_assert(sizeof(HYPRE_BigInt) == sizeof(int), "rows are passed as they lie");

enum { PMIS = 8, EXTENDED_PLUS_I = 6 };

static void hypre(HYPRE_Int status)
{
    if (status != 0)
        fail("hypre stopped with error %d while setting up multigrid", (int)status);
}

static HYPRE_IJMatrix assemble(const Rows *rows)
{
    HYPRE_IJMatrix matrix;
    int last = rows->first + rows->count - 1;
    int *own = allocate(3 * (int64_t)rows->count, sizeof *own);
    int *foreign = own + rows->count, *number = foreign + rows->count;
    for (int i = 0, k = 0; i < rows->count; i++) {
        for (int end = k + rows->length[i]; k < end; k++)
            own[i] += rows->column[k] >= rows->first && rows->column[k] <= last;
        foreign[i] = rows->length[i] - own[i];
        number[i] = rows->first + i;
    }
    hypre(HYPRE_IJMatrixCreate(MPI_COMM_WORLD, rows->first, last, rows->first, last, &matrix));
    hypre(HYPRE_IJMatrixSetObjectType(matrix, HYPRE_PARCSR));
    hypre(HYPRE_IJMatrixSetDiagOffdSizes(matrix, own, foreign));
    hypre(HYPRE_IJMatrixInitialize(matrix));
    hypre(HYPRE_IJMatrixSetValues(matrix, rows->count, rows->length, number, rows->column,
                                  rows->value));
    hypre(HYPRE_IJMatrixAssemble(matrix));
    free(own);

    return matrix;
}

/* A warm start needs few cycles, so the settings favour a quick set-up over a strong cycle. */
static HYPRE_Solver set_up(hypre_ParCSRMatrix *matrix, RowKind kind, int fewest)
{
    HYPRE_Solver solver;
    hypre(HYPRE_BoomerAMGCreate(&solver));
    hypre(HYPRE_BoomerAMGSetCoarsenType(solver, PMIS));
    hypre(HYPRE_BoomerAMGSetInterpType(solver, EXTENDED_PLUS_I));
    hypre(HYPRE_BoomerAMGSetPMaxElmts(solver, kind == ROWS_OF_SLOPES ? 2 : MOST_WEIGHTS));
    hypre(HYPRE_BoomerAMGSetStrongThreshold(solver, kind == ROWS_OF_NODES ? 0.65 : 0.5));
    hypre(HYPRE_BoomerAMGSetMaxRowSum(solver, kind == ROWS_OF_SLOPES ? 0.2 : 0.9));
    hypre(HYPRE_BoomerAMGSetMaxCoarseSize(solver, fewest));
    hypre(HYPRE_BoomerAMGSetModuleRAP2(solver, 1)); /* the default product is slow on ranks */
    hypre(HYPRE_BoomerAMGSetRelaxType(solver, 0));  /* hypre's own smoothers need no set-up then */
    hypre(HYPRE_BoomerAMGSetCycleRelaxType(solver, 0, 3));
    hypre_ParVector *vector =
        hypre_ParVectorCreate(MPI_COMM_WORLD, hypre_ParCSRMatrixGlobalNumRows(matrix),
                              hypre_ParCSRMatrixRowStarts(matrix));
    hypre(hypre_ParVectorInitialize(vector));
    hypre(HYPRE_BoomerAMGSetup(solver, matrix, vector, vector));
    hypre(hypre_ParVectorDestroy(vector));
    return solver;
}

/* Rows without weights point at so many different columns, so that no store waits for the last. */
enum { SCATTERED = 64 };

static int add_sources(InterpolationRow *weights, int count, const hypre_CSRMatrix *block, int row,
                       const int *numbers, int first)
{
    if (block->num_cols == 0)
        return count;
    for (int k = block->i[row]; k < block->i[row + 1] && count < MOST_WEIGHTS; k++) {
        weights->column[count] = numbers ? numbers[block->j[k]] : first + block->j[k];
        weights->weight[count] = (float)block->data[k];
        count += weights->weight[count] != 0;
    }
    return count;
}

/* hypre has no public way to an interpolation. */
static Interpolation take_interpolation(const hypre_ParCSRMatrix *matrix)
{
    const hypre_CSRMatrix *own = hypre_ParCSRMatrixDiag(matrix);
    Interpolation level = {.weights = allocate(own->num_rows, sizeof(InterpolationRow)),
                           .first = hypre_ParCSRMatrixFirstColDiag(matrix),
                           .count = own->num_cols};
    for (int i = 0; i < own->num_rows; i++) {
        InterpolationRow *weights = &level.weights[i];
        int count = add_sources(weights, 0, own, i, NULL, level.first);
        count = add_sources(weights, count, hypre_ParCSRMatrixOffd(matrix), i,
                            hypre_ParCSRMatrixColMapOffd(matrix), 0);
        int any = level.count > 0 ? level.first + i % level.count % SCATTERED : 0;
        for (int k = count; k < MOST_WEIGHTS; k++)
            weights->column[k] = count > 0 ? weights->column[0] : any;
    }
    return level;
}

Coarsening boomer_coarsen(const Rows *rows, RowKind kind, int fewest)
{
    static bool started;
    if (team_total(rows->count) <= fewest)
        return (Coarsening){0};
    if (!started)
        hypre(HYPRE_Init());
    started = true;
    HYPRE_IJMatrix assembled = assemble(rows);
    hypre_ParCSRMatrix *matrix;
    hypre(HYPRE_IJMatrixGetObject(assembled, (void **)&matrix));
    HYPRE_Solver solver = set_up(matrix, kind, fewest);
    const hypre_ParAMGData *amg = (const hypre_ParAMGData *)solver;
    Coarsening coarsening = {.count = hypre_ParAMGDataNumLevels(amg) - 1};
    coarsening.level = allocate(coarsening.count, sizeof(Interpolation));
    for (int l = 0; l < coarsening.count; l++)
        coarsening.level[l] = take_interpolation(hypre_ParAMGDataPArray(amg)[l]);
    hypre(HYPRE_BoomerAMGDestroy(solver));
    hypre(HYPRE_IJMatrixDestroy(assembled));
    return coarsening;
}

void coarsening_free(Coarsening *coarsening)
{
    for (int l = 0; l < coarsening->count; l++)
        free(coarsening->level[l].weights);
    free(coarsening->level);
}
