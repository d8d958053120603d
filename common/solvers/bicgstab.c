/* The system is first packed: its rows in their order, with only the entries that are not 0. */
#include "solvers/bicgstab.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/team.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_ITERATIONS = 300 };

typedef struct {
    int *first, *column;
    double *value;
} Triangle;

typedef struct {
    const UpwindSystem *system;
    int count;
    Triangle lower, upper;
    Triangle border; /* its columns are ghosts */
    double *diagonal, *tolerance;
    double *pivot; /* its inverse */
    double *field; /* room for two, for the work that needs fields */
} Solver;

static Triangle triangle_create(int rows, int entries)
{
    return (Triangle){allocate(rows + (int64_t)1, sizeof(int)),
                      allocate_unset(entries, sizeof(int)),
                      allocate_unset(entries, sizeof(double))};
}

static void triangle_free(Triangle *triangle)
{
    free(triangle->first);
    free(triangle->column);
    free(triangle->value);
}

static inline double row_times(const Triangle *triangle, int row, const double *x)
{
    double sum = 0;
    for (int k = triangle->first[row]; k < triangle->first[row + 1]; k++)
        sum += triangle->value[k] * x[triangle->column[k]];
    return sum;
}

/* `row_of` counts from 1, and is 0 for a cell that is not in the order. */
static void pack_row(Solver *solver, int row, const int *row_of)
{
    const UpwindSystem *system = solver->system;
    Cell cell = system->order[row];
    Triangle *triangles[] = {&solver->lower, &solver->upper, &solver->border};
    for (int t = 0; t < COUNT_OF(triangles); t++)
        triangles[t]->first[row + 1] = triangles[t]->first[row];
    double pivot = solver->diagonal[row] = system->diagonal[cell];
    for (int k = system->adjacency->first[cell]; k < system->adjacency->first[cell + 1]; k++) {
        Cell beyond = system->adjacency->neighbour[k].beyond;
        int column = row_of[beyond] - 1;
        if (system->entry[k] == 0 || (column < 0 && team_size() == 1))
            continue;
        Triangle *triangle = column < 0     ? &solver->border
                             : column < row ? &solver->lower
                                            : &solver->upper;
        triangle->column[triangle->first[row + 1]] = column < 0 ? beyond : column;
        triangle->value[triangle->first[row + 1]++] = system->entry[k];
        if (triangle == &solver->lower && system->mirror)
            pivot -= system->entry[k] * system->mirror[k] * solver->pivot[column];
    }
    solver->pivot[row] = 1 / greater(pivot, 1e-12 * solver->diagonal[row] + 1e-300);
}

static Solver pack(const UpwindSystem *system, const double *tolerance)
{
    int count = system->count, entries = 0;
    int *row_of = allocate(system->domain->size, sizeof *row_of);
    for (int i = 0; i < count; i++) {
        row_of[system->order[i]] = i + 1;
        entries += system->adjacency->first[system->order[i] + 1] -
                   system->adjacency->first[system->order[i]];
    }
    Solver solver = {system,
                     count,
                     triangle_create(count, entries / 2),
                     triangle_create(count, entries / 2),
                     triangle_create(count, team_size() > 1 ? entries : 0),
                     .diagonal = allocate(3 * (int64_t)count, sizeof(double))};
    solver.tolerance = solver.diagonal + count;
    solver.pivot = solver.tolerance + count;
    if (team_size() > 1 || system->add_rest)
        solver.field = domain_fields(system->domain, 2);
    for (int i = 0; i < count; i++) {
        pack_row(&solver, i, row_of);
        solver.tolerance[i] = tolerance[system->order[i]];
    }
    free(row_of);
    return solver;
}

static void precondition(const Solver *solver, const double *right, double *x)
{
    for (int i = 0; i < solver->count; i++)
        x[i] = (right[i] - row_times(&solver->lower, i, x)) * solver->pivot[i];
    for (int i = solver->count - 1; i >= 0; i--)
        x[i] -= row_times(&solver->upper, i, x) * solver->pivot[i];
}

static void multiply(const Solver *solver, const double *x, double *product)
{
    const UpwindSystem *system = solver->system;
    for (int i = 0; i < solver->count; i++)
        product[i] = solver->diagonal[i] * x[i] + row_times(&solver->lower, i, x) +
                     row_times(&solver->upper, i, x);
    if (!solver->field)
        return;
    double *rest = solver->field + system->domain->size;
    for (int i = 0; i < solver->count; i++) {
        solver->field[system->order[i]] = x[i];
        rest[system->order[i]] = 0;
    }
    domain_exchange(system->domain, solver->field, 1);
    if (system->add_rest)
        system->add_rest(system->context, solver->field, rest);
    for (int i = 0; i < solver->count; i++)
        product[i] += rest[system->order[i]] + row_times(&solver->border, i, solver->field);
}

static double dot(const Solver *solver, const double *a, const double *b)
{
    double sum = 0;
    for (int i = 0; i < solver->count; i++)
        sum += a[i] * b[i];
    team_sum(&sum, 1);
    return sum;
}

/* Moves x along a direction, and returns whether the residual is then small enough. */
static bool move(const Solver *solver, double length, const double *direction, const double *image,
                 double *x, double *residual)
{
    int64_t large = 0;
    for (int i = 0; i < solver->count; i++) {
        x[i] += length * direction[i];
        residual[i] -= length * image[i];
        large += !(fabs(residual[i]) <= solver->tolerance[i]);
    }
    return team_total(large) == 0;
}

/* `residual` starts as the right-hand side. A shadow that looks random avoids the breakdown that
 * the first residual meets in pure transport. It must differ between the ranks too, or a residual
 * that only passes from one to the next would cancel in it. */
static bool iterate(const Solver *solver, double *x, double *residual)
{
    int64_t count = solver->count;
    double *shadow = allocate(5 * count, sizeof *shadow), *search = shadow + count;
    double *direction = search + count, *image = direction + count, *second = image + count;
    multiply(solver, x, image);
    bool done = move(solver, 1, direction, image, x, residual);
    for (int i = 0; i < count; i++)
        shadow[i] = hash_fraction((uint64_t)team_rank() << 32 | (uint64_t)i);
    double rho = 1, alpha = 0, omega = 1;
    for (int iteration = 0; iteration < MOST_ITERATIONS && !done; iteration++) {
        double before = rho;
        rho = dot(solver, shadow, residual);
        double beta = rho / before * alpha / omega;
        for (int i = 0; i < count; i++)
            search[i] = residual[i] + beta * (search[i] - omega * image[i]);
        precondition(solver, search, direction);
        multiply(solver, direction, image);
        alpha = rho / dot(solver, shadow, image);
        if (!isfinite(alpha) || (done = move(solver, alpha, direction, image, x, residual)))
            break;
        precondition(solver, residual, direction);
        multiply(solver, direction, second);
        omega = dot(solver, second, residual) / dot(solver, second, second);
        if (!isfinite(omega) || omega == 0)
            break;
        done = move(solver, omega, direction, second, x, residual);
    }
    free(shadow);
    return done;
}

bool bicgstab_solve(const UpwindSystem *system, const double *right, const double *tolerance,
                    double *x)
{
    Solver solver = pack(system, tolerance);
    double *packed = allocate(2 * (int64_t)solver.count, sizeof *packed),
           *residual = packed + solver.count;
    for (int i = 0; i < solver.count; i++) {
        packed[i] = x[system->order[i]];
        residual[i] = right[system->order[i]];
    }
    bool converged = iterate(&solver, packed, residual);
    for (int i = 0; i < solver.count; i++)
        x[system->order[i]] = packed[i];
    domain_exchange(system->domain, x, 1);
    free(packed);
    free(solver.field);
    free(solver.diagonal);
    triangle_free(&solver.lower);
    triangle_free(&solver.upper);
    triangle_free(&solver.border);
    return converged;
}
