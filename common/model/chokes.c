#include "model/chokes.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>

double *chokes_first_times(const Model *model, Chokes chokes)
{
    double *first = allocate(model->well_count, sizeof *first);
    for (int w = 0; w < model->well_count; w++)
        first[w] = INFINITY;
    for (int i = 0; i < chokes.count; i++)
        if (chokes.item[i].rate < UNBOUNDED)
            first[chokes.item[i].well] = lesser(first[chokes.item[i].well], chokes.item[i].time);
    return first;
}

/* The well must have a choke at the control's time. */
static const Choke *choke_for(const Model *model, Chokes chokes, const Control *control)
{
    int low = 0, high = chokes.count;
    while (high - low > 1) {
        int middle = (low + high) / 2;
        const Choke *choke = &chokes.item[middle];
        bool later = choke->well != control->well
                         ? choke->well > control->well
                         : model_is_before(model, control->time, choke->time);
        *(later ? &high : &low) = middle;
    }
    return &chokes.item[low];
}

static void tighten(const Model *model, Chokes chokes, Control *control)
{
    const Choke *choke = choke_for(model, chokes, control);
    double rate = choke->rate;
    for (; choke > chokes.item && choke[-1].well == control->well; choke--)
        if (choke[-1].rate == 0 && choke->rate > 0 && control_has_economics(control))
            control->economics.opened = greater(control->economics.opened, choke->time);
    if (rate == 0)
        control->mode = CONTROL_SHUT;
    if (rate == 0 || rate >= UNBOUNDED)
        return;
    if (control->mode == CONTROL_PRESSURE) {
        control->mode = CONTROL_RATE_LIMITED;
        control->rate = UNBOUNDED;
    }
    if (control->injects)
        control->rate = lesser(control->rate, rate * model->fluid.volume_factor[WATER]);
    else
        control->limit[LIMIT_LIQUID] = lesser(control->limit[LIMIT_LIQUID], rate);
}

void model_apply_chokes(Model *model, Chokes chokes)
{
    for (int i = 0; i < chokes.count; i++) {
        const Choke *choke = &chokes.item[i];
        Model then = *model;
        then.time = choke->time;
        Control control = model_control(&then, choke->well);
        double before = i > 0 && choke[-1].well == choke->well ? choke[-1].rate : UNBOUNDED;
        if (choke->rate != before && control_can_be_choked(&control))
            model_ensure_control(model, control, choke->time);
    }
    double *first = chokes_first_times(model, chokes);
    for (Control *c = model->controls; c < model->controls + model->control_count; c++)
        if (control_can_be_choked(c) && !model_is_before(model, c->time, first[c->well]))
            tighten(model, chokes, c);
    free(first);
}
