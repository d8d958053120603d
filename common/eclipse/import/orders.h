/* What the schedule tells each well to do. The library gives only the connections: up to 2024.10 at
 * least, it loses some targets, takes others in the wrong units, and leaves some wells shut. */
#ifndef ECLIPSE_IMPORT_ORDERS_H
#define ECLIPSE_IMPORT_ORDERS_H

#include "eclipse/import/source.h"
#include "model/model.h"

typedef enum { ORDERED_SHUT, ORDERED_STOPPED, ORDERED_OPEN } Status;

/* What a keyword such as WCONPROD sets as a whole. Rates are those while the well runs. */
typedef struct {
    bool given, injects, injects_other, history;
    bool holds_pressure; /* the observed one */
    double pressure;
    double limit[LIMITS]; /* NaN where there is none */
    double voidage[PHASES];
} Targets;

typedef struct {
    bool one_way, changed;
    bool renewed; /* a well that has closed by itself is to try again */
    Closure closure;
    int table, region;            /* items 11 and 13 of WELSPECS */
    const DeckKeyword *specifier; /* that keyword */
    bool moved;
    double head[2];
    Status status;
    double depth; /* NaN if it is left to the first connection */
    double efficiency;
    Targets targets;
} Order;

typedef struct {
    const char *name;
    bool *holds; /* each well */
} WellList;

typedef struct {
    const Model *model; /* whose wells have their names */
    Order *of;          /* each well */
    WellList *lists;
    int64_t list_count, list_room;
    const char *history_mode; /* of WHISTCTL, or null */
    bool in_action;
    double pressure, surface_rate, reservoir_rate; /* the deck's units */
} Orders;

Orders orders_create(const Deck *deck, const Model *model);
void orders_free(Orders *orders);

/* Takes the deck's next keyword, and marks the orders that it changes. */
void orders_follow(Orders *orders, const DeckKeyword *keyword);

/* Whether the keyword is one of those that concern no connection, and that the library can do
 * without. */
bool orders_include(const DeckKeyword *keyword);

#endif
