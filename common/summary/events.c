#include "summary/events.h"

#include "base/memory.h"
#include "notation/calendar.h"
#include "state/journal.h"

#include <math.h>
#include <stdlib.h>

static const char *const regimes[REGIMES] = {[WATER] = "water rate",
                                             [OIL] = "oil rate",
                                             [LIMIT_LIQUID] = "liquid rate",
                                             [LIMIT_RESERVOIR] = "reservoir rate",
                                             [LIMIT_GAS] = "gas rate",
                                             [REGIME_RATE] = "rate",
                                             [REGIME_GROUP] = "group",
                                             [REGIME_BHP] = "bottom-hole pressure",
                                             [REGIME_THP] = "tubing-head pressure",
                                             [REGIME_OPEN] = "open",
                                             [REGIME_STOPPED] = "stopped",
                                             [REGIME_SHUT] = "shut"};

static const char *const causes[CAUSES] = {[LEAST_OIL] = "oil rate too low",
                                           [LEAST_GAS] = "gas rate too low",
                                           [LEAST_LIQUID] = "liquid rate too low",
                                           [MOST_CUT] = "water cut too high",
                                           [MOST_GOR] = "gas-oil ratio too high",
                                           [MOST_WGR] = "water-gas ratio too high",
                                           [CAUSE_NO_COMPLETION] = "no completion left",
                                           [CAUSE_NO_FLOW] = "cannot flow",
                                           [CAUSE_SCHEDULE] = "schedule",
                                           [CAUSE_LIMIT] = "tightest limit",
                                           [CAUSE_TEST] = "test passed",
                                           [CAUSE_FAILED_TEST] = "test failed",
                                           [CAUSE_PRODUCTIVITY] = "productivity index"};

static void add_event(Table *table, const Model *model, double start, const Event *event)
{
    char date[NUMBER_SIZE] = "";
    if (isnan(start) || !date_text(round(start + event->time), date))
        *date = '\0';
    table_number(table, event->time);
    table_word(table, date);
    table_name(table, model->wells[event->well].name);
    table_word(table, event->injects ? "injector" : "producer");
    for (int a = 0; a < AXES; a++)
        table_number(
            table, event->completion < 0 ? NAN : model->completions[event->completion].at[a] + 1.0);
    bool scaled = event->cause == CAUSE_PRODUCTIVITY;
    table_word(table, scaled ? "scaled" : regimes[event->regime]);
    table_name(table, event->group < 0 ? "" : model->group_names[event->group]);
    table_word(table, causes[event->cause]);
    table_number(table, event->cause < ECONOMIC_LIMITS || scaled ? event->value : NAN);
    table_end_row(table);
}

void events_header(Table *table)
{
    static const char *const columns[] = {"time_s", "date",    "well",  "type",  "i",    "j",
                                          "k",      "control", "group", "cause", "value"};
    for (int i = 0; i < COUNT_OF(columns); i++)
        table_word(table, columns[i]);
    table_end_row(table);
}

void events_rows(Table *table, const Input *state, const Model *model, int first)
{
    Journal journal = journal_read(state, model);
    double start = input_scalar_or(state, "start_date", NAN);
    for (int i = first; i < journal.event_count; i++)
        add_event(table, model, start, &journal.events[i]);
    journal_free(&journal);
}

/* A change of the tightest limit is news only if it has started the flow. */
static bool is_news(const Event *event, int regime_before)
{
    if (event->cause == CAUSE_LIMIT)
        return regime_before >= REGIME_STOPPED && event->regime < REGIME_STOPPED;
    return event->cause != CAUSE_SCHEDULE && event->cause != CAUSE_FAILED_TEST;
}

static void tell(const Model *model, double start, const Event *event)
{
    char when[NUMBER_SIZE];
    if (isnan(start) || !date_text(round(start + event->time), when))
        snprintf(when, sizeof when, "day %.6g", event->time / SECONDS_IN_DAY);
    const char *name = model->wells[event->well].name;
    const char *cause = event->cause == CAUSE_LIMIT ? "it can flow" : causes[event->cause];
    const char *action = event->regime >= REGIME_STOPPED ? regimes[event->regime] : "open again";
    if (event->completion < 0) {
        note("%s: well %s is %s: %s", when, name, action, cause);
    } else {
        const int *at = model->completions[event->completion].at;
        note("%s: completion (%d, %d, %d) of well %s is %s: %s", when, at[X] + 1, at[Y] + 1,
             at[Z] + 1, name, action, cause);
    }
}

void events_tell(const Input *state, const Model *model, int first)
{
    Journal journal = journal_read(state, model);
    double start = input_scalar_or(state, "start_date", NAN);
    int *regime = allocate(model->well_count, sizeof *regime);
    for (int i = 0; i < journal.event_count; i++) {
        const Event *event = &journal.events[i];
        if (i >= first && is_news(event, regime[event->well]))
            tell(model, start, event);
        regime[event->well] = event->completion < 0 ? event->regime : regime[event->well];
    }
    free(regime);
    journal_free(&journal);
}
