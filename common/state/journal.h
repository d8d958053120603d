/* What a run has done with its wells, beyond their schedule. */
#ifndef STATE_JOURNAL_H
#define STATE_JOURNAL_H

#include "model/model.h"
#include "state/allocation.h"

/* What holds a well. Below these, it is its own limit in one of the measures. */
enum {
    REGIME_RATE = LIMITS,
    REGIME_GROUP,
    REGIME_BHP,
    REGIME_THP,
    REGIME_OPEN, /* of a completion, or of a well that has yet to be solved for */
    REGIME_STOPPED,
    REGIME_SHUT,
    REGIMES
};

/* Why that has changed. Below these, it is one of the economic limits. */
enum {
    CAUSE_NO_COMPLETION = ECONOMIC_LIMITS, /* workovers have left none */
    CAUSE_NO_FLOW,
    CAUSE_SCHEDULE,
    CAUSE_LIMIT,
    CAUSE_TEST,
    CAUSE_FAILED_TEST,  /* nothing changes */
    CAUSE_PRODUCTIVITY, /* the value is the new scale of a completion's factors */
    CAUSES
};

/* A closing, an opening or a change of control. */
typedef struct {
    double time;
    int well, completion; /* -1 for the whole well */
    int regime, group;    /* the group is -1 unless it is in control */
    int cause;
    double value; /* that has passed an economic limit */
    bool injects;
} Event;

/* Start from {0}. The events are also the memory of what is closed. */
typedef struct {
    Event *events; /* by rising time */
    int event_count;

    /* The wells' totals at the surface when their economic limits were last checked, or null. */
    Streams *review_volume;
    double review_time;

    /* The guide rates that a formula holds, of the wells and then of the groups, or null. */
    double *guide_rate;
    double guide_time;
} Journal;

Journal journal_read(const Input *input, const Model *model);
void journal_write(Output *output, const Journal *journal, const Model *model);
Journal journal_copy(const Journal *journal, const Model *model);
void journal_free(Journal *journal);

void journal_add(Journal *journal, Event event);

/* Whether a limit or a test has closed or opened anything at the model's time. */
bool journal_acts_now(const Journal *journal, const Model *model);

static inline bool cause_is_economic(int cause)
{
    return cause <= CAUSE_NO_COMPLETION;
}

#endif
