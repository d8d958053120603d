#include "eclipse/control_text.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    const char *mode;
    double rate;
} Target;

static void add_item(Table *records, double value, double unit)
{
    char *item = value < UNBOUNDED ? format_text("%.12g", value / unit) : format_text("1*");
    table_word(records, item);
    free(item);
}

/* The mode is the first that has a rate. A deck's rates are those of a running well, and ours are
 * means. */
static void add_rates(Table *records, const Model *model, const Control *c, const DeckUnits *units)
{
    const double *limit = c->limit;
    double water = c->rate < UNBOUNDED ? c->rate / model->fluid.volume_factor[WATER] : UNBOUNDED;
    const Target of_injector[] = {
        {"RATE", lesser(water, lesser(limit[WATER], limit[LIMIT_LIQUID]))},
        {"RESV", limit[LIMIT_RESERVOIR]},
        {0}};
    const Target of_producer[] = {
        {"ORAT", limit[OIL]},          {"WRAT", limit[WATER]},           {"GRAT", limit[LIMIT_GAS]},
        {"LRAT", limit[LIMIT_LIQUID]}, {"RESV", limit[LIMIT_RESERVOIR]}, {0}};
    const Target *targets = c->injects ? of_injector : of_producer, *named = NULL;
    for (const Target *t = targets; t->mode && control_has_rate(c); t++)
        named = !named && t->rate < UNBOUNDED ? t : named;
    table_word(records, named ? named->mode : "BHP");
    for (const Target *t = targets; t->mode; t++) {
        double volume =
            strcmp(t->mode, "GRAT") == 0 ? deck_units_gas(units)->volume : units->volume;
        add_item(records, named ? t->rate : UNBOUNDED, c->uptime * volume / units->time);
    }
}

void control_record(Table *records, const Model *model, const Control *control,
                    const DeckUnits *units, DeckTubing tubing)
{
    const char *name = model->wells[control->well].name;
    if (strpbrk(name, "'\n"))
        fail("%s: a deck cannot hold the name of well %s", model->name, name);
    bool shut = control->mode == CONTROL_SHUT;
    char *start = format_text("  '%s'%s %s", name, control->injects ? " WATER" : "",
                              shut                                                  ? "SHUT BHP"
                              : control->mode == CONTROL_RATE && control->rate == 0 ? "STOP"
                                                                                    : "OPEN");
    table_word(records, start);
    free(start);
    if (!shut) {
        add_rates(records, model, control, units);
        add_item(records, control->mode != CONTROL_RATE ? control->pressure : UNBOUNDED,
                 units->pressure);
    }
    if (!shut && tubing.table > 0) {
        add_item(records, control->thp > 0 ? control->thp : UNBOUNDED, units->pressure);
        add_item(records, tubing.table, 1);
        if (!control->injects)
            add_item(records, tubing.lift, 1);
    }
    table_word(records, "/");
    table_end_row(records);
}

void keyword_of_records(Table *table, const char *keyword, Table records)
{
    if (records.text)
        table_take_line(table, format_text("%s\n%s/", keyword, records.text));
    free(records.text);
}
