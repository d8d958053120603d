/* One record of a keyword of SCHEDULE. Items count from 1, as in the manuals. */
#ifndef IMPORT_RECORD_H
#define IMPORT_RECORD_H

#include "eclipse/import/deck.h"
#include "model/model.h"

#include <math.h>

/* What holds for all records at some place in the schedule. */
typedef struct {
    double pressure, rate[LIMITS]; /* the deck's units */
    const char *history_mode;      /* of WHISTCTL, or null */
    double time;                   /* s after the model's start */
} ScheduleContext;

typedef struct {
    const DeckKeyword *keyword;
    int number;
    const char *subject; /* what item 1 names: "well" or "group" */
    const ScheduleContext *context;
} Record;

static inline const char *word(Record record, int item)
{
    return deck_item(record.keyword, record.number, item)->text;
}

/* In SI, or NaN for a default. */
static inline double number(Record record, int item)
{
    return deck_number_or(record.keyword, record.number, item, NAN);
}

static inline bool item_is(Record record, int item, const char *words)
{
    return word_is_among(word(record, item), words);
}

static inline bool is_given(Record record, int item)
{
    return deck_item(record.keyword, record.number, item)->given;
}

static inline _Noreturn void refuse(Record record, int item, const char *cause)
{
    deck_fail(record.keyword, "%s %s: item %d %s", record.subject, word(record, 1), item, cause);
}

/* An item in the deck's units, or `usual` if it is defaulted. */
static inline double optional_value(Record record, int item, double usual)
{
    double value = deck_item(record.keyword, record.number, item)->written;
    if (is_given(record, item) && !(value >= 0))
        refuse(record, item, "is negative or no number");
    return is_given(record, item) ? value : usual;
}

static inline double required_value(Record record, int item)
{
    if (!is_given(record, item))
        refuse(record, item, "needs a number");
    return optional_value(record, item, 0);
}

/* The measure that a guide rate or a table names, or LIMITS. */
static inline int measure_named(Record record, int item)
{
    static const char *const words[LIMITS] = {[WATER] = "WAT RAT RATE",
                                              [OIL] = "OIL",
                                              [LIMIT_LIQUID] = "LIQ",
                                              [LIMIT_RESERVOIR] = "RES RESV",
                                              [LIMIT_GAS] = "GAS"};
    int measure = 0;
    while (measure < LIMITS && !item_is(record, item, words[measure]))
        measure++;
    return measure;
}

/* The modes of control that name each measure, for producers. */
extern const char *const limit_name[LIMITS];

#endif
