/* sf-report: states in, the production table out. */
#include "base/message.h"
#include "base/tool.h"
#include "io/run_folder.h"
#include "summary/eclipse_summary.h"
#include "summary/efficiency.h"
#include "summary/events.h"
#include "summary/misfit.h"
#include "summary/past.h"
#include "summary/production.h"

#include <stdlib.h>
#include <string.h>

static const char *against;
static bool no_header, pairs, events, misfit, readable;
static Words units;

static const Option options[] = {
    {"against", 0, "STATE", "add each saturation's differences from this one", .text = &against},
    {"pairs", 0, NULL, "give what each injector has driven to each producer instead",
     .flag = &pairs},
    {"events", 0, NULL, "list the wells' closings, openings and changes of control instead",
     .flag = &events},
    {"misfit", 0, NULL, "rank the wells of a run by their misfit to the observations instead",
     .flag = &misfit},
    {"readable", 'r', NULL, "with --pairs or --misfit, a table for people", .flag = &readable},
    {"unit", 'u', "UNIT", "the same in this unit, such as bbl; repeatable", .list = &units},
    {"no-header", 0, NULL, "leave out the names of the columns", .flag = &no_header},
    {0}};

static const Tool tool = {.name = "sf-report",
                          .inputs = "[STATE | FOLDER]... | STEM.SMSPEC",
                          .summary =
                              "Writes the production table as CSV, with a row for each state,\n"
                              "or for each report step of an Eclipse summary.",
                          .options = options,
                          .most_inputs = -1};

/* A later state may have more wells and groups, if the schedule has grown. */
static void add_state(Table *table, const char *path, const StoredState *reference)
{
    StoredState state = stored_state_open(path, false);
    Table header = {.separator = table->separator, .units = table->units}, rows = header;
    if (pairs)
        efficiency_header(&header, &state.model);
    else
        production_row(&header, &rows, &state, reference);
    if (!past_fits(table, header.text))
        fail("%s: has other wells or boundaries than the states before it", state.input->name);
    past_append(table, header.text, rows.text ? rows.text : "", &state.model);
    if (pairs)
        efficiency_rows(table, &state);
    free(rows.text);
    free(header.text);
    stored_state_close(&state);
}

static void add_misfit(Table *table, const char *folder)
{
    Input *state = input_open_last(folder);
    Model model = model_read(state);
    CsvTable summary = csv_read(folder);
    misfit_fill(table, &summary, &model);
    csv_free(&summary);
    model_free(&model);
    input_close(state);
}

int main(int argc, char **argv)
{
    Arguments arguments = tool_start(&tool, argc, argv);
    if (pairs && against)
        fail_usage("--pairs and --against do not go together");

    readable = readable || units.count > 0;
    if (readable && !pairs && !misfit)
        fail_usage("--readable and --unit are for --pairs and --misfit");
    Table table = readable ? table_for_people(&units) : (Table){.separator = ','};
    if (misfit) {
        if (pairs || against || events || no_header || arguments.inputs.count != 1 ||
            !is_folder(arguments.input))
            fail_usage("--misfit takes the folder of one run, and no option but -r, -u and -o");
        add_misfit(&table, arguments.input);
        table_publish(&table, arguments.output);
        return tool_finish();
    }
    if (events) {
        if (pairs || against || arguments.inputs.count > 1)
            fail_usage("--events takes one state or folder, and neither --pairs nor --against");
        Input *state = input_open_last(arguments.input);
        Model model = model_read(state);
        if (!no_header)
            events_header(&table);
        events_rows(&table, state, &model, 0);
        model_free(&model);
        input_close(state);
        table_publish(&table, arguments.output);
        return tool_finish();
    }
    if (has_extension(arguments.input, ".SMSPEC")) {
        if (against || pairs || arguments.inputs.count > 1)
            fail_usage("an Eclipse summary must be the only input, and has no pairs");
        eclipse_summary_rows(&table, arguments.input, !no_header);
        table_publish(&table, arguments.output);
        return tool_finish();
    }
    StoredState reference = against ? stored_state_open(against, true) : (StoredState){0};
    Words states = states_at(tool_inputs(&arguments));
    for (int i = 0; i < states.count; i++)
        add_state(&table, states.item[i], against ? &reference : NULL);
    words_free(&states);
    if (no_header && table.text) {
        const char *rows = strchr(table.text, '\n') + 1;
        memmove(table.text, rows, strlen(rows) + 1);
    }
    table_publish(&table, arguments.output);

    if (against)
        stored_state_close(&reference);
    return tool_finish();
}
