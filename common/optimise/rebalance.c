/* The fronts are tracked along the present lines until beyond the end time. That gives the oil that
 * each injector would displace by the end, with more or less water, and so the marginal oil of its
 * water. The total is largest where the marginal oil of all injectors is equal.
 *
 * In truth the lines shift with the rates, and an injector gains partly at its neighbours' cost. So
 * a change is accepted only if the lines of the new rates displace more oil by the end, and each
 * report looks again. Any new lines look too good, since they cut across the old fingers of water,
 * to which a real flow soon returns. So the change must also beat its opposite, which has the same
 * bias. */
#include "optimise/rebalance.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/team.h"
#include "pressure/solution.h"
#include "state/cell_props.h"
#include "transport/advance.h"
#include "transport/streamlines.h"

#include <math.h>
#include <stdlib.h>

enum { HORIZONS = 5, AT_END = 2, BISECTIONS = 60, SAMPLES = 20 };

/* Multiples of the time that is left, and so of an injector's water. */
static const double HORIZON[HORIZONS] = {0.55, 0.8, 1, 1.2, 1.45};

/* A change must gain more than DOUBT of the mean worth, which the lines cannot tell from noise, and
 * more by RELUCTANCE for each share of the rate that it moves. */
static const double DOUBT = 0.02, RELUCTANCE = 0.1;

/* The lines of the new rates must bear out this share of the gain that was expected, or gain DOUBT
 * of all the oil to come: a gain that is beyond doubt is no worse for having been overrated. */
static const double TRUST = 0.5;

/* A rate stays this share below a limit, since water's volume in the rock varies with pressure. */
static const double HEADROOM = 0.01;

typedef struct {
    Control control;
    double worth[HORIZONS]; /* the oil for a unit of water, in the mean since the horizon before */
    double least, most;     /* of the factor on its rate */
    double change;          /* of its rate, m3/s */
} Injector;

static double middle_of(int horizon)
{
    return 0.5 * (HORIZON[horizon] + (horizon > 0 ? HORIZON[horizon - 1] : 0));
}

static double worth_at(const Injector *injector, double factor)
{
    int h = 1;
    while (h + 1 < HORIZONS && middle_of(h) < factor)
        h++;
    double share = clamp((factor - middle_of(h - 1)) / (middle_of(h) - middle_of(h - 1)), 0, 1);
    return injector->worth[h - 1] + share * (injector->worth[h] - injector->worth[h - 1]);
}

/* The factor on the rate at which the marginal oil equals a price. */
static double factor_at(const Injector *injector, double price, double mean)
{
    double low = injector->least, high = injector->most;
    for (int i = 0; i < BISECTIONS; i++) {
        double factor = 0.5 * (low + high);
        double cost = price + mean * (copysign(DOUBT, factor - 1) + RELUCTANCE * (factor - 1));
        *(worth_at(injector, factor) > cost ? &low : &high) = factor;
    }
    return fabs(low - 1) < 1e-9 ? 1 : low;
}

static double excess_at(const Injector *injectors, int count, double price, double mean)
{
    double excess = 0;
    for (int i = 0; i < count; i++)
        excess += injectors[i].control.rate * (factor_at(&injectors[i], price, mean) - 1);
    return excess;
}

/* Sets the changes, and returns the oil that they are expected to gain, m3/s. */
static double share_water(Injector *injectors, int count)
{
    double total = 0, mean = 0, low = 0, high = 0;
    for (int i = 0; i < count; i++) {
        total += injectors[i].control.rate;
        mean += injectors[i].control.rate * worth_at(&injectors[i], 1);
        high = greater(high, injectors[i].worth[0]);
    }
    if (!(mean > 0))
        return 0;
    mean /= total;
    low -= mean;
    high += mean;
    for (int i = 0; i < BISECTIONS; i++) {
        double price = 0.5 * (low + high);
        *(excess_at(injectors, count, price, mean) > 0 ? &low : &high) = price;
    }
    double gain = 0;
    double rounding = total / (total + excess_at(injectors, count, high, mean));
    for (Injector *injector = injectors; injector < injectors + count; injector++) {
        double factor = factor_at(injector, high, mean) * rounding;
        injector->change = fabs(factor - 1) > 1e-14 ? (factor - 1) * injector->control.rate : 0;
        gain += injector->change * worth_at(injector, 0.5 + 0.5 * factor);
    }
    return gain;
}

static void change_rates(Model *model, const Injector *injectors, int count, int sign)
{
    double *change = allocate(model->well_count, sizeof *change);
    for (const Injector *injector = injectors; injector < injectors + count; injector++)
        change[injector->control.well] = greater(sign * injector->change, -injector->control.rate);
    reallocate_rates(model, change);
    free(change);
}

/* Collective. The largest factor by which more water can lower the total mobility of a well's
 * cells. It is 1 once they are flooded. */
static double resistance_to_come(const State *state, const Wells *wells, int w)
{
    double most = 1;
    for (const Perforation *p = wells->perforations; p < wells->perforations + wells->count; p++) {
        double range[2], now = state->saturation[p->cell], first = 0;
        cell_range(state, p->cell, range);
        for (int i = 0; i <= SAMPLES && p->well == w && now < range[1]; i++) {
            Dual mobility[PHASES];
            cell_mobility(state, p->cell, now + (range[1] - now) * i / SAMPLES, mobility);
            double total = mobility[WATER].value + mobility[OIL].value;
            first = i == 0 ? total : first;
            most = greater(most, first / total);
        }
    }
    return team_largest(most);
}

/* Collective. An injector's pressure is taken to rise from the lowest of any well, in proportion to
 * its rate and to that factor. */
static double room_below_limit(const State *state, const Wells *wells, int w)
{
    double lowest = wells->pressure[w];
    for (int other = 0; other < state->model.well_count; other++)
        if (wells->mode[other] != WELL_SHUT)
            lowest = lesser(lowest, wells->pressure[other]);
    if (wells->control[w].mode != CONTROL_RATE_LIMITED || lowest == wells->pressure[w])
        return INFINITY;
    double rise = (wells->pressure[w] - lowest) * resistance_to_come(state, wells, w);
    return greater((wells->control[w].pressure - lowest) / rise, 1);
}

/* The largest rate that an injector's limits on its rates allow. */
static double rate_limit(Wells *wells, const Model *model, int w)
{
    double rate = wells->control[w].rate;
    wells->control[w].rate = UNBOUNDED;
    double limit = wells_allowance(wells, model, w, 1).value;
    wells->control[w].rate = rate;
    return limit;
}

static bool is_on_plain_rate(const Control *control)
{
    return control->injects && !control->history && control_has_rate(control) &&
           control->rate > 0 && control->rate < UNBOUNDED;
}

static int count_on_plain_rate(const Model *model)
{
    int count = 0;
    for (int w = 0; w < model->well_count; w++) {
        Control control = model_control(model, w);
        count += is_on_plain_rate(&control);
    }
    return count;
}

/* Those that are on a plain rate, and can deliver it. */
static Injector *find_injectors(const State *state, Wells *wells, double most_change, int *count)
{
    const Model *model = &state->model;
    Injector *injectors = allocate(model->well_count, sizeof *injectors);
    *count = 0;
    for (int w = 0; w < model->well_count; w++) {
        const Control *control = &wells->control[w];
        double limit = rate_limit(wells, model, w);
        if (wells->mode[w] != WELL_ON_RATE || !is_on_plain_rate(control) || limit < control->rate)
            continue;
        double room = lesser(room_below_limit(state, wells, w),
                             greater((1 - HEADROOM) * limit / control->rate, 1));
        injectors[(*count)++] = (Injector){
            .control = *control, .least = 1 - most_change, .most = lesser(1 + most_change, room)};
    }
    return injectors;
}

/* An injector that has met a limit returns what it has been given and cannot take, to
 * those that gave. Returns whether any has. */
static bool return_surplus(Model *model, const Wells *wells)
{
    double *change = allocate(model->well_count, sizeof *change), surplus = 0, given = 0;
    for (int w = 0; w < model->well_count; w++) {
        const Control *control = &wells->control[w];
        double rate =
            wells->mode[w] == WELL_ON_RATE ? wells_target(wells, model, w) : wells->rate[w];
        change[w] = -clamp(control->rate - rate, 0, greater(control->moved, 0));
        surplus -= change[w];
        given += greater(-control->moved, 0);
    }
    bool any = surplus > 0 && given > 0;
    for (int w = 0; w < model->well_count && any; w++)
        change[w] += greater(-wells->control[w].moved, 0) * surplus / given;
    if (any)
        reallocate_rates(model, change);
    free(change);
    return any;
}

/* The marginal oil is made to fall with the water, as it does once the sweep is under way. */
static void appraise(Injector *injector, const Model *model, const Allocation *allocation)
{
    double before = 0, water = injector->control.rate * (model->end - model->time);
    for (int h = 0; h < HORIZONS; h++) {
        double oil = 0;
        for (int64_t i = 0; i < allocation[h].count; i++)
            if (allocation[h].pair[i].end[INLET] == model->boundary_count + injector->control.well)
                oil += allocation[h].pair[i].volume[OIL_PRODUCED];
        injector->worth[h] = (oil - before) / (water * (HORIZON[h] - (h > 0 ? HORIZON[h - 1] : 0)));
        before = oil;
    }
    for (int h = HORIZONS - 2; h >= 0; h--)
        injector->worth[h] = greater(injector->worth[h], injector->worth[h + 1]);
}

/* The flow under a state's present controls. */
typedef struct {
    const State *state;
    Flow flow;
    double *pressure; /* as solution_flow() gives it */
    Wells wells;
} Trial;

static Trial trial_create(const State *state, HierarchyCache *cache)
{
    Solution solution = pressure_advance(state, cache);
    Trial trial = {.state = state, .wells = wells_copy(&solution.wells, &state->model)};
    trial.flow = solution_flow(&solution, state, &trial.pressure);
    solution_free(&solution);
    return trial;
}

static void trial_free(Trial *trial)
{
    flow_free(&trial->flow);
    free(trial->pressure);
    wells_free(&trial->wells);
}

/* Returns the oil that a trial's flow would drive by the end, and appraises any injectors. */
static double look_ahead(const Trial *trial, Injector *injectors, int count)
{
    const Model *model = &trial->state->model;
    int first = count > 0 ? 0 : AT_END, horizons = count > 0 ? HORIZONS : 1;
    double times[HORIZONS], oil = 0;
    for (int h = 0; h < horizons; h++)
        times[h] = model->time + HORIZON[first + h] * (model->end - model->time);
    Bundle bundle = streamlines_for_step(trial->state, &trial->flow, model->step, false);
    LineStore store = line_store_of_bundle(&bundle);
    Allocation *allocation =
        advance_look_ahead(trial->state, &trial->flow, trial->pressure, &store, times, horizons);
    for (int i = 0; i < count; i++)
        appraise(&injectors[i], model, allocation);
    for (int64_t i = 0; i < allocation[AT_END - first].count; i++)
        oil += allocation[AT_END - first].pair[i].volume[OIL_PRODUCED];
    for (int h = 0; h < horizons; h++)
        allocation_free(&allocation[h]);
    free(allocation);
    line_store_free(&store);
    bundle_free(&bundle);
    return oil;
}

/* With the changes, or their opposites. The model keeps its controls. */
static double oil_by_the_end(State *state, HierarchyCache *cache, const Injector *injectors,
                             int count, int sign)
{
    Model *model = &state->model;
    int before = model->control_count;
    Control *kept = model->controls;
    model->controls = duplicate(kept, before, sizeof *kept);
    change_rates(model, injectors, count, sign);
    Trial trial = trial_create(state, cache);
    double oil = look_ahead(&trial, NULL, 0);
    trial_free(&trial);
    free(model->controls);
    model->controls = kept;
    model->control_count = before;
    return oil;
}

static void try_better_rates(State *state, HierarchyCache *cache, Injector *injectors, int count,
                             double oil)
{
    Model *model = &state->model;
    double expected = share_water(injectors, count) * (model->end - model->time);
    double needed = lesser(TRUST * expected, DOUBT * oil);
    if (!(needed > 0))
        return;
    double changed = oil_by_the_end(state, cache, injectors, count, 1);
    if (changed - oil >= needed &&
        changed - oil_by_the_end(state, cache, injectors, count, -1) >= 2 * needed)
        change_rates(model, injectors, count, 1);
}

static void rebalance(Step *step)
{
    State *state = step->state;
    Model *model = &state->model;
    if (model->method.transport == TRANSPORT_PAPER)
        fail("%s: the paper's lines do not run from well to well, so they cannot guide the rates",
             model->name);
    if (model_has_ended(model, model->time))
        return;
    const char *idle = "moves no water while fewer than two injectors deliver a surface rate that "
                       "is no history";
    if (count_on_plain_rate(model) < 2) {
        note_once("%s", idle);
        return;
    }
    int count;
    Trial trial = trial_create(state, &step->cache);
    Injector *injectors = find_injectors(state, &trial.wells, step->most_change, &count);
    if (count < 2)
        note_once("%s", idle);
    if (return_surplus(model, &trial.wells))
        count = 0; /* this flow is no longer that of the rates */
    double oil = count > 1 ? look_ahead(&trial, injectors, count) : 0;
    trial_free(&trial);
    if (count > 1)
        try_better_rates(state, &step->cache, injectors, count, oil);
    free(injectors);
}

static void read(Step *step)
{
    State *state = step->state;
    step_read_start(step);
    state->distribution = distribution_read(state->input, &state->model, &state->domain);
}

static void write(const Step *step, Output *output)
{
    controls_write(output, &step->state->model);
}

const Stage stage_rebalance = {"sf-rebalance", LEVEL_PRESSURE, read, rebalance, write, NULL};
