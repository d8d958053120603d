/* The controls of a state's injectors until its time, as text for another run. */
#include "optimise/rebalance.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "eclipse/deck_units.h"

#include <stdlib.h>
#include <string.h>

static void add_line(Table *table, char *line)
{
    table_word(table, line);
    table_end_row(table);
    free(line);
}

/* By time and well, and then in the order of the file, where the last one holds. */
static int by_time(const void *first, const void *second)
{
    const Control *a = *(const Control *const *)first, *b = *(const Control *const *)second;
    return a->time != b->time   ? (a->time > b->time) - (a->time < b->time)
           : a->well != b->well ? a->well - b->well
                                : (a > b) - (a < b);
}

/* The controls that take effect, in that order, as a new array that ends in null. */
static const Control **sort_controls(const Model *model)
{
    const Control **sorted = allocate(model->control_count + 1, sizeof(Control *));
    for (int i = 0; i < model->control_count; i++)
        sorted[i] = &model->controls[i];
    qsort(sorted, (size_t)model->control_count, sizeof(Control *), by_time);
    int count = 0;
    for (const Control **c = sorted; *c; c++)
        if (!well_is_aquifer(&model->wells[(*c)->well]) &&
            !(c[1] && c[1]->well == (*c)->well && c[1]->time == (*c)->time))
            sorted[count++] = *c;
    sorted[count] = NULL;
    return sorted;
}

/* `well` is null for a case file's key. An UNBOUNDED value stands for the word alone. */
static void add_key(Table *table, const char *well, const char *key, double time, double value,
                    const char *word)
{
    char *when = time > 0 ? format_text("%s at %.17g s", key, time) : format_text("%s", key);
    char *what = value < UNBOUNDED ? format_text("%.17g %s", value, word) : format_text("%s", word);
    add_line(table, well ? format_text("--set=well %s.%s=%s", well, when, what)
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
        add_line(table, format_text("[well %s]", model->wells[w].name));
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

static void add_item(Table *table, double value, double unit)
{
    char *item = value < UNBOUNDED ? format_text("%.12g", value / unit) : format_text("1*");
    table_word(table, item);
    free(item);
}

/* A deck's rates are those of a running well, and ours are means. */
static void add_record(Table *table, const Model *model, const Control *c, const DeckUnits *units)
{
    const char *name = model->wells[c->well].name;
    if (strpbrk(name, "'\n"))
        fail("%s: a deck cannot hold the name of well %s", model->name, name);
    double unit = c->uptime * units->volume / units->time;
    double rate = c->rate < UNBOUNDED ? c->rate / model->fluid.volume_factor[WATER] : UNBOUNDED;
    rate = lesser(rate, lesser(c->limit[WATER], c->limit[LIMIT_LIQUID]));
    bool shut = !c->injects || c->mode == CONTROL_SHUT, rated = control_has_rate(c);
    char *start = format_text("  '%s' WATER %s %s", name,
                              shut                                   ? "SHUT"
                              : c->mode == CONTROL_RATE && rate == 0 ? "STOP"
                                                                     : "OPEN",
                              shut || !rated     ? "BHP"
                              : rate < UNBOUNDED ? "RATE"
                                                 : "RESV");
    table_word(table, start);
    if (!shut) {
        add_item(table, rated ? rate : UNBOUNDED, unit);
        add_item(table, rated ? c->limit[LIMIT_RESERVOIR] : UNBOUNDED, unit);
        add_item(table, c->mode != CONTROL_RATE ? c->pressure : UNBOUNDED, units->pressure);
    }
    add_line(table, format_text("/"));
    free(start);
}

static void add_keyword(Table *table, const char *keyword, char *records)
{
    if (records)
        add_line(table, format_text("%s\n%s/", keyword, records));
    free(records);
}

/* An injector that turns producer is shut, since the producers' controls are not printed. */
static void add_eclipse(Table *table, const Model *model, const Control **next,
                        const DeckUnits *units)
{
    add_line(table, format_text("-- %s units", units->name));
    Control *before = allocate(model->well_count, sizeof *before);
    for (int w = 0; w < model->well_count; w++)
        before[w].uptime = 1;
    for (double time = 0; model_is_before(model, time, model->time);) {
        Table rates = {.separator = ' '}, uptimes = rates;
        for (const Control *c; (c = *next) && !model_is_before(model, time, c->time); next++) {
            Control *was = &before[c->well];
            if (!c->injects && !was->injects)
                continue;
            add_record(&rates, model, c, units);
            if (c->uptime != was->uptime)
                add_line(&uptimes,
                         format_text("  '%s' %.12g /", model->wells[c->well].name, c->uptime));
            *was = *c;
        }
        add_keyword(table, "WCONINJE", rates.text);
        add_keyword(table, "WEFAC", uptimes.text);
        double later = model_next_report(model, time);
        add_line(table, format_text("TSTEP\n  %.12g /", (later - time) / units->time));
        time = later;
    }
    free(before);
}

Table schedule_table(const Input *input, const Model *model, const char *form)
{
    Table table = {.separator = ' '};
    const Control **controls = sort_controls(model);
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
