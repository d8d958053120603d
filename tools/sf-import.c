/* An Eclipse deck in, the state at time 0 out. */
#include "base/stopwatch.h"
#include "base/tool.h"
#include "eclipse/import/reservoir.h"

int main(int argc, char **argv)
{
    static ImportOptions wanted;
    const Option options[] = {
        {"set", 0, "SECTION.KEY=VALUE",
         "set a key of [time], [method] or [prices], or include.NAME", .list = &wanted.settings},
        {"without-gas", 0, NULL, "take the grid, rock and wells of a deck with free gas",
         .flag = &wanted.without_gas},
        {"from", 0, "TIME", "start the schedule at the first report from this time on",
         .seconds = &wanted.from},
        {0}};
    const Tool tool = {.name = "sf-import",
                       .inputs = "DECK",
                       .summary = "Builds the state at time 0 from an Eclipse deck of oil and "
                                  "water.\nIt refuses, in one list, all that it cannot honour.",
                       .options = options,
                       .least_inputs = 1,
                       .most_inputs = 1,
                       .writes_netcdf = true};
    Arguments arguments = tool_start(&tool, argc, argv);

    Reservoir reservoir = import_read(arguments.input, &wanted);

    stopwatch_switch("output");
    Output *output = output_create(arguments.output, NULL, LEVEL_STATE);
    import_write(output, &reservoir);
    output_close(output);
    import_free(&reservoir);
    return tool_finish();
}
