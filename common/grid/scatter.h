/* Access to cells anywhere in the grid. A route is planned for a list of cells, and then carries
 * values between that list and the fields of the cells' owners. Every call is collective. */
#ifndef GRID_SCATTER_H
#define GRID_SCATTER_H

#include "grid/domain.h"

typedef struct {
    int64_t first; /* in the list */
    int64_t slot;  /* among the requests, which are sorted by owner */
    int length;
    int rank;
} RouteRun;

/* Start from {.domain = ...}. Planning again reuses the memory. */
typedef struct Route {
    const Domain *domain;
    RouteRun *runs;      /* stretches of the list that have one owner */
    Cell *places;        /* each listed cell's place at its owner */
    Cell *wanted;        /* the cells of this rank that other ranks have listed */
    const int16_t *tags; /* one for each listed cell, or null */
    int16_t *wanted_tags;
    int64_t run_count, wanted_count, asked_count;
    int64_t *asked, *served; /* per rank */
    void *outgoing, *incoming;
    int64_t capacity[6];
} Route;

void route_plan(Route *route, const GlobalCell *cells, int64_t count);

/* Gives each cell of the planned list a tag for its owner to see. They must outlive the plan. */
void route_tag(Route *route, const int16_t *tags);

void route_free(Route *route);

/* Both take `width` values a cell, stored side by side: field[width * cell + k]. */

/* Sets values[i] to the field's value in cell i of the list. */
void route_fetch(Route *route, const double *field, int width, double *values);

/* Adds values[i] to the field's value in cell i of the list. */
void route_add(Route *route, const double *values, int width, double *field);

/* Some listed cells as their owner sees them, each with `width` values. */
typedef struct {
    const Cell *cell;
    const int16_t *tag;
    const double *value;
    int64_t count;
    int width;
} Visit;

typedef void Host(const void *context, Visit visit);

/* The general form of route_add(): the owners take the values as they like. */
void route_tell(Route *route, Host *host, const void *context, int width, const double *values);

#endif
