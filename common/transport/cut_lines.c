/* A cut line has no source and no sink, so what enters it need not be what leaves. Each cell's gain
 * is right as far as the lines sample the flow, but the gains do not quite cancel. */
#include "transport/mapping.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "grid/components.h"
#include "grid/scatter.h"

#include <stdlib.h>

enum { GAINED, LOST };

/* From each owned cell, in the order of a walk, to the first cell of its body. */
static Scatter scatter_to_bodies(const Flow *flow)
{
    const Domain *domain = flow->domain;
    double *label = domain_fields(domain, 1);
    for (Cell c = 0; c < domain->size; c++)
        label[c] = NO_LABEL;
    for (Walk w = walk_cells(domain); walk_next(&w);)
        label[w.cell] = (double)grid_index(domain->grid, w.at);
    Cell *root = components_connect(domain, flow->flux);
    components_spread(domain, root, label);
    GlobalCell *first = allocate(domain->cells, sizeof *first), *next = first;
    for (Walk w = walk_cells(domain); walk_next(&w);)
        *next++ = (GlobalCell)label[w.cell];
    Scatter scatter = {.domain = domain};
    scatter_plan(&scatter, first, domain->cells);
    free(first);
    free(root);
    free(label);
    return scatter;
}

static void conserve(Scatter *scatter, double *gain, int64_t width)
{
    const Domain *domain = scatter->domain;
    double(*listed)[2] = allocate(domain->cells, sizeof *listed), (*next)[2] = listed;
    double *sums = domain_fields(domain, 2);
    for (Walk w = walk_cells(domain); walk_next(&w); next++) {
        (*next)[GAINED] = greater(gain[width * w.cell], 0);
        (*next)[LOST] = greater(-gain[width * w.cell], 0);
    }
    scatter_add(scatter, *listed, 2, sums);
    scatter_fetch(scatter, sums, 2, *listed);
    next = listed;
    for (Walk w = walk_cells(domain); walk_next(&w); next++) {
        int own = gain[width * w.cell] > 0 ? GAINED : LOST;
        if ((*next)[own] > (*next)[!own])
            gain[width * w.cell] *= (*next)[!own] / (*next)[own];
    }
    free(sums);
    free(listed);
}

void cut_lines_conserve(const Flow *flow, double *gain, int width, int count)
{
    Scatter scatter = scatter_to_bodies(flow);
    for (int k = 0; k < count; k++)
        conserve(&scatter, gain + k, width);
    scatter_free(&scatter);
}
