#include "base/memory.h"
#include "input/case/sections.h"

#include <stdlib.h>
#include <string.h>

static const char *const list_key[AXES] = {"dx", "dy", "dz"};

static void check_size(const Entry *entry, const int n[AXES], const int refine[AXES])
{
    double cells = 1;
    for (int a = 0; a < AXES; a++) {
        double along = (double)n[a] * refine[a];
        cells *= along;
        if (along > MOST_CELLS_ON_AXIS)
            entry_fail(entry, "%.0f cells along %s are past the limit of %d", along, axis_name[a],
                       MOST_CELLS_ON_AXIS);
    }
    if (cells > MOST_CELLS)
        entry_fail(entry, "%.0f cells are past the limit of %d", cells, MOST_CELLS);
}

static void read_layers(const Entry *entry, Layout *layout)
{
    layout->layers = layout->n[Z];
    if (!entry)
        return;
    bool *kept = value_selection(entry, layout->n[Z]);
    layout->layers = 0;
    for (int k = layout->n[Z] - 1; k >= 0; k--) {
        if (kept[k] && layout->layers > 0 && !kept[k + 1])
            entry_fail(entry, "the kept layers must follow each other without a gap");
        layout->layers += kept[k];
        layout->first_layer = kept[k] ? k : layout->first_layer;
    }
    free(kept);
}

/* One number refines every axis that is not inert. */
static void read_refinement(const Entry *entry, Layout *layout)
{
    const int kept[AXES] = {layout->n[X], layout->n[Y], layout->layers};
    if (value_wholes(entry, 1, AXES, layout->refine) == 1)
        for (int a = AXES - 1; a >= 0; a--)
            layout->refine[a] = kept[a] > 1 ? layout->refine[X] : 1;
    check_size(entry, kept, layout->refine);
}

/* The lengths that `spacing` or `size` gives, for the first `count` axes. */
typedef struct {
    const Entry *entry;
    double length[AXES];
    int count;
} Lengths;

/* The widths of all cells along an axis, in a new array of `count`, which is 1 if they are equal.
 */
static double *read_widths(const Section *section, const Lengths *common, int axis, int n,
                           int *count)
{
    const Entry *list = section_find(section, list_key[axis]);
    const Entry *entry = entry_either(axis < common->count ? common->entry : NULL, list);
    if (!entry && (n > 1 || axis == X))
        fail("%s: [grid] gives no length along %s; it needs 'spacing', 'size' or '%s'",
             common->entry ? common->entry->place : section->place, axis_name[axis],
             list_key[axis]);
    if (entry && entry == list) {
        double *widths = value_list(list, MOST_CELLS_ON_AXIS, count);
        if (*count != 1 && *count != n)
            entry_fail(list, "has %d widths, but the grid has %d cells along %s", *count, n,
                       axis_name[axis]);
        return widths;
    }
    double width = entry ? common->length[axis] : 1;
    if (entry && strcmp(entry->key->name, "size") == 0)
        width /= n;
    *count = 1;
    return duplicate(&width, 1, sizeof width);
}

static void build_axis(const Section *section, const Lengths *common, const Layout *layout,
                       int axis, Grid *grid)
{
    int count, refine = layout->refine[axis];
    int first = axis == Z ? layout->first_layer : 0;
    int kept = axis == Z ? layout->layers : layout->n[axis];
    double *widths = read_widths(section, common, axis, layout->n[axis], &count);
    grid->n[axis] = kept * refine;
    double *face = grid->face[axis] = allocate(grid->n[axis] + 1, sizeof *face);

    /* Multiplying along each run of equal widths keeps rounding from adding up. */
    for (int f = 1, run = 0; f <= grid->n[axis]; f++) {
        double width = widths[count > 1 ? first + (f - 1) / refine : 0];
        if (count > 1 && width != widths[first + run / refine])
            run = f - 1;
        face[f] = face[run] + width * (f - run) / refine;
        if (face[f] <= face[f - 1])
            fail("%s: cell %d along %s is too thin to tell its faces apart", section->place, f,
                 axis_name[axis]);
    }
    free(widths);
}

void read_grid(const Ini *ini, Case *setup)
{
    const Section *section = ini_next(ini, "grid", NULL);
    Layout *layout = &setup->layout;
    *layout = (Layout){.n = {1, 1, 1}, .refine = {1, 1, 1}};
    const Entry *cells = section_get(section, "cells");
    int axes = value_wholes(cells, 1, AXES, layout->n);
    check_size(cells, layout->n, layout->refine);
    read_layers(section_find(section, "layers"), layout);
    if (section_find(section, "refine"))
        read_refinement(section_find(section, "refine"), layout);

    Lengths common = {
        .entry = entry_either(section_find(section, "spacing"), section_find(section, "size"))};
    if (common.entry)
        common.count = value_numbers(common.entry, 1, AXES, common.length);
    if (common.count == 1)
        for (; common.count < axes; common.count++)
            common.length[common.count] = common.length[X];
    Layout as_given = {.n = {layout->n[X], layout->n[Y], layout->n[Z]},
                       .layers = layout->n[Z],
                       .refine = {1, 1, 1}};
    for (int a = 0; a < AXES; a++) {
        build_axis(section, &common, layout, a, &setup->model.grid);
        build_axis(section, &common, &as_given, a, &layout->given);
    }
}
