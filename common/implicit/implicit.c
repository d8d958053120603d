#include "implicit/implicit.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/team.h"
#include "implicit/iterate.h"
#include "implicit/newton.h"
#include "implicit/sweep.h"
#include "state/contents.h"
#include "transport/pairs.h"
#include "wells/compartments.h"
#include "wells/review.h"
#include "wells/switching.h"
#include "wells/wells.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_CUTS = 12, MOST_SWITCHES = 30, UPWIND_SOLVES = 2 };

/* Where the steps have no length of their own, they start short and grow, as is usual for decks. */
static const double FIRST_STEP = 86400, GROWTH = 3, LONGEST_STEP = 365 * 86400.0;

/* A substep has the rates of its end. So such a step is also halved a few times while a well's
 * water cut changes the rate that its limits allow by more than this factor. */
static const double RATE_FACTOR = 1.25;
enum { MOST_CUTS_FOR_RATES = 3 };

typedef struct {
    Network network;
    Iterate iterate;
    Compartments compartments;
    Newton *newton;
    double *old_pressure; /* at the start of the substep that is being taken */
    Wells old_wells;      /* its modes and pressures are those of that time */
    Passed *stored;       /* between each account and storage, on this rank */
    double time;          /* that time */
    bool is_cut;          /* the substep has been halved */
    double *gain;         /* the water that each well has put in by then, m3 at the surface */
    Streams *volume;      /* each well's totals by then, likewise */
} ImplicitStep;

/* Finds the floating compartments under the wells' present modes, and holds what must be held. */
static void apply_modes(ImplicitStep *implicit)
{
    Network *network = &implicit->network;
    Iterate *iterate = &implicit->iterate;
    const State *state = network->state;
    Wells *wells = network->wells;
    network_connect_wells(network);
    compartments_free(&implicit->compartments);
    implicit->compartments =
        compartments_find(state, network->boundary_faces, network->boundary_face_count, wells);
    memset(iterate->tied, 0, state->domain.size * sizeof(bool));
    for (int64_t i = 0; i < implicit->compartments.tie_count; i++)
        iterate->tied[implicit->compartments.ties[i]] = true;
    for (int w = 0; w < state->model.well_count; w++)
        iterate->well[PRESSURE][w] = wells->pressure[w] - iterate->datum;
    compartments_level(&implicit->compartments, true, iterate->cell[PRESSURE], wells,
                       iterate->well[PRESSURE]);
    iterate_refresh(iterate);
}

/* Gives the wells the iterate's rates and pressures, and after a full solve its water cuts. */
static void update_wells(ImplicitStep *implicit, bool solved)
{
    Iterate *iterate = &implicit->iterate;
    const Model *model = &implicit->network.state->model;
    Wells *wells = implicit->network.wells;
    compartments_level(&implicit->compartments, false, iterate->cell[PRESSURE], wells,
                       iterate->well[PRESSURE]);
    for (int w = 0; w < model->well_count; w++)
        if (wells_is_free(wells, w))
            wells->pressure[w] = iterate->datum + iterate->well[PRESSURE][w];
    free(wells->rate);
    wells->rate = iterate_well_rates(iterate);
    for (int w = 0; w < model->well_count && solved; w++)
        wells->yield[w].cut = iterate->well[SATURATION][w];
}

/* The pressure of a sequential step. Upwind solves make it exact as the step tends to 0, so that
 * cutting always helps. In a transition zone they are always needed, since mean mobilities stir it.
 */
static const char *guess_pressure(void *context, int round)
{
    (void)round;
    ImplicitStep *implicit = context;
    apply_modes(implicit);
    newton_guess_pressure(implicit->newton, MOBILITY_MEAN);
    bool upwind = implicit->is_cut || !state_is_plain(implicit->network.state);
    for (int i = 0; i < UPWIND_SOLVES && upwind; i++)
        newton_guess_pressure(implicit->newton, MOBILITY_UPWIND);
    update_wells(implicit, false);
    return NULL;
}

static const char *solve_fully(void *context, int round)
{
    (void)round;
    ImplicitStep *implicit = context;
    apply_modes(implicit);
    const char *failure = newton_solve(implicit->newton);
    if (!failure)
        update_wells(implicit, true);
    return failure;
}

/* In a new field, without the datum taken off. */
static double *pressure_of(const Iterate *iterate)
{
    const Domain *domain = &iterate->network->state->domain;
    double *pressure = domain_fields(domain, 1);
    for (Walk w = walk_cells(domain); walk_next(&w);)
        pressure[w.cell] = iterate->datum + iterate->cell[PRESSURE][w.cell];
    return pressure;
}

static void evaluate_wells(const ImplicitStep *implicit, Wells *wells, const double *saturation)
{
    double *pressure = pressure_of(&implicit->iterate);
    inflow_evaluate(wells, implicit->network.state,
                    &(Conditions){saturation, pressure, implicit->gain, implicit->time,
                                  implicit->iterate.step});
    free(pressure);
}

/* Returns whether the heads of a segmented well have moved. */
static bool update_heads(void *context)
{
    const ImplicitStep *implicit = context;
    const State *state = implicit->network.state;
    if (state->model.segment_count == 0)
        return false;
    const double *saturation = implicit->iterate.cell[SATURATION];
    double *pressure = pressure_of(&implicit->iterate);
    inflow_conduct(implicit->network.wells, state, saturation, pressure);
    bool moved = segments_update_heads(implicit->network.wells, state, saturation, pressure);
    free(pressure);
    return moved;
}

/* Returns null, or the reason for failure. The modes of the guess need not settle, since the full
 * solve checks them again. */
static const char *attempt(ImplicitStep *implicit)
{
    Wells *wells = implicit->network.wells;
    const Model *model = &implicit->network.state->model;
    evaluate_wells(implicit, wells, implicit->iterate.old_saturation);
    update_heads(implicit);
    WellSolver solver = {.solve = guess_pressure,
                         .context = implicit,
                         .pressure = implicit->iterate.cell[PRESSURE],
                         .datum = implicit->iterate.datum,
                         .most_repeats = MOST_SWITCHES + model->well_count};
    wells_settle(wells, model, &solver);
    sweep_saturation(&implicit->iterate, FORM_ADVECTIVE);
    solver.solve = solve_fully;
    solver.update_heads = update_heads;
    return wells_settle(wells, model, &solver);
}

/* What crosses from layer to layer in a bore never reaches the surface, so a well books the sum of
 * its perforations. Any other source books its own flow. */
static void book_flow(Streams moved, double volume, double water)
{
    moved[water > 0 ? WATER_INJECTED : WATER_PRODUCED] += water > 0 ? water : -water;
    if (volume < 0)
        moved[OIL_PRODUCED] += greater(water - volume, 0);
}

static void book_substep(const ImplicitStep *implicit, Implicit *result, double whole_step)
{
    const Iterate *iterate = &implicit->iterate;
    const Network *network = &implicit->network;
    const Model *model = &network->state->model;
    Wells *wells = network->wells;
    double *well_water = allocate(model->well_count, sizeof *well_water);
    double noise = newton_noise(implicit->newton);
    result->end.outlet_saturation = 0;
    for (int i = 0; i < network->source_count; i++) {
        const SourceLaw *source = &network->sources[i];
        double flux = iterate->source_flux[i], volume = iterate->step * flux;
        double water = volume * source_share(iterate, source, flux).value;
        if (source->well < 0) {
            book_flow(result->end.moved[source->account], volume, water);
        } else {
            well_water[source->well] += water;
            wells->completion_rate[source->completion] += volume / whole_step;
        }
        bool produces =
            source->well < 0 || (source_is_bore(source) && wells->rate[source->well] < -noise &&
                                 !wells_is_stopped(wells, source->well));
        if (flux < -noise && produces)
            result->end.outlet_saturation =
                greater(result->end.outlet_saturation,
                        cell_wetness(network->state, source->cell,
                                     iterate->cell[SATURATION][source->cell]));
    }
    team_sum(well_water, model->well_count);
    for (int w = 0; w < model->well_count && team_rank() == 0; w++)
        book_flow(result->end.moved[model->boundary_count + w], iterate->step * wells->rate[w],
                  well_water[w]);
    for (int w = 0; w < model->well_count; w++) {
        const double *factor = model->fluid.volume_factor;
        implicit->gain[w] += well_water[w] / factor[WATER];
        book_flow(implicit->volume[w],
                  well_water[w] / factor[WATER] +
                      (iterate->step * wells->rate[w] - well_water[w]) / factor[OIL],
                  well_water[w] / factor[WATER]);
    }
    wells_record(wells, model, implicit->time);
    pairs_book(iterate, noise, &result->end.allocation, implicit->stored);
    if (result->end.concentration)
        iterate_move_tracers(iterate, implicit->time, &result->end);
    free(well_water);
    result->substeps++;
}

static void copy_modes(Wells *to, const Wells *from, int count)
{
    memcpy(to->mode, from->mode, count * sizeof *to->mode);
    memcpy(to->pressure, from->pressure, count * sizeof *to->pressure);
}

static bool rates_have_moved(const ImplicitStep *implicit)
{
    const Model *model = &implicit->network.state->model;
    Wells wells = wells_copy(implicit->network.wells, model);
    evaluate_wells(implicit, &wells, implicit->iterate.old_saturation);
    double *before = allocate(model->well_count, sizeof *before);
    for (int w = 0; w < model->well_count; w++)
        before[w] = fabs(wells_target(&wells, model, w));
    evaluate_wells(implicit, &wells, implicit->iterate.cell[SATURATION]);
    bool moved = false;
    for (int w = 0; w < model->well_count; w++) {
        double after = fabs(wells_target(&wells, model, w));
        moved |= greater(before[w], after) > RATE_FACTOR * lesser(before[w], after);
    }
    free(before);
    wells_free(&wells);
    return moved;
}

/* Tries to take one substep of the step, and leaves the iterate at the start of the next attempt.
 */
static const char *take_substep(ImplicitStep *implicit, Implicit *result, int cuts)
{
    Iterate *iterate = &implicit->iterate;
    const State *state = implicit->network.state;
    size_t bytes = state->domain.size * sizeof(double);
    memcpy(implicit->old_pressure, iterate->cell[PRESSURE], bytes);
    copy_modes(&implicit->old_wells, implicit->network.wells, state->model.well_count);
    implicit->is_cut = cuts > 0;
    wells_retry(implicit->network.wells, &state->model, implicit->time);
    const char *failure = attempt(implicit);
    result->cut |= failure != NULL;
    if (!failure && cuts == 0 && state->model.longest > 0 &&
        memcmp(implicit->old_wells.mode, implicit->network.wells->mode,
               state->model.well_count * sizeof(WellMode)) != 0)
        failure = "a well has met a limit, which would hold for the whole part";
    if (!failure && cuts < MOST_CUTS_FOR_RATES && state->model.longest > 0 &&
        rates_have_moved(implicit))
        failure = "a well's rate has moved far";
    if (failure) {
        memcpy(iterate->cell[PRESSURE], implicit->old_pressure, bytes);
        wells_restore(implicit->network.wells, &state->model, implicit->old_wells.mode,
                      implicit->old_wells.pressure);
        memset(iterate->well[SATURATION], 0, state->model.well_count * sizeof(double));
    } else {
        book_substep(implicit, result, result->end.time - state->model.time);
        newton_advance(implicit->newton);
        implicit->time += iterate->step;
    }
    memcpy(iterate->cell[SATURATION], iterate->old_saturation, bytes);
    return failure;
}

/* A failure halves the substep. Two successes in a row double it, where that keeps it aligned. */
static void take_substeps(ImplicitStep *implicit, Implicit *result, double step)
{
    const Model *model = &implicit->network.state->model;
    const int whole = 1 << MOST_CUTS;
    for (int done = 0, cuts = 0, successes = 0; done < whole;) {
        int substep = whole >> cuts;
        implicit->iterate.step = step * substep / whole;
        const char *failure = take_substep(implicit, result, cuts);
        if (failure && cuts == MOST_CUTS)
            fail("%s: Newton's method did not converge at time %g s, even with the step cut to %g "
                 "s: %s",
                 model->name, implicit->time, implicit->iterate.step, failure);
        done += failure ? 0 : substep;
        successes = failure ? 0 : successes + 1;
        if (failure) {
            cuts++;
        } else if (successes >= 2 && done % (2 * substep) == 0) {
            cuts--;
            successes = 0;
        }
    }
}

/* Only at time 0 can a state lack a pressure. */
static void review_wells(const ImplicitStep *implicit)
{
    const State *state = implicit->network.state;
    bool known = state->previous.pressure || implicit->time > state->model.time;
    double *pressure = known ? pressure_of(&implicit->iterate) : NULL;
    wells_review(implicit->network.wells, state,
                 &(Conditions){implicit->iterate.old_saturation, pressure, implicit->gain,
                               implicit->time, FIRST_STEP},
                 implicit->volume);
    free(pressure);
}

static void take_intervals(ImplicitStep *implicit, Implicit *result)
{
    const Model *model = &implicit->network.state->model;
    for (bool last = false; !last;) {
        double left = result->end.time - implicit->time;
        double interval = model->longest > 0
                              ? lesser(FIRST_STEP + (GROWTH - 1) * implicit->time, LONGEST_STEP)
                              : left;
        last = 1.05 * interval >= left;
        review_wells(implicit);
        take_substeps(implicit, result, last ? left : 1.5 * interval > left ? left / 2 : interval);
    }
}

/* Starts from the state's last pressure, if it has one. */
static Iterate first_iterate(const Network *network)
{
    const State *state = network->state;
    double datum = compartments_datum(state, network->boundary_faces, network->boundary_face_count,
                                      network->wells, state->previous.pressure);
    Iterate iterate = iterate_create(network, datum);
    for (Walk w = walk_cells(&state->domain); state->previous.pressure && walk_next(&w);)
        iterate.cell[PRESSURE][w.cell] = state->previous.pressure[w.cell] - datum;
    return iterate;
}

static void finish(const ImplicitStep *implicit, Implicit *result)
{
    const State *state = implicit->network.state;
    const Iterate *iterate = &implicit->iterate;
    Wells *wells = implicit->network.wells;
    const Model *model = &state->model;
    result->iterations = newton_iterations(implicit->newton);
    result->end.saturation = duplicate(iterate->old_saturation, state->domain.size, sizeof(double));
    result->end.capacity = capacity_copy(state, iterate->old_capacity);
    result->pressure = pressure_of(iterate);
    team_sum(*result->end.moved, (int64_t)model_accounts(&state->model) * STREAMS);
    team_sum(**implicit->stored, (int64_t)model_accounts(model) * LINE_ENDS * PHASES);
    allocation_complete(model, implicit->stored, &result->end);
    tracers_net_bores(model, result->end.tracer_moved, result->end.tracer_moved);
    tracers_close_balance(state, &result->end);
    team_max(&result->end.outlet_saturation, 1);
    team_sum(wells->completion_rate, model->completion_count);
    memset(wells->rate, 0, model->well_count * sizeof *wells->rate);
    for (int i = 0; i < model->completion_count; i++)
        wells->rate[model->completions[i].well] += wells->completion_rate[i];
}

Implicit implicit_step(const State *state, Wells *wells, double time)
{
    int count = state->model.well_count;
    ImplicitStep implicit = {.network = network_create(state, wells),
                             .old_pressure = domain_fields(&state->domain, 1),
                             .stored = allocate(model_accounts(&state->model), sizeof(Passed)),
                             .time = state->model.time,
                             .gain = allocate(count, sizeof(double)),
                             .volume = allocate(count, sizeof(Streams)),
                             .old_wells = {.mode = allocate(count, sizeof(WellMode)),
                                           .pressure = allocate(count, sizeof(double))}};
    for (int w = 0; w < count; w++) {
        memcpy(implicit.volume[w], state->previous.well_volume[w], sizeof(Streams));
        implicit.gain[w] = net_inflow_of(implicit.volume[w]);
    }
    implicit.iterate = first_iterate(&implicit.network);
    implicit.newton = newton_create(&implicit.iterate);
    Implicit result = {
        .end = {.time = time,
                .moved = allocate(model_accounts(&state->model), sizeof(Streams)),
                .concentration = concentration_copy(state, state->concentration),
                .tracer_moved = allocate(tracer_slots(&state->model), sizeof(double))}};
    take_intervals(&implicit, &result);
    finish(&implicit, &result);

    newton_free(implicit.newton);
    compartments_free(&implicit.compartments);
    iterate_free(&implicit.iterate);
    network_free(&implicit.network);
    wells_free(&implicit.old_wells);
    free(implicit.old_pressure);
    free(implicit.gain);
    free(implicit.volume);
    free(implicit.stored);
    return result;
}
