#include "grid/connections.h"

#include "base/memory.h"

#include <stdlib.h>

Adjacency adjacency_create(const Domain *domain, double *const value[FAMILIES])
{
    bool *owned = allocate(domain->size, sizeof *owned);
    for (Walk w = walk_cells(domain); walk_next(&w);)
        owned[w.cell] = true;
    int *first = allocate(domain->size + (int64_t)2, sizeof *first);
    for (ConnectionWalk l = walk_connections(domain); connection_next(&l);)
        for (int end = 0; end < 2 && value[l.family][l.place] != 0; end++)
            first[l.cell[end] + 2] += owned[l.cell[end]];
    for (Cell c = 0; c < domain->size; c++)
        first[c + 2] = narrow((int64_t)first[c + 2] + first[c + 1], "links on one rank");
    Neighbour *neighbour = allocate_unset(first[domain->size + 1], sizeof *neighbour);
    for (ConnectionWalk l = walk_connections(domain); connection_next(&l);)
        for (int end = 0; end < 2 && value[l.family][l.place] != 0; end++)
            if (owned[l.cell[end]])
                neighbour[first[l.cell[end] + 1]++] =
                    (Neighbour){l.cell[!end], l.place, (uint8_t)l.family, (uint8_t)end};
    free(owned);
    return (Adjacency){neighbour, first};
}

void adjacency_free(Adjacency *adjacency)
{
    free(adjacency->neighbour);
    free(adjacency->first);
}

/* A depth-first search upstream. */
Cell *cells_in_flow_order(const Domain *domain, const Adjacency *adjacency,
                          double *const flux[FAMILIES], const double *wanted, int *count)
{
    Cell *order = allocate(domain->cells, sizeof *order),
         *path = allocate(domain->cells, sizeof *path);
    bool *waiting = allocate(domain->size, sizeof *waiting);
    int *next = duplicate(adjacency->first, domain->size, sizeof *next);
    for (Walk w = walk_cells(domain); walk_next(&w);)
        waiting[w.cell] = wanted[w.cell] > 0 || next[w.cell] < adjacency->first[w.cell + 1];
    *count = 0;
    for (Cell root = domain->first; root < domain->end; root++) {
        int depth = 0;
        if (waiting[root])
            waiting[path[depth++] = root] = false;
        while (depth > 0) {
            Cell cell = path[depth - 1];
            if (next[cell] == adjacency->first[cell + 1]) {
                order[(*count)++] = path[--depth];
                continue;
            }
            const Neighbour *neighbour = &adjacency->neighbour[next[cell]++];
            if (flux && waiting[neighbour->beyond] && neighbour_outflow(neighbour, flux) < 0)
                waiting[path[depth++] = neighbour->beyond] = false;
        }
    }
    free(next);
    free(waiting);
    free(path);
    return order;
}
