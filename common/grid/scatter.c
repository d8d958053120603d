#include "grid/scatter.h"

#include "base/memory.h"
#include "base/team.h"

#include <stdlib.h>
#include <string.h>

enum { RUNS, PLACES, WANTED, TAGS, OUTGOING, INCOMING };

void route_free(Route *route)
{
    free(route->runs);
    free(route->places);
    free(route->wanted);
    free(route->wanted_tags);
    free(route->asked);
    free(route->served);
    free(route->outgoing);
    free(route->incoming);
}

/* Division of 31 bits by a multiplication and a shift (Granlund and Montgomery). */
typedef struct {
    uint64_t factor;
    int shift;
} Divisor;

static Divisor divisor_of(uint32_t value)
{
    int shift = 31;
    while ((uint64_t)1 << (shift - 31) < value)
        shift++;
    return (Divisor){((uint64_t)1 << shift) / value + 1, shift};
}

static inline uint32_t divide(uint32_t number, Divisor by)
{
    return (uint32_t)(number * by.factor >> by.shift);
}

/* Finds the places of as many cells as lie in the first one's box, and returns their number. */
static int locate_run(const Domain *domain, const GlobalCell *cells, int count, Cell *places,
                      int *rank)
{
    const Grid *grid = domain->grid;
    int at[AXES];
    grid_position(grid, cells[0], at);
    *rank = domain_locate(domain, at, places);
    uint32_t low[AXES], n[AXES], stride[AXES], size = 1, origin = 0;
    for (int a = 0; a < AXES; a++) {
        const int *cut = domain->cut[a] + domain->part[a][at[a]];
        low[a] = (uint32_t)cut[0];
        n[a] = (uint32_t)(cut[1] - cut[0]);
        stride[a] = size;
        origin += grid_is_active(grid, a) ? size : 0;
        size *= grid_is_active(grid, a) ? n[a] + 2 : 1;
    }
    _Static_assert(MOST_CELLS <= INT32_MAX, "cell numbers are divided in 31 bits");
    uint32_t nx = (uint32_t)grid->n[X], ny = (uint32_t)grid->n[Y];
    Divisor by_row = divisor_of(nx), by_layer = divisor_of(nx * ny);
    for (int i = 1; i < count; i++) {
        uint32_t cell = (uint32_t)cells[i], row = divide(cell, by_row);
        uint32_t layer = divide(cell, by_layer);
        uint32_t x = cell - row * nx - low[X], y = row - layer * ny - low[Y], z = layer - low[Z];
        if (x >= n[X] || y >= n[Y] || z >= n[Z]) /* below the box wraps round to above it */
            return i;
        places[i] = (Cell)(origin + x + y * stride[Y] + z * stride[Z]);
    }
    return count;
}

static void make_room(Route *route, size_t size)
{
    route->outgoing =
        reserve(route->outgoing, &route->capacity[OUTGOING], route->asked_count * (int64_t)size, 1);
    route->incoming = reserve(route->incoming, &route->capacity[INCOMING],
                              route->wanted_count * (int64_t)size, 1);
}

/* Sends the other ranks their stretches of a list. */
static void send_runs(Route *route, const void *list, size_t size, void *arrived)
{
    for (const RouteRun *run = route->runs; run < route->runs + route->run_count; run++)
        if (run->rank != team_rank())
            memcpy((char *)route->outgoing + run->slot * size,
                   (const char *)list + run->first * size, run->length * size);
    team_swap(route->outgoing, route->asked, arrived, route->served, size);
}

void route_plan(Route *route, const GlobalCell *cells, int64_t count)
{
    int ranks = team_size();
    if (!route->asked) {
        route->asked = allocate(ranks, sizeof(int64_t));
        route->served = allocate(ranks, sizeof(int64_t));
    }
    memset(route->asked, 0, ranks * sizeof *route->asked);
    route->places = reserve(route->places, &route->capacity[PLACES], count, sizeof(Cell));
    route->runs = reserve(route->runs, &route->capacity[RUNS], 1, sizeof(RouteRun));
    route->run_count = 0;
    route->tags = NULL;
    for (int64_t i = 0; i < count;) {
        RouteRun run = {.first = i};
        run.length = locate_run(route->domain, cells + i, narrow(count - i, "cells on a route"),
                                route->places + i, &run.rank);
        run.slot = route->asked[run.rank];
        route->asked[run.rank] += run.rank == team_rank() ? 0 : run.length;
        route->runs =
            reserve(route->runs, &route->capacity[RUNS], route->run_count + 1, sizeof run);
        route->runs[route->run_count++] = run;
        i += run.length;
    }
    team_swap_counts(route->asked, route->served);
    int64_t *before = allocate(ranks, sizeof *before);
    route->asked_count = route->wanted_count = 0;
    for (int r = 0; r < ranks; r++) {
        before[r] = route->asked_count;
        route->asked_count += route->asked[r];
        route->wanted_count += route->served[r];
    }
    for (int64_t i = 0; i < route->run_count; i++)
        route->runs[i].slot += before[route->runs[i].rank];
    free(before);
    route->wanted =
        reserve(route->wanted, &route->capacity[WANTED], route->wanted_count, sizeof(Cell));
    make_room(route, sizeof(Cell));
    send_runs(route, route->places, sizeof(Cell), route->wanted);
}

void route_tag(Route *route, const int16_t *tags)
{
    route->tags = tags;
    route->wanted_tags =
        reserve(route->wanted_tags, &route->capacity[TAGS], route->wanted_count, sizeof *tags);
    send_runs(route, tags, sizeof *tags, route->wanted_tags);
}

void route_tell(Route *route, Host *host, const void *context, int width, const double *values)
{
    size_t size = width * sizeof(double);
    make_room(route, size);
    send_runs(route, values, size, route->incoming);
    host(context,
         (Visit){route->wanted, route->wanted_tags, route->incoming, route->wanted_count, width});
    for (const RouteRun *run = route->runs; run < route->runs + route->run_count; run++)
        if (run->rank == team_rank())
            host(context,
                 (Visit){route->places + run->first, route->tags ? route->tags + run->first : NULL,
                         values + width * run->first, run->length, width});
}

static void gather(const double *field, const Cell *cells, int64_t count, int64_t width,
                   double *restrict values)
{
    for (int64_t i = 0; i < count && width == 1; i++)
        values[i] = field[cells[i]];
    for (int64_t i = 0; i < count && width > 1; i++)
        memcpy(values + width * i, field + width * cells[i], width * sizeof *values);
}

void route_fetch(Route *route, const double *field, int width, double *values)
{
    size_t size = width * sizeof(double);
    make_room(route, size);
    gather(field, route->wanted, route->wanted_count, width, route->incoming);
    team_swap(route->incoming, route->served, route->outgoing, route->asked, size);
    for (const RouteRun *run = route->runs; run < route->runs + route->run_count; run++)
        if (run->rank == team_rank())
            gather(field, route->places + run->first, run->length, width,
                   values + width * run->first);
        else
            memcpy(values + width * run->first, (char *)route->outgoing + run->slot * size,
                   run->length * size);
}

static void scatter(const void *context, Visit visit)
{
    double *restrict field = *(double *const *)context;
    for (int64_t i = 0; i < visit.count; i++)
        for (int k = 0; k < visit.width; k++)
            field[(int64_t)visit.width * visit.cell[i] + k] += visit.value[visit.width * i + k];
}

void route_add(Route *route, const double *values, int width, double *field)
{
    route_tell(route, scatter, &field, width, values);
}
