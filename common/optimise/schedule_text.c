/* The controls of a state's injectors until its time, as text for another run. */
#include "optimise/rebalance.h"

#include "base/memory.h"
#include "eclipse/control_text.h"

#include <stdlib.h>
#include <string.h>

/* `well` is null for a case file's key. An UNBOUNDED value stands for the word alone. */
static void add_key(Table *table, const char *well, const char *key, double time, double value,
                    const char *word)
{
    char *when = time > 0 ? format_text("%s at %.17g s", key, time) : format_text("%s", key);
    char *what = value < UNBOUNDED ? format_text("%.17g %s", value, word) : format_text("%s", word);
    table_take_line(table, well ? format_text("--set=well %s.%s=%s", well, when, what)
                                : format_text("%s = %s", when, what));
    free(when);
    free(what);
}

/* The rate is enough for a well whose mode and pressure never change. */
static void add_keys(Table *table, const Model *model, const Control **controls, int w,
                     bool as_options)
{
    const char *well = as_options ? model->wells[w].name : NULL;
    Control now = model_control(model, w);
    bool varies = false;
    for (const Control *c = model->controls; c < model->controls + model->control_count; c++)
        varies |= c->well == w && (c->mode != now.mode || c->pressure != now.pressure);
    if (!as_options)
        table_take_line(table, format_text("[well %s]", model->wells[w].name));
    for (const Control *c; (c = *controls++);) {
        if (c->well != w)
            continue;
        bool open = c->mode != CONTROL_SHUT;
        double rate = control_has_rate(c) ? c->rate : UNBOUNDED;
        double pressure = c->mode != CONTROL_RATE ? c->pressure : UNBOUNDED;
        if (open)
            add_key(table, well, "rate", c->time, rate, rate < UNBOUNDED ? "m3/s" : "none");
        if (open && varies)
            add_key(table, well, "pressure", c->time, pressure,
                    pressure < UNBOUNDED ? "Pa" : "none");
        if (varies)
            add_key(table, well, "status", c->time, UNBOUNDED, open ? "open" : "shut");
    }
}

/* An injector that turns producer is shut, since the producers' controls are not printed. */
static void add_eclipse(Table *table, const Model *model, const Control **next,
                        const DeckUnits *units)
{
    table_take_line(table, format_text("-- %s units", units->name));
    Control *before = allocate(model->well_count, sizeof *before);
    for (int w = 0; w < model->well_count; w++)
        before[w].uptime = 1;
    for (double time = 0; model_is_before(model, time, model->time);) {
        Table rates = {.separator = ' '}, uptimes = rates;
        for (const Control *c; (c = *next) && !model_is_before(model, time, c->time); next++) {
            Control *was = &before[c->well];
            if (!c->injects && !was->injects)
                continue;
            Control stated = *c;
            stated.injects = true;
            stated.mode = c->injects ? c->mode : CONTROL_SHUT;
            control_record(&rates, model, &stated, units, (DeckTubing){0});
            if (c->uptime != was->uptime)
                table_take_line(
                    &uptimes, format_text("  '%s' %.12g /", model->wells[c->well].name, c->uptime));
            *was = *c;
        }
        keyword_of_records(table, "WCONINJE", rates);
        keyword_of_records(table, "WEFAC", uptimes);
        double later = model_next_report(model, time);
        table_take_line(table, format_text("TSTEP\n  %.12g /", (later - time) / units->time));
        time = later;
    }
    free(before);
}

Table schedule_table(const Input *input, const Model *model, const char *form)
{
    Table table = {.separator = ' '};
    const Control **controls = model_sorted_controls(model);
    char *name = input_text(input, NULL, "deck_units");
    if (strcmp(form, "eclipse") == 0) {
        const DeckUnits *units = deck_units_find(name ? name : "METRIC");
        if (!units)
            fail("%s: 'deck_units' is '%s', which is no system of units", input->name, name);
        add_eclipse(&table, model, controls, units);
    } else if (strcmp(form, "case") == 0 || strcmp(form, "set") == 0) {
        if (name)
            fail("%s: comes from a deck, which takes no keys; use --schedule eclipse", input->name);
        for (int w = 0; w < model->well_count; w++)
            if (model->wells[w].injects && !well_is_aquifer(&model->wells[w]))
                add_keys(&table, model, controls, w, strcmp(form, "set") == 0);
    } else {
        fail_usage("--schedule needs case, set or eclipse, not '%s'", form);
    }
    free(name);
    free(controls);
    return table;
}
