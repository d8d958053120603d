#include "implicit/implicit.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/team.h"
#include "implicit/newton.h"
#include "implicit/pairs.h"
#include "implicit/sweep.h"
#include "state/contents.h"
#include "transport/pairs.h"
#include "wells/compartments.h"
#include "wells/segments.h"
#include "wells/switching.h"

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
    double *gain;         /* of the wells by then, as in the carry */
} Stepper;

/* Finds the floating compartments under the wells' present modes, and holds what must be held. */
static void apply_modes(Stepper *stepper)
{
    Network *network = &stepper->network;
    Iterate *iterate = &stepper->iterate;
    const State *state = network->state;
    Wells *wells = network->wells;
    network_connect_wells(network);
    compartments_free(&stepper->compartments);
    stepper->compartments =
        compartments_find(state, network->boundary_faces, network->boundary_face_count, wells);
    memset(iterate->tied, 0, state->domain.size * sizeof(bool));
    for (int64_t i = 0; i < stepper->compartments.tie_count; i++)
        iterate->tied[stepper->compartments.ties[i]] = true;
    for (int w = 0; w < state->model.well_count; w++)
        iterate->well[PRESSURE][w] = wells->pressure[w] - iterate->datum;
    compartments_level(&stepper->compartments, true, iterate->cell[PRESSURE], wells,
                       iterate->well[PRESSURE]);
    iterate_refresh(iterate);
}

/* Gives the wells the iterate's rates and pressures, and after a full solve its water cuts. */
static void update_wells(Stepper *stepper, bool solved)
{
    Iterate *iterate = &stepper->iterate;
    const Model *model = &stepper->network.state->model;
    Wells *wells = stepper->network.wells;
    compartments_level(&stepper->compartments, false, iterate->cell[PRESSURE], wells,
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
    Stepper *stepper = context;
    apply_modes(stepper);
    newton_guess_pressure(stepper->newton, MOBILITY_MEAN);
    bool upwind = stepper->is_cut || !state_is_plain(stepper->network.state);
    for (int i = 0; i < UPWIND_SOLVES && upwind; i++)
        newton_guess_pressure(stepper->newton, MOBILITY_UPWIND);
    update_wells(stepper, false);
    return NULL;
}

static const char *solve_fully(void *context, int round)
{
    (void)round;
    Stepper *stepper = context;
    apply_modes(stepper);
    const char *failure = newton_solve(stepper->newton);
    if (!failure)
        update_wells(stepper, true);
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

static void weigh(const Stepper *stepper, Wells *wells, const double *saturation)
{
    double *pressure = pressure_of(&stepper->iterate);
    inflow_weigh(
        wells, stepper->network.state,
        &(Conditions){saturation, pressure, stepper->gain, stepper->time, stepper->iterate.step});
    free(pressure);
}

/* Returns whether the heads of a segmented well have moved. */
static bool update_heads(void *context)
{
    const Stepper *stepper = context;
    const State *state = stepper->network.state;
    if (state->model.segment_count == 0)
        return false;
    const double *saturation = stepper->iterate.cell[SATURATION];
    double *pressure = pressure_of(&stepper->iterate);
    inflow_conduct(stepper->network.wells, state, saturation, pressure);
    bool moved = segments_update_heads(stepper->network.wells, state, saturation, pressure);
    free(pressure);
    return moved;
}

/* Returns null, or the reason for failure. The modes of the guess need not settle, since the full
 * solve checks them again. */
static const char *attempt(Stepper *stepper)
{
    Wells *wells = stepper->network.wells;
    const Model *model = &stepper->network.state->model;
    weigh(stepper, wells, stepper->iterate.old_saturation);
    update_heads(stepper);
    WellSolver solver = {.solve = guess_pressure,
                         .context = stepper,
                         .pressure = stepper->iterate.cell[PRESSURE],
                         .datum = stepper->iterate.datum,
                         .most_repeats = MOST_SWITCHES};
    wells_settle(wells, model, &solver);
    sweep_saturation(&stepper->iterate, FORM_ADVECTIVE);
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

static void book_substep(const Stepper *stepper, Implicit *result, double whole_step)
{
    const Iterate *iterate = &stepper->iterate;
    const Network *network = &stepper->network;
    const Model *model = &network->state->model;
    Wells *wells = network->wells;
    double *well_water = allocate(model->well_count, sizeof *well_water);
    double noise = newton_noise(stepper->newton);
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
    for (int w = 0; w < model->well_count; w++)
        stepper->gain[w] += well_water[w] / model->fluid.volume_factor[WATER];
    tracers_book(iterate, noise, &result->end.allocation, stepper->stored);
    free(well_water);
    result->substeps++;
}

static void copy_modes(Wells *to, const Wells *from, int count)
{
    memcpy(to->mode, from->mode, count * sizeof *to->mode);
    memcpy(to->pressure, from->pressure, count * sizeof *to->pressure);
}

static bool rates_have_moved(const Stepper *stepper)
{
    const Model *model = &stepper->network.state->model;
    Wells wells = wells_copy(stepper->network.wells, model);
    weigh(stepper, &wells, stepper->iterate.old_saturation);
    double *before = allocate(model->well_count, sizeof *before);
    for (int w = 0; w < model->well_count; w++)
        before[w] = fabs(wells_target(&wells, model, w));
    weigh(stepper, &wells, stepper->iterate.cell[SATURATION]);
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
static const char *take_substep(Stepper *stepper, Implicit *result, int cuts)
{
    Iterate *iterate = &stepper->iterate;
    const State *state = stepper->network.state;
    size_t bytes = state->domain.size * sizeof(double);
    memcpy(stepper->old_pressure, iterate->cell[PRESSURE], bytes);
    copy_modes(&stepper->old_wells, stepper->network.wells, state->model.well_count);
    stepper->is_cut = cuts > 0;
    wells_retry(stepper->network.wells, &state->model, stepper->time);
    const char *failure = attempt(stepper);
    result->cut |= failure != NULL;
    if (!failure && cuts == 0 && state->model.longest > 0 &&
        memcmp(stepper->old_wells.mode, stepper->network.wells->mode,
               state->model.well_count * sizeof(WellMode)) != 0)
        failure = "a well has met a limit, which would hold for the whole part";
    if (!failure && cuts < MOST_CUTS_FOR_RATES && state->model.longest > 0 &&
        rates_have_moved(stepper))
        failure = "a well's rate has moved far";
    if (failure) {
        memcpy(iterate->cell[PRESSURE], stepper->old_pressure, bytes);
        wells_restore(stepper->network.wells, &state->model, stepper->old_wells.mode,
                      stepper->old_wells.pressure);
        memset(iterate->well[SATURATION], 0, state->model.well_count * sizeof(double));
    } else {
        book_substep(stepper, result, result->end.time - state->model.time);
        newton_advance(stepper->newton);
        stepper->time += iterate->step;
    }
    memcpy(iterate->cell[SATURATION], iterate->old_saturation, bytes);
    return failure;
}

/* A failure halves the substep. Two successes in a row double it, where that keeps it aligned. */
static void take_substeps(Stepper *stepper, Implicit *result, double step)
{
    const Model *model = &stepper->network.state->model;
    const int whole = 1 << MOST_CUTS;
    for (int done = 0, cuts = 0, successes = 0; done < whole;) {
        int substep = whole >> cuts;
        stepper->iterate.step = step * substep / whole;
        const char *failure = take_substep(stepper, result, cuts);
        if (failure && cuts == MOST_CUTS)
            fail("%s: Newton's method did not converge at time %g s, even with the step cut to %g "
                 "s: %s",
                 model->name, stepper->time, stepper->iterate.step, failure);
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

static void take_legs(Stepper *stepper, Implicit *result)
{
    const Model *model = &stepper->network.state->model;
    for (bool last = false; !last;) {
        double left = result->end.time - stepper->time;
        double leg = model->longest > 0
                         ? lesser(FIRST_STEP + (GROWTH - 1) * stepper->time, LONGEST_STEP)
                         : left;
        last = 1.05 * leg >= left;
        take_substeps(stepper, result, last ? left : 1.5 * leg > left ? left / 2 : leg);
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

static void finish(const Stepper *stepper, Implicit *result)
{
    const State *state = stepper->network.state;
    const Iterate *iterate = &stepper->iterate;
    Wells *wells = stepper->network.wells;
    const Model *model = &state->model;
    result->iterations = newton_iterations(stepper->newton);
    result->end.saturation = duplicate(iterate->old_saturation, state->domain.size, sizeof(double));
    result->end.capacity = capacity_copy(state, iterate->old_capacity);
    result->pressure = pressure_of(iterate);
    team_sum(*result->end.moved, (int64_t)model_accounts(&state->model) * STREAMS);
    team_sum(**stepper->stored, (int64_t)model_accounts(model) * LINE_ENDS * PHASES);
    allocation_complete(model, stepper->stored, &result->end);
    team_max(&result->end.outlet_saturation, 1);
    team_sum(wells->completion_rate, model->completion_count);
    memset(wells->rate, 0, model->well_count * sizeof *wells->rate);
    for (int i = 0; i < model->completion_count; i++)
        wells->rate[model->completions[i].well] += wells->completion_rate[i];
}

Implicit implicit_step(const State *state, Wells *wells, double time)
{
    int count = state->model.well_count;
    Stepper stepper = {.network = network_create(state, wells),
                       .old_pressure = domain_fields(&state->domain, 1),
                       .stored = allocate(model_accounts(&state->model), sizeof(Passed)),
                       .time = state->model.time,
                       .gain = allocate(count, sizeof(double)),
                       .old_wells = {.mode = allocate(count, sizeof(WellMode)),
                                     .pressure = allocate(count, sizeof(double))}};
    if (state->previous.well_gain)
        memcpy(stepper.gain, state->previous.well_gain, count * sizeof(double));
    stepper.iterate = first_iterate(&stepper.network);
    stepper.newton = newton_create(&stepper.iterate);
    Implicit result = {
        .end = {.time = time, .moved = allocate(model_accounts(&state->model), sizeof(Streams))}};
    take_legs(&stepper, &result);
    finish(&stepper, &result);

    newton_free(stepper.newton);
    compartments_free(&stepper.compartments);
    iterate_free(&stepper.iterate);
    network_free(&stepper.network);
    wells_free(&stepper.old_wells);
    free(stepper.old_pressure);
    free(stepper.gain);
    free(stepper.stored);
    return result;
}
