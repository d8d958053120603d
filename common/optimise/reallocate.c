/* Changing the rates of some wells in a schedule, without changing its total at any time. */
#include "optimise/rebalance.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>

/* The same rate in other units may differ by this share. */
static const double ROUNDING = 1e-12;

static bool same(double a, double b)
{
    return fabs(a - b) <= ROUNDING * fabs(a);
}

static bool restates(const Control *a, const Control *b)
{
    bool alike = a->mode == b->mode && a->injects == b->injects && a->history == b->history &&
                 same(a->rate, b->rate) && same(a->pressure, b->pressure);
    for (int i = 0; i < LIMITS; i++)
        alike &= same(a->limit[i], b->limit[i]);
    return alike;
}

/* The last control of a well before a time. */
static Control control_before(const Model *model, Control latest, double time)
{
    for (const Control *c = model->controls; c < model->controls + model->control_count; c++)
        if (c->well == latest.well && c->time >= latest.time &&
            model_is_before(model, c->time, time))
            latest = *c;
    return latest;
}

void reallocate_rates(Model *model, const double *change)
{
    Control *present = allocate(model->well_count, sizeof *present);
    for (int w = 0; w < model->well_count; w++)
        present[w] = model_control(model, w);
    double until = INFINITY;
    for (const Control *c = model->controls; c < model->controls + model->control_count; c++)
        if (change[c->well] != 0 && model_is_before(model, model->time, c->time) &&
            !restates(c, &present[c->well]))
            until = lesser(until, c->time);
    for (int w = 0; w < model->well_count; w++) {
        if (change[w] != 0)
            model_ensure_control(model, present[w], model->time);
        if (change[w] != 0 && isfinite(until))
            model_ensure_control(model, control_before(model, present[w], until), until);
    }
    for (Control *c = model->controls; c < model->controls + model->control_count; c++)
        if (!model_is_before(model, c->time, model->time) &&
            model_is_before(model, c->time, until)) {
            c->rate += change[c->well];
            c->moved += change[c->well];
        }
    free(present);
}
