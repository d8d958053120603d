#include "eclipse/import/reservoir.h"

#include "base/memory.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

static const double USUAL_RADIUS = 0.1524;

static int by_depth(const void *a, const void *b)
{
    const DeckConnection *p = a, *q = b;
    int order = (p->depth > q->depth) - (p->depth < q->depth);
    return order ? order : (p->cell > q->cell) - (p->cell < q->cell);
}

static int by_input(const void *a, const void *b)
{
    return ((const DeckConnection *)a)->place - ((const DeckConnection *)b)->place;
}

/* In a new array. The library has put them along the track. It is not shown COMPORD, which it
 * heeds only in the report of a well's WELSPECS. */
static DeckConnection *ordered_connections(const Reservoir *reservoir, const DeckWell *well)
{
    DeckConnection *list = duplicate(well->connections, well->connection_count, sizeof *list);
    for (DeckConnection *c = list; c < list + well->connection_count; c++)
        c->depth += c->segment < 0 ? reservoir_shift(reservoir, c->cell) : 0;
    const char *order = "TRACK";
    for (Place p = {0}; source_next(&reservoir->deck, "COMPORD", &p);)
        if (fnmatch(source_item(p.keyword, p.record, 1)->text, well->name, 0) == 0)
            order = source_item(p.keyword, p.record, 2)->text;
    if (word_is_among(order, "DEPTH INPUT"))
        qsort(list, well->connection_count, sizeof *list,
              word_is_among(order, "DEPTH") ? by_depth : by_input);
    return list;
}

static _Noreturn void refuse_segments(const Deck *deck, const DeckWell *well, const char *cause)
{
    const DeckKeyword *found = source_get(deck, "WELSEGS");
    for (Place p = {0}; source_next(deck, "WELSEGS", &p);)
        if (p.record == 0 && strcmp(source_item(p.keyword, 0, 1)->text, well->name) == 0)
            found = p.keyword;
    source_fail(found, "well %s: %s", well->name, cause);
}

static void add_segments(Reservoir *reservoir, const DeckWell *well)
{
    Model *model = &reservoir->model;
    int top = model->segment_count;
    int64_t room = top;
    model->segments =
        reserve(model->segments, &room, top + well->segment_count, sizeof(WellSegment));
    for (int s = 0; s < well->segment_count; s++) {
        const DeckSegment *given = &well->segments[s];
        WellSegment made = {.well = well->well, .outlet = top, .depth = given->depth};
        if (s > 0) {
            made.outlet += given->outlet;
            made.losses = (Losses)well->losses;
            made.length = given->length;
            made.diameter = given->diameter;
            made.roughness = given->roughness;
            made.area = given->area;
        }
        model->segments[model->segment_count++] = made;
        if (segment_fault(model, top + s))
            refuse_segments(&reservoir->deck, well, segment_fault(model, top + s));
    }
}

static Completion completion_of(const Reservoir *reservoir, int w, const DeckConnection *connection,
                                int top)
{
    Completion made = {.well = w, .depth = connection->depth, .segment = top};
    grid_position(&reservoir->model.grid, connection->cell, made.at);
    made.length[connection->axis] = shape_width(&reservoir->shape, made.at, connection->axis);
    made.bore_depth = made.depth;
    if (connection->segment >= 0) {
        made.segment += connection->segment;
        made.depth = reservoir->depth[connection->cell];
    }
    return made;
}

static bool passes(const Model *model, const Well *well, GlobalCell cell)
{
    for (int i = well->first; i < well->first + well->count; i++)
        if (grid_index(&model->grid, model->completions[i].at) == cell)
            return true;
    return false;
}

/* A connection is never taken away, so the last change has them all. */
const DeckWell *bores_drill(Reservoir *reservoir)
{
    const Deck *deck = &reservoir->deck;
    Model *model = &reservoir->model;
    int w = model->well_count++, top = model->segment_count;
    const DeckWell *first = deck->changes, *last = deck->changes + deck->change_count - 1;
    while (first->well != w)
        first++;
    while (last->well != w)
        last--;
    Well *well = &model->wells[w];
    *well = (Well){.name = format_text("%s", first->name),
                   .column = {first->head[X], first->head[Y]},
                   .first = model->completion_count,
                   .radius = USUAL_RADIUS};
    for (int a = X; a <= Y; a++)
        if (well->column[a] < 0 || well->column[a] >= model->grid.n[a])
            fail("%s: the head of well %s lies outside the grid", source_name(), well->name);
    add_segments(reservoir, last);

    int64_t room = well->first;
    model->completions =
        reserve(model->completions, &room, room + last->connection_count, sizeof(Completion));
    DeckConnection *list = ordered_connections(reservoir, last);
    for (const DeckConnection *c = list; c < list + last->connection_count; c++) {
        if (!reservoir->active[c->cell] || passes(model, well, c->cell))
            continue;
        if (well->count++ == 0 && c->radius > 0)
            well->radius = c->radius;
        model->completions[model->completion_count++] = completion_of(reservoir, w, c, top);
    }
    free(list);
    return last;
}

static bool same_segment(const DeckSegment *a, const DeckSegment *b)
{
    return a->outlet == b->outlet && a->depth == b->depth && a->length == b->length &&
           a->diameter == b->diameter && a->roughness == b->roughness && a->area == b->area;
}

void bores_check_segments(const Deck *deck, const DeckWell *change, const DeckWell *last)
{
    if (last->segment_count == 0)
        return;
    bool same = change->segment_count == last->segment_count && change->losses == last->losses;
    for (int s = 0; s < last->segment_count && same; s++)
        same = same_segment(&change->segments[s], &last->segments[s]);
    for (const DeckConnection *c = change->connections;
         c < change->connections + change->connection_count && same; c++) {
        if (c->open && c->segment < 0)
            refuse_segments(deck, change, "an open connection is in no COMPSEGS");
        for (int i = 0; i < last->connection_count && c->open; i++)
            same &=
                last->connections[i].cell != c->cell || last->connections[i].segment == c->segment;
    }
    if (!same)
        refuse_segments(deck, change,
                        "not supported: segments that change after the well has flowed");
}
