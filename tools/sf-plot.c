/* Draws states, streamlines, diagnostics and tables as PNG or SVG figures. */
#include "base/message.h"
#include "base/scratch.h"
#include "io/run_folder.h"
#include "plot/drawing/figure.h"
#include "plot/plots.h"

#include <math.h>
#include <strings.h>
#include <unistd.h>

static Request request = {.streamlines = NAN, .exaggeration = NAN, .columns = NAN};
static const char *format_name;

static const Option options[] = {
    {"field", 'f', "NAME", "the cell field to draw (saturation)", .text = &request.field},
    {"slice", 's', "WHERE", "a slice, such as z=3, y=120m or x; repeatable",
     .list = &request.slices},
    {"streamlines", 0, "N", "draw N streamlines over the map", .number = &request.streamlines},
    {"colour-by", 0, "WHAT", "of the lines: injector, producer, time or none",
     .text = &request.colour_by},
    {"contours", 0, "LEVELS", "level lines of all inputs, such as 1e-5,0.5",
     .text = &request.contours},
    {"profile", 0, "LINE", "along x, y, z, diagonal or as in 0,100:100,0",
     .text = &request.profile},
    {"capacity", 0, NULL, "the flow-capacity curve of a diagnosis", .flag = &request.flow_capacity},
    {"allocation", 0, NULL, "the flow between the wells of a diagnosis",
     .flag = &request.allocation},
    {"pairs", 0, NULL, "arrows from the injectors to the producers, on the map",
     .flag = &request.pairs},
    {"efficiency", 0, NULL, "the oil that each injector drives, against its water",
     .flag = &request.efficiency},
    {"production", 0, NULL, "the inputs are summaries, whatever their names",
     .flag = &request.production},
    {"quantity", 'q', "NAME", "a history, such as oil_rate; repeatable",
     .list = &request.quantities},
    {"well", 'w', "NAME", "the history of this well; repeatable", .list = &request.wells},
    {"wells", 0, NULL, "the histories of all wells and boundaries", .flag = &request.each_well},
    {"group", 0, "NAME", "the history of this group; with -y, a curve for each text in a column",
     .list = &request.groups},
    {"groups", 0, NULL, "the histories of all groups of wells", .flag = &request.each_group},
    {"region", 0, "N", "the history of this region; repeatable", .list = &request.regions},
    {"regions", 0, NULL, "the histories of all regions", .flag = &request.each_region},
    {"differences", 0, NULL, "also how the histories differ from the last input's",
     .flag = &request.differences},
    {"x-column", 'x', "NAME", "the CSV column to draw across (the first)",
     .text = &request.x_column},
    {"y-column", 'y', "NAME", "a CSV column to draw upward; repeatable",
     .list = &request.y_columns},
    {"title", 't', "TEXT", "the title", .text = &request.title},
    {"label", 'l', "TEXT", "the name of the next input; repeatable", .list = &request.labels},
    {"x-label", 0, "TEXT", "the label of the horizontal axis", .text = &request.axis_label[ACROSS]},
    {"y-label", 0, "TEXT", "the label of the vertical axis", .text = &request.axis_label[UP]},
    {"colour-label", 0, "TEXT", "the label of the colour bar", .text = &request.colour_label},
    {"x-range", 0, "LOW,HIGH", "the range of the horizontal axis",
     .text = &request.axis_range[ACROSS]},
    {"y-range", 0, "LOW,HIGH", "the range of the vertical axis", .text = &request.axis_range[UP]},
    {"range", 0, "LOW,HIGH", "the range of the field", .text = &request.colour_range},
    {"x-log", 0, NULL, "a logarithmic horizontal axis", .flag = &request.axis_log[ACROSS]},
    {"y-log", 0, NULL, "a logarithmic vertical axis", .flag = &request.axis_log[UP]},
    {"log", 0, NULL, "a logarithmic scale for the field", .flag = &request.log},
    {"linear", 0, NULL, "a linear scale for the field", .flag = &request.linear},
    {"unit", 'u', "UNIT", "show this unit, such as s or psi; repeatable", .list = &request.units},
    {"exaggerate", 0, "FACTOR", "stretch a map's vertical axis", .number = &request.exaggeration},
    {"size", 0, "WIDTH,HEIGHT", "of each panel, in points", .text = &request.size},
    {"columns", 0, "N", "the number of panels in a row", .number = &request.columns},
    {"format", 0, "png|svg", "the format, if not told by the output's name", .text = &format_name},
    {0}};

static const Tool tool = {
    "sf-plot", "[STATE | RUN_FOLDER | CSV | SMSPEC]...",
    "Draws maps, slices, contours, profiles and streamlines of states, the production of runs,\n"
    "the findings of sf-diagnose, and columns of CSV files.",
    options, .most_inputs = -1};

static Format choose_format(const char *output)
{
    if (format_name && strcasecmp(format_name, "png") != 0 && strcasecmp(format_name, "svg") != 0)
        fail_usage("--format needs png or svg, not '%s'", format_name);
    if (format_name ? strcasecmp(format_name, "svg") == 0 : has_extension(output, ".svg"))
        return FORMAT_SVG;
    if (is_standard_stream(output) && isatty(STDOUT_FILENO))
        fail_usage("will not write a picture to a terminal; use -o FILE or a pipe");
    if (!format_name && has_extension(output, NULL) && !has_extension(output, ".png"))
        fail_usage("%s: the name should end in .png or .svg; or give --format", output);
    return FORMAT_PNG;
}

int main(int argc, char **argv)
{
    Arguments arguments = tool_start(&tool, argc, argv);
    request.inputs = tool_inputs(&arguments);
    Format format = choose_format(arguments.output);
    Figure figure = plot(&request);
    page_save(&figure, arguments.output, format);
    figure_free(&figure);
    return tool_finish();
}
