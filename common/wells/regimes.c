/* The events that follow from the wells' modes. */
#include "wells/review.h"

#include "base/memory.h"
#include "wells/regulation.h"
#include "wells/tubing.h"

#include <stdlib.h>

static int regime_of(const Wells *wells, const Model *model, int w)
{
    const Control *own = &wells->own[w], *control = &wells->control[w];
    if (wells->mode[w] == WELL_SHUT)
        return REGIME_SHUT;
    if (wells_is_stopped(wells, w) || (own->mode == CONTROL_RATE && own->rate == 0))
        return REGIME_STOPPED;
    if (wells->mode[w] == WELL_ON_PRESSURE)
        return control->pressure == own->pressure ? REGIME_BHP : REGIME_THP;
    int binding;
    wells_allowance_by(wells, model, control, wells->yield[w].cut, &binding);
    bool governed =
        wells->governor[w] >= 0 && (!control_has_rate(own) || control->rate < own->rate);
    return binding == REGIME_RATE && governed ? REGIME_GROUP : binding;
}

static int cause_of(const Wells *wells, const Model *model, const Event *event, int before)
{
    const Control *own = &wells->own[event->well];
    if (wells_is_stopped(wells, event->well) ||
        (event->regime == REGIME_SHUT && own->mode != CONTROL_SHUT))
        return CAUSE_NO_FLOW;
    bool scheduled = before == REGIME_SHUT || event->regime == REGIME_SHUT ||
                     model_same_time(model, own->time, event->time);
    for (int g = 0;
         g < model->group_count && (event->regime == REGIME_GROUP || before == REGIME_GROUP); g++)
        scheduled |= model_same_time(model, wells->groups[g].time, event->time);
    return scheduled ? CAUSE_SCHEDULE : CAUSE_LIMIT;
}

void wells_record(Wells *wells, const Model *model, double time)
{
    Journal *journal = &wells->journal;
    int *last = allocate(model->well_count, sizeof *last); /* each well's event, from 1 */
    for (int i = 0; i < journal->event_count; i++)
        if (journal->events[i].completion < 0)
            last[journal->events[i].well] = i + 1;
    for (int w = 0; w < model->well_count; w++) {
        if (well_is_aquifer(&model->wells[w]))
            continue;
        wells->thp[w] = tubing_head_pressure(wells, model, w);
        Event none = {.regime = REGIME_SHUT, .group = -1},
              *before = last[w] ? &journal->events[last[w] - 1] : &none;
        Event event = {
            time, w, -1, regime_of(wells, model, w), .group = -1, .injects = wells->own[w].injects};
        event.group = event.regime == REGIME_GROUP ? wells->governor[w] : -1;
        event.cause = cause_of(wells, model, &event, before->regime);
        if (before->regime == REGIME_OPEN &&
            event.cause != CAUSE_NO_FLOW) { /* a test's event waits for this */
            before->regime = event.regime;
            before->group = event.group;
        } else if (event.regime != before->regime || event.group != before->group ||
                   (event.injects != before->injects && event.regime != REGIME_SHUT)) {
            journal_add(journal, event);
        }
    }
    free(last);
    if (wells->unsettled)
        note_once("warning: %s: the wells keep switching under their groups' limits or their "
                  "tubing, so these are not always kept",
                  model->name);
    if (wells->regulated && !wells->unsettled) {
        Offer *offers = offers_as_solved(wells, model);
        groups_warn(wells, model, offers);
        free(offers);
    }
}
