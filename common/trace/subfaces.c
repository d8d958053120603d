#include "trace/subfaces.h"

#include "base/memory.h"

#include <stdlib.h>

static GlobalCell number_of(const Domain *domain, Cell cell)
{
    int at[AXES];
    domain_position(domain, cell, at);
    return grid_index(domain->grid, at);
}

/* The order of a cell's subfaces is the same on any rank. */
static bool comes_before(const Domain *domain, const Subface *a, const Subface *b)
{
    if (a->side != b->side)
        return a->side < b->side;
    GlobalCell first = number_of(domain, a->beyond), second = number_of(domain, b->beyond);
    return first != second ? first < second : a->name < b->name;
}

/* Puts a subface in its place among those of a cell, which so far end at next[cell]. */
static void add_subface(const Domain *domain, const Subfaces *subfaces, int *next, Cell cell,
                        Subface subface)
{
    int place = next[cell]++;
    for (; place > subfaces->first[cell] &&
           comes_before(domain, &subface, &subfaces->subface[place - 1]);
         place--)
        subfaces->subface[place] = subfaces->subface[place - 1];
    subfaces->subface[place] = subface;
}

/* Where each cell's subfaces start. A cell has none unless one of its NNCs has a flux. */
static int *count_subfaces(const Domain *domain, double *const flux[FAMILIES])
{
    int *first = allocate(domain->size + (int64_t)1, sizeof *first);
    for (int i = 0; i < domain->nnc_count; i++)
        for (int end = 0; end < 2 && flux[NNC][i] != 0; end++)
            if (domain->nncs[i].cell[end] < domain->box_size)
                first[domain->nncs[i].cell[end] + 1]++;
    for (Cell c = 0; c < domain->size; c++) {
        for (int face = 0; face < FACES && first[c + 1] > 0; face++)
            first[c + 1] += subface_of_face(domain, flux, c, face).outflow != 0;
        first[c + 1] = narrow((int64_t)first[c] + first[c + 1], "connections on one rank");
    }
    return first;
}

static void list_subfaces(const Domain *domain, double *const flux[FAMILIES],
                          const Subfaces *subfaces)
{
    int *next = duplicate(subfaces->first, domain->size, sizeof *next);
    for (Cell c = 0; c < domain->size; c++)
        for (int face = 0; face < FACES && subfaces_are_listed(subfaces, c); face++) {
            Subface subface = subface_of_face(domain, flux, c, face);
            if (subface.outflow != 0)
                add_subface(domain, subfaces, next, c, subface);
        }
    for (int i = 0; i < 2 * domain->nnc_count; i++) {
        const Nnc *nnc = &domain->nncs[i / 2];
        int end = i % 2, side = nnc->side;
        if (nnc->cell[end] >= domain->box_size || flux[NNC][i / 2] == 0)
            continue;
        side = side < 0 || !grid_is_active(domain->grid, side / 2) ? NO_FACE : side ^ end;
        add_subface(domain, subfaces, next, nnc->cell[end],
                    (Subface){(end ? -1 : 1) * flux[NNC][i / 2], nnc->cell[!end],
                              FACES + nnc->number, side, 0, 1});
    }
    free(next);
}

static void share_side(Subface *subface, const Subface *end)
{
    double net = 0, width = 0, passed = 0;
    for (const Subface *f = subface; f < end; f++)
        net += f->outflow;
    for (Subface *f = subface; f < end; f++)
        if ((f->outflow > 0) == (net > 0))
            width += f->outflow;
        else
            f->side = NO_FACE;
    for (Subface *f = subface; f < end; f++)
        if (f->side != NO_FACE) {
            f->from = (float)(passed / width);
            f->width = (float)(f->outflow / width);
            passed += f->outflow;
        }
}

Subfaces subfaces_find(const Domain *domain, double *const flux[FAMILIES])
{
    if (domain->nnc_count == 0)
        return (Subfaces){0};
    Subfaces subfaces = {.first = count_subfaces(domain, flux)};
    subfaces.subface = allocate(subfaces.first[domain->size], sizeof(Subface));
    list_subfaces(domain, flux, &subfaces);
    for (Cell c = 0; c < domain->size; c++)
        for (int from = subfaces.first[c], to = from; from < subfaces.first[c + 1]; from = to) {
            while (to < subfaces.first[c + 1] &&
                   subfaces.subface[to].side == subfaces.subface[from].side)
                to++;
            if (subfaces.subface[from].side != NO_FACE)
                share_side(subfaces.subface + from, subfaces.subface + to);
        }
    return subfaces;
}

void subfaces_free(Subfaces *subfaces)
{
    free(subfaces->subface);
    free(subfaces->first);
}
