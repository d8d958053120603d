#include "state/model.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>

/* Times that differ by less than this are the same time. */
static double slack(const Model *model)
{
    return 1e-9 * lesser(model->step, model->report) + 1e-13 * model->time;
}

void model_free(Model *model)
{
    grid_free(&model->grid);
    free(model->fluid.table);
    for (int b = 0; b < model->boundary_count; b++)
        free(model->boundaries[b].name);
    for (int w = 0; w < model->well_count; w++)
        free(model->wells[w].name);
    for (int t = 0; t < model->rock_type_count; t++)
        free(model->rock_types[t].rows);
    free(model->rock_types);
    free(model->pvt.regions);
    free(model->pvt.knots);
    free(model->completions);
    free(model->workovers);
    free(model->segments);
    free(model->dates);
    free(model->multiplier_times);
    free(model->boundaries);
    free(model->wells);
    free(model->controls);
    free(model->inner_reports);
    free(model->name);
}

Control control_plain(const Model *model, int well, double time, ControlMode mode, double rate,
                      double pressure)
{
    return (Control){.well = well,
                     .time = time,
                     .mode = mode,
                     .rate = rate,
                     .pressure = pressure,
                     .limit = {UNBOUNDED, UNBOUNDED, UNBOUNDED, UNBOUNDED},
                     .depth = model->wells[well].depth,
                     .injects = model->wells[well].injects,
                     .uptime = 1};
}

void model_set_time(Model *model, double time)
{
    model->time = time;
    double *since = allocate(model->well_count, sizeof *since);
    for (const Control *c = model->controls; c < model->controls + model->control_count; c++)
        if (c->time >= since[c->well] && c->time <= time + slack(model)) {
            since[c->well] = c->time;
            model->wells[c->well].injects = c->injects;
            model->wells[c->well].depth = c->depth;
        }
    free(since);
}

void model_complete_columns(Model *model, const bool *open)
{
    const Grid *grid = &model->grid;
    model->in_columns = true;
    model->completion_count = narrow((int64_t)model->well_count * grid->n[Z], "layers of wells");
    model->completions = allocate(model->completion_count, sizeof(Completion));
    for (int i = 0; i < model->completion_count; i++) {
        int w = i / grid->n[Z], k = i % grid->n[Z];
        model->completions[i] =
            (Completion){.well = w,
                         .at = {model->wells[w].column[X], model->wells[w].column[Y], k},
                         .depth = grid_centre(grid, Z, k),
                         .length = {0, 0, open[i] ? grid_width(grid, Z, k) : 0}};
    }
    model_index_completions(model);
}

bool model_index_completions(Model *model)
{
    int next = 0;
    for (int w = 0; w < model->well_count; w++) {
        model->wells[w].first = next;
        while (next < model->completion_count && model->completions[next].well == w)
            next++;
        model->wells[w].count = next - model->wells[w].first;
    }
    return next == model->completion_count;
}

const char *segment_fault(const Model *model, int segment)
{
    const WellSegment *s = &model->segments[segment];
    if (s->well >= model->well_count || (segment > 0 && s->well < s[-1].well))
        return "the segments must be ordered by their wells";
    if (segment == 0 || s->well != s[-1].well)
        return s->outlet == segment ? NULL : "the first segment must be its own outlet";
    if (s->outlet < 0 || s->outlet >= segment || model->segments[s->outlet].well != s->well)
        return "a segment must come after its outlet";
    if (!(s->length >= 0 && s->diameter > 0 && s->area > 0))
        return "a segment needs a length, and a positive diameter and area";
    if (!(s->roughness >= 0 && s->roughness < s->diameter))
        return "a segment's roughness must be from 0 to below its diameter";
    return NULL;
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

bool model_has_countercurrent(const Model *model)
{
    bool any = fluid_has_gravity(&model->fluid);
    for (int t = 0; t < model->rock_type_count; t++)
        for (int i = 0; i < model->rock_types[t].count; i++)
            any |= model->rock_types[t].rows[i].capillary != 0;
    return any;
}

bool model_has_aquifers(const Model *model)
{
    bool any = false;
    for (int w = 0; w < model->well_count; w++)
        any |= well_is_aquifer(&model->wells[w]);
    return any;
}

bool model_has_limits(const Model *model)
{
    bool any = false;
    for (int i = 0; i < model->control_count * LIMITS; i++)
        any |= model->controls[i / LIMITS].limit[i % LIMITS] < UNBOUNDED;
    return any;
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

static double land_on(const Model *model, double event, double time, double next)
{
    return event > time + slack(model) && event < next + slack(model) ? event : next;
}

static double land_on_controls(const Model *model, double time, double next)
{
    for (int i = 0; i < model->control_count; i++)
        next = land_on(model, model->controls[i].time, time, next);
    for (int i = 0; i < model->multiplier_time_count; i++)
        next = land_on(model, model->multiplier_times[i], time, next);
    return next;
}

double model_next_time(const Model *model, double step)
{
    double time = model->time;
    return land_on_controls(
        model, time, step > 0 ? time + step : land_on(model, model->end, time, time + model->step));
}

double model_next_report(const Model *model, double time)
{
    double next = time + model->report;
    for (int i = model->date_count - 1; i >= 0 && model->dates[i] > time + slack(model); i--)
        next = model->dates[i];
    return land_on_controls(model, time, land_on(model, model->end, time, next));
}

bool model_changes_at(const Model *model, double time)
{
    for (int i = 0; i < model->control_count; i++)
        if (model_same_time(model, model->controls[i].time, time))
            return true;
    for (int i = 0; i < model->multiplier_time_count; i++)
        if (model_same_time(model, model->multiplier_times[i], time))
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

const char *model_account_name(const Model *model, int account)
{
    if (account < model->boundary_count)
        return model->boundaries[account].name;
    account -= model->boundary_count;
    return account < model->well_count ? model->wells[account].name : "sources";
}

double model_inlet_saturation(const Model *model, int account)
{
    if (account < model->boundary_count)
        return model->boundaries[account].saturation;
    double range[2];
    fluid_mobile_range(&model->fluid, range);
    return range[1];
}
