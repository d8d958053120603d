#include "grid/connections.h"

#include "base/memory.h"

#include <stdlib.h>

Contacts contacts_find(const Domain *domain, double *const value[WAYS])
{
    bool *owned = allocate(domain->size, sizeof *owned);
    for (Walk w = walk_cells(domain); walk_next(&w);)
        owned[w.cell] = true;
    int *first = allocate(domain->size + (int64_t)2, sizeof *first);
    for (LinkWalk l = walk_links(domain); link_next(&l);)
        for (int end = 0; end < 2 && value[l.way][l.place] != 0; end++)
            first[l.cell[end] + 2] += owned[l.cell[end]];
    for (Cell c = 0; c < domain->size; c++)
        first[c + 2] = narrow((int64_t)first[c + 2] + first[c + 1], "links on one rank");
    Contact *contact = allocate(first[domain->size + 1], sizeof *contact);
    for (LinkWalk l = walk_links(domain); link_next(&l);)
        for (int end = 0; end < 2 && value[l.way][l.place] != 0; end++)
            if (owned[l.cell[end]])
                contact[first[l.cell[end] + 1]++] =
                    (Contact){l.cell[!end], l.place, (uint8_t)l.way, (uint8_t)end};
    free(owned);
    return (Contacts){contact, first};
}

void contacts_free(Contacts *contacts)
{
    free(contacts->contact);
    free(contacts->first);
}

/* A depth-first search upstream. */
Cell *contacts_in_order(const Domain *domain, const Contacts *contacts, double *const flux[WAYS],
                        const double *wanted, int *count)
{
    Cell *order = allocate(domain->cells, sizeof *order),
         *path = allocate(domain->cells, sizeof *path);
    bool *waiting = allocate(domain->size, sizeof *waiting);
    int *next = duplicate(contacts->first, domain->size, sizeof *next);
    for (Walk w = walk_cells(domain); walk_next(&w);)
        waiting[w.cell] = wanted[w.cell] > 0 || next[w.cell] < contacts->first[w.cell + 1];
    *count = 0;
    for (Cell root = domain->first; root < domain->end; root++) {
        int depth = 0;
        if (waiting[root])
            waiting[path[depth++] = root] = false;
        while (depth > 0) {
            Cell cell = path[depth - 1];
            if (next[cell] == contacts->first[cell + 1]) {
                order[(*count)++] = path[--depth];
                continue;
            }
            const Contact *contact = &contacts->contact[next[cell]++];
            if (flux && waiting[contact->beyond] && contact_outflow(contact, flux) < 0)
                waiting[path[depth++] = contact->beyond] = false;
        }
    }
    free(next);
    free(waiting);
    free(path);
    return order;
}
