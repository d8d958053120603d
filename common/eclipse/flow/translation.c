#include "eclipse/flow/translation.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "implicit/darcy.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_STEPS = 100000 };

static void list_times(Translation *translation)
{
    Model clock = translation->state->model;
    int64_t capacity = 0;
    if (clock.time >= clock.end)
        fail("%s: is at its end time, so there is no step to take", clock.name);
    for (;; translation->steps++) {
        translation->times =
            reserve(translation->times, &capacity, translation->steps + 1, sizeof(double));
        translation->times[translation->steps] = clock.time;
        if (model_has_ended(&clock, clock.time))
            return;
        if (translation->steps == MOST_STEPS)
            fail("%s: a deck holds at most %d steps", clock.name, MOST_STEPS);
        clock.time = model_next_report(&clock, clock.time);
    }
}

/* Puts the lowest pressure at 100 bar or more. */
static double choose_pressure_shift(const Translation *translation)
{
    const Model *model = &translation->state->model;
    double lowest = INFINITY;
    for (Walk w = walk_cells(&translation->state->domain); walk_next(&w);)
        lowest = lesser(lowest, translation->pressure[w.cell]);
    for (int i = 0; i < translation->proxy_count + model->control_count; i++) {
        const Control *control = i < translation->proxy_count
                                     ? &translation->proxies[i].control
                                     : &model->controls[i - translation->proxy_count];
        if (control->mode == CONTROL_PRESSURE || control->mode == CONTROL_RATE_LIMITED)
            lowest = lesser(lowest, control->pressure);
    }
    return BAR * greater(ceil(100 - lowest / BAR), 0);
}

/* Each of Flow's wellbores holds 0.1 ft3, which it books as production when water flushes the oil
 * out. A power of ten makes the pores dwarf that, and changes no pressure, saturation or time. */
static double choose_volume_scale(const Translation *translation)
{
    const double wellbore = 0.1 * pow(0.3048, 3), largest_share = 1e-4;
    double pores = 0;
    for (Walk w = walk_cells(&translation->state->domain); walk_next(&w);)
        pores += translation->state->pore_volume[w.cell];
    double needed =
        pores > 0 ? translation_wells(translation) * wellbore / (largest_share * pores) : 0;
    return needed > 1 ? pow(10, ceil(log10(needed))) : 1;
}

/* The well for one source term. A fixed pressure is carried to the cell's centre with the weight of
 * the fluid that the cell starts with. */
static ProxyWell proxy_for(const Iterate *start, const SourceLaw *source)
{
    const Model *model = &start->network->state->model;
    PhaseFlux flow = darcy_source(start, source);
    ProxyWell well = {.account = source->account,
                      .injects = flow.rate[OF_VOLUME] > 0,
                      .control = {.mode = CONTROL_RATE, .rate = fabs(source->rate)}};
    if (source->transmissibility > 0) {
        double share = water_fraction(start->fluids[source->cell].mobility).value;
        double density =
            share * model->fluid.density[WATER] + (1 - share) * model->fluid.density[OIL];
        well.control = (Control){.mode = CONTROL_PRESSURE,
                                 .pressure = source->outside + density * source->gravity_head};
    }
    if (well.injects && source->water_fraction < 1)
        fail("%s: a mixture enters through %s, but Flow's wells inject only water", model->name,
             model_account_name(model, source->account));
    return well;
}

/* Faces can share a well if they are at one pressure, and the bore adds no head between them. */
static bool can_share(const Model *model, const ProxyWell *a, const ProxyWell *b)
{
    return !fluid_has_gravity(&model->fluid) && a->account == b->account &&
           a->injects == b->injects && a->control.mode == CONTROL_PRESSURE &&
           a->control.pressure == b->control.pressure;
}

/* A proxy on rate needs only a connection factor that is large for its cell. */
static double large_connection_factor(const State *state, const int at[AXES])
{
    double sum = 0;
    for (int a = 0; a < AXES; a++)
        sum += state->permeability[a][a][domain_cell(&state->domain, at)] *
               grid_area(&state->model.grid, a, at) / grid_width(&state->model.grid, a, at[a]);
    return 2 * sum;
}

static void add_source(Translation *translation, const Iterate *start, const SourceLaw *source)
{
    ProxyWell well = proxy_for(start, source);
    int count = translation->proxy_count;
    if (count == 0 ||
        !can_share(&translation->state->model, &translation->proxies[count - 1], &well)) {
        well.first = translation->completion_count;
        translation->proxies[translation->proxy_count++] = well;
    }
    ProxyWell *last = &translation->proxies[translation->proxy_count - 1];
    ProxyCompletion completion = {.transmissibility = source->transmissibility};
    domain_position(&translation->state->domain, source->cell, completion.at);
    if (source->transmissibility == 0)
        completion.transmissibility = large_connection_factor(translation->state, completion.at);
    ProxyCompletion *next = translation->completions + translation->completion_count;
    if (last->count > 0 && domain_cell(&translation->state->domain, next[-1].at) == source->cell) {
        next[-1].transmissibility += completion.transmissibility;
    } else {
        *next = completion;
        translation->completion_count++;
        last->count++;
    }
}

static void list_proxies(Translation *translation)
{
    const State *state = translation->state;
    Wells none = {0};
    Network network = network_create(state, &none);
    Iterate start = iterate_create(&network, 0);
    for (Walk w = walk_cells(&state->domain); walk_next(&w);)
        start.cell[PRESSURE][w.cell] = translation->pressure[w.cell];
    iterate_refresh(&start);
    translation->proxies = allocate(network.source_count, sizeof(ProxyWell));
    translation->completions = allocate(network.source_count, sizeof(ProxyCompletion));
    for (int account = 0; account < model_accounts(&state->model); account++)
        for (const SourceLaw *source = network.sources;
             source < network.sources + network.source_count; source++)
            if (source->account == account && (source->transmissibility > 0 || source->rate != 0))
                add_source(translation, &start, source);
    iterate_free(&start);
    network_free(&network);
}

static bool is_simple(const State *state)
{
    const Model *model = &state->model;
    const double *factor = model->fluid.volume_factor;
    bool simple = !model->grid.corner_point && !input_has(state->input, "pore_volume") &&
                  !state->capacity && state_is_plain(state) && factor[WATER] == 1 &&
                  factor[OIL] == 1 && model->date_count == 0 && model->workover_count == 0 &&
                  !model_has_aquifers(model) && !input_has(state->input, "control_limit");
    for (int w = 0; w < model->well_count; w++)
        simple &= model_well_is_column(model, &model->wells[w]);
    return simple;
}

Translation translation_create(State *state)
{
    const Model *model = &state->model;
    const double *gravity = model->fluid.gravity;
    state_read_for_pressure(state);
    if (!is_simple(state))
        fail("%s: only boxes of incompressible rock with one set of curves and vertical wells can "
             "be written as a deck",
             model->name);
    if (gravity[X] != 0 || gravity[Y] != 0 || gravity[Z] < 0)
        fail("%s: Flow's gravity can only point down, along z", model->name);
    if (!input_has(state->input, "pressure"))
        fail("%s: has no pressure for Flow to start from; pass it through sf-pressure",
             model->name);
    Translation translation = {.state = state,
                               .pressure = field_read(state->input, &state->domain, "pressure", 1)};
    list_times(&translation);
    list_proxies(&translation);
    translation.pressure_shift = choose_pressure_shift(&translation);
    translation.volume_scale = choose_volume_scale(&translation);
    translation.letter = translation.volume_scale == 1 ? 'W' : 'M';
    return translation;
}

void translation_free(Translation *translation)
{
    free(translation->pressure);
    free(translation->times);
    free(translation->proxies);
    free(translation->completions);
}
