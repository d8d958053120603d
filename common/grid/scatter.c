#include "grid/scatter.h"

#include "base/memory.h"
#include "base/team.h"

#include <stdlib.h>
#include <string.h>

enum { RUNS, PLACES, WANTED, TAGS, OUTGOING, INCOMING };

void scatter_free(Scatter *scatter)
{
    free(scatter->runs);
    free(scatter->places);
    free(scatter->wanted);
    free(scatter->wanted_tags);
    free(scatter->asked);
    free(scatter->served);
    free(scatter->outgoing);
    free(scatter->incoming);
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
        const int *cut = domain->cut[a] + domain->box[a][at[a]];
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

static void make_room(Scatter *scatter, size_t size)
{
    scatter->outgoing = reserve(scatter->outgoing, &scatter->allocated[OUTGOING],
                                scatter->asked_count * (int64_t)size, 1);
    scatter->incoming = reserve(scatter->incoming, &scatter->allocated[INCOMING],
                                scatter->wanted_count * (int64_t)size, 1);
}

/* Sends each other rank the items of a list that are for its cells. */
static void send_runs(Scatter *scatter, const void *list, size_t size, void *arrived)
{
    for (const ScatterRun *run = scatter->runs; run < scatter->runs + scatter->run_count; run++)
        if (run->rank != team_rank())
            memcpy((char *)scatter->outgoing + run->slot * size,
                   (const char *)list + run->first * size, run->length * size);
    team_swap(scatter->outgoing, scatter->asked, arrived, scatter->served, size);
}

void scatter_plan(Scatter *scatter, const GlobalCell *cells, int64_t count)
{
    int ranks = team_size();
    if (!scatter->asked) {
        scatter->asked = allocate(ranks, sizeof(int64_t));
        scatter->served = allocate(ranks, sizeof(int64_t));
    }
    memset(scatter->asked, 0, ranks * sizeof *scatter->asked);
    scatter->places = reserve(scatter->places, &scatter->allocated[PLACES], count, sizeof(Cell));
    scatter->runs = reserve(scatter->runs, &scatter->allocated[RUNS], 1, sizeof(ScatterRun));
    scatter->run_count = 0;
    scatter->tags = NULL;
    for (int64_t i = 0; i < count;) {
        ScatterRun run = {.first = i};
        run.length = locate_run(scatter->domain, cells + i, narrow(count - i, "cells on a route"),
                                scatter->places + i, &run.rank);
        run.slot = scatter->asked[run.rank];
        scatter->asked[run.rank] += run.rank == team_rank() ? 0 : run.length;
        scatter->runs =
            reserve(scatter->runs, &scatter->allocated[RUNS], scatter->run_count + 1, sizeof run);
        scatter->runs[scatter->run_count++] = run;
        i += run.length;
    }
    team_swap_counts(scatter->asked, scatter->served);
    int64_t *before = allocate(ranks, sizeof *before);
    scatter->asked_count = scatter->wanted_count = 0;
    for (int r = 0; r < ranks; r++) {
        before[r] = scatter->asked_count;
        scatter->asked_count += scatter->asked[r];
        scatter->wanted_count += scatter->served[r];
    }
    for (int64_t i = 0; i < scatter->run_count; i++)
        scatter->runs[i].slot += before[scatter->runs[i].rank];
    free(before);
    scatter->wanted =
        reserve(scatter->wanted, &scatter->allocated[WANTED], scatter->wanted_count, sizeof(Cell));
    make_room(scatter, sizeof(Cell));
    send_runs(scatter, scatter->places, sizeof(Cell), scatter->wanted);
}

void scatter_tag(Scatter *scatter, const int16_t *tags)
{
    scatter->tags = tags;
    scatter->wanted_tags = reserve(scatter->wanted_tags, &scatter->allocated[TAGS],
                                   scatter->wanted_count, sizeof *tags);
    send_runs(scatter, tags, sizeof *tags, scatter->wanted_tags);
}

void scatter_tell(Scatter *scatter, Receiver *receiver, const void *context, int width,
                  const double *values)
{
    size_t size = width * sizeof(double);
    make_room(scatter, size);
    send_runs(scatter, values, size, scatter->incoming);
    receiver(context, (Delivery){scatter->wanted, scatter->wanted_tags, scatter->incoming,
                                 scatter->wanted_count, width});
    for (const ScatterRun *run = scatter->runs; run < scatter->runs + scatter->run_count; run++)
        if (run->rank == team_rank())
            receiver(context, (Delivery){scatter->places + run->first,
                                         scatter->tags ? scatter->tags + run->first : NULL,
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

void scatter_fetch(Scatter *scatter, const double *field, int width, double *values)
{
    size_t size = width * sizeof(double);
    make_room(scatter, size);
    gather(field, scatter->wanted, scatter->wanted_count, width, scatter->incoming);
    team_swap(scatter->incoming, scatter->served, scatter->outgoing, scatter->asked, size);
    for (const ScatterRun *run = scatter->runs; run < scatter->runs + scatter->run_count; run++)
        if (run->rank == team_rank())
            gather(field, scatter->places + run->first, run->length, width,
                   values + width * run->first);
        else
            memcpy(values + width * run->first, (char *)scatter->outgoing + run->slot * size,
                   run->length * size);
}

static void add_delivery(const void *context, Delivery delivery)
{
    double *restrict field = *(double *const *)context;
    for (int64_t i = 0; i < delivery.count; i++)
        for (int k = 0; k < delivery.width; k++)
            field[(int64_t)delivery.width * delivery.cell[i] + k] +=
                delivery.value[delivery.width * i + k];
}

void scatter_add(Scatter *scatter, const double *values, int width, double *field)
{
    scatter_tell(scatter, add_delivery, &field, width, values);
}

Loan scatter_borrow(Scatter *scatter, Locator *locator, const void *context, int width,
                    bool fetched)
{
    size_t size = width * sizeof(double);
    const ScatterRun *end = scatter->runs + scatter->run_count;
    Loan loan = {.record = allocate(end > scatter->runs ? end[-1].first + end[-1].length : 0,
                                    sizeof(void *)),
                 .copies = (fetched ? allocate_unset : allocate)(scatter->asked_count, size),
                 .width = width};
    if (fetched) {
        char *sent = allocate_unset(scatter->wanted_count, size);
        for (int64_t i = 0; i < scatter->wanted_count; i++)
            memcpy(sent + i * size, locator(context, scatter->wanted[i]), size);
        team_swap(sent, scatter->served, loan.copies, scatter->asked, size);
        free(sent);
    }
    for (const ScatterRun *run = scatter->runs; run < end; run++)
        for (int i = 0; i < run->length; i++)
            loan.record[run->first + i] = run->rank == team_rank()
                                              ? locator(context, scatter->places[run->first + i])
                                              : loan.copies + (run->slot + i) * width;
    return loan;
}

void scatter_return(Scatter *scatter, Loan *loan, Receiver *receiver, const void *context)
{
    if (receiver) {
        size_t size = loan->width * sizeof(double);
        double *arrived = allocate_unset(scatter->wanted_count, size);
        team_swap(loan->copies, scatter->asked, arrived, scatter->served, size);
        receiver(context,
                 (Delivery){scatter->wanted, NULL, arrived, scatter->wanted_count, loan->width});
        free(arrived);
    }
    free(loan->record);
    free(loan->copies);
}
