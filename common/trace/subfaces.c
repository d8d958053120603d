#include "trace/subfaces.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

static GlobalCell number_of(const Domain *domain, Cell cell)
{
    int at[AXES];
    domain_position(domain, cell, at);
    return grid_index(domain->grid, at);
}

/* The order of a cell's gates is the same on any rank. */
static bool comes_before(const Domain *domain, const Gate *a, const Gate *b)
{
    if (a->side != b->side)
        return a->side < b->side;
    GlobalCell first = number_of(domain, a->beyond), second = number_of(domain, b->beyond);
    return first != second ? first < second : a->name < b->name;
}

/* Puts a gate in its place among those of a cell, which so far end at next[cell]. */
static void add_gate(const Domain *domain, const Gates *gates, int *next, Cell cell, Gate gate)
{
    int place = next[cell]++;
    for (; place > gates->first[cell] && comes_before(domain, &gate, &gates->gate[place - 1]);
         place--)
        gates->gate[place] = gates->gate[place - 1];
    gates->gate[place] = gate;
}

/* Where each cell's gates start. A cell has none unless one of its connections has a flux. */
static int *count_gates(const Domain *domain, double *const flux[WAYS])
{
    int *first = allocate(domain->size + (int64_t)1, sizeof *first);
    for (int i = 0; i < domain->connection_count; i++)
        for (int end = 0; end < 2 && flux[LISTED][i] != 0; end++)
            if (domain->connections[i].cell[end] < domain->box_size)
                first[domain->connections[i].cell[end] + 1]++;
    for (Cell c = 0; c < domain->size; c++) {
        for (int face = 0; face < FACES && first[c + 1] > 0; face++)
            first[c + 1] += gate_of_face(domain, flux, c, face).outflow != 0;
        first[c + 1] = narrow((int64_t)first[c] + first[c + 1], "connections on one rank");
    }
    return first;
}

static void list_gates(const Domain *domain, double *const flux[WAYS], const Gates *gates)
{
    int *next = duplicate(gates->first, domain->size, sizeof *next);
    for (Cell c = 0; c < domain->size; c++)
        for (int face = 0; face < FACES && gates_are_listed(gates, c); face++) {
            Gate gate = gate_of_face(domain, flux, c, face);
            if (gate.outflow != 0)
                add_gate(domain, gates, next, c, gate);
        }
    for (int i = 0; i < 2 * domain->connection_count; i++) {
        const Connection *connection = &domain->connections[i / 2];
        int end = i % 2, side = connection->side;
        if (connection->cell[end] >= domain->box_size || flux[LISTED][i / 2] == 0)
            continue;
        side = side < 0 || !grid_is_active(domain->grid, side / 2) ? NO_FACE : side ^ end;
        add_gate(domain, gates, next, connection->cell[end],
                 (Gate){(end ? -1 : 1) * flux[LISTED][i / 2], connection->cell[!end],
                        FACES + connection->number, side, 0, 1});
    }
    free(next);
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
    Gates gates = {.first = count_gates(domain, flux)};
    gates.gate = allocate(gates.first[domain->size], sizeof(Gate));
    list_gates(domain, flux, &gates);
    for (Cell c = 0; c < domain->size; c++)
        for (int from = gates.first[c], to = from; from < gates.first[c + 1]; from = to) {
            while (to < gates.first[c + 1] && gates.gate[to].side == gates.gate[from].side)
                to++;
            if (gates.gate[from].side != NO_FACE)
                share_side(gates.gate + from, gates.gate + to);
        }
    return gates;
}

void gates_free(Gates *gates)
{
    free(gates->gate);
    free(gates->first);
}
