#include "grid/components.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/team.h"
#include "grid/connections.h"

#include <stdlib.h>
#include <string.h>

static Cell find_root(Cell *parent, Cell cell)
{
    while (parent[cell] != cell)
        cell = parent[cell] = parent[parent[cell]];
    return cell;
}

Cell *components_connect(const Domain *domain, double *const open[FAMILIES])
{
    Cell *parent = allocate(domain->size, sizeof *parent);
    for (Cell c = 0; c < domain->size; c++)
        parent[c] = c;
    for (ConnectionWalk l = walk_connections(domain); connection_next(&l);)
        if (open[l.family][l.place] != 0) {
            Cell low = find_root(parent, l.cell[0]), high = find_root(parent, l.cell[1]);
            parent[low > high ? low : high] = low > high ? high : low;
        }
    for (Cell c = 0; c < domain->size; c++)
        parent[c] = parent[parent[c]];
    return parent;
}

void components_spread(const Domain *domain, const Cell *root, double *label)
{
    double *theirs = domain_fields(domain, 1);
    for (bool changed = true; team_total(changed) > 0;) {
        for (Cell c = 0; c < domain->size; c++)
            label[root[c]] = lesser(label[root[c]], label[c]);
        for (Cell c = 0; c < domain->size; c++)
            label[c] = label[root[c]];
        memcpy(theirs, label, domain->size * sizeof *label);
        domain_exchange(domain, theirs, 1);
        changed = false;
        for (Cell c = 0; c < domain->size; c++) {
            changed |= theirs[c] < label[c];
            label[c] = lesser(label[c], theirs[c]);
        }
    }
    free(theirs);
}
