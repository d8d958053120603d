/* The adjoint holds every other well on its rate. Under a group's limit they are not held: what one
 * well gains, those that the group governs lose. So their mean gain is the price of the limit, and
 * is taken off. */
#include "optimise/margins.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "model/chokes.h"
#include "wells/wells.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The wells in one period. */
typedef struct {
    const Model *model;
    Control *controls;
    int *governor; /* the group that holds each, or -1 */
    const double *rate;
    double *gain;
} Shares;

typedef struct {
    double gain, rate; /* of the governed wells; the first is weighted by the second */
} Pool;

static double price_of(const Pool *pool)
{
    return pool->rate > 0 ? pool->gain / pool->rate : 0;
}

static bool replaces(const GroupControl *group, int role)
{
    return role == INJECTORS && group->returned[REPLACEMENT] < UNBOUNDED;
}

static bool is_within(const GroupControl *groups, int group, int ancestor)
{
    while (group != ancestor && group != 0)
        group = groups[group].parent;
    return group == ancestor;
}

/* Water that replaces voidage may only be moved, so its price may be negative. If the group governs
 * no injector, they fall short of it, and all are wanted. */
static void price_group_limits(const Shares *shares, int role, Pool *pools,
                               const GroupControl *groups)
{
    const Model *model = shares->model;
    for (int w = 0; w < model->well_count; w++)
        if (shares->governor[w] >= 0 && shares->controls[w].injects == role) {
            pools[shares->governor[w]].gain += shares->rate[w] * shares->gain[w];
            pools[shares->governor[w]].rate += shares->rate[w];
        }
    for (int w = 0; w < model->well_count; w++) {
        int group = shares->controls[w].group;
        while (group != 0 && pools[group].rate == 0 && !replaces(&groups[group], role))
            group = groups[group].parent;
        double price = price_of(&pools[group]), *gain = &shares->gain[w];
        if (shares->controls[w].injects != role)
            continue;
        if (replaces(&groups[group], role) && pools[group].rate == 0)
            *gain = fabs(*gain);
        else if (replaces(&groups[group], role) || price > 0)
            *gain -= price - 1e-9 * fabs(price); /* a well that is alone in it stays open */
    }
}

/* A producer also earns what the water does that replaces its volume. */
static void price_groups(const Shares *shares)
{
    const Model *model = shares->model;
    GroupControl *groups = model_group_controls(model);
    Pool *pools = allocate(2 * (int64_t)model->group_count, sizeof *pools);
    price_group_limits(shares, INJECTORS, pools, groups);
    for (int g = 0; g < model->group_count; g++)
        for (int w = 0; replaces(&groups[g], INJECTORS) && w < model->well_count; w++)
            if (!shares->controls[w].injects &&
                is_within(groups, shares->controls[w].group, groups[g].source[REPLACEMENT]))
                shares->gain[w] += groups[g].returned[REPLACEMENT] * price_of(&pools[g]);
    price_group_limits(shares, PRODUCERS, pools + model->group_count, groups);
    free(pools);
    free(groups);
}

static void add_period(Margin *margins, const Shares *shares, Spans spans, double from, double to)
{
    for (int s = 0; s < spans.count; s++) {
        double overlap = lesser(to, spans.time[s + 1]) - greater(from, spans.time[s]);
        for (int w = 0; overlap > 1e-9 * (to - from) && w < shares->model->well_count; w++) {
            Margin *margin = &margins[w * spans.count + s];
            if (shares->rate[w] == 0 || !control_can_be_choked(&shares->controls[w]) ||
                well_is_aquifer(&shares->model->wells[w]))
                continue;
            margin->gain += shares->gain[w] * overlap / (to - from);
            margin->volume += shares->rate[w] * overlap;
            margin->seconds += overlap;
            margin->injects = shares->controls[w].injects;
            margin->has_pressure = shares->controls[w].mode != CONTROL_RATE;
            margin->peak = greater(margin->peak, shares->rate[w]);
        }
    }
}

static void check_wells(const Model *own, const Model *model)
{
    bool same = own->well_count == model->well_count;
    for (int w = 0; same && w < model->well_count; w++)
        same = strcmp(own->wells[w].name, model->wells[w].name) == 0;
    if (!same)
        fail("%s: has other wells than %s, so they cannot share a schedule", own->name,
             model->name);
}

void margins_add(Margin *margins, const char *path, const Model *model, Spans spans)
{
    Input *input = input_open(path);
    Model own = model_read(input);
    check_wells(&own, model);
    Journal journal = journal_read(input, &own);
    int64_t periods = input_length(input, "period"), wells = own.well_count;
    double *end = input_array(input, "period_end", periods),
           *gain = input_array(input, "sensitivity_control", periods * wells),
           *rate = input_array(input, "period_rate", periods * wells),
           *productivity = input_array(input, "period_productivity", periods * wells);
    int *mode = input_array(input, "period_mode", periods * wells),
        *governor = allocate(wells, sizeof *governor);
    for (int64_t i = 0; i < periods * wells; i++)
        gain[i] /= mode[i] == WELL_ON_PRESSURE && productivity[i] != 0 ? productivity[i] : 1;
    for (int w = 0; w < wells; w++)
        governor[w] = -1;
    for (int64_t n = 0, told = 0; n < periods; n++) {
        double from = n > 0 ? end[n - 1] : 0;
        model_set_time(&own, 0.5 * (from + end[n]));
        for (; told < journal.event_count && journal.events[told].time <= own.time; told++)
            if (journal.events[told].completion < 0)
                governor[journal.events[told].well] = journal.events[told].group;
        Shares shares = {&own, model_controls(&own), governor, rate + n * wells, gain + n * wells};
        if (own.group_count > 0)
            price_groups(&shares);
        add_period(margins, &shares, spans, from, end[n]);
        free(shares.controls);
    }
    void *arrays[] = {end, gain, rate, productivity, mode, governor};
    for (int i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
    journal_free(&journal);
    model_free(&own);
    input_close(input);
}
