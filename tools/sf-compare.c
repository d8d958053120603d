/* sf-compare: two states in, their differences out. */
#include "analysis/comparison.h"
#include "base/message.h"
#include "base/scratch.h"
#include "base/tool.h"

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
    const Tool tool = {.name = "sf-compare",
                       .inputs = "A B",
                       .summary = "Prints how state A differs from the "
                                  "reference B.\nOne grid may refine the other.",
                       .options = options,
                       .least_inputs = 2,
                       .most_inputs = 2};
    Arguments arguments = tool_start(&tool, argc, argv);
    const char *first = arguments.inputs.item[0], *second = arguments.inputs.item[1];
    if (tolerance < 0)
        fail_usage("--tolerance cannot be negative");
    if (is_standard_stream(first) && is_standard_stream(second))
        fail_usage("only one of the states can be standard input");

    Snapshot a = snapshot_open(first, true), b = snapshot_open(second, true);
    Difference difference = difference_between(&a, &b);
    note_if_unlike("times", a.model.time, b.model.time, "s");
    note_if_unlike("pore volumes", a.pore_volume, b.pore_volume, "m3");
    if (isinf(difference.l1))
        note("%s: holds no water, so the relative differences are infinite", b.input->name);

    Table table =
        readable || units.count > 0 ? table_for_people(&units) : (Table){.separator = ' '};
    comparison_fill(&table, &a, &b, difference);
    table_publish(&table, arguments.output);

    if (difference.l1 > tolerance)
        fail("%s: l1 is %g from %s, past the tolerance of %g", a.input->name, difference.l1,
             b.input->name, tolerance);
    snapshot_close(&a);
    snapshot_close(&b);
    return tool_finish();
}
