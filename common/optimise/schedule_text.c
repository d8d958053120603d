#include "optimise/schedule_text.h"

#include "base/memory.h"
#include "eclipse/deck_units.h"

#include <stdlib.h>
#include <string.h>

static void add_line(Table *table, char *line)
{
    table_word(table, line);
    table_end_row(table);
    free(line);
}

static bool is_injector_on_rate(const Model *model, const Control *control)
{
    return control->injects && control->rate < UNBOUNDED &&
           !well_is_aquifer(&model->wells[control->well]) &&
           (control->mode == CONTROL_RATE || control->mode == CONTROL_RATE_LIMITED);
}

static int by_time(const void *first, const void *second)
{
    const Control *a = first, *b = second;
    return a->time != b->time ? (a->time > b->time) - (a->time < b->time) : a->well - b->well;
}

static void add_keys(Table *table, const Model *model, const Control *controls, int w,
                     bool as_options)
{
    const char *name = model->wells[w].name;
    bool first = true;
    for (const Control *c = controls; c < controls + model->control_count; c++) {
        if (c->well != w || !is_injector_on_rate(model, c))
            continue;
        if (first && !as_options)
            add_line(table, format_text("[well %s]", name));
        first = false;
        char *key = c->time > 0 ? format_text("rate at %.17g s", c->time) : format_text("rate");
        add_line(table, as_options ? format_text("--set=well %s.%s=%.17g m3/s", name, key, c->rate)
                                   : format_text("%s = %.17g m3/s", key, c->rate));
        free(key);
    }
}

static void add_record(Table *table, const Model *model, const Control *control,
                       const DeckUnits *units)
{
    const char *name = model->wells[control->well].name;
    if (strpbrk(name, "'\n"))
        fail("%s: a deck cannot hold the name of well %s", model->name, name);
    double rate = control->rate / model->fluid.volume_factor[WATER] * units->time / units->volume;
    char *limit = control->mode == CONTROL_RATE_LIMITED
                      ? format_text(" 1* %.12g", control->pressure / units->pressure)
                      : format_text("%s", "");
    add_line(table, format_text("  '%s' WATER OPEN RATE %.12g%s /", name, rate, limit));
    free(limit);
}

static void add_eclipse(Table *table, const Model *model, const Control *controls,
                        const DeckUnits *units)
{
    add_line(table, format_text("-- %s units", units->name));
    const Control *next = controls, *end = controls + model->control_count;
    for (double time = 0; time < model->time && !model_same_time(model, time, model->time);) {
        int records = 0;
        for (; next < end && (next->time <= time || model_same_time(model, next->time, time));
             next++)
            if (is_injector_on_rate(model, next)) {
                if (records++ == 0)
                    add_line(table, format_text("WCONINJE"));
                add_record(table, model, next, units);
            }
        double later = model_next_report(model, time);
        add_line(table, format_text("%sTSTEP\n  %.12g /", records > 0 ? "/\n" : "",
                                    (later - time) / units->time));
        time = later;
    }
}

Table schedule_table(const Input *input, const Model *model, const char *form)
{
    Table table = {.separator = ' '};
    Control *controls = duplicate(model->controls, model->control_count, sizeof *controls);
    qsort(controls, (size_t)model->control_count, sizeof *controls, by_time);
    if (strcmp(form, "eclipse") == 0) {
        char *name = input_text(input, NULL, "deck_units");
        const DeckUnits *units = deck_units_find(name ? name : "METRIC");
        if (!units)
            fail("%s: 'deck_units' is '%s', which is no system of units", input->name, name);
        add_eclipse(&table, model, controls, units);
        free(name);
    } else if (strcmp(form, "case") == 0 || strcmp(form, "set") == 0) {
        for (int w = 0; w < model->well_count; w++)
            add_keys(&table, model, controls, w, strcmp(form, "set") == 0);
    } else {
        fail_usage("--schedule needs case, set or eclipse, not '%s'", form);
    }
    free(controls);
    return table;
}
