#include "plot/maps/overlays.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "geometry/path.h"
#include "trace/crossflow.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { USUAL_STREAMLINES = 60, MOST_NAMED_PARTICLES = 20 };

static const double plain_width = 0.55, coloured_width = 0.8;

int64_t streamlines_wanted(const Request *request, const StateView *view)
{
    if (!isnan(request->streamlines))
        return (int64_t)request->streamlines;
    bool by_default =
        paths_are_stored(view->input) || (!request->field && input_has(view->input, "line_reach"));
    return by_default || request->colour_by ? USUAL_STREAMLINES : 0;
}

/* For each account, the one from which most of the fluid of its lines first came (INLET) or to
 * which it finally goes (OUTLET), in a new array. They differ only with cross-flow. It is -1 for an
 * account without lines. */
static int *dominant_ends(const StateView *view, int end)
{
    int64_t count = 0;
    int accounts = model_accounts(&view->model);
    LineSummary *summaries = line_summaries_read(view->input, &view->model, &count);
    Mixture *mixtures = mixtures_of(&view->model, summaries, count, end);
    int *dominant = allocate(accounts, sizeof *dominant);
    for (const LineSummary *summary = summaries; summary < summaries + count; summary++)
        if (summary->end[end] >= 0)
            dominant[summary->end[end]] = 1;
    for (int a = 0; a < accounts; a++)
        dominant[a] = dominant[a] ? mixture_leader(&mixtures[a]) : -1;
    mixtures_free(mixtures, &view->model);
    free(summaries);
    return dominant;
}

static bool has_several_ends(const StateView *view, int end)
{
    int *dominant = dominant_ends(view, end), seen = -1;
    bool several = false;
    for (int a = 0; a < model_accounts(&view->model); a++)
        if (dominant[a] >= 0) {
            several = several || (seen >= 0 && dominant[a] != seen);
            seen = dominant[a];
        }
    free(dominant);
    return several;
}

Colouring streamlines_colouring(const Request *request, const StateView *view)
{
    if (request->colour_by)
        return request_colouring(request);
    if (paths_are_stored(view->input) && !request->field)
        return input_scalar(view->input, "path_kind") == PATHS_OUTLINES ? BY_PRODUCER : BY_TIME;
    /* Colours would fight with a field's, and the paper's short lines have no wells at their ends.
     */
    if (request->field || lines_in(view->input) == 0 ||
        input_scalar(view->input, "line_reach") != 0)
        return BY_NOTHING;
    return has_several_ends(view, INLET)    ? BY_INJECTOR
           : has_several_ends(view, OUTLET) ? BY_PRODUCER
                                            : BY_TIME;
}

static Paths choose_paths(const StateView *view, Slice slice, int64_t count)
{
    const double candidates_each = 40, enough_candidates = 4000;
    double candidates =
        greater(lesser(candidates_each * (double)count, enough_candidates), (double)count);
    Paths paths = paths_read(view->input, &view->model, &view->geometry, (int64_t)candidates);
    paths_thin(&paths, &view->model, &view->geometry, slice.normal, count);
    return paths;
}

static void add_path(const Path *path, Slice slice, Curve *curve)
{
    for (const PathPoint *point = path->points; point < path->points + path->count; point++)
        curve_add_point(curve, slice_project(&slice, point->at));
    curve_add(curve, NAN, NAN);
}

static void add_by_time(const Paths *paths, Slice slice, double unit, Panel *panel)
{
    for (const Path *path = paths->item; path < paths->item + paths->count; path++) {
        Curve *curve = panel_add_curve(panel, (Style){INK, .width = coloured_width});
        add_path(path, slice, curve);
        curve->shades = allocate(curve->count, sizeof *curve->shades);
        for (int64_t i = 0; i < path->count; i++)
            curve->shades[i] = path->points[i].time / unit;
    }
}

static Curve *add_curve_with_legend(const StateView *view, int account, int end, Panel *panel,
                                    Figure *figure)
{
    const char *name = account >= 0   ? model_account_name(&view->model, account)
                       : end == INLET ? "no injector"
                                      : "no producer";
    Colour colour = account >= 0 ? colour_of_series(figure_series(figure, name)) : NEUTRAL_GREY;
    char *text = format_text("%s %s", end == INLET ? "from" : "to", name);
    figure_add_legend(figure, text, (Style){colour, .width = 2});
    free(text);
    return panel_add_curve(panel, (Style){colour, .width = coloured_width});
}

static void add_by_end(const StateView *view, const Paths *paths, Slice slice, int end,
                       Panel *panel, Figure *figure)
{
    int *dominant = paths->kind == PATHS_STREAMLINES ? dominant_ends(view, end) : NULL;
    for (int account = -1; account < model_accounts(&view->model); account++) {
        Curve *curve = NULL;
        for (const Path *path = paths->item; path < paths->item + paths->count; path++) {
            int own = end == INLET ? path->inlet : path->outlet;
            if ((own < 0 ? -1 : dominant ? dominant[own] : own) != account)
                continue;
            curve = curve ? curve : add_curve_with_legend(view, account, end, panel, figure);
            add_path(path, slice, curve);
        }
    }
    free(dominant);
}

/* "to P1 within 5 years", in a new string. */
static char *outline_name(const Request *request, const Path *ring)
{
    const Words years = {(const char *[]){"year", NULL}, 1};
    double time = ring->points->time;
    bool in_years =
        !unit_is_wanted("s", &request->units) && remainder(time, unit_for("s", &years).size) == 0;
    DisplayUnit unit = unit_for("s", in_years ? &years : &request->units);
    char number[NUMBER_SIZE];
    number_text(time / unit.size, 4, number);
    int letters = (int)strlen(unit.name), plural = letters > 1;
    return format_text("%s %s within %s %.*s", ring->inlet < 0 ? "to" : "from", ring->name, number,
                       letters - (plural && time == unit.size), unit.name);
}

/* Where outlines run together, that of the shorter time lies on top. */
static void add_outlines(const Request *request, const Paths *rings, Slice slice, Panel *panel,
                         Figure *figure)
{
    for (int64_t p = rings->count - 1; p >= 0; p--) {
        const Path *ring = &rings->item[p];
        if (ring->count == 0)
            continue;
        char *name = outline_name(request, ring);
        Style style = {colour_of_series(figure_series(figure, name)), .width = 1.5};
        add_path(ring, slice, panel_add_curve(panel, (Style){WHITE, .width = 2.5}));
        add_path(ring, slice, panel_add_curve(panel, style));
        figure_add_legend(figure, name, style);
        free(name);
    }
}

static void add_starts(const Paths *paths, Slice slice, Panel *panel, Figure *figure)
{
    const Style style = {WHITE, .marker = MARKER_SQUARE};
    if (paths->count > MOST_NAMED_PARTICLES)
        return;
    for (const Path *path = paths->item; path < paths->item + paths->count; path++)
        if (path->count > 0)
            panel_add_named_point(panel, path->name, slice_project(&slice, path->points->at),
                                  style);
    figure_add_legend(figure, "a particle's start", style);
}

static void add_paths(const Request *request, const StateView *view, const Paths *paths,
                      Slice slice, Colouring colouring, Panel *panel, Figure *figure)
{
    if (colouring == BY_TIME) {
        add_by_time(paths, slice, unit_for("s", &request->units).size, panel);
    } else if (colouring == BY_NOTHING) {
        Curve *curve = panel_add_curve(panel, (Style){INK, .width = plain_width});
        for (int64_t p = 0; p < paths->count; p++)
            add_path(&paths->item[p], slice, curve);
    } else {
        add_by_end(view, paths, slice, colouring == BY_INJECTOR ? INLET : OUTLET, panel, figure);
    }
}

void stored_paths_add(const Request *request, const StateView *view, Slice slice,
                      Colouring colouring, Panel *panel, Figure *figure)
{
    Paths paths = paths_load(view->input, &view->model);
    int64_t first = panel->curve_count;
    bool projected = grid_is_active(&view->model.grid, slice.normal);
    if (paths.kind != PATHS_OUTLINES) {
        add_paths(request, view, &paths, slice, colouring, panel, figure);
        add_starts(&paths, slice, panel, figure);
        figure->line_scale.axis.from_zero = true;
        if (paths.kind == PATHS_BACKWARD)
            figure_add_remark(figure, "The particles run against the flow.");
        if (projected)
            figure_add_remark(figure, "The paths are projected.");
    } else if (slice.normal == Z) {
        add_outlines(request, &paths, slice, panel, figure);
        if (projected)
            figure_add_remark(figure, "The outlines hold the zones of all layers.");
    }
    for (int64_t c = first; c < panel->curve_count; c++)
        panel->curves[c].is_kept_clear = true;
    paths_free(&paths);
}

void streamlines_add(const Request *request, const StateView *view, Slice slice,
                     Colouring colouring, Panel *panel, Figure *figure)
{
    Paths paths = choose_paths(view, slice, streamlines_wanted(request, view));
    add_paths(request, view, &paths, slice, colouring, panel, figure);
    if (paths.count > 0 && grid_is_active(&view->model.grid, slice.normal))
        figure_add_remark(figure, "The streamlines are those of the whole model, projected.");
    if (paths.count == 0 && model_is_compressible(&view->model))
        figure_add_remark(figure, "No streamline runs from an injector to a producer.");
    paths_free(&paths);
}
