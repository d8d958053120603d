#include "plot/request.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/scratch.h"
#include "io/run_folder.h"
#include "notation/calendar.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

bool request_asks_for_columns(const Request *request)
{
    return request->x_column || request->y_columns.count;
}

static int kinds_of_owner(const Request *request)
{
    return (request->each_well || request->wells.count) +
           (request->each_region || request->regions.count) +
           (request->each_group || (request->groups.count && !request_asks_for_columns(request)));
}

static bool asks_for_production(const Request *request)
{
    return request->production || kinds_of_owner(request) || request->quantities.count ||
           request->differences;
}

static bool asks_for_lines(const Request *request)
{
    return !isnan(request->streamlines) || request->colour_by || request->pairs;
}

static bool asks_for_field(const Request *request)
{
    return request->field || request->contours || request->profile || request->slices.count ||
           asks_for_lines(request);
}

Colouring request_colouring(const Request *request)
{
    static const char *const words[] = {"injector", "producer", "time", "none"};
    for (int colouring = 0; colouring < COUNT_OF(words); colouring++)
        if (strcmp(request->colour_by, words[colouring]) == 0)
            return (Colouring)colouring;
    fail_usage("--colour-by needs injector, producer, time or none, not '%s'", request->colour_by);
}

void request_check(const Request *request)
{
    bool lines = asks_for_lines(request);
    if (request_asks_for_columns(request) + asks_for_production(request) + asks_for_field(request) +
                request->flow_capacity + request->allocation + request->efficiency >
            1 ||
        kinds_of_owner(request) > 1 ||
        (request->profile && (request->contours || request->slices.count || lines)) ||
        (request->contours && lines))
        fail_usage("these options ask for more than one kind of figure");
    if (request->colour_by)
        request_colouring(request);
    if (request->differences && request->inputs.count < 2)
        fail_usage("--differences needs two summaries or more, of which the last is the reference");
    if (request->log && request->linear)
        fail_usage("--log and --linear contradict each other");
    if (request->labels.count > request->inputs.count)
        fail_usage("there are more labels than inputs");
    option_expect_count("streamlines", request->streamlines, 0);
    option_expect_count("columns", request->columns, 1);
    if (request->exaggeration < 1e-9 || request->exaggeration > 1e9)
        fail_usage("--exaggerate needs a positive factor");
}

bool request_reads_tables(const Request *request)
{
    if (asks_for_field(request) || request->flow_capacity || request->allocation ||
        request->efficiency)
        return false;
    return request_asks_for_columns(request) || asks_for_production(request) ||
           has_extension(request->inputs.item[0], ".csv") ||
           has_extension(request->inputs.item[0], ".SMSPEC") || is_folder(request->inputs.item[0]);
}

int request_numbers(const char *option, const char *text, double *numbers, int most)
{
    const char *next = text;
    for (int count = 0; count < most;) {
        char *end;
        numbers[count] = strtod(next, &end);
        if (end == next || !axis_accepts(&(Axis){0}, numbers[count++]) || (*end && *end != ','))
            break;
        if (!*end)
            return count;
        next = end + 1;
    }
    fail_usage("--%s needs up to %d numbers between commas, not '%s'", option, most, text);
}

/* Whether all inputs have the same first, or last, `length` bytes as this path. */
static bool all_share(const Words *inputs, const char *path, size_t length, bool at_end)
{
    for (int i = 0; i < inputs->count; i++) {
        const char *other = inputs->item[i];
        if (strlen(other) <= length ||
            memcmp(at_end ? other + strlen(other) - length : other,
                   at_end ? path + strlen(path) - length : path, length) != 0)
            return false;
    }
    return true;
}

char *request_label(const Request *request, int input)
{
    const char *path = request->inputs.item[input];
    if (input < request->labels.count)
        return format_text("%s", request->labels.item[input]);
    if (is_standard_stream(path))
        return format_text("standard input");
    size_t length = strlen(path), start = 0, end = length;
    for (size_t i = 0; i < length; i++)
        if (path[i] == '/' && all_share(&request->inputs, path, i + 1, false))
            start = i + 1;
    if (has_extension(path, ".nc") || has_extension(path, ".csv") || has_extension(path, ".SMSPEC"))
        end = (size_t)(strrchr(path, '.') - path);
    for (size_t i = length - 1; i > start; i--)
        if (path[i] == '/' && (i == length - 1 || !strcmp(path + i, "/summary.csv") ||
                               all_share(&request->inputs, path, length - i, true)))
            end = i;
    return format_text("%.*s", (int)(end - start), path + start);
}

void request_range(const char *option, const char *text, Axis *axis)
{
    double range[2];
    if (!text)
        return;
    const char *rest = axis->is_dated ? date_parse(text, &range[0]) : NULL;
    if (rest && (*rest != ',' || !(rest = date_parse(rest + 1, &range[1])) || *rest))
        fail_usage("--%s needs two dates, as in 2020-01-01,2021-07-01, not '%s'", option, text);
    if ((!rest && request_numbers(option, text, range, 2) != 2) ||
        range[1] - range[0] <= 1e-10 * fabs(range[1]) + 1e-150)
        fail_usage("--%s needs LOW,HIGH with LOW below HIGH, not '%s'", option, text);
    if (!axis_accepts(axis, range[0]))
        fail_usage("--%s must be positive on a logarithmic scale", option);
    axis->low = range[0];
    axis->high = range[1];
}

static void finish_panel(const Request *request, Panel *panel)
{
    const double smallest_size = 40, largest_size = 4000;
    for (int side = 0; side < SIDES; side++) {
        Axis *axis = &panel->axis[side];
        if (request->axis_log[side] && !axis->log) {
            if (panel->is_map || axis->names.count > 0)
                fail_usage("this figure cannot have logarithmic axes; --log is for its colours");
            axis->log = true;
            axis->low = axis->high = NAN;
        }
        set_text(&axis->label, request->axis_label[side]);
        request_range(side == UP ? "y-range" : "x-range", request->axis_range[side], axis);
    }
    if (request->size && (request_numbers("size", request->size, panel->size, SIDES) != SIDES ||
                          lesser(panel->size[ACROSS], panel->size[UP]) < smallest_size ||
                          greater(panel->size[ACROSS], panel->size[UP]) > largest_size))
        fail_usage("--size needs WIDTH,HEIGHT, each from %g to %g", smallest_size, largest_size);
    for (int side = 0; side < SIDES; side++)
        panel->size[side] = round(panel->size[side]);
    panel_fit(panel);
}

void request_finish(const Request *request, Figure *figure)
{
    int count = (int)figure->panel_count;
    for (int p = 0; p < count; p++)
        finish_panel(request, &figure->panels[p]);
    set_text(count == 1 ? &figure->panels[0].title : &figure->title, request->title);
    ColourScale *first = figure->scale.kind == SCALE_RAMP ? &figure->scale : &figure->line_scale;
    set_text(&first->axis.label, request->colour_label);
    if (!isnan(request->columns))
        figure->columns = (int)request->columns;
    if (figure->columns == 0)
        figure->columns = count <= 3 ? count : (int)ceil(sqrt(count));
}
