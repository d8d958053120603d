/* sf-report: states in, the production table out. */
#include "analysis/eclipse_summary.h"
#include "analysis/production.h"
#include "base/message.h"
#include "base/tool.h"
#include "results/run_folder.h"

#include <stdlib.h>
#include <string.h>

int main(int argc, char **argv)
{
    const char *against = NULL;
    bool no_header = false;
    const Option options[] = {
        {"against", 0, "STATE", "add each saturation's differences from this one",
         .text = &against},
        {"no-header", 0, NULL, "leave out the names of the columns", .flag = &no_header},
        {0}};
    const Tool tool = {.name = "sf-report",
                       .inputs = "[STATE]... | STEM.SMSPEC",
                       .summary = "Writes the production table as CSV, with a row for each state,\n"
                                  "or for each report step of an Eclipse summary.",
                       .options = options,
                       .most_inputs = -1};
    Arguments arguments = tool_start(&tool, argc, argv);

    Table table = {.separator = ','};
    if (has_extension(arguments.input, ".SMSPEC")) {
        if (against || arguments.inputs.count > 1)
            fail_usage("an Eclipse summary must be the only input");
        eclipse_summary_rows(&table, arguments.input, !no_header);
        table_publish(&table, arguments.output);
        return tool_finish();
    }
    Snapshot reference = against ? snapshot_open(against, true) : (Snapshot){0};
    char *columns = NULL;
    for (int i = 0; i == 0 || i < arguments.inputs.count; i++) {
        Snapshot state = snapshot_open(i == 0 ? arguments.input : arguments.inputs.item[i], false);
        Table header = {.separator = ','}, row = {.separator = ','};
        production_row(&header, &row, &state, against ? &reference : NULL);
        if (columns && strcmp(columns, header.text) != 0)
            fail("%s: has other wells or boundaries than the states before it", state.input->name);
        if (!columns && !no_header)
            table_word(&table, header.text);
        table_word(&table, row.text);
        free(row.text);
        free(columns);
        columns = header.text;
        snapshot_close(&state);
    }
    table_publish(&table, arguments.output);

    free(columns);
    if (against)
        snapshot_close(&reference);
    return tool_finish();
}
