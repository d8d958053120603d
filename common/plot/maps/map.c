/* Slices seen from the side or from above: coloured cells, level lines, wells and streamlines. */
#include "plot/plots.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "geometry/path.h"
#include "plot/maps/colour_scales.h"
#include "plot/maps/overlays.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_CONTOURS = 32 };

static void extend_with_new(char **title, char *part)
{
    extend_text(title, part);
    free(part);
}

/* Both axes get the same scale, unless the map would be a sliver: then its short side is
 * exaggerated. */
static void set_size(const Request *request, Panel *panel, bool is_alone)
{
    const double thinnest = 5, exaggerated_shape = 3.5, shortest_side = 24;
    double length[SIDES];
    for (int side = 0; side < SIDES; side++)
        length[side] = panel->axis[side].high - panel->axis[side].low;
    double shape = length[ACROSS] / length[UP], exaggeration = request->exaggeration;
    if (isnan(exaggeration))
        exaggeration = shape > thinnest       ? round_up(shape / exaggerated_shape)
                       : shape < 1 / thinnest ? 1 / round_up(1 / shape / exaggerated_shape)
                                              : 1;
    length[UP] *= exaggeration;
    double scale = (is_alone ? 1 : 0.65) * lesser(460 / length[ACROSS], 380 / length[UP]);
    for (int side = 0; side < SIDES; side++)
        panel->size[side] = greater(scale * length[side], shortest_side);
    if (exaggeration != 1 && !request->size) {
        char number[NUMBER_SIZE];
        number_text(greater(exaggeration, 1 / exaggeration), 3, number);
        extend_with_new(&panel->axis[exaggeration > 1 ? UP : ACROSS].label,
                        format_text("scale ×%s", number));
    }
}

static void widen_to_point(Panel *panel, Point point)
{
    for (int side = 0; side < SIDES && !isnan(point.at[ACROSS]); side++) {
        panel->axis[side].low = lesser(panel->axis[side].low, point.at[side]);
        panel->axis[side].high = greater(panel->axis[side].high, point.at[side]);
    }
}

/* Maps hold the active cells of all layers, so that they are alike; a section holds its own. */
static void widen_to_cells(Panel *panel, const Geometry *geometry, Slice slice)
{
    const Grid *grid = geometry->grid;
    for (int end = 0; end < 2 && !geometry->pillar; end++) {
        const int a = slice.axis[ACROSS], b = slice.axis[UP];
        widen_to_point(panel, (Point){{grid->face[a][end ? grid->n[a] : 0],
                                       grid->face[b][end ? grid->n[b] : 0]}});
    }
    for (GlobalCell cell = 0; geometry->pillar && cell < grid_cells(grid); cell++) {
        int at[AXES];
        grid_position(grid, cell, at);
        if (!geometry->active[cell] || (slice.normal != Z && at[slice.normal] != slice.layer))
            continue;
        for (int corner = 0; corner < CORNERS; corner++) {
            double point[AXES];
            geometry_corner(geometry, at, corner, point);
            widen_to_point(panel, slice_project(&slice, point));
        }
    }
}

static Panel *add_map(Figure *figure)
{
    Panel *panel = figure_add_panel(figure, 0, 0);
    panel->is_map = true;
    return panel;
}

/* Sets a panel's axes and size to hold the slices of `count` states. A corner-point grid gets a
 * margin, and room for the curves that the panel already has. */
static void frame_map(const Request *request, const StateView *views, int count, Slice slice,
                      bool is_alone, Panel *panel)
{
    const double margin = slice.normal == Z ? 0.02 : 0.04;
    bool shaped = views->geometry.pillar;
    for (int side = 0; side < SIDES; side++) {
        int a = slice.shown[side];
        panel->axis[side] =
            (Axis){.low = INFINITY, .high = -INFINITY, .reversed = a == Z, .in_full = shaped};
        set_text(&panel->axis[side].label,
                 a == OBLIQUE ? "Distance along the section (m)" : position_label[a]);
    }
    for (int i = 0; i < count; i++)
        widen_to_cells(panel, &views[i].geometry, slice);
    if (panel->axis[UP].low > panel->axis[UP].high)
        fail("%s: the slice %s=%d has no active cell", views->input->name, axis_name[slice.normal],
             slice.layer + 1);
    for (int64_t c = 0; c < panel->curve_count && shaped; c++)
        for (int64_t i = 0; i < panel->curves[c].count; i++)
            widen_to_point(panel, panel->curves[c].points[i]);
    for (int side = 0; side < SIDES; side++) {
        Axis *axis = &panel->axis[side];
        double spare = shaped ? greater(margin * (axis->high - axis->low), 1e-6) : 0;
        axis->low -= spare;
        axis->high += spare;
        request_range(side == UP ? "y-range" : "x-range", request->axis_range[side], axis);
    }
    set_size(request, panel, is_alone);
}

static void name_slice(const StateView *view, Slice slice, char **title)
{
    const Grid *grid = &view->model.grid;
    char number[NUMBER_SIZE];
    if (!grid_is_active(grid, slice.normal))
        return;
    number_text(grid_centre(grid, slice.normal, slice.layer), 4, number);
    extend_with_new(title, slice.is_sum        ? format_text("all layers")
                           : slice.normal == Z ? format_text("layer %d", slice.layer + 1)
                           : view->geometry.pillar
                               ? format_text("section %c = %d", "IJ"[slice.normal], slice.layer + 1)
                               : format_text("%s = %s m", axis_name[slice.normal], number));
}

static int slice_count(const Request *request)
{
    return request->slices.count ? request->slices.count : 1;
}

static Slice nth_slice(const Request *request, const StateView *view, int n)
{
    return view_slice(view, request->slices.count ? request->slices.item[n] : NULL);
}

static bool changes_with_time(const FieldDisplay *display)
{
    return strncmp(display->variable, "permeability", strlen("permeability")) != 0 &&
           strcmp(display->variable, "porosity") != 0 && strcmp(display->variable, "depth") != 0 &&
           strcmp(display->variable, "pore_volume") != 0 &&
           strcmp(display->variable, "rock_type") != 0;
}

/* A single map has one title. Several share what they have in common, and each gets the rest. */
static void add_titles(const Request *request, const StateView *view, bool same_time, Slice slice,
                       Panel *panel, Figure *figure)
{
    bool is_alone = request->inputs.count * slice_count(request) == 1;
    char **common = is_alone ? &panel->title : &figure->title;
    bool first = figure->panel_count == 1;
    if (request_names_inputs(request))
        extend_text(&panel->title, view->label);
    if (first && view->display.is_account)
        extend_text(common, view->display.label);
    if (first && same_time && changes_with_time(&view->display))
        extend_with_new(common, view_time(view, &request->units));
    name_slice(view, slice, &panel->title);
}

void plot_maps(const Request *request, const StateView *views, Figure *figure)
{
    int count = request->inputs.count, slices = slice_count(request);
    bool same_time = views_have_one_time(views, count);
    Colouring colouring = BY_NOTHING;
    for (int i = 0; i < count && figure->scale.paleness == 0; i++)
        if (streamlines_wanted(request, &views[i]) > 0) {
            colouring = streamlines_colouring(request, &views[i]);
            figure->scale.paleness = colouring == BY_NOTHING ? 0.4 : 0.55;
        }
    for (int n = 0; n < slices; n++)
        for (const StateView *view = views; view < views + count; view++) {
            Slice slice = nth_slice(request, view, n);
            Panel *panel = add_map(figure);
            add_titles(request, view, same_time, slice, panel, figure);
            panel->raster = view_raster(view, slice);
            if (view->display.is_account)
                raster_colour_by_account(view, &panel->raster, figure);
            if (streamlines_wanted(request, view) > 0)
                (paths_are_stored(view->input) ? stored_paths_add : streamlines_add)(
                    request, view, slice, colouring, panel, figure);
            frame_map(request, view, 1, slice, count * slices == 1, panel);
            faults_add(view, slice, panel, figure);
            if (request->pairs)
                pairs_add(request, view, slice, panel, figure);
            wells_add(view, slice, panel, figure);
        }
    if (request->pairs)
        figure->scale.paleness = 0.55;
    if (count > 1 && slices > 1)
        figure->columns = count;
    FieldDisplay display = views->display;
    if (colouring != BY_NOTHING && display.ramp == RAMP_VIRIDIS)
        display.ramp = RAMP_ROCK;
    colour_scales_choose(request, &display, figure);
}

/* Runs differ in colour and dashes. With several levels, the dashes tell those apart instead. */
static void add_contours(const Request *request, const StateView *views, int index, Slice slice,
                         Panel *panel, Figure *figure)
{
    double levels[MOST_CONTOURS];
    int count = request_numbers("contours", request->contours, levels, MOST_CONTOURS);
    bool named = request_names_inputs(request);
    Raster raster = view_raster(&views[index], slice);
    char number[NUMBER_SIZE], *name = NULL;
    for (int l = 0; l < count; l++) {
        Style style = style_of_series(named ? index : l);
        style.dash = count > 1 ? l : index;
        style.width = 1.2;
        contour_trace(&raster, levels[l], panel_add_curve(panel, style));
        number_text(levels[l], 6, number);
        set_text(&name, named ? views[index].label : number);
        if (named && count > 1)
            extend_text(&name, number);
        if (named || count > 1)
            figure_add_legend(figure, name, style);
    }
    if (index == 0)
        extend_with_new(&panel->title,
                        format_text("%s%s%s", views->display.label, count == 1 ? " = " : "",
                                    count == 1 ? number : ""));
    free(name);
    raster_free(&raster);
}

void plot_contours(const Request *request, const StateView *views, Figure *figure)
{
    int count = request->inputs.count, slices = slice_count(request);
    for (int n = 0; n < slices; n++) {
        Slice first = nth_slice(request, views, n);
        Panel *panel = add_map(figure);
        frame_map(request, views, count, first, slices == 1, panel);
        for (int i = 0; i < count; i++) {
            Slice slice = nth_slice(request, &views[i], n);
            if (slice.normal != first.normal)
                fail("%s: lies in another plane than %s; choose one with --slice",
                     views[i].input->name, views->input->name);
            add_contours(request, views, i, slice, panel, figure);
        }
        if (views_have_one_time(views, count) && changes_with_time(&views->display))
            extend_with_new(&panel->title, view_time(views, &request->units));
        name_slice(views, first, &panel->title);
        faults_add(views, first, panel, figure);
        wells_add(views, first, panel, figure);
    }
}
