/* A well's path: its completions in their order along the bore, and its segments. */
#include "eclipse/import/reservoir.h"

#include "base/memory.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

static const double DEFAULT_RADIUS = 0.1524;

static int by_input(const void *a, const void *b)
{
    return ((const DeckCompletion *)a)->place - ((const DeckCompletion *)b)->place;
}

static int by_depth(const void *a, const void *b)
{
    const DeckCompletion *p = a, *q = b;
    return p->depth == q->depth ? by_input(a, b) : p->depth > q->depth ? 1 : -1;
}

/* Returns a new array. The library sorts by TRACK. COMPORD is applied here, since the library heeds
 * it only in the report step of the well's WELSPECS. */
static DeckCompletion *ordered_completions(const Reservoir *reservoir, const DeckWell *well)
{
    DeckCompletion *list = duplicate(well->completions, well->completion_count, sizeof *list);
    for (DeckCompletion *c = list; c < list + well->completion_count; c++)
        c->depth += c->segment < 0 ? reservoir_depth_shift(reservoir, c->cell) : 0;
    const char *order = "TRACK";
    for (RecordCursor p = {0}; deck_next_record(&reservoir->deck, "COMPORD", &p);) {
        const char *name = deck_item(p.keyword, p.record, 1)->text;
        if (*name == '*' && name[1])
            deck_fail(p.keyword, "not supported: a list of wells; name them");
        if (fnmatch(name, well->name, 0) == 0)
            order = deck_item(p.keyword, p.record, 2)->text;
    }
    if (word_is_among(order, "DEPTH INPUT"))
        qsort(list, well->completion_count, sizeof *list,
              word_is_among(order, "DEPTH") ? by_depth : by_input);
    return list;
}

static _Noreturn void refuse_segments(const Deck *deck, const DeckWell *well, const char *cause)
{
    const DeckKeyword *found = deck_require(deck, "WELSEGS");
    for (RecordCursor p = {0}; deck_next_record(deck, "WELSEGS", &p);)
        if (p.record == 0 && strcmp(deck_item(p.keyword, 0, 1)->text, well->name) == 0)
            found = p.keyword;
    deck_fail(found, "well %s: %s", well->name, cause);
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

static Completion completion_of(const Reservoir *reservoir, int w, const DeckCompletion *completion,
                                int top)
{
    Completion made = {
        .well = w, .depth = completion->depth, .segment = top, .fixed = completion->given};
    grid_position(&reservoir->model.grid, completion->cell, made.at);
    made.length[completion->axis] = shape_width(&reservoir->shape, made.at, completion->axis);
    made.bore_depth = made.depth;
    if (completion->segment >= 0) {
        made.segment += completion->segment;
        made.depth = reservoir->depth[completion->cell];
    }
    return made;
}

static bool is_completed_in(const Model *model, const Well *well, GlobalCell cell)
{
    for (int i = well->first; i < well->first + well->count; i++)
        if (grid_index(&model->grid, model->completions[i].at) == cell)
            return true;
    return false;
}

/* A connection is never removed, so a well's last version has them all. */
const DeckWell *add_well_completions(Reservoir *reservoir)
{
    const Deck *deck = &reservoir->deck;
    Model *model = &reservoir->model;
    int w = model->well_count++, top = model->segment_count;
    const DeckWell *first = deck->versions, *last = deck->versions + deck->version_count - 1;
    while (first->well != w)
        first++;
    while (last->well != w)
        last--;
    Well *well = &model->wells[w];
    *well = (Well){.name = format_text("%s", first->name),
                   .column = {first->head[X], first->head[Y]},
                   .first = model->completion_count,
                   .radius = DEFAULT_RADIUS};
    for (int a = X; a <= Y; a++)
        if (well->column[a] < 0 || well->column[a] >= model->grid.n[a])
            fail("%s: the head of well %s lies outside the grid", deck_name(), well->name);
    add_segments(reservoir, last);

    int64_t room = well->first;
    model->completions =
        reserve(model->completions, &room, room + last->completion_count, sizeof(Completion));
    DeckCompletion *list = ordered_completions(reservoir, last);
    for (const DeckCompletion *c = list; c < list + last->completion_count; c++) {
        if (!reservoir->active[c->cell] || is_completed_in(model, well, c->cell))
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

void check_segments_unchanged(const Deck *deck, const DeckWell *version, const DeckWell *last)
{
    if (last->segment_count == 0)
        return;
    bool same = version->segment_count == last->segment_count && version->losses == last->losses;
    for (int s = 0; s < last->segment_count && same; s++)
        same = same_segment(&version->segments[s], &last->segments[s]);
    for (const DeckCompletion *c = version->completions;
         c < version->completions + version->completion_count && same; c++) {
        if (c->open && c->segment < 0)
            refuse_segments(deck, version, "an open connection is in no COMPSEGS");
        for (int i = 0; i < last->completion_count && c->open; i++)
            same &=
                last->completions[i].cell != c->cell || last->completions[i].segment == c->segment;
    }
    if (!same)
        refuse_segments(deck, version,
                        "not supported: segments that change after the well has flowed");
}
