#include "model/model.h"

#include <stdlib.h>

/* Times that differ by less than this share of a step are the same time. */
static const double SAME_TIME = 1e-9;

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
    free(model->name);
}

Control model_control(const Model *model, int well)
{
    Control latest = {.well = well, .mode = CONTROL_SHUT};
    for (int i = 0; i < model->control_count; i++) {
        const Control *control = &model->controls[i];
        if (control->well == well && control->time >= latest.time &&
            control->time <= model->time + SAME_TIME * model->step)
            latest = *control;
    }
    return latest;
}

static double land_on(const Model *model, double event, double next)
{
    double slack = SAME_TIME * model->step;
    return event > model->time + slack && event < next + slack ? event : next;
}

double model_next_time(const Model *model, double step)
{
    double next = model->time + step;
    if (step == 0)
        next = land_on(model, model->end, model->time + model->step);
    for (int i = 0; i < model->control_count; i++)
        next = land_on(model, model->controls[i].time, next);
    return next;
}

bool model_has_ended(const Model *model, double time)
{
    return time >= model->end - SAME_TIME * model->step;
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
