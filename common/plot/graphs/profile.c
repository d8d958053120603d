/* A field along a straight line, with a point at the middle of the line's part in each cell. */
#include "plot/plots.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    double end[2][AXES];
    int along; /* the axis that it is parallel to, or -1 */
    double length;
} Line;

typedef struct {
    int at[AXES];
    double fraction; /* of the line */
} Sample;

/* An end has three coordinates, or one for each axis that is not inert. */
static void read_end(const Grid *grid, const char *text, double end[AXES])
{
    double numbers[AXES];
    int count = request_numbers("profile", text, numbers, AXES), next = 0;
    bool leading = count > grid_dimension(grid);
    if (count < grid_dimension(grid))
        fail_usage("--profile needs %d coordinates at each end, not '%s'", grid_dimension(grid),
                   text);
    for (int a = 0; a < AXES; a++)
        if (leading ? a < count : grid_is_active(grid, a))
            end[a] = numbers[next++];
}

static Line read_line(const Grid *grid, const char *text)
{
    Line line = {.along = -1};
    bool diagonal = !text || strcmp(text, "diagonal") == 0;
    for (int a = 0; a < AXES; a++) {
        bool spanned = diagonal ? grid_is_active(grid, a) || (a == X && grid_cells(grid) == 1)
                                : strcmp(text, axis_name[a]) == 0;
        double low = grid->face[a][0], high = grid->face[a][grid->n[a]];
        line.end[0][a] = spanned ? low : (low + high) / 2;
        line.end[1][a] = spanned ? high : (low + high) / 2;
    }
    const char *colon = text ? strchr(text, ':') : NULL;
    if (colon) {
        char *start = format_text("%.*s", (int)(colon - text), text);
        read_end(grid, start, line.end[0]);
        read_end(grid, colon + 1, line.end[1]);
        free(start);
    }
    for (int a = 0; a < AXES; a++)
        if (line.end[1][a] != line.end[0][a]) {
            line.along = line.length == 0 ? a : -1;
            line.length = hypot(line.length, line.end[1][a] - line.end[0][a]);
        }
    if (line.length == 0)
        fail_usage("--profile needs x, y, z, diagonal or two points as in 0,100:100,0, not '%s'",
                   text);
    return line;
}

static double coordinate(const Line *line, int axis, double fraction)
{
    return line->end[0][axis] + fraction * (line->end[1][axis] - line->end[0][axis]);
}

/* The cells that the line passes through, in order, as a new array. */
static Sample *find_samples(const Grid *grid, const Line *line, int64_t *count)
{
    int64_t faces = (int64_t)grid->n[X] + grid->n[Y] + grid->n[Z] + AXES, cut_count = 2;
    double *cuts = allocate(faces + 2, sizeof *cuts);
    cuts[1] = 1;
    for (int a = 0; a < AXES; a++) {
        double run = line->end[1][a] - line->end[0][a];
        for (int i = 0; i <= grid->n[a] && run != 0; i++)
            cuts[cut_count++] = clamp((grid->face[a][i] - line->end[0][a]) / run, 0, 1);
    }
    sort_numbers(cuts, cut_count);
    Sample *samples = allocate(cut_count, sizeof *samples);
    for (int64_t c = 1; c < cut_count; c++) {
        Sample sample = {.fraction = (cuts[c - 1] + cuts[c]) / 2};
        bool inside = cuts[c] - cuts[c - 1] > 1e-12; /* not just through an edge */
        for (int a = 0; a < AXES && inside; a++) {
            double position = coordinate(line, a, sample.fraction);
            sample.at[a] = interval_holding(grid->face[a], grid->n[a], position);
            inside = sample.at[a] >= 0;
        }
        if (inside)
            samples[(*count)++] = sample;
    }
    free(cuts);
    return samples;
}

/* Reads the cells in blocks that are not much larger than the part of the line that they hold. */
static void add_samples(const StateView *view, const Line *line, const Sample *samples,
                        int64_t count, Curve *curve)
{
    const int64_t small_block = 4096;
    for (int64_t first = 0, end = 0; first < count; first = end) {
        CellBox block = {0};
        for (; end < count; end++) {
            CellBox larger;
            for (int a = 0; a < AXES; a++) {
                larger.low[a] = (int)fewer(samples[first].at[a], samples[end].at[a]);
                larger.high[a] = larger.low[a] + abs(samples[end].at[a] - samples[first].at[a]) + 1;
            }
            if (cell_box_size(larger) > small_block)
                break;
            block = larger;
        }
        double *values = view_values(view, block);
        for (const Sample *sample = samples + first; sample < samples + end; sample++)
            curve_add(curve,
                      line->along < 0 ? sample->fraction * line->length
                                      : coordinate(line, line->along, sample->fraction),
                      values[cell_box_index(block, sample->at)]);
        free(values);
    }
}

/* A point as "(0, 100)", in a new string, without the coordinates that say nothing. */
static char *point_text(const Grid *grid, const double point[AXES])
{
    char text[AXES * (NUMBER_SIZE + 2)] = "", *next = text;
    for (int a = 0; a < AXES; a++)
        if (grid_is_active(grid, a)) {
            next = stpcpy(next, next == text ? "" : ", ");
            number_text(point[a], 4, next);
            next += strlen(next);
        }
    return format_text("(%s)", text);
}

static void set_position_axis(const Grid *grid, const Line *line, Axis *axis)
{
    int a = line->along;
    axis->low = a < 0 ? 0 : lesser(line->end[0][a], line->end[1][a]);
    axis->high = axis->low + line->length;
    char *from = point_text(grid, line->end[0]), *to = point_text(grid, line->end[1]);
    if (a < 0)
        axis->label = format_text("Distance from %s toward %s (m)", from, to);
    else if (grid_dimension(grid) > 1)
        axis->label = format_text("%s, from %s to %s", position_label[a], from, to);
    else
        set_text(&axis->label, position_label[a]);
    free(from);
    free(to);
}

/* On pillars, a line runs through the cells that it would pass if they were boxes, and distances
 * count from the centre of one active cell to that of the next. */
static void follow_cells(const StateView *view, const Sample *samples, Curve *curve)
{
    double distance = 0, last[AXES] = {NAN}, centre[AXES];
    for (int64_t i = 0; i < curve->count; i++) {
        if (!isnan(curve->points[i].at[UP])) {
            geometry_centre(&view->geometry, samples[i].at, centre);
            distance += isnan(last[X]) ? 0 : distance_between(last, centre);
            memcpy(last, centre, sizeof last);
        }
        curve->points[i].at[ACROSS] = distance;
    }
}

static void check_pillars(const Request *request, const StateView *views)
{
    for (const StateView *view = views; view < views + request->inputs.count; view++) {
        if (!view->geometry.pillar != !views->geometry.pillar)
            fail("%s: shares no profile with %s, since only one has a corner-point grid",
                 view->input->name, views->input->name);
        if (view->geometry.pillar && request->profile && strchr(request->profile, ':'))
            fail("%s: a corner-point grid has only the profiles x, y, z and diagonal",
                 view->input->name);
    }
}

void plot_profiles(const Request *request, const StateView *views, Figure *figure)
{
    const FieldDisplay *display = &views->display;
    bool same_time = views_have_one_time(views, request->inputs.count);
    Panel *panel = figure_add_panel(figure, GRAPH_WIDTH, GRAPH_HEIGHT);
    Line line = read_line(&views->model.grid, request->profile);
    check_pillars(request, views);
    if (views->geometry.pillar)
        panel->axis[ACROSS].label =
            format_text("Distance along the grid's %s (m)",
                        line.along < 0 ? "diagonal" : axis_name[line.along]);
    else
        set_position_axis(&views->model.grid, &line, &panel->axis[ACROSS]);
    for (int i = 0; i < request->inputs.count; i++) {
        /* A model of fewer dimensions, such as an exact solution, holds all across the others. */
        const Grid *grid = &views[i].model.grid;
        Line own = line;
        for (int a = 0; a < AXES; a++)
            if (!grid_is_active(grid, a) && line.end[0][a] == line.end[1][a])
                own.end[0][a] = own.end[1][a] = grid_centre(grid, a, 0);
        int64_t count = 0;
        Sample *samples = find_samples(grid, &own, &count);
        if (count == 0)
            fail("%s: the profile's line does not pass through the grid", views[i].input->name);
        Style style = style_of_series(i);
        style.marker = count == 1 ? MARKER_CIRCLE : MARKER_NONE;
        Curve *curve = panel_add_curve(panel, style);
        add_samples(&views[i], &own, samples, count, curve);
        if (views[i].geometry.pillar)
            follow_cells(&views[i], samples, curve);
        free(samples);
        char *time = view_time(&views[i], &request->units);
        if (request_names_inputs(request))
            figure_add_legend(figure, views[i].label, style);
        set_text(&panel->title, same_time ? time : NULL);
        free(time);
    }
    Axis *values = &panel->axis[UP];
    set_text(&values->label, display->label);
    values->log = display->log;
    if (display->is_fraction && !display->log) {
        values->low = -0.03;
        values->high = 1.03;
    }
    request_range("range", request->colour_range, values);
}
