#include "model/model.h"

#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>

static const double USUAL_TOLERANCE = 0.1;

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
    for (int w = 0; w < model->well_count; w++) {
        free(model->wells[w].name);
        free(model->wells[w].open);
    }
    free(model->boundaries);
    free(model->wells);
    free(model->controls);
    free(model->stops);
    free(model->name);
}

Control model_control(const Model *model, int well)
{
    Control latest = {.well = well, .mode = CONTROL_SHUT};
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
    return land_on_controls(model, time, land_on(model, model->end, time, time + model->report));
}

bool model_changes_at(const Model *model, double time)
{
    for (int i = 0; i < model->control_count; i++)
        if (model_same_time(model, model->controls[i].time, time))
            return true;
    return false;
}

bool model_same_time(const Model *model, double a, double b)
{
    return fabs(a - b) <= slack(model);
}

double model_usual_tolerance(const Model *model)
{
    return model->method.transport == TRANSPORT_PAPER ? 0 : USUAL_TOLERANCE;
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
