#include "pressure/solve.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/stopwatch.h"
#include "base/team.h"
#include "pressure/swipg.h"
#include "pressure/velocity.h"
#include "wells/switching.h"
#include "wells/wells.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The tolerances of the cells' balances, in the 2-norm, as a share of the flow. A compressible cell
 * stores its imbalance until the next solve, so it needs less, and still less within a step. */
static const double BALANCE_TOLERANCE = 1e-9, BALANCE_WITH_STORAGE = 1e-4, BALANCE_MIDWAY = 3e-3;

/* But a step leaves none with more than this share of its volume, if so many further solves can. */
static const double MOST_STORED = 0.25;
enum { MOST_TIGHTENINGS = 3 };

/* Relative, in the energy norm. With gravity that norm also holds the weight of the fluid, which
 * drives no flow, so the solve must go further for fluid at rest to stay so. */
static const double TOLERANCE = 1e-8, TOLERANCE_WITH_GRAVITY = 1e-12;

/* A solve that starts from the last step's pressure need only find the change to this share. The
 * error of the step itself is far larger, and the cells are balanced afterward. */
static const double SHARE_OF_CHANGE = 0.02;

/* Behind a seal the flow is so weak that those tolerances can miss it altogether. If the residual
 * is more than this share of the flow's own norm, the solve goes on: at first as far as rounding
 * allows, and later to a margin below that share. */
static const double SHARE_OF_FLOW = 1e-5, SHARE_OF_FLOW_AFTER_STEP = 1e-2, MARGIN = 0.25;
static const double UTMOST_TOLERANCE = 1e-15;

/* After so many solves, the producers' expected water cuts stay as they are. */
enum { MOST_REWEIGHINGS = 4 };

typedef enum { START_COLD, START_WARM, START_AGAIN } Start;

static void check(const Model *model, Outcome outcome)
{
    if (outcome.indefinite && model->method.pressure == PRESSURE_DG)
        fail("%s: the pressure system is not positive definite; raise method.penalty, now %g (1 is "
             "enough for a diagonal tensor, and 10 for a full one)",
             model->name, model->method.penalty);
    if (!outcome.converged)
        fail("%s: the pressure solve did not converge: %s after %d iterations", model->name,
             outcome.reason, outcome.iterations);
}

/* Adds to the wells' rates the flow that these pressures drive, with the heads if asked. */
static void add_well_flow(const Scheme *scheme, Wells *wells, const double *means,
                          const double *well_pressure, bool heads)
{
    const Model *model = &scheme->state->model;
    double *flow = allocate(model->completion_count, sizeof *flow);
    for (const Perforation *p = wells->perforations; p < wells->perforations + wells->count; p++)
        flow[p->completion] =
            p->conductance * ((well_pressure[p->well] - means[p->cell]) + (heads ? p->head : 0));
    team_sum(flow, model->completion_count);
    for (int i = 0; i < model->completion_count; i++) {
        wells->completion_rate[i] += flow[i];
        wells->rate[model->completions[i].well] += flow[i];
    }
    free(flow);
}

/* Adds what the cells give up at these pressures, which are offsets from `reference`. Returns the
 * sum of its sizes. */
static double add_release(const Scheme *scheme, const double *means, double reference,
                          double *residual)
{
    const Coefficients *coeffs = scheme->coeffs;
    double sum = 0;
    for (Walk w = walk_cells(scheme->domain); coeffs->storage && walk_next(&w);) {
        double release =
            coeffs->storage[w.cell] * (coeffs->resting[w.cell] - reference - means[w.cell]);
        residual[w.cell] += release;
        sum += fabs(release);
    }
    return sum;
}

/* Sets the wells' rates from these pressures, and enters them in a residual of `modes` modes. */
static void add_well_residual(const Scheme *scheme, Wells *wells, const double *means,
                              const double *well_pressure, double *residual, int modes)
{
    const Model *model = &scheme->state->model;
    memset(wells->rate, 0, model->well_count * sizeof(double));
    memset(wells->completion_rate, 0, model->completion_count * sizeof(double));
    add_well_flow(scheme, wells, means, well_pressure, true);
    for (const Perforation *p = wells->perforations; p < wells->perforations + wells->count; p++)
        residual[p->cell] += wells->completion_rate[p->completion];
    double *rows = residual + (int64_t)modes * scheme->domain->size;
    for (int w = 0; w < model->well_count && team_rank() == 0; w++)
        rows[w] = wells_is_free(wells, w) ? wells_target(wells, model, w) - wells->rate[w] : 0;
}

/* The residual of the reference pressure itself. */
static double *right_hand_side(const Scheme *scheme, Wells *wells, double reference, int64_t size)
{
    int count = scheme->state->model.well_count, modes = scheme->basis.count;
    double *right = allocate(size, sizeof *right), *zero = domain_fields(scheme->domain, modes);
    double *well_pressure = allocate(count, sizeof *well_pressure);
    for (int w = 0; w < count; w++)
        well_pressure[w] = wells->mode[w] == WELL_ON_PRESSURE ? wells->pressure[w] - reference : 0;
    scheme_fill_ghosts(scheme, zero, reference);
    swipg_residual(scheme, zero, right);
    add_release(scheme, zero, reference, right);
    add_well_residual(scheme, wells, zero, well_pressure, right, modes);
    domain_clear_ghosts(scheme->domain, right, modes);
    free(well_pressure);
    free(zero);
    return right;
}

static void add_to_means(const Domain *domain, double *means, double shift)
{
    for (Walk w = walk_cells(domain); walk_next(&w);)
        means[w.cell] += shift;
}

/* Whether a solve is the very first. Any other rests on a forecast, whose own error is large. */
static bool is_first(const Coefficients *coeffs)
{
    return coeffs->unflooded && coeffs->time == 0;
}

/* `x` is a vector of the system. It holds the pressure before, unless cold, and after. A residual
 * below `goal` will always do. */
static Outcome solve_system(System *system, Compartments *compartments, Wells *wells, double *x,
                            Start start, double goal)
{
    bool guessed = start != START_COLD;
    const Scheme *scheme = system->scheme;
    const Model *model = &scheme->state->model;
    const Coefficients *coeffs = scheme->coeffs;
    double reference =
        compartments_datum(scheme->state, scheme->faces, scheme->face_count, wells,
                           coeffs->pressure ? coeffs->pressure : scheme->state->previous.pressure);
    Krylov krylov = system_whole(system);
    krylov.energy_norm = true;
    krylov.relative = fluid_has_gravity(&model->fluid) ? TOLERANCE_WITH_GRAVITY : TOLERANCE;
    krylov.relative = start == START_AGAIN ? UTMOST_TOLERANCE : krylov.relative;
    krylov.absolute = goal;
    krylov.gain = start == START_WARM && !is_first(coeffs) ? SHARE_OF_CHANGE : 0;
    krylov.enough = model->method.residual;
    krylov.guessed = guessed;
    double *well_x = x + krylov.size - model->well_count;
    if (guessed) {
        domain_clear_ghosts(scheme->domain, x, scheme->basis.count);
        add_to_means(scheme->domain, x, -reference);
        for (int w = 0; w < model->well_count; w++)
            well_x[w] = wells->pressure[w] - reference;
        compartments_level(compartments, true, x, wells, well_x);
        for (int w = 0; w < model->well_count; w++)
            well_x[w] = wells_is_free(wells, w) && team_rank() == 0 ? well_x[w] : 0;
    }
    double *right = right_hand_side(scheme, wells, reference, krylov.size);
    Outcome outcome = krylov_solve(&krylov, right, x);
    check(model, outcome);
    free(right);

    team_broadcast(well_x, model->well_count * sizeof *well_x);
    compartments_level(compartments, false, x, wells, well_x);
    add_to_means(scheme->domain, x, reference);
    for (int w = 0; w < model->well_count; w++)
        if (wells_is_free(wells, w))
            wells->pressure[w] = reference + well_x[w];
    return outcome;
}

/* The energy norm of the flow: the root of what it dissipates in the faces. */
static double flow_norm(const Scheme *scheme, double *const flux[FAMILIES])
{
    const Domain *domain = scheme->domain;
    double sum = 0;
    for (int a = 0; a < FAMILIES; a++)
        for (int f = 0; flux[a] && f < domain_places(domain, a); f++)
            if (scheme->transmissibility[a][f] > 0)
                sum += flux[a][f] * flux[a][f] / scheme->transmissibility[a][f];
    team_sum(&sum, 1);
    return sqrt(sum);
}

typedef struct {
    double *net; /* each cell's inflow, and what each free well lacks */
    double size; /* of the flow: what passes the boundaries, wells and sources, or the largest flux
                    if the fluid only circulates */
    double norm; /* of the flow */
} Imbalance;

static Imbalance measure_imbalance(const Scheme *scheme, Wells *wells, double *modes)
{
    const Domain *domain = scheme->domain;
    const double *source = scheme->state->source;
    double *net = allocate((int64_t)domain->size + scheme->state->model.well_count, sizeof *net);
    Velocity velocity = velocity_of_faces(scheme, modes, NULL);
    double passing = 0, largest = 0, norm = flow_norm(scheme, velocity.flux);
    for (Walk w = walk_cells(domain); source && walk_next(&w);) {
        net[w.cell] = source[w.cell];
        passing += fabs(source[w.cell]) / 2;
    }
    domain_add_gain(domain, velocity.flux, net);
    passing += add_release(scheme, modes, 0, net) / 2;
    for (int a = 0; a < FAMILIES; a++)
        for (int f = 0; velocity.flux[a] && f < domain_places(domain, a); f++)
            largest = greater(largest, fabs(velocity.flux[a][f]));
    for (const BoundaryFace *face = scheme->faces; face < scheme->faces + scheme->face_count;
         face++)
        passing += fabs(velocity.flux[face->axis][scheme_face(scheme, face)]) / 2;
    velocity_free(&velocity);
    add_well_residual(scheme, wells, modes, wells->pressure, net, 1);
    domain_clear_ghosts(domain, net, 1);
    team_sum(&passing, 1);
    for (int w = 0; w < scheme->state->model.well_count; w++)
        passing += fabs(wells->rate[w]) / 2;
    return (Imbalance){net, greater(passing, team_largest(largest)), norm};
}

static bool ends_step(const Scheme *scheme)
{
    const Model *model = &scheme->state->model;
    const Coefficients *coeffs = scheme->coeffs;
    return model_same_time(model, coeffs->time + coeffs->length, model->time + coeffs->step);
}

static double balance_tolerance(const Scheme *scheme)
{
    const Model *model = &scheme->state->model;
    const Coefficients *coeffs = scheme->coeffs;
    if (!coeffs->storage)
        return is_first(coeffs) ? BALANCE_TOLERANCE : model->method.imbalance;
    return ends_step(scheme) ? BALANCE_WITH_STORAGE : BALANCE_MIDWAY;
}

/* Collective. The largest share of a cell's volume that is left out of balance. */
static double worst_imbalance(const Scheme *scheme, const Krylov *krylov, const double *net,
                              double *remainder)
{
    const Coefficients *coeffs = scheme->coeffs;
    double *removed = allocate(krylov->size, sizeof *removed), worst = 0;
    krylov->apply(krylov->context, remainder, removed);
    for (Walk w = walk_cells(scheme->domain); walk_next(&w);)
        if (scheme->state->porosity[w.cell] > 0)
            worst = greater(worst, fabs(net[w.cell] - removed[w.cell]) * coeffs->length /
                                       coeffs->volume[w.cell]);
    free(removed);
    return team_largest(worst);
}

/* Gives each free well just its rate, and leaves what that lacks to the cells. */
static void meet_targets(const Scheme *scheme, Wells *wells)
{
    const Model *model = &scheme->state->model;
    double *shift = wells_conductances(wells, model), *none = domain_fields(scheme->domain, 1);
    for (int w = 0; w < model->well_count; w++)
        shift[w] = wells_is_free(wells, w) && shift[w] > 0
                       ? (wells_target(wells, model, w) - wells->rate[w]) / shift[w]
                       : 0;
    add_well_flow(scheme, wells, none, shift, false);
    free(none);
    free(shift);
}

/* Returns the remainder, and leaves the wells with their final rates. Frees the imbalance. */
static double *balance_cells(System *system, Wells *wells, Imbalance imbalance)
{
    const Scheme *scheme = system->scheme;
    const Model *model = &scheme->state->model;
    Krylov krylov = system_two_point(system);
    double *remainder = allocate(krylov.size, sizeof *remainder);
    krylov.prefix = "balance_";
    krylov.relative = 1e-12;
    krylov.absolute = balance_tolerance(scheme) * imbalance.size;
    Outcome outcome = krylov_solve(&krylov, imbalance.net, remainder);
    check(model, outcome);
    for (int i = 0; i < MOST_TIGHTENINGS && scheme->coeffs->storage && ends_step(scheme); i++) {
        double worst = worst_imbalance(scheme, &krylov, imbalance.net, remainder);
        if (worst <= MOST_STORED)
            break;
        krylov.guessed = true;
        krylov.absolute = lesser(krylov.absolute, outcome.residual) * MARGIN * MOST_STORED / worst;
        outcome = krylov_solve(&krylov, imbalance.net, remainder);
    }
    free(imbalance.net);

    double *well_remainder = remainder + scheme->domain->size;
    team_broadcast(well_remainder, model->well_count * sizeof *remainder);
    add_well_flow(scheme, wells, remainder, well_remainder, false);
    if (!scheme->coeffs->storage)
        return remainder;
    meet_targets(scheme, wells);
    for (int w = 0; w < model->well_count; w++)
        wells->pressure[w] += wells_is_free(wells, w) ? well_remainder[w] : 0;
    return remainder;
}

/* Returns what is left for the balancing. */
static Imbalance solve_for_flow(System *system, Compartments *compartments, Wells *wells,
                                Pressure *pressure, Start start)
{
    bool first = is_first(system->scheme->coeffs);
    Imbalance imbalance = {0};
    for (double goal = 0;; start = START_AGAIN) {
        Outcome outcome = solve_system(system, compartments, wells, pressure->modes, start, goal);
        pressure->iterations += outcome.iterations;
        free(imbalance.net);
        imbalance = measure_imbalance(system->scheme, wells, pressure->modes);
        double allowed = (first ? SHARE_OF_FLOW : SHARE_OF_FLOW_AFTER_STEP) * imbalance.norm;
        bool at_rounding = start == START_AGAIN && outcome.residual >= goal;
        if (outcome.residual <= allowed || at_rounding)
            return imbalance;
        goal = first ? 0 : MARGIN * allowed;
    }
}

/* The producers' water cuts follow their drawdowns, and their rates the cuts. */
static void solve_and_balance(System *system, Compartments *compartments, Wells *wells,
                              Pressure *pressure, Start start)
{
    Imbalance imbalance = solve_for_flow(system, compartments, wells, pressure, start);
    for (int i = 0; i < MOST_REWEIGHINGS && !compartments->drains &&
                    inflow_by_drawdown(wells, system->scheme->state, pressure->modes);
         i++) {
        free(imbalance.net);
        imbalance = solve_for_flow(system, compartments, wells, pressure, START_WARM);
    }
    free(pressure->remainder);
    pressure->remainder = balance_cells(system, wells, imbalance);
}

static void report(const Scheme *scheme, const Wells *wells, int64_t sealed)
{
    const Model *model = &scheme->state->model;
    if (scheme->basis.order == 0 && state_has_full_tensor(scheme->state) && model->time == 0)
        note_once("warning: %s: TPFA ignores the off-diagonal permeability", model->name);
    if (sealed > 0 && model->time == 0)
        note_once("%s: no pressure is fixed in %lld sealed region%s; the level there is arbitrary",
                  model->name, (long long)sealed, sealed > 1 ? "s" : "");
    for (int w = 0; w < model->well_count; w++)
        if (wells->mode[w] == WELL_STOPPED)
            note_once("%s: well %s is stopped as long as it would flow backward at its pressure",
                      model->name, model->wells[w].name);
}

PressureEquation *equation_create(const State *state, const Coefficients *coeffs,
                                  HierarchyCache *cache)
{
    PressureEquation *equation = allocate(1, sizeof *equation);
    equation->scheme = scheme_create(state, coeffs, model_order(&state->model));
    equation->system = system_create(&equation->scheme, cache);

    return equation;
}

void equation_free(PressureEquation *equation)
{
    system_free(&equation->system);
    scheme_free(&equation->scheme);
    free(equation);
}

typedef struct {
    PressureEquation *equation;
    Wells *wells;
    Pressure *pressure;
    bool guessed;
    int64_t sealed; /* compartments */
} Unknowns;

static const char *solve_under_modes(void *context, int round)
{
    Unknowns *unknowns = context;
    System *system = &unknowns->equation->system;
    const Scheme *scheme = system->scheme;
    Compartments compartments =
        compartments_find(scheme->state, scheme->faces, scheme->face_count, unknowns->wells);
    system_connect(system, unknowns->wells, &compartments);
    if (!system->definite)
        check(&scheme->state->model, (Outcome){.indefinite = true, .reason = "a negative pivot"});
    const char *phase = stopwatch_switch("krylov");
    solve_and_balance(system, &compartments, unknowns->wells, unknowns->pressure,
                      unknowns->guessed || round > 0 ? START_WARM : START_COLD);
    stopwatch_switch(phase);
    unknowns->sealed = compartments.sealed;
    compartments_free(&compartments);
    return NULL;
}

static bool update_heads(void *context)
{
    const Unknowns *unknowns = context;
    const Scheme *scheme = &unknowns->equation->scheme;
    return segments_update_heads(unknowns->wells, scheme->state, scheme->coeffs->saturation,
                                 unknowns->pressure->modes);
}

void equation_solve(PressureEquation *equation, Wells *wells, Pressure *pressure, bool guessed)
{
    const State *state = equation->scheme.state;
    const Model *model = &state->model;
    Unknowns unknowns = {equation, wells, pressure, guessed, 0};
    coefficients_evaluate_wells(equation->scheme.coeffs, state, wells);
    if (guessed && wells->solved) {
        wells_block(wells, model, pressure->modes, 0);
        inflow_by_drawdown(wells, state, pressure->modes);
    }
    if (guessed)
        update_heads(&unknowns);
    wells->switches = 0;
    const char *failure = wells_settle(wells, model,
                                       &(WellSolver){.solve = solve_under_modes,
                                                     .update_heads = update_heads,
                                                     .context = &unknowns,
                                                     .pressure = pressure->modes,
                                                     .most_repeats = 30 + 4 * model->well_count});
    if (failure)
        fail("%s: %s", model->name, failure);
    wells->solved = true;
    report(&equation->scheme, wells, unknowns.sealed);
}
