#include "input/case/bore.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>

/* Of the two cells at a face, that toward the middle of the grid, so that a symmetric pattern stays
 * symmetric. */
static int cell_at_face(const Grid *grid, int axis, int face)
{
    double middle = 0.5 * grid->face[axis][grid->n[axis]];
    return face - (grid->face[axis][face] > middle * (1 + SAME_PLACE));
}

int bore_fine_cell(const Case *setup, int axis, int coarse)
{
    int refine = setup->layout.refine[axis], upper = coarse * refine + refine / 2;
    return refine % 2 ? upper : cell_at_face(&setup->model.grid, axis, upper);
}

static void append(Bores *bores, Completion piece)
{
    bores->pieces = reserve(bores->pieces, &bores->capacity, bores->count + 1, sizeof piece);
    bores->pieces[bores->count++] = piece;
}

/* The pressure of a cell holds at its centre, so that is the depth of whatever crosses it. */
static void add_piece(Bores *bores, const Entry *entry, const Model *model, Completion piece)
{
    if (bores->count == MOST_ROWS)
        entry_fail(entry, "the wells are past the limit of %d completions", MOST_ROWS);
    piece.well = model->well_count;
    piece.depth = grid_centre(&model->grid, Z, piece.at[Z]);
    append(bores, piece);
}

static void place_head(const Bores *bores, int64_t first, Well *well)
{
    well->column[X] = bores->pieces[first].at[X];
    well->column[Y] = bores->pieces[first].at[Y];
    well->depth = UNBOUNDED;
    for (int64_t i = first; i < bores->count; i++)
        well->depth = lesser(well->depth, bores->pieces[i].depth);
}

/* The number of faces across an axis that lie below a position. */
static int faces_below(const Grid *grid, int axis, double position)
{
    int low = 0, high = grid->n[axis] + 1;
    while (low < high) {
        int middle = (low + high) / 2;
        if (grid->face[axis][middle] < position)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* The cell that holds a position along an axis, or -1. */
static int cell_at(const Grid *grid, int axis, double position)
{
    int n = grid->n[axis];
    double rounding = SAME_PLACE * grid->face[axis][n] / n;
    int face = faces_below(grid, axis, position - rounding);
    if (face > n)
        return -1;
    return grid->face[axis][face] <= position + rounding ? cell_at_face(grid, axis, face)
                                                         : face - 1;
}

/* The share of a straight leg at which it meets the first face after `done`, or 1. */
static double next_crossing(const Grid *grid, const double from[AXES], const double leg[AXES],
                            double done)
{
    double next = 1;
    for (int a = 0; a < AXES; a++) {
        int onward = leg[a] > 0 ? 1 : -1;
        int face = faces_below(grid, a, from[a] + done * leg[a]) - (onward < 0);
        for (; leg[a] != 0 && face >= 0 && face <= grid->n[a]; face += onward) {
            double share = (grid->face[a][face] - from[a]) / leg[a];
            if (share > done) {
                next = lesser(next, share);
                break;
            }
        }
    }
    return next;
}

/* Returns the length that lies outside the grid. What only grazes a cell is dropped. */
static double cut_leg(Bores *bores, const Entry *entry, const Model *model, const double from[AXES],
                      const double to[AXES])
{
    const Grid *grid = &model->grid;
    double leg[AXES] = {to[X] - from[X], to[Y] - from[Y], to[Z] - from[Z]};
    double done = 0, outside = 0, whole = hypot(hypot(leg[X], leg[Y]), leg[Z]);
    while (done < 1) {
        double next = next_crossing(grid, from, leg, done);
        Completion piece = {0};
        bool inside = true;
        for (int a = 0; a < AXES; a++) {
            piece.at[a] = cell_at(grid, a, from[a] + 0.5 * (done + next) * leg[a]);
            inside &= piece.at[a] >= 0;
            double length = (next - done) * fabs(leg[a]);
            if (inside && length > SAME_PLACE * grid_width(grid, a, piece.at[a]))
                piece.length[a] = length;
        }
        if (!inside && next - done > SAME_PLACE)
            outside += (next - done) * whole;
        if (inside && completion_is_open(&piece))
            add_piece(bores, entry, model, piece);
        done = next;
    }
    return outside;
}

void bore_read_path(Bores *bores, const Entry *entry, const Case *setup, Well *well)
{
    const Grid *grid = &setup->model.grid;
    int count;
    int64_t first = bores->count;
    double *points = value_list(entry, AXES * MOST_ROWS, &count), outside = 0;
    if (count % AXES != 0 || count < 2 * AXES)
        entry_fail(entry, "needs x, y and z of two or more points, but has %d numbers", count);
    for (int i = AXES; i < count; i += AXES)
        outside += cut_leg(bores, entry, &setup->model, points + i - AXES, points + i);
    if (bores->count == first)
        entry_fail(entry, "has no length within the grid, which runs from 0 to %g, %g and %g m",
                   grid->face[X][grid->n[X]], grid->face[Y][grid->n[Y]], grid->face[Z][grid->n[Z]]);
    if (outside > 0)
        note("%s: warning: %g m of the path lie outside the grid, and pass nothing", entry->place,
             outside);
    place_head(bores, first, well);
    free(points);
}

/* `cell` counts from 1, on the grid as it is given. */
static void perforate(Bores *bores, const Entry *entry, const Case *setup, const int cell[AXES],
                      int direction)
{
    const Layout *layout = &setup->layout;
    const int *n = layout->n;
    if (cell[X] > n[X] || cell[Y] > n[Y] || cell[Z] > n[Z])
        entry_fail(entry,
                   "(%d, %d, %d) is outside the grid, which has %d x %d x %d cells before refining",
                   cell[X], cell[Y], cell[Z], n[X], n[Y], n[Z]);
    const int kept[AXES] = {cell[X] - 1, cell[Y] - 1, cell[Z] - 1 - layout->first_layer};
    if (kept[Z] < 0 || kept[Z] >= layout->layers)
        return;
    Completion piece = {0};
    for (int a = 0; a < AXES; a++)
        piece.at[a] = bore_fine_cell(setup, a, kept[a]);
    for (int part = 0; part < layout->refine[direction]; part++) {
        piece.at[direction] = kept[direction] * layout->refine[direction] + part;
        piece.length[direction] = grid_width(&setup->model.grid, direction, piece.at[direction]);
        add_piece(bores, entry, &setup->model, piece);
    }
}

/* By well, and then in the grid's order, in which the depth rises. */
static int by_place(const void *one, const void *other)
{
    const Completion *a = one, *b = other;
    int order = a->well - b->well;
    for (int axis = Z; axis >= X && order == 0; axis--)
        order = a->at[axis] - b->at[axis];
    return order;
}

void bore_read_perforations(Bores *bores, const Entry *entry, int direction, const Case *setup,
                            Well *well)
{
    const Layout *layout = &setup->layout;
    int count;
    int64_t first = bores->count;
    int *cells = value_whole_list(entry, AXES * MOST_ROWS, &count);
    if (count % AXES != 0)
        entry_fail(entry, "needs i, j and k of each cell, but has %d numbers", count);
    for (int i = 0; i < count; i += AXES)
        perforate(bores, entry, setup, cells + i, direction);
    if (bores->count == first)
        entry_fail(entry, "none is among the kept layers %d-%d", layout->first_layer + 1,
                   layout->first_layer + layout->layers);
    place_head(bores, first, well);
    qsort(bores->pieces + first, (size_t)(bores->count - first), sizeof(Completion), by_place);
    for (int64_t i = first + 1; i < bores->count; i++) {
        const int *at = bores->pieces[i].at, *refine = layout->refine;
        if (by_place(&bores->pieces[i - 1], &bores->pieces[i]) == 0)
            entry_fail(entry, "has the cell (%d, %d, %d) twice", at[X] / refine[X] + 1,
                       at[Y] / refine[Y] + 1, at[Z] / refine[Z] + layout->first_layer + 1);
    }
    free(cells);
}

void bores_join(Bores *bores, Model *model)
{
    if (bores->count == 0)
        return;
    for (int i = 0; i < model->completion_count; i++)
        if (completion_is_open(&model->completions[i]))
            append(bores, model->completions[i]);
    Completion *pieces = bores->pieces, *last = pieces;
    qsort(pieces, (size_t)bores->count, sizeof *pieces, by_place);
    for (const Completion *piece = pieces + 1; piece < pieces + bores->count; piece++)
        if (by_place(last, piece) != 0)
            *++last = *piece;
        else
            for (int a = 0; a < AXES; a++)
                last->length[a] += piece->length[a];
    if (last - pieces >= MOST_ROWS)
        fail("%s: the wells are past the limit of %d completions", model->name, MOST_ROWS);
    free(model->completions);
    model->completions = pieces;
    model->completion_count = (int)(last - pieces) + 1;
    model_index_completions(model);
    *bores = (Bores){0};
}
