#include "transport/stops.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/team.h"
#include "model/contents.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    Cell cell;
    Content content;
    double ratio;
    double bounds[2]; /* of the shares that the cell has in the step */
} Change;

static Content content_at(const State *state, const Moment *moment, Cell cell, double pores)
{
    return content_of(state, moment->capacity, cell, pores, moment->saturation[cell]);
}

/* Adds the water that the cell cannot take to `excess`. */
static Change change_cell(const State *start, const Moment *const moments[3], double part,
                          Cell cell, double pores, double *excess)
{
    Content own = content_at(start, moments[0], cell, pores);
    Content before = content_at(start, moments[1], cell, pores);
    Content after = content_at(start, moments[2], cell, pores);
    double first = content_of(start, start->capacity, cell, pores, start->saturation[cell]).share;
    double ratio = content_ratio(start, moments[0]->capacity, cell);
    Change change = {cell,
                     {own.volume + part * (after.volume - before.volume), 0},
                     ratio + part * (content_ratio(start, moments[2]->capacity, cell) -
                                     content_ratio(start, moments[1]->capacity, cell)),
                     {lesser(lesser(first, own.share), after.share),
                      greater(greater(first, own.share), after.share)}};
    double water =
        own.volume * own.share + part * (after.volume * after.share - before.volume * before.share);
    change.content.share = clamp(water / change.content.volume, change.bounds[0], change.bounds[1]);
    *excess += water - change.content.volume * change.content.share;
    return change;
}

/* Collective. Spreads water over the cells in proportion to their room, and returns what is left.
 */
static double spread(Change *changes, int count, double excess)
{
    double room = 0;
    for (const Change *c = changes; c < changes + count; c++)
        room += c->content.volume * fabs(c->bounds[excess > 0] - c->content.share);
    team_sum(&room, 1);
    double filled = room > fabs(excess) ? fabs(excess) / room : 1;
    for (Change *c = changes; c < changes + count; c++) {
        c->content.share += filled * (c->bounds[excess > 0] - c->content.share);
        c->bounds[0] = 0;
        c->bounds[1] = 1;
    }
    return filled < 1 ? 0 : excess - copysign(room, excess);
}

void stop_follow(Moment *stop, const State *start, const Moment *before, const Moment *after)
{
    double part = (stop->time - start->model.time) / (after->time - start->model.time), excess = 0;
    Change *changes = allocate(start->domain.cells, sizeof *changes);
    int count = 0;
    for (Walk w = walk_cells(&start->domain); walk_next(&w);)
        if (start->porosity[w.cell] > 0 &&
            (stop->capacity || before->saturation[w.cell] != after->saturation[w.cell]))
            changes[count++] = change_cell(start, (const Moment *[]){stop, before, after}, part,
                                           w.cell, state_pore_volume(start, w.cell, w.at), &excess);
    team_sum(&excess, 1);
    excess = spread(changes, count, excess);
    if (fabs(excess) > 0 && fabs(excess) > 1e-15 * state_pores(start))
        spread(changes, count, excess);
    for (const Change *c = changes; c < changes + count; c++)
        stop->saturation[c->cell] =
            content_set(start, stop->capacity, c->cell, c->content, c->ratio);
    free(changes);
}
