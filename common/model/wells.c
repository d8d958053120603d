#include "model/wells.h"

#include "base/memory.h"
#include "base/team.h"
#include "model/well_index.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

_Static_assert(sizeof(WellMode) == sizeof(int), "modes are stored as integers");

static void find_perforations(Wells *wells, const State *state, int order, double *live)
{
    const Model *model = &state->model;
    int64_t capacity = 0;
    wells->perforations = reserve(NULL, &capacity, 1, sizeof(Perforation));
    double *index = allocate(model->grid.n[Z], sizeof *index);
    for (int w = 0; w < model->well_count; w++) {
        const Well *well = &model->wells[w];
        if (wells->control[w].mode == CONTROL_SHUT)
            continue;
        well_indices(state, well, order, index);
        for (int k = 0; k < model->grid.n[Z]; k++) {
            int at[AXES] = {well->column[X], well->column[Y], k};
            live[w] += index[k] > 0;
            if (index[k] == 0 || !domain_owns(&state->domain, at))
                continue;
            wells->perforations =
                reserve(wells->perforations, &capacity, wells->count + 1, sizeof(Perforation));
            wells->perforations[wells->count++] = (Perforation){
                .well = w, .layer = k, .cell = domain_cell(&state->domain, at), .index = index[k]};
        }
    }
    free(index);
}

static WellMode first_mode(const Control *control, WellMode last)
{
    if (control->mode == CONTROL_SHUT)
        return WELL_SHUT;
    if (control->mode == CONTROL_RATE_LIMITED && last == WELL_ON_PRESSURE && control->rate > 0)
        return WELL_ON_PRESSURE;
    return control->mode == CONTROL_PRESSURE ? WELL_ON_PRESSURE : WELL_ON_RATE;
}

Wells wells_create(const State *state, int order)
{
    const Model *model = &state->model;
    int count = model->well_count;
    Wells wells = {.control = allocate(count, sizeof(Control)),
                   .mode = allocate(count, sizeof(WellMode)),
                   .pressure = allocate(count, sizeof(double)),
                   .rate = allocate(count, sizeof(double)),
                   .conductance = allocate(count, sizeof(double)),
                   .layer_rate = allocate((int64_t)count * model->grid.n[Z], sizeof(double))};
    if (state->carry.well_mode) {
        memcpy(wells.mode, state->carry.well_mode, count * sizeof *wells.mode);
        memcpy(wells.pressure, state->carry.well_pressure, count * sizeof *wells.pressure);
    }
    for (int w = 0; w < count; w++)
        wells.control[w] = model_control(model, w);
    double *live = allocate(count, sizeof *live);
    find_perforations(&wells, state, order, live);
    for (int w = 0; w < count; w++) {
        const Control *control = &wells.control[w];
        if (live[w] == 0 && control->mode == CONTROL_RATE && control->rate > 0)
            fail("%s: well %s cannot deliver its rate: all its perforations are in dead cells",
                 model->name, model->wells[w].name);
        wells.mode[w] = live[w] > 0 ? first_mode(control, wells.mode[w]) : WELL_SHUT;
        if (wells.mode[w] == WELL_ON_PRESSURE)
            wells.pressure[w] = control->pressure;
        if (wells.mode[w] == WELL_SHUT)
            wells.pressure[w] = 0;
    }
    free(live);
    return wells;
}

Wells wells_read(const State *state)
{
    const Model *model = &state->model;
    int64_t layers = model->grid.n[Z], places = model->well_count * layers;
    Wells wells = wells_create(state, model_order(model));
    for (int w = 0; w < model->well_count && state->carry.well_mode; w++)
        if (wells.mode[w] != WELL_SHUT) {
            wells.mode[w] = state->carry.well_mode[w];
            wells.pressure[w] = state->carry.well_pressure[w];
        }
    if (places > 0)
        input_read(state->input, "perforation_rate", places, wells.layer_rate);
    return wells;
}

Wells wells_copy(const Wells *wells, const Model *model)
{
    int64_t count = model->well_count;
    return (Wells){
        .perforations = duplicate(wells->perforations, wells->count, sizeof(Perforation)),
        .count = wells->count,
        .control = duplicate(wells->control, count, sizeof(Control)),
        .mode = duplicate(wells->mode, count, sizeof(WellMode)),
        .pressure = duplicate(wells->pressure, count, sizeof(double)),
        .rate = duplicate(wells->rate, count, sizeof(double)),
        .conductance = duplicate(wells->conductance, count, sizeof(double)),
        .layer_rate = duplicate(wells->layer_rate, count * model->grid.n[Z], sizeof(double))};
}

void wells_free(Wells *wells)
{
    free(wells->perforations);
    free(wells->control);
    free(wells->mode);
    free(wells->pressure);
    free(wells->rate);
    free(wells->conductance);
    free(wells->layer_rate);
}

/* The head at each layer's centre. inflow[k] is what each phase adds in layer k, in any unit. */
static void weigh_column(const Model *model, const Well *well, double (*inflow)[PHASES],
                         double *head)
{
    const Grid *grid = &model->grid;
    const double *density = model->fluid.density;
    int layers = grid->n[Z];
    double *rising = allocate(layers, sizeof *rising); /* the density just above each centre */
    double water = 0, all = 0;
    int deepest = -1;
    for (int k = layers - 1; k >= 0; k--) {
        water += inflow[k][WATER];
        all += inflow[k][WATER] + inflow[k][OIL];
        deepest = deepest < 0 && all > 0 ? k : deepest;
        double share = well->injects || all == 0 ? 1 : water / all;
        rising[k] = share * density[WATER] + (1 - share) * density[OIL];
    }
    for (int k = deepest + 1; k < layers && deepest >= 0; k++)
        rising[k] = rising[deepest];
    double g = model->fluid.gravity[Z], at_depth = 0;
    for (int k = 0; k < layers; k++) {
        double z = grid_centre(grid, Z, k), above = k > 0 ? grid_centre(grid, Z, k - 1) : z;
        head[k] = (k > 0 ? head[k - 1] : 0) + rising[k] * g * (z - above);
        if (k == 0 || above < well->depth)
            at_depth = head[k] + rising[k] * g * (well->depth - z);
    }
    for (int k = 0; k < layers; k++)
        head[k] -= at_depth;
    free(rising);
}

void wells_weigh(Wells *wells, const State *state, const double *saturation)
{
    const Model *model = &state->model;
    int64_t layers = model->grid.n[Z], places = model->well_count * layers;
    double(*inflow)[PHASES] = allocate(places, sizeof *inflow);
    double *head = allocate(places, sizeof *head);
    Perforation *end = wells->perforations + wells->count;
    for (const Perforation *p = wells->perforations; p < end; p++) {
        double mobility[PHASES];
        fluid_mobility(&model->fluid, saturation[p->cell], mobility, NULL);
        for (int phase = 0; phase < PHASES; phase++)
            inflow[p->well * layers + p->layer][phase] = p->index * mobility[phase];
    }
    team_sum(*inflow, places * PHASES);
    for (int w = 0; w < model->well_count; w++) {
        weigh_column(model, &model->wells[w], inflow + w * layers, head + w * layers);
        wells->conductance[w] = 0;
        for (int64_t i = w * layers; i < (w + 1) * layers; i++)
            wells->conductance[w] += inflow[i][WATER] + inflow[i][OIL];
    }
    for (Perforation *p = wells->perforations; p < end; p++)
        p->head = head[p->well * layers + p->layer];
    free(head);
    free(inflow);
}

double wells_target(const Wells *wells, const Model *model, int well)
{
    if (wells->mode[well] != WELL_ON_RATE)
        return 0;
    return model->wells[well].injects ? wells->control[well].rate : -wells->control[well].rate;
}

/* The margins keep a well that sits right at its limit from switching back and forth. */
static WellMode next_mode(const Wells *wells, const Model *model, int w, double busiest)
{
    const double margin = 1e-7;
    const Control *control = &wells->control[w];
    double sign = model->wells[w].injects ? 1 : -1;
    double rate = sign * wells->rate[w];
    double excess = sign * (wells->pressure[w] - control->pressure);
    double slack = margin * fabs(control->pressure);
    bool limited = control->mode == CONTROL_RATE_LIMITED;
    switch (wells->mode[w]) {
    case WELL_ON_RATE:
        return limited && control->rate > 0 && excess > slack ? WELL_ON_PRESSURE : WELL_ON_RATE;
    case WELL_ON_PRESSURE:
        if (limited && rate > control->rate * (1 + margin))
            return WELL_ON_RATE;
        return rate < -margin * busiest - 1e-4 * slack * wells->conductance[w] ? WELL_STOPPED
                                                                               : WELL_ON_PRESSURE;
    case WELL_STOPPED:
        return excess < -slack ? WELL_ON_PRESSURE : WELL_STOPPED;
    default:
        return WELL_SHUT;
    }
}

bool wells_switch(Wells *wells, const Model *model)
{
    double busiest = 0;
    for (int w = 0; w < model->well_count; w++)
        busiest = fmax(busiest, fabs(wells->rate[w]));
    /* Wells that flow backward are stopped only when no limit is broken, which may be the cause.
     * Switching all at once is quick, but can go round in circles; one at a time does not. */
    bool changed = false, singly = wells->switches >= 3;
    for (int stopping = 0; stopping < 2 && !changed; stopping++)
        for (int w = 0; w < model->well_count && !(changed && singly); w++) {
            WellMode mode = next_mode(wells, model, w, busiest);
            if (mode == wells->mode[w] || (mode == WELL_STOPPED) != stopping)
                continue;
            changed = true;
            wells->mode[w] = mode;
            if (mode == WELL_ON_PRESSURE)
                wells->pressure[w] = wells->control[w].pressure;
        }
    wells->switches += changed;
    return changed;
}

void wells_write(Output *output, const Wells *wells)
{
    output_put(output, "well_rate", wells->rate);
    output_put(output, "well_pressure", wells->pressure);
    output_put(output, "well_mode", wells->mode);
    output_put(output, "perforation_rate", wells->layer_rate);
}
