/* sf-diagnose: streamlines in; times of flight, regions, allocation and heterogeneity out. */
#include "base/memory.h"
#include "base/scratch.h"
#include "base/tool.h"
#include "diagnostics/diagnosis.h"

int main(int argc, char **argv)
{
    struct {
        void (*make)(Table *table, const Diagnosis *diagnosis);
        const char *path;
    } tables[] = {{.make = diagnosis_pairs},    {.make = diagnosis_volumes},
                  {.make = diagnosis_curve},    {.make = diagnosis_summary},
                  {.make = diagnosis_forecast}, {.make = diagnosis_efficiency}};
    bool readable = false;
    static Words units;
    const Option options[] = {
        {"pairs", 0, "CSV", "the flow from each injector to each producer",
         .text = &tables[0].path},
        {"volumes", 0, "CSV", "the swept and drained volumes", .text = &tables[1].path},
        {"curve", 0, "CSV", "the flow-capacity curve and the sweep", .text = &tables[2].path},
        {"summary", 0, "CSV", "the Lorenz coefficient and the totals", .text = &tables[3].path},
        {"forecast", 0, "CSV", "the recovery by the end time", .text = &tables[4].path},
        {"efficiency", 0, "CSV", "the oil that each injector drives in another simulator's run",
         .text = &tables[5].path},
        {"readable", 'r', NULL, "tables for people; alone, it prints the pairs", .flag = &readable},
        {"unit", 'u', "UNIT", "the same in this unit, such as bbl; repeatable", .list = &units},
        {0}};
    const Tool tool = {
        .name = "sf-diagnose",
        .inputs = "[LINES]",
        .summary = "Adds times of flight, swept and drained regions, well-pair allocation and the\n"
                   "flow-capacity curve to streamlines. If a table is asked for ('-' prints it),\n"
                   "netCDF is written only with -o.",
        .options = options,
        .most_inputs = 1};
    Arguments arguments = tool_start(&tool, argc, argv);
    int wanted = 0, printed = arguments.output && is_standard_stream(arguments.output);
    for (int t = 0; t < COUNT_OF(tables); t++) {
        wanted += tables[t].path != NULL;
        printed += tables[t].path && is_standard_stream(tables[t].path);
    }
    readable = readable || units.count > 0;
    if (readable && wanted == 0) {
        tables[0].path = "-";
        wanted++;
        printed++;
    }
    bool writes_netcdf = arguments.output || wanted == 0;
    if (writes_netcdf)
        tool_refuse_terminal();
    if (printed > 1)
        fail_usage("only one of the results can go to standard output");

    Input *input = input_open(arguments.input);
    Model model = model_read(input);
    Diagnosis diagnosis = diagnosis_of(input, &model);

    Output *output = writes_netcdf ? output_create(arguments.output, input, LEVEL_LINES) : NULL;
    if (output)
        diagnosis_write(output, &diagnosis);
    for (int t = 0; t < COUNT_OF(tables); t++)
        if (tables[t].path) {
            Table table = readable ? table_for_people(&units) : (Table){.separator = ','};
            tables[t].make(&table, &diagnosis);
            table_publish(&table, tables[t].path);
        }
    if (output)
        output_close(output);

    diagnosis_free(&diagnosis);
    model_free(&model);
    input_close(input);
    return tool_finish();
}
