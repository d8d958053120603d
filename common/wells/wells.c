#include "wells/wells.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/team.h"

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

static void find_perforations(Wells *wells, const State *state, int order, double *live)
{
    const Model *model = &state->model;
    int64_t allocated = 0;
    wells->perforations = reserve(NULL, &allocated, 1, sizeof(Perforation));
    double *index = model_factors(model);
    for (int w = 0; w < model->well_count; w++) {
        const Well *well = &model->wells[w];
        if (wells->control[w].mode == CONTROL_SHUT)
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
        if (blocked[sorted[i].completion])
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

Wells wells_create(const State *state, int order)
{
    const Model *model = &state->model;
    int count = model->well_count;
    Wells wells = {.control = allocate(count, sizeof(Control)),
                   .mode = allocate(count, sizeof(WellMode)),
                   .pressure = allocate(count, sizeof(double)),
                   .rate = allocate(count, sizeof(double)),
                   .yield = allocate(count, sizeof(Yield)),
                   .completion_rate = allocate(model->completion_count, sizeof(double))};
    if ((wells.solved = state->previous.well_mode)) {
        memcpy(wells.mode, state->previous.well_mode, count * sizeof *wells.mode);
        memcpy(wells.pressure, state->previous.well_pressure, count * sizeof *wells.pressure);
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

Wells wells_read(const State *state)
{
    const Model *model = &state->model;
    Wells wells = wells_create(state, model_order(model));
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
    free(wells->perforations);
    free(wells->control);
    free(wells->mode);
    free(wells->pressure);
    free(wells->rate);
    free(wells->yield);
    free(wells->completion_rate);
    *wells = (Wells){0};
}

/* A limit is on a rate that is `water` times that of water plus `oil` times that of oil. */
static void apply_limit(Dual *allowed, double limit, double water, double oil, double share)
{
    double weight = oil + share * (water - oil);
    if (limit < UNBOUNDED && limit < allowed->value * weight)
        *allowed = (Dual){limit / weight, -limit * (water - oil) / (weight * weight)};
}

Dual wells_allowance(const Wells *wells, const Model *model, int well, double share)
{
    const Control *control = &wells->control[well];
    const double *factor = model->fluid.volume_factor, *expansion = wells->yield[well].expansion;
    Dual allowed = {control->rate, 0};
    if (control->rate >= UNBOUNDED)
        allowed.value = BEYOND_REACH * wells->yield[well].conductance;
    share = control->injects ? 1 : clamp(share, 0, 1);
    double in_rock = control->limit[LIMIT_RESERVOIR];
    for (int p = 0; p < PHASES; p++)
        in_rock += control->voidage[p] * factor[p] * expansion[p];
    apply_limit(&allowed, control->limit[WATER], 1 / factor[WATER], 0, share);
    apply_limit(&allowed, control->limit[OIL], 0, 1 / factor[OIL], share);
    apply_limit(&allowed, control->limit[LIMIT_LIQUID], 1 / factor[WATER], 1 / factor[OIL], share);
    apply_limit(&allowed, in_rock, expansion[WATER], expansion[OIL], share);
    allowed.slope = control->injects ? 0 : allowed.slope;
    return allowed;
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
        live[wells->perforations[i].well]++;
    team_sum(live, model->well_count);
    bool any = false;
    for (int w = 0; w < model->well_count; w++) {
        const Control *control = &wells->control[w];
        if (live[w] == 0 || !is_closed(control, wells->mode[w]) || !is_new(control, time))
            continue;
        any = true;
        wells->mode[w] = first_mode(control, WELL_ON_PRESSURE);
        wells->pressure[w] = control->pressure;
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

void wells_write(Output *output, const Wells *wells, const Model *model)
{
    output_put(output, "well_rate", wells->rate);
    output_put(output, "well_pressure", wells->pressure);
    output_put(output, "well_mode", wells->mode);
    output_put(output, "completion_rate", wells->completion_rate);
    double *share = wells_expected_shares(wells, model);
    if (model_has_limits(model))
        output_put(output, "well_expected_share", share);
    free(share);
}
