/* A face with the resistance r, lift R and weight W passes F, where (r + R) F = drop + W. With the
 * revised r' and W' it would pass F + dF, where r' (F + dF) + R dF = drop + d(drop) + W'. So
 *
 *     (r' + R) dF = d(drop) + (r - r' + R) F + W' - W,
 *
 * and d(drop) follows from div dF = 0. A perforation is such a face without a lift. */
#include "pressure/response.h"

#include "base/memory.h"
#include "base/team.h"
#include "pressure/system.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_SWITCHES = 4 };

typedef struct {
    const Solved *solved;
    Scheme scheme;  /* of the revised medium */
    Wells wells;    /* their rates are the changed ones */
    double *pushed; /* for each perforation, its change at the old pressures */
    double energy;  /* that the flow dissipates */
    Response response;
} Problem;

static double both_sides(const double *field, Cell face, int stride)
{
    return field ? field[face - stride] + field[face] : 0;
}

/* Sets each face's change at the old pressures. */
static void push_faces(Problem *problem, const Scheme *old, int a)
{
    const Scheme *new = &problem->scheme;
    const double *flux = problem->solved->flux[a];
    double *change = problem->response.flux[a] = domain_fields(old->domain, 1);
    int stride = old->domain->stride[a];
    for (Walk w = walk_faces(old->domain, a); walk_next(&w);) {
        Cell f = w.cell;
        double before = old->transmissibility[a][f], after = new->transmissibility[a][f];
        if (before == 0)
            continue;
        double weight = both_sides(new->fall[a], f, stride) - both_sides(old->fall[a], f, stride);
        double lift = 0.5 * both_sides(old->medium->lift[a], f, stride);
        change[f] = (after / before - 1) * flux[f] + after * (lift * flux[f] + weight);
        problem->energy += flux[f] * flux[f] / before;
    }
}

static int64_t place_of(const Problem *problem, const Perforation *p)
{
    return (int64_t)p->well * problem->scheme.state->model.grid.n[Z] + p->layer;
}

static void push_perforations(Problem *problem)
{
    const Solved *solved = problem->solved;
    const Medium *old = solved->medium, *new = problem->scheme.medium;
    Wells *wells = &problem->wells;
    problem->pushed = allocate(wells->count, sizeof(double));
    wells_weigh(wells, solved->state, old->saturation);
    for (int64_t i = 0; i < wells->count; i++)
        problem->pushed[i] = wells->perforations[i].head;
    wells_weigh(wells, solved->state, new->saturation);
    for (int64_t i = 0; i < wells->count; i++) {
        const Perforation *p = &wells->perforations[i];
        double rate = wells->layer_rate[place_of(problem, p)];
        double before = p->index * old->mobility[p->cell],
               after = p->index * new->mobility[p->cell];
        problem->pushed[i] = (after / before - 1) * rate + after * (p->head - problem->pushed[i]);
        problem->energy += rate * rate / before;
    }
}

/* Sets the layers' changes and the wells' rates and pressures, for a vector `x` of changes. */
static void apply_to_wells(Problem *problem, const double *x)
{
    const Wells *old = problem->solved->wells;
    const Model *model = &problem->scheme.state->model;
    Wells *wells = &problem->wells;
    int64_t layers = model->grid.n[Z], places = model->well_count * layers;
    double *change = problem->response.layer_rate;
    for (int w = 0; w < model->well_count; w++) {
        wells->rate[w] = 0;
        if (wells_is_free(wells, w))
            wells->pressure[w] = old->pressure[w] + x[problem->scheme.domain->size + w];
    }
    for (int64_t i = 0; i < places; i++)
        change[i] = 0;
    for (int64_t i = 0; i < wells->count; i++) {
        const Perforation *p = &wells->perforations[i];
        double rise = wells->pressure[p->well] - old->pressure[p->well] - x[p->cell];
        change[place_of(problem, p)] =
            problem->pushed[i] + p->index * problem->scheme.medium->mobility[p->cell] * rise;
    }
    team_sum(change, places);
    for (int64_t i = 0; i < places; i++)
        wells->rate[i / layers] += old->layer_rate[i] + change[i];
}

/* What each cell gains, and each free well lacks, at the old pressures. */
static double *imbalance_of(Problem *problem, int64_t size)
{
    const Domain *domain = problem->scheme.domain;
    const Model *model = &problem->scheme.state->model;
    const Wells *wells = &problem->wells, *old = problem->solved->wells;
    double *right = allocate(size, sizeof *right);
    apply_to_wells(problem, right);
    for (int a = 0; a < AXES; a++) {
        const double *change = problem->response.flux[a];
        for (Cell c = domain->first; change && c < domain->end; c++)
            right[c] += change[c] - change[c + domain->stride[a]];
    }
    for (const Perforation *p = wells->perforations; p < wells->perforations + wells->count; p++)
        right[p->cell] += problem->response.layer_rate[place_of(problem, p)];
    domain_clear_ghosts(domain, right, 1);
    for (int w = 0; w < model->well_count && team_rank() == 0; w++) {
        double kept = 0; /* a well that stays in its mode keeps the rate that it had */
        for (int64_t k = 0, layers = model->grid.n[Z]; k < layers; k++)
            kept += old->layer_rate[w * layers + k];
        double target = wells->mode[w] == old->mode[w] ? kept : wells_target(wells, model, w);
        right[domain->size + w] = wells_is_free(wells, w) ? target - wells->rate[w] : 0;
    }
    return right;
}

/* The change of the pressures under the wells' present modes, as a vector of the system. */
static double *solve_once(Problem *problem, const Scheme *old, Multigrid *levels, double accuracy)
{
    const Scheme *scheme = &problem->scheme;
    Regions regions =
        regions_find(scheme->state, scheme->faces, scheme->face_count, &problem->wells);
    if (!levels) {
        System system = system_create(old);
        system_connect(&system, &problem->wells, &regions, NULL);
        levels = system_release_levels(&system);
        system_free(&system);
    }
    System system = system_create(scheme);
    system_connect(&system, &problem->wells, &regions, levels);
    Krylov krylov = system_two_point(&system);
    krylov.prefix = "response_";
    krylov.energy_norm = true;
    krylov.relative = 1e-2 * accuracy;
    krylov.absolute = accuracy * sqrt(problem->energy);
    double *right = imbalance_of(problem, krylov.size), *x = allocate(krylov.size, sizeof *x);
    krylov_solve(&krylov, right, x); /* one that falls short leaves the response too large */
    team_broadcast(x + scheme->domain->size, scheme->state->model.well_count * sizeof *x);
    apply_to_wells(problem, x);
    free(right);
    system_free(&system);
    regions_free(&regions);
    return x;
}

Response response_solve(const Solved *solved, const Medium *revised, double accuracy)
{
    const State *state = solved->state;
    const Model *model = &state->model;
    Scheme old = scheme_create(state, solved->medium, 0);
    Problem problem = {.solved = solved,
                       .scheme = scheme_create(state, revised, 0),
                       .wells = wells_copy(solved->wells, model),
                       .response.layer_rate =
                           allocate((int64_t)model->well_count * model->grid.n[Z], sizeof(double))};
    for (int a = 0; a < AXES; a++)
        if (solved->flux[a])
            push_faces(&problem, &old, a);
    push_perforations(&problem);
    team_sum(&problem.energy, 1);

    double *x = solve_once(&problem, &old, solved->levels, accuracy);
    for (int i = 0; i < MOST_SWITCHES && solved->limits && wells_switch(&problem.wells, model);
         i++) {
        free(x);
        x = solve_once(&problem, &problem.scheme, NULL, accuracy);
    }
    domain_exchange(&state->domain, x, 1);
    for (int a = 0; a < AXES; a++)
        for (Cell s = state->domain.stride[a], f = s; solved->flux[a] && f < state->domain.size;
             f++)
            problem.response.flux[a][f] +=
                problem.scheme.transmissibility[a][f] * (x[f - s] - x[f]);

    free(x);
    free(problem.pushed);
    wells_free(&problem.wells);
    scheme_free(&problem.scheme);
    scheme_free(&old);
    return problem.response;
}

void response_free(Response *response)
{
    for (int a = 0; a < AXES; a++)
        free(response->flux[a]);
    free(response->layer_rate);
}
