/* Exports cell fields and streamlines for ParaView. */
#include "base/memory.h"
#include "base/scratch.h"
#include "io/run_folder.h"
#include "vtk/vtk_series.h"

#include <stdlib.h>
#include <strings.h>
#include <unistd.h>

static VtkChoice choice;
static double most_lines = 5000;
static const char *format;

static const Option options[] = {
    {"field", 'f', "NAME", "export only this cell field; repeatable", .list = &choice.fields},
    {"streamlines", 0, "N", "export at most N lines (5000)", .number = &most_lines},
    {"format", 0, "vtr|vtu|vtp", "the kind of file, if not told by the output's name",
     .text = &format},
    {0}};

static const Tool tool = {
    "sf-vtk", "[STATE | RUN_FOLDER]...",
    "Writes files for ParaView: the cells of a state to NAME.vtr (boxes) or NAME.vtu (any),\n"
    "its streamlines to NAME.vtp, or both for any number of states to\n"
    "the time series NAME.pvd.",
    options, .most_inputs = -1};

static VtkKind choose_kind(const char *output)
{
    for (VtkKind kind = 0; kind < VTK_CELLS; kind++)
        if (format ? kind != VTK_SERIES && strcasecmp(format, vtk_extension[kind] + 1) == 0
                   : has_extension(output, vtk_extension[kind]))
            return kind;
    if (format)
        fail_usage("--format needs vtr, vtu or vtp, not '%s'", format);
    if (!is_standard_stream(output))
        fail_usage("%s: the name should end in .vtr, .vtu, .vtp or .pvd", output);
    return VTK_CELLS;
}

int main(int argc, char **argv)
{
    Arguments arguments = tool_start(&tool, argc, argv);
    option_expect_count("streamlines", most_lines, 1);
    choice.most_lines = (int64_t)most_lines;
    const char *output = arguments.output ? arguments.output : "-";
    if (is_standard_stream(output) && isatty(STDOUT_FILENO))
        fail_usage("will not write VTK data to a terminal; use -o FILE or a pipe");
    bool names_series = !format && !is_standard_stream(output) && !has_extension(output, NULL);
    char *path = format_text("%s%s", output,
                             is_folder(output) ? "/series.pvd"
                             : names_series    ? ".pvd"
                                               : "");
    Words inputs = tool_inputs(&arguments);
    vtk_export(path, choose_kind(path), &inputs, &choice);
    free(path);
    return tool_finish();
}
