#include "summary/comparison.h"

#include "base/memory.h"
#include "summary/stored_state.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* What a bare file cannot tell is NaN. */
typedef struct {
    const char *name;       /* for programs */
    const char *title, *si; /* for people */
    double value;
} ReportedQuantity;

enum { TOTALS = 7 };

static void find_totals(const StoredState *own, const StoredState *other,
                        ReportedQuantity totals[TOTALS])
{
    const double *volume = own->ledger.field_volume;
    const ReportedQuantity found[TOTALS] = {
        {"time", "Time", "s", own->model.time},
        {"water", "Water in place", "m3", own->water},
        {"water_injected", "Water injected", "m3", volume[WATER_INJECTED]},
        {"water_produced", "Water produced", "m3", volume[WATER_PRODUCED]},
        {"oil_produced", "Oil produced", "m3", volume[OIL_PRODUCED]},
        {"front_position", "Front position", "m", front_position(own, own->bare ? other : own)},
        {"detection_time", "Water detected", "s", own->ledger.detection_time}};
    memcpy(totals, found, sizeof found);
}

static void add_lines(Table *table, const ReportedQuantity *quantities, int count,
                      const char *suffix)
{
    for (const ReportedQuantity *quantity = quantities; quantity < quantities + count; quantity++) {
        if (isnan(quantity->value))
            continue;
        char *name = format_text("%s%s", quantity->name, suffix);
        table_word(table, name);
        table_number(table, quantity->value);
        table_end_row(table);
        free(name);
    }
}

static void add_row(Table *table, const ReportedQuantity *a, const ReportedQuantity *b)
{
    const double solver_noise = 1e-9;
    if (isnan(a->value) && isnan(b->value))
        return;
    double change = fabs(a->value - b->value) < solver_noise * b->value ? 0 : a->value - b->value;
    table_heading(table, a->title, a->si);
    table_quantity(table, a->value, a->si);
    table_quantity(table, b->value, a->si);
    table_quantity(table, change, a->si);
    table_quantity(table, b->value > 0 ? change / b->value : NAN, "share");
    table_end_row(table);
}

void comparison_fill(Table *table, const StoredState *a, const StoredState *b,
                     Difference difference)
{
    const ReportedQuantity gaps[] = {{"l1", "Saturation, l1", "1", difference.l1},
                                     {"l2", "Saturation, l2", "1", difference.l2},
                                     {"largest", "Saturation, largest", "1", difference.largest}};
    ReportedQuantity of_a[TOTALS], of_b[TOTALS];
    find_totals(a, b, of_a);
    find_totals(b, a, of_b);
    if (!table->units) {
        add_lines(table, gaps, COUNT_OF(gaps), "");
        add_lines(table, of_a, TOTALS, "_a");
        add_lines(table, of_b, TOTALS, "_b");
        return;
    }
    table_word(table, "Quantity");
    table_name(table, a->input->name);
    table_name(table, b->input->name);
    table_word(table, "Difference");
    table_heading(table, "Difference", "share");
    table_end_row(table);
    for (int t = 0; t < TOTALS; t++)
        add_row(table, &of_a[t], &of_b[t]);
    for (int g = 0; g < COUNT_OF(gaps); g++) {
        table_word(table, gaps[g].title);
        table_word(table, "");
        table_word(table, "");
        table_quantity(table, gaps[g].value, gaps[g].si);
        table_end_row(table);
    }
}
