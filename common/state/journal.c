#include "state/journal.h"

#include "base/memory.h"
#include "io/members.h"

#include <stdlib.h>

enum { MOST_EVENTS = 100 * MOST_ROWS };

static const Member members[] = {MEMBER("event_time", Event, time),
                                 MEMBER("event_well", Event, well),
                                 MEMBER("event_completion", Event, completion),
                                 MEMBER("event_regime", Event, regime),
                                 MEMBER("event_group", Event, group),
                                 MEMBER("event_cause", Event, cause),
                                 MEMBER("event_value", Event, value),
                                 MEMBER("event_injects", Event, injects),
                                 {0}};

static int64_t guided_count(const Model *model)
{
    return model->well_count + model->group_count;
}

Journal journal_read(const Input *input, const Model *model)
{
    int count = input_has(input, "event_time") ? members_count(input, "event", MOST_EVENTS) : 0;
    Journal journal = {.events = allocate(count, sizeof(Event)), .event_count = count};
    members_read(input, members, journal.events, sizeof(Event), count);
    for (const Event *e = journal.events; e < journal.events + count; e++)
        if (e->well >= model->well_count || e->completion >= model->completion_count ||
            e->group >= model->group_count || (e->regime == REGIME_GROUP && e->group < 0))
            fail("%s: an event names a well, a completion or a group that the file does not have",
                 input->name);
    if (input_has(input, "review_volume")) {
        journal.review_volume =
            input_array(input, "review_volume", (int64_t)model->well_count * STREAMS);
        journal.review_time = input_scalar(input, "review_time");
    }
    if (input_has(input, "guide_rate")) {
        journal.guide_rate = input_array(input, "guide_rate", guided_count(model));
        journal.guide_time = input_scalar(input, "guide_time");
    }
    return journal;
}

static void write_dated(Output *output, const char *variable, const void *values, const char *date,
                        double time)
{
    if (values) {
        output_put(output, variable, values);
        output_scalar(output, date, time);
    } else {
        output_drop(output, variable);
        output_drop(output, date);
    }
}

void journal_write(Output *output, const Journal *journal, const Model *model)
{
    for (const Member *member = members; member->variable && journal->event_count == 0; member++)
        output_drop(output, member->variable);
    if (journal->event_count > 0) {
        output_growing_dimension(output, "event", journal->event_count);
        members_write(output, members, journal->events, sizeof(Event), journal->event_count);
    }
    if (journal->review_volume)
        output_dimension(output, "stream", STREAMS);
    if (journal->guide_rate)
        output_dimension(output, "guided", guided_count(model));
    write_dated(output, "review_volume", journal->review_volume, "review_time",
                journal->review_time);
    write_dated(output, "guide_rate", journal->guide_rate, "guide_time", journal->guide_time);
}

Journal journal_copy(const Journal *journal, const Model *model)
{
    Journal copy = *journal;
    copy.events =
        copy.event_count > 0 ? duplicate(copy.events, copy.event_count, sizeof(Event)) : NULL;
    if (copy.review_volume)
        copy.review_volume = duplicate(copy.review_volume, model->well_count, sizeof(Streams));
    if (copy.guide_rate)
        copy.guide_rate = duplicate(copy.guide_rate, guided_count(model), sizeof(double));
    return copy;
}

void journal_free(Journal *journal)
{
    free(journal->events);
    free(journal->review_volume);
    free(journal->guide_rate);
    *journal = (Journal){0};
}

void journal_add(Journal *journal, Event event)
{
    int64_t allocated = journal->event_count;
    journal->events = reserve(journal->events, &allocated, allocated + 1, sizeof event);
    journal->events[journal->event_count++] = event;
}

bool journal_acts_now(const Journal *journal, const Model *model)
{
    bool any = false;
    for (int i = 0; i < journal->event_count; i++) {
        const Event *event = &journal->events[i];
        any |= event->time == model->time &&
               (cause_is_economic(event->cause) || event->cause == CAUSE_TEST);
    }
    return any;
}
