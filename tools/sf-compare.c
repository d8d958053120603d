/* sf-compare: two states or several runs in, their differences out. */
#include "base/message.h"
#include "base/scratch.h"
#include "base/tool.h"
#include "io/run_folder.h"
#include "summary/comparison.h"

#include <math.h>

static void note_if_unlike(const char *what, double a, double b, const char *unit)
{
    if (fabs(a - b) > 1e-6 * b)
        note("the %s differ: %.10g and %.10g %s", what, a, b, unit);
}

int main(int argc, char **argv)
{
    double tolerance = INFINITY;
    bool readable = false;
    static Words units;
    const Option options[] = {
        {"tolerance", 0, "L1", "fail if l1 is larger than this", .number = &tolerance},
        {"readable", 'r', NULL, "a table for people, with units and few digits", .flag = &readable},
        {"unit", 'u', "UNIT", "the same in this unit, such as bbl; repeatable", .list = &units},
        {0}};
    const Tool tool = {
        .name = "sf-compare",
        .inputs = "A B | RUN...",
        .summary =
            "Prints how state A differs from the "
            "reference B.\nOne grid may refine the other.\n"
            "Of runs, as folders or CSV summaries, it compares the production with the last one's.",
        .options = options,
        .least_inputs = 2,
        .most_inputs = -1};
    Arguments arguments = tool_start(&tool, argc, argv);
    const char *first = arguments.inputs.item[0], *second = arguments.inputs.item[1];
    if (tolerance < 0)
        fail_usage("--tolerance cannot be negative");
    bool of_runs = is_folder(first) || has_extension(first, ".csv");
    Table table = readable || units.count > 0 ? table_for_people(&units)
                                              : (Table){.separator = of_runs ? ',' : ' '};
    if (of_runs) {
        if (isfinite(tolerance))
            fail_usage("--tolerance is for states, not for runs");
        run_comparison_fill(&table, &arguments.inputs);
        table_publish(&table, arguments.output);
        return tool_finish();
    }
    if (arguments.inputs.count > 2)
        fail_usage("one state too many: '%s'", arguments.inputs.item[2]);
    if (is_standard_stream(first) && is_standard_stream(second))
        fail_usage("only one of the states can be standard input");

    StoredState a = stored_state_open(first, true), b = stored_state_open(second, true);
    Difference difference = difference_between(&a, &b);
    note_if_unlike("times", a.model.time, b.model.time, "s");
    note_if_unlike("pore volumes", a.pore_volume, b.pore_volume, "m3");
    if (isinf(difference.l1))
        note("%s: holds no water, so the relative differences are infinite", b.input->name);

    comparison_fill(&table, &a, &b, difference);
    table_publish(&table, arguments.output);

    if (difference.l1 > tolerance)
        fail("%s: l1 is %g from %s, past the tolerance of %g", a.input->name, difference.l1,
             b.input->name, tolerance);
    stored_state_close(&a);
    stored_state_close(&b);
    return tool_finish();
}
