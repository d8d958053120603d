#include "adjoint/period.h"

#include "base/memory.h"
#include "base/team.h"
#include "transport/seepage.h"
#include "wells/aquifer.h"

#include <math.h>
#include <string.h>

/* What the two states hold. */
typedef struct {
    double *saturation[MOMENTS], *pressure;
    Streams *flow;      /* of each account: the mean, at the surface */
    Control *scheduled; /* of each well */
} Ends;

static double rate_into_rock(const Model *model, const Streams flow)
{
    const double *factor = model->fluid.volume_factor;
    return factor[WATER] * (flow[WATER_INJECTED] - flow[WATER_PRODUCED]) -
           factor[OIL] * flow[OIL_PRODUCED];
}

/* Gives the state the mean saturation, and what the period's start has left. */
static Ends read_ends(Period *period, const char *before)
{
    State *state = period->state;
    Model *model = &state->model;
    Input *input = input_open(before);
    Model earlier = model_read(input);
    if (!(earlier.time < model->time) || model_accounts(&earlier) != model_accounts(model) ||
        grid_cells(&earlier.grid) != grid_cells(&model->grid))
        fail("%s: is not an earlier state with the same grid and wells as %s", input->name,
             model->name);
    period->start = earlier.time;
    period->length = model->time - earlier.time;
    model_set_time(model, period->start + 0.5 * period->length);
    state_read_for_pressure(state);
    Ledger first = ledger_read(input, model), last = ledger_read(state->input, model);
    Ends ends = {{field_read(input, &state->domain, "saturation", 1),
                  duplicate(state->saturation, state->domain.size, sizeof(double))},
                 state->capacity ? field_read(input, &state->domain, "pressure", 1) : NULL,
                 allocate(model_accounts(model), sizeof(Streams)),
                 model_controls(model)};
    for (int i = 0; i < model_accounts(model) * STREAMS; i++)
        ends.flow[i / STREAMS][i % STREAMS] =
            (last.volume[i / STREAMS][i % STREAMS] - first.volume[i / STREAMS][i % STREAMS]) /
            period->length;
    for (Cell c = 0; c < state->domain.size; c++)
        state->saturation[c] = 0.5 * (ends.saturation[AT_START][c] + ends.saturation[AT_END][c]);
    PreviousStep *previous = &state->previous;
    free(previous->well_volume);
    free(previous->mobility_factor);
    previous->mobility_factor = NULL;
    previous->well_volume = ledger_well_volumes(&first, model);
    while (previous->journal.event_count > 0 &&
           previous->journal.events[previous->journal.event_count - 1].time > period->start)
        previous->journal.event_count--;
    ledger_free(&first);
    ledger_free(&last);
    model_free(&earlier);
    input_close(input);
    return ends;
}

/* Puts the wells on what they have done, in the place of their schedule and their groups. */
static void replace_controls(State *state, const Ends *ends)
{
    Model *model = &state->model;
    const PreviousStep *previous = &state->previous;
    if (model->well_count > 0 && !previous->well_mode)
        fail("%s: has no 'well_mode', so the wells' flow cannot be told", model->name);
    free(model->controls);
    model->controls = duplicate(ends->scheduled, model->well_count, sizeof(Control));
    model->control_count = model->well_count;
    model->ordered_controls = 0;
    model->group_control_count = 0;
    for (int w = 0; w < model->well_count; w++) {
        const Control *own = &ends->scheduled[w];
        if (well_is_aquifer(&model->wells[w]))
            continue;
        double rate =
            (own->injects ? 1 : -1) * rate_into_rock(model, ends->flow[model->boundary_count + w]);
        ControlMode mode = previous->well_mode[w] == WELL_ON_PRESSURE         ? CONTROL_PRESSURE
                           : previous->well_mode[w] == WELL_SHUT && rate == 0 ? CONTROL_SHUT
                                                                              : CONTROL_RATE;
        Control *control = &model->controls[w];
        *control = control_plain(model, w, 0, mode, greater(rate, 0), previous->well_pressure[w]);
        control->one_way = own->one_way;
        control->uptime = own->uptime;
        control->economics = own->economics;
        previous->well_mode[w] = mode == CONTROL_RATE ? WELL_ON_RATE : previous->well_mode[w];
    }
}

static void solve_flow(Period *period, const Ends *ends, HierarchyCache *cache)
{
    State *state = period->state;
    Coefficients *coeffs = &period->coeffs;
    state->model.method.pressure = PRESSURE_TPFA;
    *coeffs = coefficients_frozen(state);
    coeffs->step = period->length;
    coefficients_set_step(coeffs, state, period->start, period->length);
    if (ends->pressure)
        memcpy(coeffs->resting, ends->pressure, state->domain.size * sizeof(double));
    period->wells = wells_create(state, 0);
    period->equation = equation_create(state, coeffs, cache);
    Pressure pressure = pressure_create(state, state->previous.pressure, 1);
    equation_solve(period->equation, &period->wells, &pressure, state->previous.pressure != NULL);
    period->velocity =
        velocity_of_faces(&period->equation->scheme, pressure.modes, pressure.remainder);
    for (Walk w = walk_cells(&state->domain); ends->pressure && walk_next(&w);)
        period->uptake[w.cell] =
            coeffs->storage[w.cell] * (pressure.modes[w.cell] - ends->pressure[w.cell]);
    pressure_free(&pressure);
}

static void mobility_factors(const Period *period, Cell cell, double factor[PHASES])
{
    const double *multiplier = period->coeffs.mobility_multiplier;
    for (int64_t p = 0; p < PHASES; p++)
        factor[p] = multiplier ? multiplier[p * period->state->domain.size + cell] : 1;
}

static void describe_cells(Period *period, const Ends *ends, const Shock *shocks)
{
    const State *state = period->state;
    for (Cell c = 0; c < state->domain.size; c++) {
        if (state->porosity[c] == 0)
            continue;
        double factor[PHASES];
        mobility_factors(period, c, factor);
        for (int m = 0; m < MOMENTS; m++) {
            Wave wave = shock_wave(state, c, shocks[c], factor, ends->saturation[m][c]);
            period->fraction[m][c] = wave.fraction.value;
            period->speed[c] += greater(wave.fraction.slope, 0) / MOMENTS;
            period->mobility_slope[c] -= wave.resistance.slope / wave.resistance.value / MOMENTS;
        }
    }
}

static Terminal *add_terminal(Period *period, Cell cell, int account, double rate,
                              double conductance)
{
    const Model *model = &period->state->model;
    double entering = fractional_flow(&model->fluid, model_inlet_saturation(model, account));
    Terminal *terminal = &period->terminals[period->terminal_count++];
    *terminal = (Terminal){cell,
                           account,
                           -1,
                           rate,
                           conductance,
                           entering,
                           .passing = rate > 0 ? entering
                                               : 0.5 * (period->fraction[AT_START][cell] +
                                                        period->fraction[AT_END][cell])};
    return terminal;
}

/* A well's index is the root of the product of the two permeabilities across its bore. */
static void add_perforation(Period *period, const Perforation *p, const Ends *ends)
{
    const Model *model = &period->state->model;
    const Completion *completion = &model->completions[p->completion];
    int account = model->boundary_count + p->well;
    Terminal *terminal = add_terminal(period, p->cell, account,
                                      period->wells.completion_rate[p->completion], p->conductance);
    double length = completion->length[X] + completion->length[Y] + completion->length[Z];
    terminal->well = p->well;
    terminal->of_fluid = model_account_is_bore(model, account);
    for (int a = 0; a < AXES && terminal->of_fluid && !completion->fixed && length > 0; a++)
        terminal->of_rock[a] = 0.5 * (1 - completion->length[a] / length);
    if (!model->wells[p->well].injects && terminal->rate > 0)
        terminal->entering = terminal->passing = water_cut(ends->flow[account]);
}

/* An outlet's cell holds wet and dry tubes, so its f is not the water cut of the run. It is given
 * that. */
static void match_cuts(Period *period, const Ends *ends)
{
    const Model *model = &period->state->model;
    double(*out)[2] = allocate(model_accounts(model), sizeof *out); /* water, and all */
    Terminal *end = period->terminals + period->terminal_count;
    for (const Terminal *t = period->terminals; t < end; t++) {
        out[t->account][0] += greater(-t->rate, 0) * t->passing;
        out[t->account][1] += greater(-t->rate, 0);
    }
    team_sum(*out, 2 * (int64_t)model_accounts(model));
    for (Terminal *t = period->terminals; t < end; t++) {
        const double *flow = ends->flow[t->account], *factor = model->fluid.volume_factor;
        double water = factor[WATER] * flow[WATER_PRODUCED],
               all = water + factor[OIL] * flow[OIL_PRODUCED];
        double shift =
            t->rate < 0 && all > 0 ? water / all - out[t->account][0] / out[t->account][1] : 0;
        t->passing += shift;
        for (int m = 0; m < MOMENTS; m++)
            period->fraction[m][t->cell] += shift;
    }
    for (int w = 0; w < model->well_count; w++)
        period->laws[w].drawn = out[model->boundary_count + w][1];
    for (int m = 0; m < MOMENTS; m++)
        domain_exchange(&period->state->domain, period->fraction[m], 1);
    free(out);
}

static void find_terminals(Period *period, const Ends *ends)
{
    const State *state = period->state;
    const Scheme *scheme = &period->equation->scheme;
    const Wells *wells = &period->wells;
    period->terminals =
        allocate(wells->count + scheme->face_count + (state->source ? state->domain.cells : 0),
                 sizeof(Terminal));
    for (const Perforation *p = wells->perforations; p < wells->perforations + wells->count; p++)
        add_perforation(period, p, ends);
    for (const BoundaryFace *f = scheme->faces; f < scheme->faces + scheme->face_count; f++) {
        Cell face = scheme_face(scheme, f);
        Terminal *terminal = add_terminal(period, f->cell, f->account,
                                          (f->side ? -1 : 1) * period->velocity.flux[f->axis][face],
                                          scheme->transmissibility[f->axis][face]);
        terminal->of_rock[f->axis] = terminal->of_fluid = f->boundary->fixes_pressure;
    }
    for (Walk w = walk_cells(&state->domain); state->source && walk_next(&w);)
        if (state->source[w.cell] != 0)
            add_terminal(period, w.cell, model_accounts(&state->model) - 1, state->source[w.cell],
                         0);
    match_cuts(period, ends);
}

/* A limit on a phase counts if the well has been near it. */
static void describe_wells(Period *period, const Ends *ends)
{
    const double near = 1.2;
    const Model *model = &period->state->model;
    double *conductance = wells_conductances(&period->wells, model);
    for (int w = 0; w < model->well_count; w++) {
        const Well *well = &model->wells[w];
        const double *flow = ends->flow[model->boundary_count + w];
        double rate = rate_into_rock(model, flow), surface = fabs(net_inflow_of(flow)),
               gain = period->coeffs.injected[w];
        WellLaw *law = &period->laws[w];
        law->unit = surface > 0     ? rate / surface
                    : well->injects ? model->fluid.volume_factor[WATER]
                                    : -model->fluid.volume_factor[OIL];
        law->surface = surface;
        law->productivity = conductance[w] / law->unit;
        if (well_is_aquifer(well)) {
            double some = 1e5 * well->aquifer.storage;
            law->by_gain =
                (aquifer_law(model, &well->aquifer, period->start, period->length, gain + some)
                     .pressure -
                 period->wells.pressure[w]) /
                (some * model->fluid.volume_factor[WATER]);
        } else if (period->wells.mode[w] == WELL_ON_RATE && rate < 0 &&
                   control_has_rate(&ends->scheduled[w])) {
            double cut = -model->fluid.volume_factor[WATER] * flow[WATER_PRODUCED] / rate;
            Dual allowed =
                wells_allowance_by(&period->wells, model, &ends->scheduled[w], cut, &(int){0});
            law->by_cut = allowed.value < -near * rate ? -allowed.slope : 0;
        }
    }
    free(conductance);
}

/* At the mean saturation. Sets the field of the densities' contrast. */
static CellFluids *fluids_of(const Period *period, double *contrast)
{
    const State *state = period->state;
    const double *density = period->coeffs.phase_density;
    CellFluids *fluids = allocate(state->domain.size, sizeof *fluids);
    for (Cell c = 0; c < state->domain.size; c++) {
        if (state->porosity[c] == 0)
            continue;
        double factor[PHASES];
        Curves curves = curves_of(state, c);
        Dual *mobility = fluids[c].mobility;
        mobility_factors(period, c, factor);
        curves_mobility(&curves, state->saturation[c], mobility);
        for (int p = 0; p < PHASES; p++)
            mobility[p] = (Dual){factor[p] * mobility[p].value, factor[p] * mobility[p].slope};
        fluids[c].capillary = curves_capillary(&curves, state->saturation[c]);
        contrast[c] = density ? density[c] - density[state->domain.size + c]
                              : state->model.fluid.density[WATER] - state->model.fluid.density[OIL];
    }
    return fluids;
}

/* A step takes V (new S - old S) + h x the water's outflows to be 0. In its transpose, a cell's row
 * has only the derivatives by its own saturation. */
static void transpose_carrying(Period *period)
{
    const State *state = period->state;
    const Domain *domain = &state->domain;
    const Adjacency *adjacency = &period->adjacency;
    int64_t entries = adjacency->first[domain->size];
    double step = period->length / CARRYING_STEPS, *contrast = domain_fields(domain, 1);
    CellFluids *fluids =
        model_has_countercurrent(&state->model) ? fluids_of(period, contrast) : NULL;
    UpwindSystem *system = &period->carrying;
    *system = (UpwindSystem){
        domain, adjacency, .diagonal = duplicate(state->pore_volume, domain->size, sizeof(double)),
        .entry = allocate(2 * entries, sizeof(double))};
    system->mirror = system->entry + entries;
    for (Cell c = 0; c < domain->size; c++)
        for (int k = adjacency->first[c]; k < adjacency->first[c + 1]; k++) {
            const Neighbour *neighbour = &adjacency->neighbour[k];
            double flux = neighbour_outflow(neighbour, period->velocity.flux);
            Exchange exchange = fluids
                                    ? seepage_exchange(&state->connections, contrast, c, neighbour)
                                    : (Exchange){0};
            Outflow seepage = fluids ? seepage_of(&exchange, &fluids[c], &fluids[neighbour->beyond])
                                     : (Outflow){0};
            period->seepage[neighbour->family][neighbour->place] =
                neighbour->end ? -seepage.value : seepage.value;
            system->entry[k] = -step * (seepage.by_own + greater(flux, 0) * period->speed[c]);
            system->mirror[k] =
                step * (seepage.by_other + lesser(flux, 0) * period->speed[neighbour->beyond]);
            system->diagonal[c] -= system->entry[k];
        }
    for (const Terminal *t = period->terminals; t < period->terminals + period->terminal_count; t++)
        system->diagonal[t->cell] += step * greater(-t->rate, 0) * period->speed[t->cell];
    Cell *order = cells_in_flow_order(domain, adjacency, period->velocity.flux, state->porosity,
                                      &system->count);
    for (int i = 0, j = system->count - 1; i < j; i++, j--) {
        Cell first = order[i];
        order[i] = order[j];
        order[j] = first;
    }
    system->order = order;
    free(fluids);
    free(contrast);
}

Period *period_open(const char *before, const char *after, const Shock *shocks,
                    HierarchyCache *cache)
{
    Period *period = allocate(1, sizeof *period);
    State *state = period->state = state_open(after);
    Ends ends = read_ends(period, before);
    double **fields[] = {&period->fraction[AT_START], &period->fraction[AT_END], &period->speed,
                         &period->mobility_slope, &period->uptake};
    for (int i = 0; i < COUNT_OF(fields); i++)
        *fields[i] = domain_fields(&state->domain, 1);
    domain_connection_values(&state->domain, period->seepage);
    period->laws = allocate(state->model.well_count, sizeof(WellLaw));
    period->adjacency = adjacency_create(&state->domain, state->connections.transmissibility);

    replace_controls(state, &ends);
    solve_flow(period, &ends, cache);
    describe_cells(period, &ends, shocks);
    find_terminals(period, &ends);
    describe_wells(period, &ends);
    transpose_carrying(period);

    void *arrays[] = {ends.saturation[AT_START], ends.saturation[AT_END], ends.pressure, ends.flow,
                      ends.scheduled};
    for (int i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
    return period;
}

void period_close(Period *period)
{
    void *arrays[] = {period->fraction[AT_START],
                      period->fraction[AT_END],
                      period->speed,
                      period->mobility_slope,
                      period->uptake,
                      period->terminals,
                      period->laws,
                      period->carrying.diagonal,
                      period->carrying.entry,
                      (void *)period->carrying.order};
    for (int i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
    connection_values_free(period->seepage);
    adjacency_free(&period->adjacency);
    velocity_free(&period->velocity);
    equation_free(period->equation);
    wells_free(&period->wells);
    coefficients_free(&period->coeffs);
    state_close(period->state);
    free(period);
}
