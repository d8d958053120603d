/* An Eclipse deck in; the state at time 0 out, or the flow at reports of another simulator. */
#include "base/stopwatch.h"
#include "base/tool.h"
#include "eclipse/foreign/foreign.h"
#include "eclipse/import/reservoir.h"

static void import_start(const Arguments *arguments, const ImportOptions *wanted, bool schedule)
{
    Reservoir reservoir = import_read(arguments->input, wanted);

    stopwatch_switch("output");
    if (schedule) {
        Table text = import_schedule_text(&reservoir);
        table_publish(&text, arguments->output);
    } else {
        Output *output = output_create(arguments->output, NULL, LEVEL_STATE);
        import_write(output, &reservoir);
        output_close(output);
    }
    import_free(&reservoir);
}

int main(int argc, char **argv)
{
    static ImportOptions wanted;
    static Words times;
    const char *results = NULL;
    bool listing = false, schedule = false;
    const Option options[] = {
        {"set", 0, "SECTION.KEY=VALUE", "set a key such as time.end, prices.oil or include.NAME",
         .list = &wanted.settings},
        {"without-gas", 0, NULL, "take the grid, rock and wells of a deck with free gas",
         .flag = &wanted.without_gas},
        {"from", 0, "TIME", "start the schedule at the first report from this time on",
         .seconds = &wanted.from},
        {"schedule", 0, NULL, "only print the schedule, with the chokes of --set chokes.file",
         .flag = &schedule},
        {"results", 0, "STEM", "take the flow from another simulator's results", .text = &results},
        {"at", 0, "TIME", "the time or the date of their report; repeatable", .list = &times},
        {"list", 0, NULL, "list their reports instead", .flag = &listing},
        {0}};
    const Tool tool = {
        .name = "sf-import",
        .inputs = "DECK",
        .summary = "Builds the state at time 0 from an Eclipse deck of oil and "
                   "water.\nIt refuses, in one list, all that it cannot honour.\n"
                   "With --results, it gives the flow of another simulator's run, of any fluids.",
        .options = options,
        .least_inputs = 1,
        .most_inputs = 1};
    Arguments arguments = tool_start(&tool, argc, argv);
    if (results ? wanted.from > 0 || schedule || listing == (times.count > 0)
                : listing || times.count > 0)
        fail_usage("--results goes with either --at or --list, and not with --from or --schedule");
    if (!listing && !schedule)
        tool_refuse_terminal();

    if (listing)
        foreign_list(results, arguments.output);
    else if (results)
        foreign_import(arguments.input, results, times, wanted.settings, arguments.output);
    else
        import_start(&arguments, &wanted, schedule);
    return tool_finish();
}
