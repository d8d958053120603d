/* sf-compare: two states in, their differences out. */
#include "analysis/difference.h"
#include "analysis/front_position.h"
#include "analysis/table.h"
#include "base/memory.h"
#include "base/scratch.h"
#include "base/tool.h"

#include <math.h>
#include <stdlib.h>

/* What a bare file cannot tell is NaN, and has no line. */
static void add_line(Table *table, const char *name, const char *suffix, double value)
{
    if (isnan(value))
        return;
    char *title = format_text("%s%s", name, suffix);
    table_word(table, title);
    table_number(table, value);
    table_end_row(table);
    free(title);
}

static void describe(Table *table, const char *suffix, const Snapshot *own, const Snapshot *other)
{
    const Ledger *ledger = &own->ledger;
    add_line(table, "time", suffix, own->model.time);
    add_line(table, "water", suffix, own->water);
    add_line(table, "water_injected", suffix, ledger->field_volume[WATER_INJECTED]);
    add_line(table, "water_produced", suffix, ledger->field_volume[WATER_PRODUCED]);
    add_line(table, "oil_produced", suffix, ledger->field_volume[OIL_PRODUCED]);
    add_line(table, "front_position", suffix, front_position(own, own->bare ? other : own));
    add_line(table, "detection_time", suffix, ledger->detection_time);
}

static void note_if_unlike(const char *what, double a, double b, const char *unit)
{
    if (fabs(a - b) > 1e-6 * b)
        note("the %s differ: %.10g and %.10g %s", what, a, b, unit);
}

int main(int argc, char **argv)
{
    double tolerance = INFINITY;
    const Option options[] = {
        {"tolerance", 0, "L1", "fail if l1 is larger than this", .number = &tolerance}, {0}};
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

    Table table = {.separator = ' '};
    add_line(&table, "l1", "", difference.l1);
    add_line(&table, "l2", "", difference.l2);
    add_line(&table, "largest", "", difference.largest);
    describe(&table, "_a", &a, &b);
    describe(&table, "_b", &b, &a);
    table_publish(&table, arguments.output);

    if (difference.l1 > tolerance)
        fail("%s: l1 is %g from %s, past the tolerance of %g", a.input->name, difference.l1,
             b.input->name, tolerance);
    snapshot_close(&a);
    snapshot_close(&b);
    return tool_finish();
}
