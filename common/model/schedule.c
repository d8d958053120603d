/* The model's clock: which controls and workovers hold at a time, and where steps and reports end.
 */
#include "model/model.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Times that differ by less than this are the same time. */
static double slack(const Model *model)
{
    return 1e-9 * lesser(model->step, model->report) + 1e-13 * model->time;
}

/* How many of the ordered controls lie no later than a time. A schedule may be long. */
static int ordered_until(const Model *model, double time)
{
    const Control *controls = model->controls;
    if (model->ordered_controls == 0 || time < controls->time)
        return 0;
    return 1 + last_at_most(&controls->time, sizeof *controls, model->ordered_controls, time);
}

/* The number of the first control from `i` on that may lie before a time. */
static int next_before(const Model *model, int i, double time)
{
    return i < model->ordered_controls && model->controls[i].time > time ? model->ordered_controls
                                                                         : i;
}

/* The control after `last` that starts at a time. Begin with null, which also ends them. */
static const Control *next_control_at(const Model *model, const Control *last, double time)
{
    double margin = 2 * slack(model);
    int i = last ? (int)(last - model->controls) + 1 : ordered_until(model, time - margin);
    for (; (i = next_before(model, i, time + margin)) < model->control_count; i++)
        if (model_same_time(model, model->controls[i].time, time))
            return &model->controls[i];
    return NULL;
}

/* Each well's control at the model's time, or null, in a new array. Of those at one time, the last
 * holds. */
static const Control **controls_in_force(const Model *model)
{
    const Control **found = allocate(model->well_count, sizeof(Control *));
    double now = model->time + slack(model);
    for (int i = ordered_until(model, now), lacking = model->well_count; i-- > 0 && lacking > 0;)
        if (!found[model->controls[i].well]) {
            found[model->controls[i].well] = &model->controls[i];
            lacking--;
        }
    for (int i = model->ordered_controls; i < model->control_count; i++) {
        const Control *c = &model->controls[i];
        if (c->time <= now && c->time >= (found[c->well] ? found[c->well]->time : 0))
            found[c->well] = c;
    }
    return found;
}

Control control_plain(const Model *model, int well, double time, ControlMode mode, double rate,
                      double pressure)
{
    return (Control){.well = well,
                     .time = time,
                     .mode = mode,
                     .rate = rate,
                     .pressure = pressure,
                     .limit = {UNBOUNDED, UNBOUNDED, UNBOUNDED, UNBOUNDED, UNBOUNDED},
                     .depth = model->wells[well].depth,
                     .injects = model->wells[well].injects,
                     .uptime = 1,
                     .guide = {GUIDE_DEFAULT, 1, false}};
}

GroupControl group_control_plain(int group, double time)
{
    GroupControl control = {.group = group,
                            .time = time,
                            .returned = {UNBOUNDED, UNBOUNDED},
                            .source = {group, group},
                            .guide = {{GUIDE_DEFAULT, 1, false}, {GUIDE_DEFAULT, 1, false}},
                            .uptime = 1,
                            .formula.measure = LIMITS};
    for (int i = 0; i < ROLES * LIMITS; i++)
        control.limit[i / LIMITS][i % LIMITS] = UNBOUNDED;
    return control;
}

void model_set_time(Model *model, double time)
{
    model->time = time;
    const Control **found = controls_in_force(model);
    for (int w = 0; w < model->well_count; w++)
        if (found[w]) {
            model->wells[w].injects = found[w]->injects;
            model->wells[w].depth = found[w]->depth;
        }
    free(found);
}

double *model_factors(const Model *model)
{
    double *factor = allocate(model->completion_count, sizeof *factor);
    for (int i = 0; i < model->completion_count; i++)
        factor[i] = completion_is_open(&model->completions[i]) ? NAN : 0;
    for (const Workover *w = model->workovers; w < model->workovers + model->workover_count; w++)
        if (w->time <= model->time + slack(model))
            factor[w->completion] = w->factor;
        else if (isnan(factor[w->completion]))
            factor[w->completion] = 0;
    return factor;
}

Control model_control(const Model *model, int well)
{
    Control latest = control_plain(model, well, 0, CONTROL_SHUT, 0, 0);
    for (int i = 0; i < model->control_count; i++) {
        const Control *control = &model->controls[i];
        if (control->well == well && control->time >= latest.time &&
            control->time <= model->time + slack(model))
            latest = *control;
    }
    return latest;
}

Control *model_controls(const Model *model)
{
    const Control **found = controls_in_force(model);
    Control *latest = allocate(model->well_count, sizeof *latest);
    for (int w = 0; w < model->well_count; w++)
        latest[w] = found[w] ? *found[w] : control_plain(model, w, 0, CONTROL_SHUT, 0, 0);
    free(found);
    return latest;
}

/* By time and well, and then in the order of the file, where the last one holds. */
static int by_time(const void *first, const void *second)
{
    const Control *a = *(const Control *const *)first, *b = *(const Control *const *)second;
    return a->time != b->time   ? (a->time > b->time) - (a->time < b->time)
           : a->well != b->well ? a->well - b->well
                                : (a > b) - (a < b);
}

const Control **model_sorted_controls(const Model *model)
{
    const Control **sorted = allocate(model->control_count + 1, sizeof(Control *));
    for (int i = 0; i < model->control_count; i++)
        sorted[i] = &model->controls[i];
    qsort(sorted, (size_t)model->control_count, sizeof(Control *), by_time);
    int count = 0;
    for (const Control **c = sorted; *c; c++)
        if (!well_is_aquifer(&model->wells[(*c)->well]) &&
            !(c[1] && c[1]->well == (*c)->well && c[1]->time == (*c)->time))
            sorted[count++] = *c;
    sorted[count] = NULL;
    return sorted;
}

void model_ensure_control(Model *model, Control control, double time)
{
    int count = model->control_count;
    for (const Control *c = model->controls; c < model->controls + count; c++)
        if (c->well == control.well && model_same_time(model, c->time, time))
            return;
    if (count == MOST_ROWS)
        fail("%s: would have more than the limit of %d controls", model->name, MOST_ROWS);
    model->controls =
        reserve(model->controls, &(int64_t){count}, ++model->control_count, sizeof control);
    control.time = time;
    model->controls[count] = control;
}

GroupControl *model_group_controls(const Model *model)
{
    GroupControl *latest = allocate(model->group_count, sizeof *latest);
    for (int g = 0; g < model->group_count; g++)
        latest[g] = group_control_plain(g, 0);
    for (int i = 0; i < model->group_control_count; i++)
        if (model->group_controls[i].time <= model->time + slack(model))
            latest[model->group_controls[i].group] = model->group_controls[i];
    return latest;
}

static double land_on(const Model *model, double event, double time, double next)
{
    return event > time + slack(model) && event < next + slack(model) ? event : next;
}

static double land_on_controls(const Model *model, double time, double next)
{
    for (int i = ordered_until(model, time);
         (i = next_before(model, i, next + slack(model))) < model->control_count; i++)
        next = land_on(model, model->controls[i].time, time, next);
    for (int i = 0; i < model->group_control_count; i++)
        next = land_on(model, model->group_controls[i].time, time, next);
    for (int i = 0; i < model->multiplier_time_count; i++)
        next = land_on(model, model->multiplier_times[i], time, next);
    return next;
}

double model_next_time(const Model *model, double step)
{
    double time = model->time;
    if (step > 0)
        return land_on_controls(model, time, time + step);
    double end = land_on(model, model->end, time, time + model->step);
    for (int r = 0; r < model->inner_report_count && model->inner_reports[r] < end; r++)
        time = greater(time, model->inner_reports[r]);
    return land_on_controls(model, time, end);
}

double model_next_report(const Model *model, double time)
{
    double next = time + model->report;
    int count = model->date_count;
    if (count > 0 && model->dates[count - 1] > time + slack(model)) {
        int i = last_at_most(model->dates, sizeof *model->dates, count, time + slack(model));
        next = model->dates[i + (model->dates[i] <= time + slack(model))];
    }
    return land_on_controls(model, time, land_on(model, model->end, time, next));
}

static bool groups_or_rock_change_at(const Model *model, double time)
{
    for (int i = 0; i < model->group_control_count; i++)
        if (model_same_time(model, model->group_controls[i].time, time))
            return true;
    for (int i = 0; i < model->multiplier_time_count; i++)
        if (model_same_time(model, model->multiplier_times[i], time))
            return true;
    return false;
}

bool model_changes_at(const Model *model, double time)
{
    return next_control_at(model, NULL, time) || groups_or_rock_change_at(model, time);
}

double model_last_change(const Model *model)
{
    double now = model->time + slack(model), last = 0;
    const Control **found = controls_in_force(model);
    for (int w = 0; w < model->well_count; w++)
        last = greater(last, found[w] ? found[w]->time : 0);
    free(found);
    for (int i = 0; i < model->group_control_count && model->group_controls[i].time <= now; i++)
        last = greater(last, model->group_controls[i].time);
    for (int i = 0; i < model->multiplier_time_count; i++)
        if (model->multiplier_times[i] <= now)
            last = greater(last, model->multiplier_times[i]);
    return last;
}

void control_retune(Control *control, const Control *other)
{
    control->time = other->time;
    control->rate = other->rate;
    control->moved = other->moved;
    memcpy(control->limit, other->limit, sizeof control->limit);
    memcpy(control->voidage, other->voidage, sizeof control->voidage);
}

static bool is_within(double a, double b, double factor)
{
    return a <= factor * b && b <= factor * a;
}

static bool is_retuned(Control first, const Control *later, double factor)
{
    double voidage[] = {first.voidage[WATER] + first.voidage[OIL],
                        later->voidage[WATER] + later->voidage[OIL]};
    bool near =
        is_within(first.rate, later->rate, factor) && is_within(voidage[0], voidage[1], factor);
    for (int i = 0; i < LIMITS; i++)
        near &= is_within(first.limit[i], later->limit[i], factor);
    control_retune(&first, later);
    return near && controls_are_alike(&first, later);
}

bool model_only_retunes_at(const Model *model, double time, double factor)
{
    bool only = !groups_or_rock_change_at(model, time);
    for (int i = 0; i < model->workover_count; i++)
        only &= !model_same_time(model, model->workovers[i].time, time);
    for (int i = 0; i < model->rescaling_count; i++)
        only &= !model_same_time(model, model->rescalings[i].time, time);
    Control *first = model_controls(model);
    for (const Control *c = NULL; only && (c = next_control_at(model, c, time));)
        only = is_retuned(first[c->well], c, factor);
    free(first);
    return only;
}

bool model_doses_change_before(const Model *model, double time)
{
    for (const Dose *dose = model->doses; dose < model->doses + model->dose_count; dose++)
        if (model_is_before(model, model->time, dose->time) &&
            model_is_before(model, dose->time, time))
            return true;
    return false;
}

bool model_same_time(const Model *model, double a, double b)
{
    return fabs(a - b) <= slack(model);
}

bool model_has_ended(const Model *model, double time)
{
    return time >= model->end - slack(model);
}
