#include "wells/wells.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/team.h"
#include "wells/productivity.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

_Static_assert(sizeof(WellMode) == sizeof(int), "modes are stored as integers");

/* A well that none of its limits holds is given the rate of this drawdown, Pa, and so meets its
 * pressure. */
static const double BEYOND_REACH = 1e10;

/* A closed well is tried again until its control is this old, s. One that is choked back cannot
 * flow until its cells have recovered, and whether that closed it would depend on the steps. */
static const double GRACE = 10 * 86400;

static void find_perforations(Wells *wells, const State *state, const Control *scheduled, int order,
                              double *live)
{
    const Model *model = &state->model;
    int64_t allocated = 0;
    wells->perforations = reserve(NULL, &allocated, 1, sizeof(Perforation));
    double *index = wells_scaled_factors(wells, state);
    for (int w = 0; w < model->well_count; w++) {
        const Well *well = &model->wells[w];
        if (scheduled[w].mode == CONTROL_SHUT)
            continue;
        well_indices(state, well, order, index + well->first);
        for (int i = well->first; i < well->first + well->count; i++) {
            const int *at = model->completions[i].at;
            live[w] += index[i] > 0;
            if (index[i] == 0 || !domain_owns(&state->domain, at))
                continue;
            wells->perforations =
                reserve(wells->perforations, &allocated, wells->count + 1, sizeof(Perforation));
            Perforation *p = &wells->perforations[wells->count++];
            *p = (Perforation){.well = w,
                               .completion = i,
                               .cell = domain_cell(&state->domain, at),
                               .index = index[i]};
            if (well->injects)
                p->near = well_near_field(state, &model->completions[i], order, index[i]);
        }
    }
    free(index);
}

static int by_completion(const void *first, const void *second)
{
    return ((const Perforation *)first)->completion - ((const Perforation *)second)->completion;
}

void wells_set_aside(Wells *wells, const bool *blocked)
{
    int64_t all = wells->count + wells->blocked;
    Perforation *sorted = duplicate(wells->perforations, all, sizeof *sorted);
    qsort(sorted, (size_t)all, sizeof *sorted, by_completion);
    wells->count = wells->blocked = 0;
    for (int64_t i = 0; i < all; i++)
        if (blocked[sorted[i].completion] || wells->closed[sorted[i].completion])
            wells->perforations[all - ++wells->blocked] = sorted[i];
        else
            wells->perforations[wells->count++] = sorted[i];
    free(sorted);
}

void wells_block_shut(Wells *wells, const Model *model)
{
    bool *blocked = allocate(model->completion_count, sizeof *blocked);
    for (int i = 0; i < model->completion_count; i++)
        blocked[i] = wells->mode[model->completions[i].well] == WELL_SHUT;
    wells_set_aside(wells, blocked);
    free(blocked);
}

static bool is_closed(const Control *control, WellMode mode)
{
    return control->closure != CLOSURE_NONE &&
           mode == (control->closure == CLOSURE_SHUT ? WELL_SHUT : WELL_KEPT_STOPPED);
}

static bool is_new(const Control *control, double time)
{
    return time - control->time < (1 - 1e-9) * GRACE;
}

static WellMode first_mode(const Control *control, WellMode last)
{
    if (control->mode == CONTROL_SHUT)
        return WELL_SHUT;
    if (control->mode == CONTROL_RATE_LIMITED && last == WELL_ON_PRESSURE && control->rate > 0)
        return WELL_ON_PRESSURE;
    return control->mode == CONTROL_PRESSURE ? WELL_ON_PRESSURE : WELL_ON_RATE;
}

void wells_reopen(Wells *wells, int well)
{
    wells->mode[well] = first_mode(&wells->control[well], WELL_ON_PRESSURE);
    wells->pressure[well] = wells->mode[well] == WELL_ON_PRESSURE ? wells->control[well].pressure
                            : wells->mode[well] == WELL_SHUT      ? 0
                                                                  : wells->pressure[well];
}

/* A closed well is stopped if its closure says so, and if it has cross-flow. */
static void close_control(Control *control)
{
    bool stops = control->closure == CLOSURE_STOP && !control->one_way;
    control->mode = stops ? CONTROL_RATE : CONTROL_SHUT;
    control->rate = control->thp = 0;
    control->closure = CLOSURE_NONE;
}

void wells_follow_events(Wells *wells, const Model *model, const Control *scheduled)
{
    const Journal *journal = &wells->journal;
    bool *closed = allocate(model->well_count, sizeof *closed);
    for (const Event *e = journal->events; e < journal->events + journal->event_count; e++) {
        const Economics *economics = &scheduled[e->well].economics;
        if (!cause_is_economic(e->cause) && e->cause != CAUSE_TEST)
            continue;
        if (e->completion >= 0)
            wells->closed[e->completion] =
                e->cause != CAUSE_TEST && e->time > economics->reperforated;
        else
            closed[e->well] = e->cause != CAUSE_TEST && e->time > economics->opened;
    }
    bool *open = allocate(model->well_count, sizeof *open),
         *worked = allocate(model->well_count, sizeof *worked);
    double *factor = model_factors(model);
    for (int i = 0; i < model->completion_count; i++) {
        worked[model->completions[i].well] |= wells->closed[i];
        open[model->completions[i].well] |= !wells->closed[i] && factor[i] != 0;
    }
    for (int w = 0; w < model->well_count; w++) {
        wells->own[w] = scheduled[w];
        if (closed[w] && scheduled[w].mode != CONTROL_SHUT)
            close_control(&wells->own[w]);
        if (worked[w] && !open[w])
            wells->own[w].mode = CONTROL_SHUT;
        wells->control[w] = wells->own[w];
    }
    free(factor);
    free(worked);
    free(open);
    free(closed);
}

Wells wells_create(const State *state, int order)
{
    const Model *model = &state->model;
    int count = model->well_count;
    Wells wells = {.own = allocate(count, sizeof(Control)),
                   .control = allocate(count, sizeof(Control)),
                   .groups = model_group_controls(model),
                   .governor = allocate(count, sizeof(int)),
                   .closed = allocate(model->completion_count, sizeof(bool)),
                   .journal = journal_copy(&state->previous.journal, model),
                   .thp = allocate(count, sizeof(double)),
                   .mode = allocate(count, sizeof(WellMode)),
                   .pressure = allocate(count, sizeof(double)),
                   .rate = allocate(count, sizeof(double)),
                   .yield = allocate(count, sizeof(Yield)),
                   .completion_rate = allocate(model->completion_count, sizeof(double))};
    if ((wells.solved = state->previous.well_mode)) {
        memcpy(wells.mode, state->previous.well_mode, count * sizeof *wells.mode);
        memcpy(wells.pressure, state->previous.well_pressure, count * sizeof *wells.pressure);
    }

    double *live = allocate(count, sizeof *live);
    Control *scheduled = model_controls(model);
    wells_follow_events(&wells, model, scheduled);
    find_perforations(&wells, state, scheduled, order, live);
    free(scheduled);
    for (int w = 0; w < count; w++) {
        wells.governor[w] = -1;
        const Control *control = &wells.control[w];
        if (live[w] == 0 && control->mode == CONTROL_RATE && control->rate > 0)
            fail("%s: well %s cannot deliver its rate: all its perforations are in dead cells",
                 model->name, model->wells[w].name);
        if (!wells.solved || !is_closed(control, wells.mode[w]) || is_new(control, model->time))
            wells.mode[w] = live[w] > 0 ? first_mode(control, wells.mode[w]) : WELL_SHUT;
        if (wells.mode[w] == WELL_ON_PRESSURE)
            wells.pressure[w] = control->pressure;
        if (wells.mode[w] == WELL_SHUT)
            wells.pressure[w] = 0;
    }
    wells_block_shut(&wells, model);
    free(live);
    return wells;
}

void wells_tighten(Wells *wells, int well, double rate, double pressure)
{
    Control *control = &wells->control[well];
    *control = wells->own[well];
    control->pressure = pressure;
    if (control_has_rate(control)) {
        control->rate = lesser(control->rate, rate);
    } else if (control->mode == CONTROL_PRESSURE && rate < UNBOUNDED) {
        control->mode = CONTROL_RATE_LIMITED;
        control->rate = rate;
    }
}

void wells_retune(Wells *wells, const Model *model, double time)
{
    Model then = *model;
    then.time = time;
    Control *scheduled = model_controls(&then);
    for (int w = 0; w < model->well_count; w++)
        if (wells->own[w].mode == scheduled[w].mode && wells->own[w].time != scheduled[w].time) {
            control_retune(&wells->own[w], &scheduled[w]);
            wells->control[w] = wells->own[w];
        }
    free(scheduled);
}

void wells_take_rates(Wells *wells, const Model *model)
{
    bool *blocked = allocate(model->completion_count, sizeof *blocked);
    memset(wells->rate, 0, model->well_count * sizeof *wells->rate);
    for (int i = 0; i < model->completion_count; i++) {
        int w = model->completions[i].well;
        wells->rate[w] += wells->completion_rate[i];
        blocked[i] = wells->mode[w] == WELL_SHUT ||
                     (wells->control[w].one_way && wells->completion_rate[i] == 0);
    }
    wells_set_aside(wells, blocked);
    wells->switches = 0;
    free(blocked);
}

static void read_regulation(Wells *wells, const State *state)
{
    int count = state->model.well_count;
    if (input_has(state->input, "well_thp"))
        input_read(state->input, "well_thp", count, wells->thp);
    if (!input_has(state->input, "well_rate_limit"))
        return;
    double *rate = input_array(state->input, "well_rate_limit", count);
    double *pressure = input_array(state->input, "well_pressure_limit", count);
    for (int w = 0; w < count; w++)
        wells_tighten(wells, w, rate[w], pressure[w]);
    wells->regulated = true;
    free(rate);
    free(pressure);
}

Wells wells_read(const State *state)
{
    const Model *model = &state->model;
    Wells wells = wells_create(state, model_order(model));
    read_regulation(&wells, state);
    bool expects = input_has(state->input, "well_expected_share");
    double *share =
        input_array(state->input, "well_expected_share", expects ? model->well_count : 0);
    for (int w = 0; w < model->well_count; w++) {
        wells.yield[w].share = expects ? share[w] : NAN;
        if (wells.solved && wells.mode[w] != WELL_SHUT) {
            wells.mode[w] = state->previous.well_mode[w];
            wells.pressure[w] = state->previous.well_pressure[w];
        }
    }
    if (model->completion_count > 0)
        input_read(state->input, "completion_rate", model->completion_count, wells.completion_rate);
    wells_take_rates(&wells, model);
    free(share);
    return wells;
}

Wells wells_copy(const Wells *wells, const Model *model)
{
    int64_t count = model->well_count;
    return (Wells){.perforations = duplicate(wells->perforations, wells->count + wells->blocked,
                                             sizeof(Perforation)),
                   .count = wells->count,
                   .blocked = wells->blocked,
                   .solved = wells->solved,
                   .regulated = wells->regulated,
                   .own = duplicate(wells->own, count, sizeof(Control)),
                   .groups = duplicate(wells->groups, model->group_count, sizeof(GroupControl)),
                   .governor = duplicate(wells->governor, count, sizeof(int)),
                   .closed = duplicate(wells->closed, model->completion_count, sizeof(bool)),
                   .journal = journal_copy(&wells->journal, model),
                   .thp = duplicate(wells->thp, count, sizeof(double)),
                   .control = duplicate(wells->control, count, sizeof(Control)),
                   .mode = duplicate(wells->mode, count, sizeof(WellMode)),
                   .pressure = duplicate(wells->pressure, count, sizeof(double)),
                   .rate = duplicate(wells->rate, count, sizeof(double)),
                   .yield = duplicate(wells->yield, count, sizeof(Yield)),
                   .completion_rate =
                       duplicate(wells->completion_rate, model->completion_count, sizeof(double))};
}

void wells_free(Wells *wells)
{
    void *arrays[] = {wells->perforations, wells->own,    wells->control, wells->groups,
                      wells->governor,     wells->closed, wells->mode,    wells->pressure,
                      wells->rate,         wells->thp,    wells->yield,   wells->completion_rate};
    for (int i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
    journal_free(&wells->journal);
    *wells = (Wells){0};
}

Dual wells_measure(const Wells *wells, const Model *model, int well, int measure, double share)
{
    double weight[PHASES];
    for (int p = 0; p < PHASES; p++) {
        double at_surface = 1 / model->fluid.volume_factor[p];
        weight[p] = measure == LIMIT_RESERVOIR ? wells->yield[well].expansion[p]
                    : measure == LIMIT_GAS ? (p == OIL) * at_surface * model->wells[well].gas_ratio
                                           : (measure == p || measure == LIMIT_LIQUID) * at_surface;
    }
    share = model->wells[well].injects ? 1 : clamp(share, 0, 1);
    return (Dual){weight[OIL] + share * (weight[WATER] - weight[OIL]), weight[WATER] - weight[OIL]};
}

Dual wells_allowance_by(const Wells *wells, const Model *model, const Control *control,
                        double share, int *binding)
{
    const Yield *yield = &wells->yield[control->well];
    Dual allowed = {control->rate < UNBOUNDED ? control->rate : BEYOND_REACH * yield->conductance,
                    0};
    *binding = REGIME_RATE;
    for (int i = 0; i < LIMITS; i++) {
        double limit = control->limit[i];
        if (limit >= UNBOUNDED)
            continue;
        for (int p = 0; p < PHASES && i == LIMIT_RESERVOIR; p++)
            limit += control->voidage[p] * model->fluid.volume_factor[p] * yield->expansion[p];
        Dual weight = wells_measure(wells, model, control->well, i, share);
        if (limit < allowed.value * weight.value) {
            allowed = (Dual){
                limit / weight.value,
                control->injects ? 0 : -limit * weight.slope / (weight.value * weight.value)};
            *binding = i;
        }
    }
    return allowed;
}

Dual wells_allowance(const Wells *wells, const Model *model, int well, double share)
{
    return wells_allowance_by(wells, model, &wells->control[well], share, &(int){0});
}

double wells_target(const Wells *wells, const Model *model, int well)
{
    if (wells->mode[well] != WELL_ON_RATE)
        return 0;
    double allowed = wells_allowance(wells, model, well, wells->yield[well].cut).value;
    return model->wells[well].injects ? allowed : -allowed;
}

void wells_retry(Wells *wells, const Model *model, double time)
{
    double *live = allocate(model->well_count, sizeof *live);
    for (int64_t i = 0; i < wells->count + wells->blocked; i++)
        live[wells->perforations[i].well] += !wells->closed[wells->perforations[i].completion];
    team_sum(live, model->well_count);
    bool any = false;
    for (int w = 0; w < model->well_count; w++) {
        const Control *control = &wells->control[w];
        if (live[w] == 0 || !is_closed(control, wells->mode[w]) || !is_new(control, time))
            continue;
        any = true;
        wells_reopen(wells, w);
    }
    if (any)
        wells_block_shut(wells, model);
    free(live);
}

void wells_restore(Wells *wells, const Model *model, const WellMode *mode, const double *pressure)
{
    bool reopens = false;
    for (int w = 0; w < model->well_count; w++) {
        reopens |= wells->mode[w] == WELL_SHUT && mode[w] != WELL_SHUT;
        wells->mode[w] = mode[w];
        wells->pressure[w] = pressure[w];
    }
    if (reopens)
        wells_block_shut(wells, model);
}

double *wells_conductances(const Wells *wells, const Model *model)
{
    double *sum = allocate(model->well_count, sizeof *sum);
    for (const Perforation *p = wells->perforations; p < wells->perforations + wells->count; p++)
        sum[p->well] += p->conductance;
    team_sum(sum, model->well_count);
    return sum;
}

double *wells_expected_shares(const Wells *wells, const Model *model)
{
    double *share = allocate(model->well_count, sizeof *share);
    for (int w = 0; w < model->well_count; w++)
        share[w] = wells->yield[w].share;
    return share;
}

static void write_regulation(Output *output, const Wells *wells, const Model *model)
{
    int count = model->well_count;
    double *rate = allocate(2 * (int64_t)count, sizeof *rate), *pressure = rate + count;
    for (int w = 0; w < count; w++) {
        rate[w] = control_has_rate(&wells->control[w]) ? wells->control[w].rate : UNBOUNDED;
        pressure[w] = wells->control[w].pressure;
    }
    output_put(output, "well_rate_limit", rate);
    output_put(output, "well_pressure_limit", pressure);
    free(rate);
}

void wells_write(Output *output, const Wells *wells, const Model *model)
{
    journal_write(output, &wells->journal, model);
    if (model->vfp_table_count > 0)
        output_put(output, "well_thp", wells->thp);
    if (wells->regulated)
        write_regulation(output, wells, model);
    output_put(output, "well_rate", wells->rate);
    output_put(output, "well_pressure", wells->pressure);
    output_put(output, "well_mode", wells->mode);
    output_put(output, "completion_rate", wells->completion_rate);
    double *share = wells_expected_shares(wells, model);
    if (model_has_limits(model))
        output_put(output, "well_expected_share", share);
    free(share);
}

bool wells_is_flowing(const Wells *wells, const Model *model, int w)
{
    return wells->mode[w] == WELL_ON_PRESSURE ||
           (wells->mode[w] == WELL_ON_RATE && wells_target(wells, model, w) != 0);
}
