#include "model/match.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double DAY = 86400;

static int find_well(const Model *model, const char *name, int likely)
{
    for (int i = 0; i < model->well_count; i++)
        if (strcmp(model->wells[(likely + i) % model->well_count].name, name) == 0)
            return (likely + i) % model->well_count;
    return -1;
}

static int find_group(const Model *model, const char *name)
{
    for (int g = 0; g < model->group_count; g++)
        if (strcmp(model->group_names[g], name) == 0)
            return g;
    return -1;
}

/* A bore may pass a cell twice. */
static int take_completion(const Model *model, int well, const int at[AXES], bool *taken)
{
    const Well *bore = &model->wells[well];
    for (int i = bore->first; i < bore->first + bore->count; i++)
        if (!taken[i] && memcmp(model->completions[i].at, at, AXES * sizeof *at) == 0) {
            taken[i] = true;
            return i;
        }
    return -1;
}

Match match_create(const Model *from, const Model *to)
{
    Match match = {from, to, allocate(from->well_count, sizeof(int)),
                   allocate(from->completion_count, sizeof(int)),
                   allocate(from->group_count, sizeof(int))};
    for (int w = 0; w < from->well_count; w++)
        match.well[w] = find_well(to, from->wells[w].name, w);
    for (int g = 0; g < from->group_count; g++)
        match.group[g] = find_group(to, from->group_names[g]);
    bool *taken = allocate(to->completion_count, sizeof *taken);
    for (int i = 0; i < from->completion_count; i++) {
        int well = match.well[from->completions[i].well];
        match.completion[i] =
            well < 0 ? -1 : take_completion(to, well, from->completions[i].at, taken);
    }
    free(taken);
    return match;
}

void match_free(Match *match)
{
    free(match->well);
    free(match->completion);
    free(match->group);
}

/* An earlier release has rounded otherwise. */
static bool is_near(double a, double b)
{
    return fabs(a - b) <= 1e-9 * fabs(a) || (isnan(a) && isnan(b));
}

static bool are_near(const double *a, const double *b, int64_t count)
{
    bool near = true;
    for (int64_t i = 0; i < count; i++)
        near &= is_near(a[i], b[i]);
    return near;
}

/* A model at some time. */
typedef struct {
    Model model;
    Control *wells;
    GroupControl *groups;
    double *factor;
} Moment;

static Moment moment_of(const Model *model, double time)
{
    Moment moment = {.model = *model};
    moment.model.time = time;
    moment.wells = model_controls(&moment.model);
    moment.groups = model_group_controls(&moment.model);
    moment.factor = model_factors(&moment.model);
    free(model_group_order(model, moment.groups)); /* every group leads to the field */
    return moment;
}

static void moment_free(Moment *moment)
{
    free(moment->wells);
    free(moment->groups);
    free(moment->factor);
}

/* Two models at one time, and the matches from the first to the second and back. */
typedef struct {
    Moment was, now;
    const Match *forth, *back;
    bool earlier_release;
} Pair;

static int open_count(const Moment *moment, int w)
{
    const Well *well = &moment->model.wells[w];
    int count = 0;
    for (int i = well->first; i < well->first + well->count; i++)
        count += moment->factor[i] != 0;
    return count;
}

/* Where no connection factor is given, it follows from the bore. */
static bool same_completions(const Pair *pair, int w)
{
    const Model *was = &pair->was.model, *now = &pair->now.model;
    const Well *a = &was->wells[w], *b = &now->wells[pair->forth->well[w]];
    bool same = open_count(&pair->was, w) == open_count(&pair->now, pair->forth->well[w]);
    for (int i = a->first; same && i < a->first + a->count; i++) {
        int j = pair->forth->completion[i];
        if (pair->was.factor[i] == 0)
            continue;
        same = j >= 0 && is_near(pair->was.factor[i], pair->now.factor[j]) &&
               is_near(was->completions[i].depth, now->completions[j].depth);
        if (same && isnan(pair->was.factor[i]))
            same = is_near(a->radius, b->radius) && is_near(a->skin, b->skin) &&
                   are_near(was->completions[i].length, now->completions[j].length, AXES);
    }
    return same;
}

static int next_segment(const Model *model, int well, int segment)
{
    while (segment < model->segment_count && model->segments[segment].well != well)
        segment++;
    return segment;
}

static bool same_segments(const Match *match, int w)
{
    const Model *was = match->from, *now = match->to;
    int i = next_segment(was, w, 0), j = next_segment(now, match->well[w], 0);
    for (int shift = j - i; i < was->segment_count && j < now->segment_count;
         i = next_segment(was, w, i + 1), j = next_segment(now, match->well[w], j + 1)) {
        const WellSegment *a = &was->segments[i], *b = &now->segments[j];
        if (a->outlet + shift != b->outlet || a->losses != b->losses || a->depth != b->depth ||
            a->length != b->length || a->diameter != b->diameter || a->roughness != b->roughness ||
            a->area != b->area)
            return false;
    }
    return i == was->segment_count && j == now->segment_count;
}

static bool same_tubing(const Match *match, int first, int second)
{
    if (first == 0 || second == 0)
        return first == second;
    const VfpTable *a = &match->from->vfp_tables[first - 1],
                   *b = &match->to->vfp_tables[second - 1];
    const int *n = a->count;
    return a->measure == b->measure && a->depth == b->depth &&
           memcmp(n, b->count, sizeof b->count) == 0 &&
           are_near(match->from->vfp_numbers + a->first, match->to->vfp_numbers + b->first,
                    n[VFP_RATE] + n[VFP_THP] + n[VFP_CUT] +
                        (int64_t)n[VFP_RATE] * n[VFP_THP] * n[VFP_CUT]);
}

/* The first model's number of a group of the second, or of the nearest one above that it has. */
static int known_group(const Pair *pair, int group)
{
    while (group > 0 && pair->back->group[group] < 0)
        group = pair->now.groups[group].parent;
    return group > 0 ? pair->back->group[group] : 0;
}

static void round_to(double *values, const double *near, int count)
{
    for (int i = 0; i < count; i++)
        values[i] = is_near(near[i], values[i]) ? near[i] : values[i];
}

/* An earlier release has not stored all of a control. */
static void take_for_granted(Control *now, const Control *was)
{
    round_to(&now->rate, &was->rate, 1);
    round_to(&now->pressure, &was->pressure, 1);
    round_to(&now->depth, &was->depth, 1);
    round_to(now->limit, was->limit, LIMITS);
    round_to(now->voidage, was->voidage, PHASES);
    now->history = was->history;
    now->closure = was->closure;
    now->uptime = was->uptime;
    now->region = was->region;
    now->pvt_region = was->pvt_region;
}

static bool same_control(const Pair *pair, int w)
{
    Control was = pair->was.wells[w], now = pair->now.wells[pair->forth->well[w]];
    if (was.mode == CONTROL_SHUT || now.mode == CONTROL_SHUT)
        return was.mode == now.mode;
    bool same = same_tubing(pair->forth, was.vfp_table, now.vfp_table);
    now.vfp_table = was.vfp_table;
    now.group = known_group(pair, now.group);
    if (pair->earlier_release)
        take_for_granted(&now, &was);
    return same && controls_are_alike(&was, &now);
}

static char *well_difference(const Pair *pair)
{
    const Model *was = &pair->was.model, *now = &pair->now.model;
    for (int w = 0; w < was->well_count; w++) {
        const char *name = was->wells[w].name;
        bool shut = pair->was.wells[w].mode == CONTROL_SHUT;
        if (pair->forth->well[w] < 0)
            return format_text("well %s is gone", name);
        if (!same_control(pair, w))
            return format_text("well %s has another control", name);
        if (!shut && !(same_completions(pair, w) && same_segments(pair->forth, w)))
            return format_text("well %s has another bore or other completions", name);
    }
    for (int w = 0; w < now->well_count; w++)
        if (pair->back->well[w] < 0 && pair->now.wells[w].mode != CONTROL_SHUT)
            return format_text("the new well %s is open", now->wells[w].name);
    return NULL;
}

static char *group_difference(const Pair *pair)
{
    const Model *was = &pair->was.model, *now = &pair->now.model;
    for (int g = 0; g < was->group_count; g++)
        if (pair->forth->group[g] < 0)
            return format_text("group %s is gone", was->group_names[g]);
    for (int g = 0; g < now->group_count; g++) {
        int old = pair->back->group[g];
        GroupControl control = pair->now.groups[g];
        GroupControl before = old < 0 ? group_control_plain(g, 0) : pair->was.groups[old];
        control.parent = old < 0 ? before.parent : known_group(pair, control.parent);
        for (int i = 0; i < RETURNS; i++)
            control.source[i] = control.returned[i] < UNBOUNDED
                                    ? pair->back->group[control.source[i]]
                                    : before.source[i];
        if (!group_controls_are_alike(&before, &control))
            return format_text("group %s has another control", now->group_names[g]);
    }
    return NULL;
}

/* Adds the times before `end` at which a model's schedule may change. */
static int64_t add_changes(const Model *model, double end, double *times, int64_t count)
{
    for (int i = 0; i < model->control_count + model->group_control_count; i++) {
        times[count] = i < model->control_count
                           ? model->controls[i].time
                           : model->group_controls[i - model->control_count].time;
        count += model_is_before(model, times[count], end);
    }
    return count;
}

static char *date_difference(const Model *was, const Model *now, double end)
{
    for (int i = 0; i < was->date_count || i < now->date_count; i++) {
        double a = i < was->date_count ? was->dates[i] : INFINITY;
        double b = i < now->date_count ? now->dates[i] : INFINITY;
        if (!model_is_before(was, end, lesser(a, b)) && !model_same_time(was, a, b))
            return format_text("the reports differ at day %.10g", lesser(a, b) / DAY);
    }
    return NULL;
}

/* The account of the second model, or -1. */
static int matched_account(const Match *match, int account)
{
    int w = account - match->from->boundary_count;
    return w < 0                          ? account
           : w == match->from->well_count ? model_accounts(match->to) - 1
           : match->well[w] < 0           ? -1
                                          : match->to->boundary_count + match->well[w];
}

static bool has_dose(const Model *model, Dose wanted)
{
    int count;
    const Dose *dose = model_doses(model, wanted.tracer, wanted.account, &count);
    bool found = false;
    for (int i = 0; i < count; i++)
        found |= dose[i].time == wanted.time && dose[i].concentration == wanted.concentration;
    return found;
}

static bool has_rescaling(const Model *model, Rescaling wanted)
{
    bool found = false;
    for (const Rescaling *r = model->rescalings;
         r && r < model->rescalings + model->rescaling_count; r++)
        found |= r->completion == wanted.completion && r->time == wanted.time &&
                 r->index == wanted.index;
    return found;
}

/* A dose or a productivity index of the first model, before a time, that the second lacks. */
static char *find_lack(const Match *match, double end)
{
    const Model *model = match->from;
    for (int i = 0; i < model->dose_count; i++) {
        Dose dose = model->doses[i];
        dose.account = matched_account(match, dose.account);
        if (model_is_before(model, dose.time, end) && !has_dose(match->to, dose))
            return format_text("the tracer %s has another concentration at day %.10g",
                               model->tracer_names[dose.tracer], dose.time / DAY);
    }
    for (int i = 0; i < model->rescaling_count; i++) {
        Rescaling rescaling = model->rescalings[i];
        const char *well = model->wells[model->completions[rescaling.completion].well].name;
        rescaling.completion = match->completion[rescaling.completion];
        if (model_is_before(model, rescaling.time, end) && !has_rescaling(match->to, rescaling))
            return format_text("well %s has another productivity index at day %.10g", well,
                               rescaling.time / DAY);
    }
    return NULL;
}

char *match_past_difference(const Match *match, double time, bool earlier_release)
{
    const Model *was = match->from, *now = match->to;
    double *times = allocate(1 + (int64_t)was->control_count + was->group_control_count +
                                 now->control_count + now->group_control_count,
                             sizeof *times);
    int64_t count = add_changes(now, time, times, add_changes(was, time, times, 0));
    sort_numbers(times, count);
    Match back = match_create(now, was);
    char *difference = NULL;
    for (int64_t i = 0; i < count && !difference; i++) {
        if (i > 0 && times[i] == times[i - 1])
            continue;
        Pair pair = {moment_of(was, times[i]), moment_of(now, times[i]), match, &back,
                     earlier_release};
        char *what = well_difference(&pair);
        what = what ? what : group_difference(&pair);
        difference = what ? format_text("%s at day %.10g", what, times[i] / DAY) : NULL;
        free(what);
        moment_free(&pair.was);
        moment_free(&pair.now);
    }
    difference = difference ? difference : find_lack(match, time);
    difference = difference ? difference : find_lack(&back, time);
    match_free(&back);
    free(times);
    return difference ? difference : date_difference(was, now, time);
}

static bool same_aquifer(const Aquifer *a, const Aquifer *b)
{
    return a->kind == b->kind && is_near(a->pressure, b->pressure) &&
           is_near(a->storage, b->storage) && is_near(a->time, b->time) &&
           is_near(a->density, b->density) && a->influence.first == b->influence.first &&
           a->influence.count == b->influence.count;
}

char *match_aquifer_difference(const Match *match)
{
    const Model *was = match->from, *now = match->to;
    Match back = match_create(now, was);
    Pair pair = {moment_of(was, 0), moment_of(now, 0), match, &back, false};
    const char *name = NULL;
    for (int w = 0; w < was->well_count; w++) {
        const Well *well = &was->wells[w];
        if (well_is_aquifer(well) &&
            !(match->well[w] >= 0 && same_completions(&pair, w) &&
              is_near(well->depth, now->wells[match->well[w]].depth) &&
              same_aquifer(&well->aquifer, &now->wells[match->well[w]].aquifer)))
            name = well->name;
    }
    for (int w = 0; w < now->well_count; w++)
        if (well_is_aquifer(&now->wells[w]) && back.well[w] < 0)
            name = now->wells[w].name;
    moment_free(&pair.was);
    moment_free(&pair.now);
    match_free(&back);
    return name ? format_text("%s", name) : NULL;
}
