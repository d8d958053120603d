#include "grid/coupled.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/team.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_ITERATIONS = 300 };

typedef struct {
    const Coupled *system;
    const double *tolerance;
    double *pivot; /* its inverse; 0 in the cells that are not this rank's */
    double *work;
} Solver;

static inline double off_diagonal(const Coupled *system, Cell cell, const double *x)
{
    const Contacts *contacts = system->contacts;
    double sum = 0;
    for (int k = contacts->first[cell]; k < contacts->first[cell + 1]; k++)
        sum += system->entry[k] * x[contacts->contact[k].beyond];
    return sum;
}

static void factorise(const Solver *solver)
{
    const Coupled *system = solver->system;
    const Contacts *contacts = system->contacts;
    for (const Cell *c = system->order; c < system->order + system->count; c++) {
        double pivot = system->diagonal[*c];
        for (int k = contacts->first[*c]; system->mirror && k < contacts->first[*c + 1]; k++)
            pivot -=
                system->entry[k] * system->mirror[k] * solver->pivot[contacts->contact[k].beyond];
        solver->pivot[*c] = 1 / greater(pivot, 1e-12 * system->diagonal[*c] + 1e-300);
    }
}

/* The cells that a sweep has yet to reach hold zeros, so it can sum whole rows. */
static void precondition(const Solver *solver, const double *right, double *x)
{
    const Coupled *system = solver->system;
    double *first = system->mirror ? solver->work : x;
    size_t bytes = system->domain->size * sizeof *x;
    memset(first, 0, bytes);
    for (const Cell *c = system->order; c < system->order + system->count; c++)
        first[*c] = (right[*c] - off_diagonal(system, *c, first)) * solver->pivot[*c];
    if (first == x)
        return;
    memset(x, 0, bytes);
    for (int i = system->count - 1; i >= 0; i--) {
        Cell c = system->order[i];
        x[c] = first[c] - off_diagonal(system, c, x) * solver->pivot[c];
    }
}

static void multiply(const Coupled *system, double *x, double *product)
{
    domain_exchange(system->domain, x, 1);
    for (const Cell *c = system->order; c < system->order + system->count; c++)
        product[*c] = system->diagonal[*c] * x[*c] + off_diagonal(system, *c, x);
    if (system->add_rest)
        system->add_rest(system->context, x, product);
}

/* Of fields that are 0 wherever no cell of this rank takes part. */
static double dot(const Domain *domain, const double *a, const double *b)
{
    double sum = 0;
    for (Cell c = domain->first; c < domain->end; c++)
        sum += a[c] * b[c];
    team_sum(&sum, 1);
    return sum;
}

/* Moves x along a direction, and returns whether the residual is then small enough. */
static bool move(const Solver *solver, double length, const double *direction, const double *image,
                 double *x, double *residual)
{
    const Coupled *system = solver->system;
    int64_t large = 0;
    for (const Cell *c = system->order; c < system->order + system->count; c++) {
        x[*c] += length * direction[*c];
        residual[*c] -= length * image[*c];
        large += !(fabs(residual[*c]) <= solver->tolerance[*c]);
    }
    return team_total(large) == 0;
}

/* A shadow that looks random avoids the breakdown that the first residual meets in pure transport.
 */
static void cast_shadow(const Coupled *system, double *shadow)
{
    for (const Cell *c = system->order; c < system->order + system->count; c++)
        shadow[*c] = hash_fraction((uint64_t)*c);
}

bool coupled_solve(const Coupled *system, const double *right, const double *tolerance, double *x)
{
    const Domain *domain = system->domain;
    int64_t size = domain->size;
    double *fields = domain_fields(domain, 8);
    Solver solver = {system, tolerance, fields, fields + size};
    double *residual = fields + 2 * size, *shadow = fields + 3 * size, *search = fields + 4 * size;
    double *direction = fields + 5 * size, *image = fields + 6 * size, *second = fields + 7 * size;
    multiply(system, x, image);
    for (const Cell *c = system->order; c < system->order + system->count; c++)
        residual[*c] = right[*c];
    bool done = move(&solver, 1, direction, image, x, residual);
    factorise(&solver);
    cast_shadow(system, shadow);
    double rho = 1, alpha = 0, omega = 1;
    for (int iteration = 0; iteration < MOST_ITERATIONS && !done; iteration++) {
        double before = rho;
        rho = dot(domain, shadow, residual);
        double beta = rho / before * alpha / omega;
        for (Cell c = domain->first; c < domain->end; c++)
            search[c] = residual[c] + beta * (search[c] - omega * image[c]);
        precondition(&solver, search, direction);
        multiply(system, direction, image);
        alpha = rho / dot(domain, shadow, image);
        if (!isfinite(alpha) || (done = move(&solver, alpha, direction, image, x, residual)))
            break;
        precondition(&solver, residual, direction);
        multiply(system, direction, second);
        omega = dot(domain, second, residual) / dot(domain, second, second);
        if (!isfinite(omega) || omega == 0)
            break;
        done = move(&solver, omega, direction, second, x, residual);
    }
    domain_exchange(domain, x, 1);
    free(fields);
    return done;
}
