#include "pressure/mode_multigrid.h"

#include "base/memory.h"
#include "base/stopwatch.h"
#include "base/team.h"
#include "solvers/hierarchy.h"
#include "solvers/petsc.h"

#include <lzma.h>
#include <petscksp.h>
#include <stdlib.h>
#include <string.h>

_Static_assert(sizeof(PetscInt) == sizeof(int), "rows are passed as they lie");

/* Active cells that follow each other in a field. */
typedef struct {
    Cell first;
    int count;
} Run;

struct Multigrid {
    const Domain *domain;
    Run *runs; /* ended by an empty one */
    int own_nodes;
    Cycle cycle;
    uint64_t checksum; /* of its matrix, if it is worth keeping; otherwise 0 */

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
    petsc(PCCreate(PETSC_COMM_WORLD, &multigrid->chosen));
    petsc(PCSetOperators(multigrid->chosen, matrix, matrix));
    petsc(PCSetFromOptions(multigrid->chosen));
    petsc(PCSetUp(multigrid->chosen));
    petsc(MatDestroy(&matrix));
}

static Run *runs_of(const Stencil *stencil)
{
    int64_t allocated = 0, count = 0;
    Run *runs = reserve(NULL, &allocated, 1, sizeof *runs);
    for (Walk w = walk_cells(stencil->domain); walk_next(&w);) {
        if (stencil->porosity[w.cell] == 0)
            continue;
        if (count == 0 || runs[count - 1].first + runs[count - 1].count != w.cell) {
            runs = reserve(runs, &allocated, count + 2, sizeof *runs);
            runs[count++] = (Run){w.cell, 0};
        }
        runs[count - 1].count++;
    }
    runs[count] = (Run){0};
    return runs;
}

static uint64_t checksum_of(const Stencil *stencil, const WellCoupling *couplings, int64_t count)
{
    const Domain *domain = stencil->domain;
    uint64_t sum = lzma_crc64((const uint8_t *)stencil->diagonal, domain->size * sizeof(double), 0);
    for (int family = 0; family < FAMILIES; family++)
        if (stencil->coupling[family])
            sum = lzma_crc64((const uint8_t *)stencil->coupling[family],
                             domain_places(domain, family) * sizeof(double), sum);
    return hash_bytes(sum, couplings, count * sizeof *couplings) | 1;
}

/* Collective. Returns the cache's spare one if it has this checksum, and otherwise frees it. */
static Multigrid *take_spare(HierarchyCache *cache, uint64_t checksum)
{
    Multigrid *spare = cache->spare;
    cache->spare = NULL;
    if (spare && team_total(spare->checksum != checksum) == 0)
        return spare;
    multigrid_free(spare);
    return NULL;
}

Multigrid *multigrid_create(HierarchyCache *cache, const Scheme *scheme, int mode,
                            const Stencil *stencil, const WellCoupling *well_couplings,
                            int64_t well_coupling_count)
{
    const char *phase = stopwatch_switch("multigrid-set-up");
    const Coarsening *kept = user_has_chosen() ? NULL : cached_coarsening(cache, scheme, mode);
    uint64_t checksum = kept && mode == 0 && !scheme->coeffs->storage
                            ? checksum_of(stencil, well_couplings, well_coupling_count)
                            : 0;
    Multigrid *multigrid = take_spare(cache, checksum);
    if (!multigrid) {
        int nodes = mode == 0 ? scheme->state->model.well_count : 0;
        Rows rows = rows_create(stencil, well_couplings, well_coupling_count, nodes);
        multigrid = allocate(1, sizeof *multigrid);
        multigrid->runs = runs_of(stencil);
        multigrid->own_nodes = team_rank() == 0 ? nodes : 0;
        multigrid->checksum = checksum;
        if (kept)
            multigrid->cycle = hierarchy_build(&rows, nodes, kept, row_kind_of(mode));
        else
            set_up_chosen(multigrid, &rows);
    }
    multigrid->domain = stencil->domain;
    stopwatch_switch(phase);
    return multigrid;
}

void multigrid_release(Multigrid *multigrid, HierarchyCache *cache)
{
    if (multigrid && multigrid->checksum != 0) {
        multigrid_free(cache->spare);
        cache->spare = multigrid;
    } else {
        multigrid_free(multigrid);
    }
}

void multigrid_free(Multigrid *multigrid)
{
    if (!multigrid)
        return;
    if (multigrid->chosen) {
        petsc(PCDestroy(&multigrid->chosen));
        petsc(VecDestroy(&multigrid->solution));
        petsc(VecDestroy(&multigrid->right));
    }
    cycle_free(&multigrid->cycle);
    free(multigrid->runs);
    free(multigrid);
}

/* Only our own cycle works on scaled rows. */
static void copy_scaled(const Cycle *cycle, int row, int count, const double *from,
                        double *restrict to)
{
    for (int i = 0; i < count; i++)
        to[i] = cycle->scale ? cycle->scale[row + i] * from[i] : from[i];
}

static void pack(const Multigrid *multigrid, const double *field, const double *nodes, double *rows)
{
    int row = 0;
    for (const Run *run = multigrid->runs; run->count > 0; row += run++->count)
        copy_scaled(&multigrid->cycle, row, run->count, field + run->first, rows + row);
    copy_scaled(&multigrid->cycle, row, multigrid->own_nodes, nodes, rows + row);
}

static void unpack(const Multigrid *multigrid, const double *rows, double *field, double *nodes)
{
    int row = 0;
    Cell next = 0;
    for (const Run *run = multigrid->runs; run->count > 0; row += run++->count) {
        memset(field + next, 0, (run->first - next) * sizeof *field);
        copy_scaled(&multigrid->cycle, row, run->count, rows + row, field + run->first);
        next = run->first + run->count;
    }
    memset(field + next, 0, (multigrid->domain->size - next) * sizeof *field);
    copy_scaled(&multigrid->cycle, row, multigrid->own_nodes, rows + row, nodes);
}

static void apply_chosen(const Multigrid *multigrid, const double *right, double *x, double *nodes)
{
    double *rows;
    petsc(VecGetArray(multigrid->right, &rows));
    pack(multigrid, right, nodes, rows);
    petsc(VecRestoreArray(multigrid->right, &rows));
    petsc(PCApply(multigrid->chosen, multigrid->right, multigrid->solution));
    petsc(VecGetArray(multigrid->solution, &rows));
    unpack(multigrid, rows, x, nodes);
    petsc(VecRestoreArray(multigrid->solution, &rows));
}

void multigrid_apply(Multigrid *multigrid, const double *right, double *x, double *nodes)
{
    const char *phase = stopwatch_switch("multigrid-cycles");
    if (multigrid->chosen) {
        apply_chosen(multigrid, right, x, nodes);
    } else {
        pack(multigrid, right, nodes, multigrid->cycle.levels->right);
        cycle_apply(&multigrid->cycle);
        unpack(multigrid, multigrid->cycle.levels->x, x, nodes);
    }
    stopwatch_switch(phase);
}
