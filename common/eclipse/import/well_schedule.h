/* The status, targets and limits of each well as SCHEDULE goes on. The library supplies only the
 * completions: up to 2024.10 at least, it loses some targets, takes others in the wrong units, and
 * leaves some wells shut. */
#ifndef ECLIPSE_IMPORT_WELL_SCHEDULE_H
#define ECLIPSE_IMPORT_WELL_SCHEDULE_H

#include "eclipse/import/group_schedule.h"

typedef enum { DECK_SHUT, DECK_STOPPED, DECK_OPEN } WellStatus;

/* What WCONPROD, WCONINJE, WCONHIST or WCONINJH sets as a whole. Rates do not include WEFAC. */
typedef struct {
    bool given, injects, injects_other, history;
    bool on_observed_bhp; /* a history well whose mode is BHP */
    double pressure;
    double limit[LIMITS]; /* NaN where there is none */
    double voidage[PHASES];
    double thp, lift; /* the latter as it is written */
    int vfp_table;
    double observed[GAUGES]; /* of a history, or NaN */
} Targets;

typedef struct {
    bool one_way, changed;
    bool reopened; /* a well that has closed by itself is to try again */
    Closure closure;
    int table, region;           /* items 11 and 13 of WELSPECS */
    const DeckKeyword *welspecs; /* the last one that named the well */
    bool moved;
    double head[2];
    WellStatus status;
    double depth; /* NaN if it is left to the first connection */
    double efficiency;
    Targets targets;
    int group, preferred; /* its phase, as a measure */
    Guide guide;
    Economics economics;
    WellTest test;
    bool has_had_economics;

    const DeckKeyword *welpi; /* the last one that named the well */
    double productivity;      /* that it gives at this date, or 0 */
    double drainage_radius;
    bool prefers_gas, rescaled; /* the latter since its last control */
} WellSettings;

typedef struct {
    const char *name;
    bool *members; /* each well */
} WellList;

typedef struct {
    Deck *deck;
    Model *model;        /* whose wells and tracers have their names, and which gets the doses */
    WellSettings *wells; /* each well */
    WellList *lists;
    int64_t list_count, list_capacity, dose_capacity, rescaling_room;

    bool in_action;
    ScheduleContext context;
    GroupSchedule groups;

} WellSchedule;

WellSchedule well_schedule_create(Deck *deck, Model *model);
void well_schedule_free(WellSchedule *schedule);

/* Applies the deck's next keyword, and marks the wells that it changes. */
void well_schedule_read(WellSchedule *schedule, const DeckKeyword *keyword);

/* Whether the keyword sets only controls, so that the library need not see it. */
bool is_well_control_keyword(const DeckKeyword *keyword);

#endif
