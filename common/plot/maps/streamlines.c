#include "plot/maps/overlays.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "geometry/path.h"
#include "trace/crossflow.h"

#include <math.h>
#include <stdlib.h>

enum { USUAL_STREAMLINES = 60 };

static const double plain_width = 0.55, coloured_width = 0.8;

int64_t streamlines_wanted(const Request *request, const StateView *view)
{
    if (!isnan(request->streamlines))
        return (int64_t)request->streamlines;
    bool by_default = !request->field && input_has(view->input, "line_reach");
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
    int *dominant = dominant_ends(view, end);
    for (int account = -1; account < model_accounts(&view->model); account++) {
        Curve *curve = NULL;
        for (const Path *path = paths->item; path < paths->item + paths->count; path++) {
            int own = end == INLET ? path->inlet : path->outlet;
            if ((own < 0 ? -1 : dominant[own]) != account)
                continue;
            curve = curve ? curve : add_curve_with_legend(view, account, end, panel, figure);
            add_path(path, slice, curve);
        }
    }
    free(dominant);
}

void streamlines_add(const Request *request, const StateView *view, Slice slice,
                     Colouring colouring, Panel *panel, Figure *figure)
{
    Paths paths = choose_paths(view, slice, streamlines_wanted(request, view));
    if (colouring == BY_TIME) {
        add_by_time(&paths, slice, unit_for("s", &request->units).size, panel);
    } else if (colouring == BY_NOTHING) {
        Curve *curve = panel_add_curve(panel, (Style){INK, .width = plain_width});
        for (int64_t p = 0; p < paths.count; p++)
            add_path(&paths.item[p], slice, curve);
    } else {
        add_by_end(view, &paths, slice, colouring == BY_INJECTOR ? INLET : OUTLET, panel, figure);
    }
    if (paths.count > 0 && grid_is_active(&view->model.grid, slice.normal))
        figure_add_remark(figure, "The streamlines are those of the whole model, projected.");
    if (paths.count == 0 && model_is_compressible(&view->model))
        figure_add_remark(figure, "No streamline runs from an injector to a producer.");
    paths_free(&paths);
}
