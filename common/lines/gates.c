#include "lines/gates.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

/* A gate, and what orders it among its cell's on any rank. */
typedef struct {
    Cell cell;
    GlobalCell beyond;
    Gate gate;
} Listing;

static int compare_listings(const void *first, const void *second)
{
    const Listing *a = first, *b = second;
    if (a->cell != b->cell)
        return a->cell - b->cell;
    if (a->gate.side != b->gate.side)
        return a->gate.side - b->gate.side;
    return a->beyond != b->beyond ? (a->beyond > b->beyond ? 1 : -1) : a->gate.name - b->gate.name;
}

static Listing listing_of(const Domain *domain, Cell cell, Gate gate)
{
    int at[AXES];
    domain_position(domain, gate.beyond, at);
    return (Listing){cell, grid_index(domain->grid, at), gate};
}

static Listing *list_gates(const Domain *domain, double *const flux[WAYS], int64_t *count)
{
    Listing *list = allocate((int64_t)2 * (1 + FACES) * domain->connection_count, sizeof *list);
    bool *seen = allocate(domain->size, sizeof *seen);
    *count = 0;
    for (int i = 0; i < 2 * domain->connection_count; i++) {
        const Connection *connection = &domain->connections[i / 2];
        int end = i % 2, side = connection->side;
        Cell cell = connection->cell[end];
        if (cell >= domain->box_size || flux[LISTED][i / 2] == 0)
            continue;
        side = side < 0 || !grid_is_active(domain->grid, side / 2) ? NO_FACE : side ^ end;
        list[(*count)++] =
            listing_of(domain, cell,
                       (Gate){(end ? -1 : 1) * flux[LISTED][i / 2], connection->cell[!end],
                              FACES + connection->number, side, 0, 1});
        for (int face = 0; face < FACES && !seen[cell]; face++) {
            Gate gate = gate_of_face(domain, flux, cell, face);
            if (gate.outflow != 0)
                list[(*count)++] = listing_of(domain, cell, gate);
        }
        seen[cell] = true;
    }
    free(seen);
    qsort(list, (size_t)*count, sizeof *list, compare_listings);
    return list;
}

static void share_side(Gate *gate, const Gate *end)
{
    double net = 0, width = 0, passed = 0;
    for (const Gate *g = gate; g < end; g++)
        net += g->outflow;
    for (Gate *g = gate; g < end; g++)
        if ((g->outflow > 0) == (net > 0))
            width += g->outflow;
        else
            g->side = NO_FACE;
    for (Gate *g = gate; g < end; g++)
        if (g->side != NO_FACE) {
            g->from = (float)(passed / width);
            g->width = (float)(g->outflow / width);
            passed += g->outflow;
        }
}

Gates gates_find(const Domain *domain, double *const flux[WAYS])
{
    if (domain->connection_count == 0)
        return (Gates){0};
    int64_t count;
    Listing *list = list_gates(domain, flux, &count);
    Gates gates = {allocate(narrow(count, "connections on one rank"), sizeof(Gate)),
                   allocate(domain->size + (int64_t)1, sizeof(int))};
    for (int64_t i = 0, first = 0; i < count; i++) {
        gates.gate[i] = list[i].gate;
        gates.first[list[i].cell + 1]++;
        if (i + 1 < count && list[i + 1].cell == list[i].cell &&
            list[i + 1].gate.side == list[i].gate.side)
            continue;
        if (list[i].gate.side != NO_FACE)
            share_side(gates.gate + first, gates.gate + i + 1);
        first = i + 1;
    }
    for (Cell c = 0; c < domain->size; c++)
        gates.first[c + 1] += gates.first[c];
    free(list);
    return gates;
}

void gates_free(Gates *gates)
{
    free(gates->gate);
    free(gates->first);
}
