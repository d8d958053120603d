/* What the schedule tells each well to do. The library gives only the connections: up to 2024.10 at
 * least, it loses some targets, takes others in the wrong units, and leaves some wells shut. */
#ifndef ECLIPSE_IMPORT_WELL_SCHEDULE_H
#define ECLIPSE_IMPORT_WELL_SCHEDULE_H

#include "eclipse/import/deck.h"
#include "state/model.h"

typedef enum { DECK_SHUT, DECK_STOPPED, DECK_OPEN } WellStatus;

/* What a keyword such as WCONPROD sets as a whole. Rates are those while the well runs. */
typedef struct {
    bool given, injects, injects_other, history;
    bool on_observed_bhp; /* the observed one */
    double pressure;
    double limit[LIMITS]; /* NaN where there is none */
    double voidage[PHASES];
} Targets;

typedef struct {
    bool one_way, changed;
    bool reopened; /* a well that has closed by itself is to try again */
    Closure closure;
    int table, region;           /* items 11 and 13 of WELSPECS */
    const DeckKeyword *welspecs; /* that keyword */
    bool moved;
    double head[2];
    WellStatus status;
    double depth; /* NaN if it is left to the first connection */
    double efficiency;
    Targets targets;
} WellSettings;

typedef struct {
    const char *name;
    bool *members; /* each well */
} WellList;

typedef struct {
    const Model *model;  /* whose wells have their names */
    WellSettings *wells; /* each well */
    WellList *lists;
    int64_t list_count, list_capacity;
    const char *history_mode; /* of WHISTCTL, or null */
    bool in_action;
    double pressure, surface_rate, reservoir_rate; /* the deck's units */
} WellSchedule;

WellSchedule well_schedule_create(const Deck *deck, const Model *model);
void well_schedule_free(WellSchedule *schedule);

/* Takes the deck's next keyword, and marks the orders that it changes. */
void well_schedule_read(WellSchedule *schedule, const DeckKeyword *keyword);

/* Whether the keyword is one of those that concern no connection, and that the library can do
 * without. */
bool is_well_control_keyword(const DeckKeyword *keyword);

#endif
