/* sf-gradient: a run in, the sensitivities of one of its results out. */
#include "adjoint/sensitivities.h"
#include "base/message.h"
#include "base/team.h"
#include "io/run_folder.h"
#include "solvers/petsc.h"

#include <math.h>

static const char *result, *controls, *faults;
static double time_of_result = NAN;

static const Option options[] = {
    {"of", 0, "RESULT", "misfit, or a column of the summary such as well_P1_water_cut",
     .text = &result},
    {"at", 0, "TIME", "the report in which that column is read (the last)",
     .seconds = &time_of_result},
    {"controls", 0, "FILE", "write those to each well's control as CSV", .text = &controls},
    {"faults", 0, "FILE", "write those to each fault's multiplier as CSV", .text = &faults},
    {0}};

static const Tool tool = {.name = "sf-gradient",
                          .inputs = "RUN",
                          .summary = "Finds how a result of a run depends on each cell's rock, on "
                                     "the faults and on\nthe wells' controls.",
                          .options = options,
                          .least_inputs = 1,
                          .most_inputs = 1,
                          .parallel = true,
                          .solver_options = true};

static double make_probe(Probe *probe, const char *run)
{
    CsvTable summary = csv_read(run);
    Input *last = input_open_last(run);
    Model model = model_read(last);
    if (!result)
        result = model.prices.given            ? "net_present_value"
                 : model.observation_count > 0 ? "misfit"
                                               : "oil_produced_m3";
    double value = probe_of_result(probe, &summary, &model, result, time_of_result);
    model_free(&model);
    input_close(last);
    csv_free(&summary);
    return value;
}

static void write_table(const char *path, void (*fill)(Table *, const Sensitivities *),
                        const Sensitivities *found)
{
    Table table = {.separator = ','};
    if (!path || team_rank() > 0)
        return;
    fill(&table, found);
    table_publish(&table, path);
}

int main(int argc, char **argv)
{
    Arguments arguments = tool_start(&tool, argc, argv);
    bool writes_state = arguments.output || !(controls || faults);
    if (writes_state && !arguments.output)
        tool_refuse_terminal();
    if (!is_folder(arguments.input))
        fail("%s: is not the folder of a run", arguments.input);
    Probe probe = {0};
    double value = make_probe(&probe, arguments.input);
    Words states = states_at(arguments.inputs);
    solver_start(&arguments);
    Sensitivities found = sensitivities_find(states, &probe, 1);
    solver_stop(true);
    write_table(controls, sensitivities_of_controls, &found);
    write_table(faults, sensitivities_of_faults, &found);
    if (writes_state) {
        Output *output = output_create(arguments.output, found.state->input, LEVEL_PRESSURE);
        output_text(output, "result", result);
        output_scalar(output, "result_value", isnan(value) ? 0 : value);
        sensitivities_write(output, &found);
        output_close(output);
    }
    sensitivities_free(&found);
    words_free(&states);
    free(probe.terms);
    return tool_finish();
}
