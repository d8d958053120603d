/* Slices seen from the side or from above: coloured cells, level lines, wells and streamlines. */
#include "plot/plots.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "plot/contour.h"
#include "plot/shading.h"
#include "plot/streamlines.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_LEVELS = 32 };

static void extend_with_new(char **title, char *part)
{
    extend_text(title, part);
    free(part);
}

/* Both axes get one scale, unless that leaves a sliver: then its short side is stretched. */
static void set_size(const Request *request, Panel *panel, bool is_alone)
{
    const double thinnest = 5, stretched_shape = 3.5, shortest_side = 24;
    double length[SIDES];
    for (int side = 0; side < SIDES; side++)
        length[side] = panel->axis[side].high - panel->axis[side].low;
    double shape = length[ACROSS] / length[UP], stretch = request->exaggeration;
    if (isnan(stretch))
        stretch = shape > thinnest       ? round_up(shape / stretched_shape)
                  : shape < 1 / thinnest ? 1 / round_up(1 / shape / stretched_shape)
                                         : 1;
    length[UP] *= stretch;
    double scale = (is_alone ? 1 : 0.65) * lesser(460 / length[ACROSS], 380 / length[UP]);
    for (int side = 0; side < SIDES; side++)
        panel->size[side] = greater(scale * length[side], shortest_side);
    if (stretch != 1 && !request->size) {
        char number[NUMBER_SIZE];
        number_text(greater(stretch, 1 / stretch), 3, number);
        extend_with_new(&panel->axis[stretch > 1 ? UP : ACROSS].label,
                        format_text("scale ×%s", number));
    }
}

/* A panel that holds the slices of `count` scenes. */
static Panel *add_map(const Request *request, const Scene *scenes, int count, Slice slice,
                      bool is_alone, Figure *figure)
{
    Panel *panel = figure_add_panel(figure, 0, 0);
    panel->is_map = true;
    for (int side = 0; side < SIDES; side++) {
        int a = slice.axis[side];
        Axis *axis = &panel->axis[side];
        *axis = (Axis){.low = INFINITY, .high = -INFINITY, .reversed = a == Z};
        set_text(&axis->label, position_label[a]);
        for (int i = 0; i < count; i++) {
            const Grid *grid = &scenes[i].model.grid;
            axis->low = lesser(axis->low, grid->face[a][0]);
            axis->high = greater(axis->high, grid->face[a][grid->n[a]]);
        }
        request_range(side == UP ? "y-range" : "x-range", request->axis_range[side], axis);
    }
    set_size(request, panel, is_alone);
    return panel;
}

static void name_slice(const Grid *grid, Slice slice, char **title)
{
    char number[NUMBER_SIZE];
    if (!grid_is_active(grid, slice.normal))
        return;
    number_text(grid_centre(grid, slice.normal, slice.layer), 4, number);
    extend_with_new(title, slice.normal == Z
                               ? format_text("layer %d", slice.layer + 1)
                               : format_text("%s = %s m", axis_name[slice.normal], number));
}

/* From above every well shows. A section shows those that lie in it, with their perforations. */
static void add_wells(const Model *model, Slice slice, Panel *panel, Figure *figure)
{
    const Grid *grid = &model->grid;
    for (const Well *well = model->wells; well < model->wells + model->well_count; well++) {
        if (slice.normal != Z && well->column[slice.normal] != slice.layer)
            continue;
        int across = slice.axis[ACROSS];
        Point head = {
            {grid_centre(grid, across, well->column[across]),
             slice.normal == Z ? grid_centre(grid, Y, well->column[Y]) : grid->face[Z][0]}};
        for (int core = 0; core < 2 && slice.normal != Z; core++) {
            Curve *bore =
                panel_add_curve(panel, (Style){core ? INK : WHITE, .width = core ? 1.5 : 3});
            for (int k = 0; k < grid->n[Z]; k++)
                for (int face = k; face <= k + 1; face++)
                    curve_add(bore, head.at[ACROSS],
                              completion_is_open(&model->completions[well->first + k])
                                  ? grid->face[Z][face]
                                  : NAN);
        }
        Style style = {WHITE, .marker = well->injects ? MARKER_INVERTED_TRIANGLE : MARKER_CIRCLE};
        figure_explain(figure, well->injects ? "injector" : "producer", style);
        style.colour = colour_of_series(figure_series(figure, well->name));
        panel_add_landmark(panel, well->name, head, style);
    }
}

static int slice_count(const Request *request)
{
    return request->slices.count ? request->slices.count : 1;
}

static Slice nth_slice(const Request *request, const Scene *scene, int n)
{
    return scene_slice(scene, request->slices.count ? request->slices.item[n] : NULL);
}

static bool changes_with_time(const Display *display)
{
    return strncmp(display->variable, "permeability", strlen("permeability")) != 0 &&
           strcmp(display->variable, "porosity") != 0;
}

/* A single map has one title. Several share what they have in common, and each gets the rest. */
static void add_titles(const Request *request, const Scene *scene, bool same_time, Slice slice,
                       Panel *panel, Figure *figure)
{
    bool is_alone = request->inputs.count * slice_count(request) == 1;
    char **common = is_alone ? &panel->title : &figure->title;
    bool first = figure->panel_count == 1;
    if (request_names_inputs(request))
        extend_text(&panel->title, scene->label);
    if (first && scene->display.is_account)
        extend_text(common, scene->display.label);
    if (first && same_time && changes_with_time(&scene->display))
        extend_with_new(common, time_text(scene->model.time, &request->units));
    name_slice(&scene->model.grid, slice, &panel->title);
}

void plot_maps(const Request *request, const Scene *scenes, Figure *figure)
{
    int count = request->inputs.count, slices = slice_count(request);
    bool same_time = scenes_coincide(scenes, count);
    Colouring colouring = BY_NOTHING;
    for (int i = 0; i < count && figure->shading.paleness == 0; i++)
        if (streamlines_wanted(request, &scenes[i]) > 0) {
            colouring = streamlines_colouring(request, &scenes[i]);
            figure->shading.paleness = colouring == BY_NOTHING ? 0.4 : 0.55;
        }
    for (int n = 0; n < slices; n++)
        for (const Scene *scene = scenes; scene < scenes + count; scene++) {
            Slice slice = nth_slice(request, scene, n);
            Panel *panel = add_map(request, scene, 1, slice, count * slices == 1, figure);
            add_titles(request, scene, same_time, slice, panel, figure);
            panel->raster = scene_raster(scene, slice);
            if (scene->display.is_account)
                shading_name_accounts(scene, &panel->raster, figure);
            if (streamlines_wanted(request, scene) > 0)
                streamlines_add(request, scene, slice, colouring, panel, figure);
            add_wells(&scene->model, slice, panel, figure);
        }
    if (count > 1 && slices > 1)
        figure->columns = count;
    Display display = scenes->display;
    if (colouring != BY_NOTHING && display.ramp == RAMP_VIRIDIS)
        display.ramp = RAMP_ROCK;
    shading_choose(request, &display, figure);
}

/* Runs differ in colour and dashes. With several levels, the dashes tell those apart instead. */
static void add_contours(const Request *request, const Scene *scenes, int index, Slice slice,
                         Panel *panel, Figure *figure)
{
    double levels[MOST_LEVELS];
    int count = request_numbers("contours", request->contours, levels, MOST_LEVELS);
    bool named = request_names_inputs(request);
    Raster raster = scene_raster(&scenes[index], slice);
    char number[NUMBER_SIZE], *name = NULL;
    for (int l = 0; l < count; l++) {
        Style style = style_of_series(named ? index : l);
        style.dash = count > 1 ? l : index;
        style.width = 1.2;
        contour_trace(&raster, levels[l], panel_add_curve(panel, style));
        number_text(levels[l], 6, number);
        set_text(&name, named ? scenes[index].label : number);
        if (named && count > 1)
            extend_text(&name, number);
        if (named || count > 1)
            figure_explain(figure, name, style);
    }
    if (index == 0)
        extend_with_new(&panel->title,
                        format_text("%s%s%s", scenes->display.label, count == 1 ? " = " : "",
                                    count == 1 ? number : ""));
    free(name);
    raster_free(&raster);
}

void plot_contours(const Request *request, const Scene *scenes, Figure *figure)
{
    int count = request->inputs.count, slices = slice_count(request);
    for (int n = 0; n < slices; n++) {
        Slice first = nth_slice(request, scenes, n);
        Panel *panel = add_map(request, scenes, count, first, slices == 1, figure);
        for (int i = 0; i < count; i++) {
            Slice slice = nth_slice(request, &scenes[i], n);
            if (slice.normal != first.normal)
                fail("%s: lies in another plane than %s; choose one with --slice",
                     scenes[i].input->name, scenes->input->name);
            add_contours(request, scenes, i, slice, panel, figure);
        }
        if (scenes_coincide(scenes, count) && changes_with_time(&scenes->display))
            extend_with_new(&panel->title, time_text(scenes->model.time, &request->units));
        name_slice(&scenes->model.grid, first, &panel->title);
        add_wells(&scenes->model, first, panel, figure);
    }
}
