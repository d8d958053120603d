#include "adjoint/sensitivities.h"

#include "adjoint/worth.h"
#include "base/memory.h"
#include "base/team.h"
#include "step/timestepper.h"

static double half_resistance(const State *state, Cell cell, int axis)
{
    int at[AXES];
    domain_position(&state->domain, cell, at);
    double permeability = state->permeability[axis][axis][cell];
    return permeability > 0 ? grid_width(&state->model.grid, axis, at[axis]) / permeability : 0;
}

/* Shares a connection's derivative among its cells by their resistances, and notes it for their
 * sides in the fields `by_side`. One that a deck gives outright follows no cell. */
static void credit_cells(const State *state, const double *fixed, const Worth *worth,
                         double *by_side)
{
    const Domain *domain = &state->domain;
    for (ConnectionWalk l = walk_connections(domain); connection_next(&l);) {
        int64_t side = l.family == NNC ? domain->nncs[l.place].side : 2 * l.family + 1,
                axis = side / 2;
        double derivative = worth->by_connection[l.family][l.place];
        if (side < 0 || derivative == 0)
            continue;
        double resistance[2] = {half_resistance(state, l.cell[0], (int)axis),
                                half_resistance(state, l.cell[1], (int)axis)};
        bool follows = l.family == NNC || !fixed || !((int)fixed[l.cell[0]] >> axis & 1);
        for (int end = 0; end < 2; end++) {
            by_side[(side ^ end) * domain->size + l.cell[end]] += derivative;
            if (follows && resistance[end] > 0)
                worth->by_permeability[axis * domain->size + l.cell[end]] +=
                    derivative * resistance[end] / (resistance[0] + resistance[1]);
        }
    }
}

/* Collective. A new array. */
static double *credit_faults(const Sensitivities *found, const double *by_side)
{
    const State *state = found->state;
    int64_t faces = found->faults > 0 ? input_length(state->input, "fault_face") : 0;
    int *fault = input_array(state->input, "fault_number", faces),
        *cell = input_array(state->input, "fault_cell", faces),
        *side = input_array(state->input, "fault_side", faces);
    double *by_fault = allocate(found->faults, sizeof *by_fault);
    for (int64_t i = 0; i < faces; i++) {
        int at[AXES];
        grid_position(&state->model.grid, cell[i], at);
        if (fault[i] < found->faults && domain_owns(&state->domain, at))
            by_fault[fault[i]] +=
                by_side[(int64_t)side[i] * state->domain.size + domain_cell(&state->domain, at)];
    }
    team_sum(by_fault, found->faults);
    free(fault);
    free(cell);
    free(side);
    return by_fault;
}

/* Frees the worth. */
static void finish(const Sensitivities *found, const double *fixed, Worth *worth,
                   Sensitivity *sensitivity)
{
    double *by_side = domain_fields(&found->state->domain, 2 * AXES);
    credit_cells(found->state, fixed, worth, by_side);
    sensitivity->by_fault = credit_faults(found, by_side);
    sensitivity->by_permeability = worth->by_permeability;
    sensitivity->by_pores = worth->by_pores;
    worth->by_permeability = worth->by_pores = NULL;
    worth_free(worth);
    free(by_side);
}

/* Takes the states within steps out of the list, which it does not own. */
static double *times_of_steps(Words *states)
{
    double *time = allocate(states->count + 1, sizeof *time);
    int count = 0;
    for (int i = 0; i < states->count; i++) {
        Input *input = input_open(states->item[i]);
        if (i == 0 || i + 1 == states->count || !timestepper_is_within_step(input)) {
            time[count] = time[count + 1] = input_scalar(input, "time");
            states->item[count++] = states->item[i];
        }
        input_close(input);
    }
    states->count = count;
    return time;
}

static Sensitivities prepare(Words *states, int probes)
{
    if (states->count < 2)
        fail("%s: a gradient needs at least two states of a run", states->item[0]);
    double *time = times_of_steps(states);
    State *state = state_open(states->item[states->count - 1]);
    state_read_permeability(state);
    int64_t controls = (int64_t)(states->count - 1) * state->model.well_count;
    Sensitivities found = {state,
                           time,
                           allocate(controls, sizeof(int)),
                           allocate(controls, sizeof(double)),
                           allocate(controls, sizeof(double)),
                           allocate(probes, sizeof(Sensitivity)),
                           states->count - 1,
                           input_has(state->input, "fault_name")
                               ? narrow(input_length(state->input, "fault"), "faults")
                               : 0,
                           probes};
    for (int p = 0; p < probes; p++)
        found.of_probe[p].by_control = allocate(controls, sizeof(double));
    return found;
}

static Shock *shocks_from(const State *state, const char *first)
{
    Input *input = input_open(first);
    double *saturation = field_read(input, &state->domain, "saturation", 1);
    Shock *shocks = shocks_create(state, saturation);
    free(saturation);
    input_close(input);
    return shocks;
}

/* A probe joins in at the last period that it has a weight in. */
Sensitivities sensitivities_find(Words states, const Probe *probes, int count)
{
    states.item = duplicate(states.item, states.count, sizeof *states.item);
    Sensitivities found = prepare(&states, count);
    const Model *model = &found.state->model;
    Shock *shocks = shocks_from(found.state, states.item[0]);
    HierarchyCache cache = {0};
    Worth *worth = allocate(count, sizeof *worth);
    bool *joined = allocate(count, sizeof *joined);
    for (int p = 0; p < count; p++)
        worth[p] = worth_create(found.state);
    for (int64_t n = found.periods - 1; n >= 0; n--) {
        Period *period = NULL;
        for (int p = 0; p < count; p++) {
            Weights weights = probe_weights(&probes[p], model, found.time + n, n == 0);
            if ((joined[p] |= weights.any)) {
                period = period ? period
                                : period_open(states.item[n], states.item[n + 1], shocks, &cache);
                worth_step_back(&worth[p], period, &weights,
                                found.of_probe[p].by_control + n * model->well_count);
            }
            weights_free(&weights);
        }
        for (int64_t w = 0, i = n * model->well_count; period && w < model->well_count; w++, i++) {
            found.mode[i] = period->wells.mode[w];
            found.rate[i] = period->laws[w].surface;
            found.productivity[i] = period->laws[w].productivity;
        }
        if (period)
            period_close(period);
    }
    double *fixed =
        field_read_optional(found.state->input, &found.state->domain, "transmissibility_fixed");
    for (int p = 0; p < count; p++)
        finish(&found, fixed, &worth[p], &found.of_probe[p]);
    free(fixed);
    hierarchy_cache_free(&cache);
    free(joined);
    free(worth);
    free(shocks);
    free(states.item);
    return found;
}

void sensitivities_free(Sensitivities *found)
{
    for (Sensitivity *s = found->of_probe; s < found->of_probe + found->probes; s++) {
        free(s->by_permeability);
        free(s->by_pores);
        free(s->by_fault);
        free(s->by_control);
    }
    free(found->of_probe);
    free(found->mode);
    free(found->rate);
    free(found->productivity);
    free(found->time);
    state_close(found->state);
}
