/* A case file in, the state at time 0 out. */
#include "base/stopwatch.h"
#include "base/tool.h"
#include "input/case/case.h"

int main(int argc, char **argv)
{
    static Words settings;
    const Option options[] = {{"set", 0, "SECTION.KEY=VALUE",
                               "override a key; an empty value removes it", .list = &settings},
                              {0}};
    const Tool tool = {.name = "sf-mesh",
                       .inputs = "[CASE]",
                       .summary =
                           "Builds the state at time 0 from a case file and its data files.\n"
                           "'man streamfront-case' lists the keys.",
                       .options = options,
                       .most_inputs = 1,
                       .writes_netcdf = true};
    Arguments arguments = tool_start(&tool, argc, argv);

    stopwatch_switch("input");
    Case setup = case_read(arguments.input, settings);

    stopwatch_switch("mesh");
    Output *output = output_create(arguments.output, NULL, LEVEL_STATE);
    mesh_write(output, &setup);
    output_close(output);
    case_free(&setup);
    return tool_finish();
}
