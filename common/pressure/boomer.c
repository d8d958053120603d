#include "pressure/boomer.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/team.h"

#include <HYPRE.h>
#include <_hypre_parcsr_ls.h>
#include <math.h>
#include <stdlib.h>

_Static_assert(sizeof(HYPRE_BigInt) == sizeof(int), "rows are passed as they lie");

enum { PMIS = 8, EXTENDED_PLUS_I = 6, DIRECT_ROWS = 40, SPARE = 64 };

/* Coarse levels fill with small entries. Those below this share of both diagonals are moved onto
 * the diagonals, which keeps the row sums and so the smooth modes. */
static const double SMALL_ENTRY = 0.005;

static void hypre(HYPRE_Int status)
{
    if (status != 0)
        fail("hypre stopped with error %d while setting up multigrid", (int)status);
}

static HYPRE_IJMatrix assemble(Rows *rows)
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
    rows_free(rows);
    return matrix;
}

/* A warm start needs few cycles, so the settings favour a quick set-up over a strong cycle. */
static HYPRE_Solver set_up(hypre_ParCSRMatrix *matrix, bool dominant)
{
    HYPRE_Solver solver;
    hypre(HYPRE_BoomerAMGCreate(&solver));
    hypre(HYPRE_BoomerAMGSetCoarsenType(solver, PMIS));
    hypre(HYPRE_BoomerAMGSetInterpType(solver, EXTENDED_PLUS_I));
    hypre(HYPRE_BoomerAMGSetPMaxElmts(solver, dominant ? 2 : 3));
    hypre(HYPRE_BoomerAMGSetStrongThreshold(solver, 0.5));
    hypre(HYPRE_BoomerAMGSetMaxRowSum(solver, dominant ? 0.2 : 0.9));
    hypre(HYPRE_BoomerAMGSetMaxCoarseSize(solver, DIRECT_ROWS));
    hypre(HYPRE_BoomerAMGSetRelaxType(solver, 0)); /* hypre's own smoothers need no set-up then */
    hypre(HYPRE_BoomerAMGSetCycleRelaxType(solver, 0, 3));
    hypre_ParVector *vector =
        hypre_ParVectorCreate(MPI_COMM_WORLD, hypre_ParCSRMatrixGlobalNumRows(matrix),
                              hypre_ParCSRMatrixRowStarts(matrix));
    hypre(hypre_ParVectorInitialize(vector));
    hypre(HYPRE_BoomerAMGSetup(solver, matrix, vector, vector));
    hypre(hypre_ParVectorDestroy(vector));
    return solver;
}

/* The entries in other ranks' columns, times the scales of their rows and columns. */
static Border take_border(hypre_ParCSRMatrix *matrix, const double *row_scale,
                          const double *column_scale)
{
    if (!hypre_ParCSRMatrixCommPkg(matrix))
        hypre(hypre_MatvecCommPkgCreate(matrix));
    const hypre_ParCSRCommPkg *plan = hypre_ParCSRMatrixCommPkg(matrix);
    const hypre_CSRMatrix *block = hypre_ParCSRMatrixOffd(matrix);
    Border border = {.ghosts = block->num_cols,
                     .count = block->num_cols > 0 ? block->i[block->num_rows] : 0,
                     .sent = allocate(team_size(), sizeof(int64_t)),
                     .received = allocate(team_size(), sizeof(int64_t))};
    for (int p = 0; p < plan->num_recvs; p++)
        border.received[plan->recv_procs[p]] =
            plan->recv_vec_starts[p + 1] - plan->recv_vec_starts[p];
    border.shared =
        allocate(plan->num_sends ? plan->send_map_starts[plan->num_sends] : 0, sizeof(int));
    for (int rank = 0; rank < team_size(); rank++)
        for (int p = 0; p < plan->num_sends; p++)
            for (int k = plan->send_map_starts[p];
                 plan->send_procs[p] == rank && k < plan->send_map_starts[p + 1]; k++) {
                border.shared[border.shared_count++] = plan->send_map_elmts[k];
                border.sent[rank]++;
            }
    border.outgoing = allocate(border.shared_count, sizeof(double));
    border.ghost = allocate(border.ghosts, sizeof(double));
    border.row = allocate(border.count, sizeof(int));
    border.entry = allocate(border.count, sizeof(Entry));
    border_fetch(&border, column_scale);
    for (int i = 0; i < block->num_rows && border.count > 0; i++)
        for (int k = block->i[i]; k < block->i[i + 1]; k++) {
            border.row[k] = i;
            border.entry[k] = (Entry){
                block->j[k], (float)(block->data[k] * (row_scale[i] * border.ghost[block->j[k]]))};
        }
    return border;
}

static int padded(int length)
{
    return (length + GROUP - 1) / GROUP * GROUP;
}

/* Zero entries point at spare places after the vector, a different one each, so that adding them
 * makes no row wait for another. */
static void pad_row(Sparse *matrix, int row, Entry *next, int columns)
{
    for (; next < matrix->entry + matrix->start[row + 1]; next++)
        *next = (Entry){columns + (int)((next - matrix->entry) % SPARE), 0};
}

/* hypre keeps each row's diagonal first. */
static bool is_small(const hypre_CSRMatrix *a, int row, int k, double share)
{
    return fabs(a->data[k]) < share * lesser(a->data[a->i[row]], a->data[a->i[a->j[k]]]);
}

/* Sets a tier's lower triangle, and returns its scale. */
static double *take_lower(Tier *tier, const hypre_CSRMatrix *a, double share)
{
    double *scale = allocate(tier->rows, sizeof *scale);
    int *start = tier->lower.start = allocate(tier->rows + 1, sizeof(int));
    for (int i = 0; i < tier->rows; i++) {
        scale[i] += a->data[a->i[i]];
        start[i + 1] = start[i];
        for (int k = a->i[i] + 1; k < a->i[i + 1]; k++)
            if (a->j[k] < i && is_small(a, i, k, share)) {
                scale[i] += a->data[k];
                scale[a->j[k]] += a->data[k];
            } else {
                start[i + 1] += a->j[k] < i;
            }
        start[i + 1] = padded(start[i + 1]);
    }
    for (int i = 0; i < tier->rows; i++)
        scale[i] = 1 / sqrt(greater(scale[i], 0.25 * a->data[a->i[i]]));
    tier->lower.entry = allocate(start[tier->rows], sizeof(Entry));
    for (int i = 0; i < tier->rows; i++) {
        Entry *next = tier->lower.entry + start[i];
        for (int k = a->i[i] + 1; k < a->i[i + 1]; k++)
            if (a->j[k] < i && !is_small(a, i, k, share))
                *next++ = (Entry){a->j[k], (float)(a->data[k] * scale[i] * scale[a->j[k]])};
        pad_row(&tier->lower, i, next, tier->rows);
    }
    return scale;
}

/* The ranks sweep at the same time, which converges only if each diagonal outweighs its border. */
static void damp_border(Tier *tier)
{
    tier->damping = allocate(tier->rows, sizeof(float));
    for (int k = 0; k < tier->border.count; k++)
        tier->damping[tier->border.row[k]] += 0.5F * fabsf(tier->border.entry[k].value);
    for (int i = 0; i < tier->rows; i++)
        tier->damping[i] = tier->damping[i] > 1.0F / 3 ? tier->damping[i] : 0;
}

static void take_interpolation(Tier *tier, hypre_ParCSRMatrix *matrix, double *scale,
                               const double *scale_below)
{
    const hypre_CSRMatrix *p = hypre_ParCSRMatrixDiag(matrix);
    Sparse *sparse = &tier->from_below;
    sparse->start = allocate(tier->rows + 1, sizeof(int));
    for (int i = 0; i < tier->rows; i++)
        sparse->start[i + 1] = sparse->start[i] + padded(p->i[i + 1] - p->i[i]);
    sparse->entry = allocate(sparse->start[tier->rows], sizeof(Entry));
    double *inverse = allocate(tier->rows, sizeof *inverse);
    for (int i = 0; i < tier->rows; i++) {
        Entry *next = sparse->entry + sparse->start[i];
        inverse[i] = 1 / scale[i];
        for (int k = p->i[i]; k < p->i[i + 1]; k++)
            *next++ = (Entry){p->j[k], (float)(p->data[k] * inverse[i] * scale_below[p->j[k]])};
        pad_row(sparse, i, next, tier[1].rows);
    }
    tier->border_below = take_border(matrix, inverse, scale_below);
    free(inverse);
}

/* Gauss-Jordan in place, from hypre's entries, whose double precision a nearly singular matrix
 * needs. A direction that rounding has left no stiffness is dropped. */
static double *invert_last(hypre_ParCSRMatrix *matrix, const double *scale, int64_t n, int first)
{
    const hypre_CSRMatrix *own = hypre_ParCSRMatrixDiag(matrix),
                          *other = hypre_ParCSRMatrixOffd(matrix);
    double *a = allocate(n * n, sizeof *a);
    for (int i = 0; i < own->num_rows; i++) {
        for (int k = own->i[i]; k < own->i[i + 1]; k++)
            a[(first + i) * n + first + own->j[k]] = own->data[k];
        for (int k = other->num_cols > 0 ? other->i[i] : 0;
             other->num_cols > 0 && k < other->i[i + 1]; k++)
            a[(first + i) * n + hypre_ParCSRMatrixColMapOffd(matrix)[other->j[k]]] = other->data[k];
    }
    team_sum(a, n * n);
    int64_t count = own->num_rows;
    double *scales = team_gather(scale, &count, sizeof *scales);
    for (int64_t i = 0; i < n * n; i++)
        a[i] *= scales[i / n] * scales[i % n];
    free(scales);
    for (int64_t k = 0; k < n; k++) {
        double inverse = a[k * n + k] > 1e-15 ? 1 / a[k * n + k] : 0;
        a[k * n + k] = 1;
        for (int64_t j = 0; j < n; j++)
            a[k * n + j] *= inverse;
        for (int64_t i = 0; i < n; i++) {
            double factor = i == k ? 0 : a[i * n + k];
            a[i * n + k] -= factor;
            for (int64_t j = 0; j < n; j++)
                a[i * n + j] -= factor * a[k * n + j];
        }
    }
    return a;
}

static Cycle take_levels(hypre_ParAMGData *amg)
{
    Cycle cycle = {.count = hypre_ParAMGDataNumLevels(amg)};
    cycle.tiers = allocate(cycle.count, sizeof(Tier));
    for (int level = cycle.count - 1; level >= 0; level--) {
        hypre_ParCSRMatrix *matrix = hypre_ParAMGDataAArray(amg)[level];
        Tier *tier = &cycle.tiers[level];
        int64_t rows = tier->rows = hypre_ParCSRMatrixDiag(matrix)->num_rows;
        double *scale =
            take_lower(tier, hypre_ParCSRMatrixDiag(matrix), level > 0 ? SMALL_ENTRY : 0);
        tier->border = take_border(matrix, scale, scale);
        damp_border(tier);
        tier->right = allocate(3 * (rows + SPARE), sizeof(double));
        tier->x = tier->right + rows + SPARE;
        tier->work = tier->x + rows + SPARE;
        if (level + 1 < cycle.count) {
            take_interpolation(tier, hypre_ParAMGDataPArray(amg)[level], scale, cycle.scale);
        } else if (hypre_ParCSRMatrixGlobalNumRows(matrix) <= DIRECT_ROWS) {
            cycle.last_first = (int)team_before(rows);
            cycle.inverse = invert_last(matrix, scale, team_total(rows), cycle.last_first);
        }
        free(cycle.scale);
        cycle.scale = scale;
    }
    return cycle;
}

Cycle boomer_cycle(Rows *rows, bool dominant)
{
    static bool started;
    if (!started)
        hypre(HYPRE_Init());
    started = true;
    HYPRE_IJMatrix assembled = assemble(rows);
    hypre_ParCSRMatrix *matrix;
    hypre(HYPRE_IJMatrixGetObject(assembled, (void **)&matrix));
    HYPRE_Solver solver = set_up(matrix, dominant);
    Cycle cycle = take_levels((hypre_ParAMGData *)solver);
    hypre(HYPRE_BoomerAMGDestroy(solver));
    hypre(HYPRE_IJMatrixDestroy(assembled));
    return cycle;
}
