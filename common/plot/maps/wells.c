#include "plot/maps/overlays.h"

#include "base/memory.h"
#include "geometry/reconstruct.h"

#include <stdlib.h>

/* A deck with more wells than this shows only those that are open. */
enum { MOST_WELLS_WITH_SHUT = 20 };

static Point point_in(const StateView *view, const Slice *slice, const int at[AXES], int axis,
                      double along)
{
    double place[AXES] = {0.5, 0.5, 0.5}, point[AXES];
    place[axis] = along;
    geometry_point(&view->geometry, at, place, point);
    return slice_project(slice, point);
}

static Point centre_of(const StateView *view, const Slice *slice, const Completion *completion)
{
    return point_in(view, slice, completion->at, Z, 0.5);
}

static void add_piece(Curve *curve, Point from, Point to)
{
    if (from.at[ACROSS] == to.at[ACROSS] && from.at[UP] == to.at[UP])
        return;
    curve_add_point(curve, from);
    curve_add_point(curve, to);
    curve_add(curve, NAN, NAN);
}

static int steps_between(const int a[AXES], const int b[AXES])
{
    return abs(a[X] - b[X]) + abs(a[Y] - b[Y]) + abs(a[Z] - b[Z]);
}

/* The completions that a slice shows, in a new array. The first is that nearest to the well's head,
 * which on a map is taken to be in the map's layer. */
static Completion *find_shown(const Model *model, const Well *well, const Slice *slice, int *count)
{
    const int head[AXES] = {well->column[X], well->column[Y],
                            slice->normal == Z ? slice->layer : 0};
    Completion *shown = allocate(well->count, sizeof *shown);
    for (int i = well->first; i < well->first + well->count; i++) {
        Completion next = model->completions[i];
        if (slice->normal != Z && next.at[slice->normal] != slice->layer)
            continue;
        bool leads = *count > 0 && steps_between(next.at, head) < steps_between(shown->at, head);
        shown[(*count)++] = leads ? shown[0] : next;
        if (leads)
            shown[0] = next;
    }
    return shown;
}

/* A bore may branch, or be listed by depth. So each completion is joined to the nearest of those
 * that have been joined before, which gives the shortest tree. */
static void add_track(const StateView *view, const Slice *slice, const Completion *shown, int count,
                      Curve *curve)
{
    struct {
        double centre[AXES], gap;
        int from;
        bool joined;
    } *node = allocate(count, sizeof *node);
    for (int i = 0; i < count; i++) {
        geometry_centre(&view->geometry, shown[i].at, node[i].centre);
        node[i].gap = INFINITY;
    }
    for (int last = 0, next; last >= 0; last = next) {
        node[last].joined = true;
        add_piece(curve, slice_project(slice, node[node[last].from].centre),
                  slice_project(slice, node[last].centre));
        next = -1;
        for (int i = 0; i < count; i++) {
            double gap = distance_between(node[i].centre, node[last].centre);
            if (!node[i].joined && gap < node[i].gap) {
                node[i].gap = gap;
                node[i].from = last;
            }
            next = !node[i].joined && (next < 0 || node[i].gap < node[next].gap) ? i : next;
        }
    }
    free(node);
}

static void add_perforations(const StateView *view, const Slice *slice, const Completion *shown,
                             int count, Curve *curve)
{
    for (const Completion *c = shown; c < shown + count; c++) {
        /* A bore that runs across a section shows as a short stroke. */
        bool end_on = completion_axis(c) == slice->normal;
        if (!completion_is_open(c) || (end_on && slice->normal == Z))
            continue;
        int axis = end_on ? Z : completion_axis(c);
        double start = end_on ? 0.3 : 0;
        Point from = point_in(view, slice, c->at, axis, start);
        /* Those that follow each other form one line, which shows no seams. */
        if (curve->count > 0 && curve->points[curve->count - 2].at[ACROSS] == from.at[ACROSS] &&
            curve->points[curve->count - 2].at[UP] == from.at[UP])
            curve->count--;
        add_piece(curve, from, point_in(view, slice, c->at, axis, 1 - start));
    }
}

/* Returns where its head is. */
static Point add_bore(const StateView *view, const Slice *slice, const Completion *shown, int count,
                      Panel *panel)
{
    bool is_section = slice->normal != Z;
    bool has_track = view->geometry.pillar ||
                     !model_well_is_column(&view->model, &view->model.wells[shown->well]);
    Point first = centre_of(view, slice, shown), head = first;
    if (is_section)
        head.at[UP] = view->geometry.pillar ? panel->axis[UP].low : view->model.grid.face[Z][0];
    for (int core = 0; core < 2; core++) {
        Style thick = {core ? INK : WHITE, .width = core ? 1.5 : 3}, thin = thick;
        thin.width -= is_section ? 1 : 0;
        if (has_track) {
            Curve *track = panel_add_curve(panel, thin);
            track->is_kept_clear = !core;
            add_piece(track, head, first);
            add_track(view, slice, shown, count, track);
        }
        if (is_section || has_track)
            add_perforations(view, slice, shown, count, panel_add_curve(panel, thick));
    }
    return head;
}

void wells_add(const StateView *view, Slice slice, Panel *panel, Figure *figure)
{
    const Model *model = &view->model;
    bool is_crowded =
        model->well_count > MOST_WELLS_WITH_SHUT && input_has(view->input, "start_date");
    for (const Well *well = model->wells; well < model->wells + model->well_count; well++) {
        if (is_crowded && model_control(model, (int)(well - model->wells)).mode == CONTROL_SHUT) {
            figure_add_remark(figure, "Wells that are shut are left out.");
            continue;
        }
        int count = 0;
        Completion *shown = find_shown(model, well, &slice, &count);
        if (count > 0 && !well_is_aquifer(well)) {
            Point head = add_bore(view, &slice, shown, count, panel);
            Style style = {WHITE,
                           .marker = well->injects ? MARKER_INVERTED_TRIANGLE : MARKER_CIRCLE};
            figure_add_legend(figure, well->injects ? "injector" : "producer", style);
            style.colour = colour_of_series(figure_series(figure, well->name));
            panel_add_named_point(panel, well->name, head, style);
        }
        free(shown);
    }
}

bool wells_place(const StateView *view, Slice slice, const Well *well, Point *place)
{
    int count = 0;
    Completion *shown = find_shown(&view->model, well, &slice, &count);
    if (count > 0)
        *place = centre_of(view, &slice, shown);
    free(shown);
    return count > 0 && !well_is_aquifer(well);
}
