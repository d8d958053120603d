/* A face with the resistance r, the buoyancy resistance R and the weight W passes F, where (r + R)
 * F = drop + W. With the revised r' and W' it would pass F + dF, where r' (F + dF) + R dF = drop +
 * d(drop) + W'. So
 *
 *     (r' + R) dF = d(drop) + (r - r' + R) F + W' - W,
 *
 * and d(drop) follows from div dF = 0. A perforation is such a face with R = 0. R acts on the
 * change alone, and so filters out flow that would only go to and fro within a step. */
#include "pressure/response.h"

#include "base/memory.h"
#include "base/team.h"
#include "pressure/system.h"
#include "wells/switching.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_SWITCHES = 4 };

/* The real mobility is on one side of its forecast for half of the step, and then on the other.
 * Storage damps that about as much as it damps a sudden change within this share of the step. */
static const double YIELDING = 0.25;

typedef struct {
    double *const *flux;
    const Wells *solved;
    HierarchyCache *cache;
    System *steady; /* of the old coefficients, if it has a multigrid to lend; or null */
    Scheme scheme;  /* of the revised coefficients */
    Wells wells;    /* their rates are the changed ones */
    double *pushed; /* for each perforation, its change at the old pressures */
    double *target; /* each well's rate, by the old coefficients */
    double energy;  /* that the flow dissipates */
    double accuracy;
    Response response;
} Revision;

static double both_sides(const double *field, Cell face, int stride)
{
    return field ? field[face - stride] + field[face] : 0;
}

/* Sets the change at the old pressures of one connection, or of an outer face. */
static void push_connection(Revision *revision, const Scheme *old, int family, int place,
                            bool inner)
{
    const Scheme *new = &revision->scheme;
    const Coefficients *coeffs = old->coeffs;
    double before = old->transmissibility[family][place],
           after = new->transmissibility[family][place];
    if (before == 0)
        return;
    double flux = revision->flux[family][place], weight, buoyancy;
    if (inner && old->by_connections) {
        weight = new->coeffs->weight[family][place] - coeffs->weight[family][place];
        buoyancy =
            coeffs->connection_buoyancy[family] ? coeffs->connection_buoyancy[family][place] : 0;
    } else {
        int stride = old->domain->stride[family];
        weight = both_sides(new->half_head[family], place, stride) -
                 both_sides(old->half_head[family], place, stride);
        buoyancy = 0.5 * both_sides(coeffs->buoyancy[family], place, stride);
    }
    revision->response.flux[family][place] =
        (after / before - 1) * flux + after * (buoyancy * flux + weight);
    revision->energy += flux * flux / before;
}

static void push_connections(Revision *revision, const Scheme *old)
{
    domain_connection_values(old->domain, revision->response.flux);
    for (ConnectionWalk l = walk_connections(old->domain); connection_next(&l);)
        push_connection(revision, old, l.family, l.place, true);
    for (const BoundaryFace *face = old->faces; face < old->faces + old->face_count; face++)
        push_connection(revision, old, face->axis, scheme_face(old, face), false);
}

/* The wells come evaluated by the old coefficients, and leave evaluated by the new. */
static void push_perforations(Revision *revision)
{
    const State *state = revision->scheme.state;
    const Coefficients *new = revision->scheme.coeffs;
    Wells *wells = &revision->wells;
    revision->pushed = allocate(wells->count, sizeof(double));

    Perforation *before = duplicate(wells->perforations, wells->count, sizeof *before);
    for (int w = 0; w < state->model.well_count; w++)
        revision->target[w] = wells_target(wells, &state->model, w);
    coefficients_reevaluate_wells(new, state, wells);
    for (int64_t i = 0; i < wells->count; i++) {
        const Perforation *p = &wells->perforations[i];
        double rate = wells->completion_rate[p->completion];
        revision->pushed[i] = (p->conductance / before[i].conductance - 1) * rate +
                              p->conductance * (p->head - before[i].head);
        revision->energy += rate * rate / before[i].conductance;
    }
    free(before);
}

/* Sets the completions' changes and the wells' rates and pressures, for a vector `x` of changes. */
static void apply_to_wells(Revision *revision, const double *x)
{
    const Wells *old = revision->solved;
    const Model *model = &revision->scheme.state->model;
    Wells *wells = &revision->wells;
    int64_t places = model->completion_count;
    double *change = revision->response.completion_rate;
    for (int w = 0; w < model->well_count; w++) {
        wells->rate[w] = 0;
        if (wells_is_free(wells, w))
            wells->pressure[w] = old->pressure[w] + x[revision->scheme.domain->size + w];
    }
    for (int64_t i = 0; i < places; i++)
        change[i] = 0;
    for (int64_t i = 0; i < wells->count; i++) {
        const Perforation *p = &wells->perforations[i];
        double rise = wells->pressure[p->well] - old->pressure[p->well] - x[p->cell];
        change[p->completion] = revision->pushed[i] + p->conductance * rise;
    }
    team_sum(change, places);
    for (int64_t i = 0; i < places; i++)
        wells->rate[model->completions[i].well] += old->completion_rate[i] + change[i];
}

/* What each cell gains, and each free well lacks, at the old pressures. */
static double *imbalance_of(Revision *revision, int64_t size)
{
    const Domain *domain = revision->scheme.domain;
    const Model *model = &revision->scheme.state->model;
    const Wells *wells = &revision->wells, *old = revision->solved;
    double *right = allocate(size, sizeof *right);
    apply_to_wells(revision, right);
    domain_add_gain(domain, revision->response.flux, right);
    const Perforation *end = wells->perforations + wells->count;
    for (const Perforation *p = wells->perforations; p < end; p++)
        right[p->cell] += revision->response.completion_rate[p->completion];
    domain_clear_ghosts(domain, right, 1);
    for (int w = 0; w < model->well_count && team_rank() == 0; w++) {
        double target = wells_target(wells, model, w);
        if (wells->mode[w] == old->mode[w]) /* it keeps the rate that it had, but for its limits */
            target += old->rate[w] - revision->target[w];
        right[domain->size + w] = wells_is_free(wells, w) ? target - wells->rate[w] : 0;
    }
    return right;
}

/* Sets the response's pressure, which is a vector of the system. */
static const char *solve_under_modes(void *context, int round)
{
    Revision *revision = context;
    const Scheme *scheme = &revision->scheme;
    Compartments compartments =
        compartments_find(scheme->state, scheme->faces, scheme->face_count, &revision->wells);
    System system = system_create(scheme, revision->cache);
    if (revision->steady && round == 0)
        system_inherit(&system, revision->steady);
    system_connect(&system, &revision->wells, &compartments);
    Krylov krylov = system_two_point(&system);
    krylov.prefix = "response_";
    krylov.energy_norm = true;
    krylov.relative = 1e-2 * revision->accuracy;
    krylov.absolute = revision->accuracy * sqrt(revision->energy);
    double *right = imbalance_of(revision, krylov.size), *x = allocate(krylov.size, sizeof *x);
    krylov_solve(&krylov, right, x); /* one that falls short leaves the response too large */
    team_broadcast(x + scheme->domain->size, scheme->state->model.well_count * sizeof *x);
    compartments_level(&compartments, false, x, &revision->wells, x + scheme->domain->size);
    apply_to_wells(revision, x);
    free(right);
    system_free(&system);
    compartments_free(&compartments);
    free(revision->response.pressure);
    revision->response.pressure = x;
    return NULL;
}

/* A steady pressure has left its multigrid with the cache, and that serves a rough solve well
 * enough. */
static System system_as_solved(Revision *revision, const Scheme *old)
{
    Compartments compartments =
        compartments_find(old->state, old->faces, old->face_count, &revision->wells);
    System system = system_create(old, revision->cache);
    system_connect(&system, &revision->wells, &compartments);
    compartments_free(&compartments);
    return system;
}

Response response_solve(const State *state, Solution *solution, double *const flux[FAMILIES],
                        const double *saturation, HierarchyCache *cache, double accuracy)
{
    const Model *model = &state->model;
    coefficients_set_step(&solution->coeffs, state, model->time, YIELDING * solution->coeffs.step);
    Coefficients revised = coefficients_revise(&solution->coeffs, state, saturation);
    Scheme old = scheme_create(state, &solution->coeffs, 0);
    Revision revision = {.flux = flux,
                         .solved = &solution->wells,
                         .cache = cache,
                         .accuracy = accuracy,
                         .scheme = scheme_create(state, &revised, 0),
                         .wells = wells_copy(&solution->wells, model),
                         .target = allocate(model->well_count, sizeof(double)),
                         .response.completion_rate =
                             allocate(model->completion_count, sizeof(double))};
    coefficients_reevaluate_wells(&solution->coeffs, state, &revision.wells);
    push_connections(&revision, &old);
    System steady;
    if (!solution->coeffs.storage) {
        steady = system_as_solved(&revision, &old);
        revision.steady = &steady;
    }
    push_perforations(&revision);
    team_sum(&revision.energy, 1);

    wells_settle(&revision.wells, model,
                 &(WellSolver){.solve = solve_under_modes,
                               .context = &revision,
                               .most_repeats = revision.wells.solved ? MOST_SWITCHES : 0});
    if (revision.steady)
        system_free(revision.steady);
    scheme_free(&old);
    double *x = revision.response.pressure;
    domain_exchange(&state->domain, x, 1);
    for (int a = 0; a < AXES; a++)
        for (Cell s = state->domain.stride[a], f = s; flux[a] && f < state->domain.box_size; f++)
            revision.response.flux[a][f] +=
                revision.scheme.transmissibility[a][f] * (x[f - s] - x[f]);
    for (int i = 0; i < state->domain.nnc_count; i++) {
        const Cell *cell = state->domain.nncs[i].cell;
        revision.response.flux[NNC][i] +=
            revision.scheme.transmissibility[NNC][i] * (x[cell[0]] - x[cell[1]]);
    }
    revision.response.well_pressure = allocate(model->well_count, sizeof(double));
    for (int w = 0; w < model->well_count; w++)
        revision.response.well_pressure[w] =
            revision.wells.pressure[w] - solution->wells.pressure[w];

    revision.response.conductance = allocate(model->well_count, sizeof(double));
    for (int w = 0; w < model->well_count; w++)
        revision.response.conductance[w] = revision.wells.yield[w].conductance;

    free(revision.target);
    free(revision.pushed);
    wells_free(&revision.wells);
    scheme_free(&revision.scheme);
    coefficients_free(&revised);
    return revision.response;
}

void response_free(Response *response)
{
    connection_values_free(response->flux);
    free(response->completion_rate);
    free(response->pressure);
    free(response->well_pressure);
    free(response->conductance);
    *response = (Response){0};
}
