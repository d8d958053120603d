/* Any columns of CSV files against another. */
#include "plot/plots.h"

#include "base/memory.h"
#include "input/text/csv.h"
#include "summary/eclipse_summary.h"

#include <stdlib.h>
#include <string.h>

static bool same_group(const CsvTable *csv, int group, int64_t a, int64_t b)
{
    return group < 0 || strcmp(csv_text(csv, a, group), csv_text(csv, b, group)) == 0;
}

/* Adds the series of the rows that are in the same group as `first`, and marks them as taken. */
static void add_series(const Request *request, const CsvTable *csv, const int column[SIDES],
                       int group, int64_t first, bool *taken, Panel *panel)
{
    const int64_t most_markers = 40;
    int index = (int)panel->curve_count;
    Curve *curve = panel_add_curve(panel, style_of_series(index));
    int64_t hidden = 0;
    for (int64_t row = first; row < csv->rows; row++) {
        if (!same_group(csv, group, first, row))
            continue;
        taken[row] = true;
        double x = csv_number(csv, row, column[ACROSS]), y = csv_number(csv, row, column[UP]);
        hidden += (request->axis_log[ACROSS] && x <= 0) || (request->axis_log[UP] && y <= 0);
        curve_add(curve, x, y);
    }
    if (hidden > 0)
        note("%s: a logarithmic axis leaves out %d points that are not positive", csv->name,
             (int)hidden);
    if (curve->count <= most_markers) {
        curve->style.marker = MARKER_CIRCLE + index % (MARKERS - MARKER_CIRCLE);
        curve->style.dash = 0;
    }
}

static void add_csv(const Request *request, int input, Figure *figure)
{
    const int64_t most_series = 1000;
    Panel *panel = figure->panels;
    CsvTable csv = summary_read(request->inputs.item[input]);
    char *label = request_label(request, input);
    int group = request->groups.count
                    ? csv_column(&csv, request->groups.item[request->groups.count - 1])
                    : -1;
    int across = request->x_column ? csv_column(&csv, request->x_column) : 0;
    set_text(&panel->axis[ACROSS].label, csv_text(&csv, -1, across));
    for (const char **y = request->y_columns.item; *y; y++) {
        const int column[SIDES] = {across, csv_column(&csv, *y)};
        bool *taken = allocate(csv.rows, sizeof *taken);
        for (int64_t row = 0; row < csv.rows; row++) {
            if (taken[row])
                continue;
            if (panel->curve_count == most_series)
                fail("%s: has too many groups to draw", csv.name);
            add_series(request, &csv, column, group, row, taken, panel);
            char *name = NULL;
            extend_text(&name, request_names_inputs(request) ? label : NULL);
            extend_text(&name, group >= 0 ? csv_text(&csv, row, group) : NULL);
            extend_text(&name, request->y_columns.count > 1 ? *y : NULL);
            if (name)
                figure_add_legend(figure, name, panel->curves[panel->curve_count - 1].style);
            free(name);
        }
        free(taken);
    }
    free(label);
    csv_free(&csv);
}

void plot_columns(const Request *request, Figure *figure)
{
    if (request->y_columns.count == 0)
        fail_usage("name a column to draw with -y");
    Panel *panel = figure_add_panel(figure, GRAPH_WIDTH, GRAPH_HEIGHT);
    if (request->y_columns.count == 1)
        set_text(&panel->axis[UP].label, request->y_columns.item[0]);
    for (int input = 0; input < request->inputs.count; input++)
        add_csv(request, input, figure);
}
