#include "input/case/observed_columns.h"

#include "base/memory.h"
#include "input/text/csv.h"
#include "input/text/heading.h"
#include "model/observations.h"
#include "notation/calendar.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { TIME, DAYS, DATE, WELL };
static const Heading keys[] = {[TIME] = {"time t elapsedtime", DURATION},
                               [DAYS] = {"day days", DURATION},
                               [DATE] = {"date dates datetime", DURATION},
                               [WELL] = {"well wellname name", PURE_NUMBER},
                               {0}};

enum { HEAD = GAUGES };
static const Heading gauges[] = {
    [GAUGE_INJECTION_RATE] = {"waterinjectionrate waterinjection injectionrate injection wwir "
                              "wwirh",
                              FLOW_RATE},
    [GAUGE_WATER_RATE] = {"waterrate water wwpr wwprh", FLOW_RATE},
    [GAUGE_OIL_RATE] = {"oilrate oil wopr woprh", FLOW_RATE},
    [GAUGE_LIQUID_RATE] = {"liquidrate liquid wlpr wlprh", FLOW_RATE},
    [GAUGE_WATER_CUT] = {"watercut wct wwct wwcth", PURE_NUMBER},
    [GAUGE_PRESSURE] = {"pressure bottomholepressure bhp wbhp wbhph", PRESSURE},
    [HEAD] = {"head", LENGTH},
    {0}};

static const char SEPARATORS[] = " _:.-";

/* As heading_find(), but "date_s" is a date in seconds, and a rate may end as in a summary. */
static int find_heading(const Heading *table, const char *text, char unit[UNIT_SIZE])
{
    int stem = (int)strlen(text) - (int)strlen("_m3_s");
    char *plain = stem > 0 && strcasecmp(text + stem, "_m3_s") == 0
                      ? format_text("%.*s (m3/s)", stem, text)
                  : strcasecmp(text, "date_s") == 0 ? format_text("date (s)")
                                                    : format_text("%s", text);
    int found = heading_find(table, plain, unit);
    free(plain);
    return found;
}

static int find_key(const Row *header, int key)
{
    char unit[UNIT_SIZE];
    for (int c = 0; c < header->count; c++)
        if (find_heading(keys, row_field(header, c), unit) == key)
            return c;
    return -1;
}

bool is_observed_header(const Row *row)
{
    bool timed = find_key(row, TIME) >= 0 || find_key(row, DAYS) >= 0 || find_key(row, DATE) >= 0;
    for (int c = 0; c < row->count; c++)
        timed &= !date_parse(row_field(row, c), &(double){0}); /* a title may tell its date */
    return timed && row->filled > 1;
}

int observed_well_named(const Model *model, const char *name)
{
    int found = -1;
    for (int w = 0; w < model->well_count; w++)
        if (!well_is_aquifer(&model->wells[w]) &&
            (found < 0 ? strcasecmp : strcmp)(model->wells[w].name, name) == 0)
            found = w;
    return found;
}

/* The place of the last whole word of this spelling in a text, or null. */
static char *find_word(char *text, const char *word)
{
    char *found = NULL;
    size_t length = strlen(word);
    for (char *at = text; *at; at++)
        if ((at == text || strchr(SEPARATORS, at[-1])) && strncasecmp(at, word, length) == 0 &&
            !isalnum((unsigned char)at[length]))
            found = at;
    return found;
}

static bool cut_word(char *text, char *at, size_t length)
{
    if (at) {
        at -= at > text;
        length += at > text || strchr(SEPARATORS, *at);
        memmove(at, at + length, strlen(at + length) + 1);
    }
    return at;
}

/* Reads a heading that names no well. Returns whether it is about a gauge, or is a weight. */
static bool read_gauge(const char *heading, ObservedColumn *column, int *kind, char unit[UNIT_SIZE])
{
    char *text = format_text("%s", heading);
    column->aspect = cut_word(text, find_word(text, "error"), strlen("error"))     ? ASPECT_ERROR
                     : cut_word(text, find_word(text, "weight"), strlen("weight")) ? ASPECT_WEIGHT
                                                                                   : ASPECT_VALUE;
    *kind = find_heading(gauges, text, unit);
    bool of_all = column->aspect == ASPECT_WEIGHT && !text[strspn(text, SEPARATORS)];
    column->gauge = of_all ? GAUGES : *kind == HEAD ? GAUGE_PRESSURE : (Gauge)*kind;
    free(text);
    return of_all || *kind >= 0;
}

/* The well whose name leaves a gauge when it is taken from the heading, as in "well_P1_water_cut",
 * "P1 oil rate" and "WOPR:P1". *mentioned tells whether any well is named at all. */
static int read_heading(const Model *model, const char *heading, ObservedColumn *column, int *kind,
                        char unit[UNIT_SIZE], bool *mentioned)
{
    for (int w = 0; w < model->well_count; w++)
        for (int prefixed = 0; prefixed < 2; prefixed++) {
            const char *name = model->wells[w].name;
            if (prefixed && strncasecmp(heading, "well", strlen("well")) != 0)
                continue;
            char *text = format_text("%s", heading + prefixed * strlen("well"));
            bool named = cut_word(text, find_word(text, name), strlen(name));
            bool found = named && read_gauge(text, column, kind, unit);
            *mentioned |= named;
            free(text);
            if (found)
                return well_is_aquifer(&model->wells[w]) ? NO_WELL : w;
        }
    return NO_WELL;
}

/* Each well of a summary has one column of this kind. */
static void check_summarys_well(const Model *model, const Row *header, int c, const char *name)
{
    const CsvTable summary = {.columns = header->count, .row = (Row *)header};
    char *well = csv_owner(&summary, c, "well_", "_water_injected_m3");
    bool known = !well;
    for (int w = 0; w < model->well_count && !known; w++)
        known = strcasecmp(model->wells[w].name, well) == 0;
    if (!known)
        note("%s:%d: warning: there is no well '%.60s', so its columns are left out", name,
             (int)header->line, well);
    free(well);
}

static void leave_out(const Model *model, const Row *header, int c, bool mentioned,
                      const char *name)
{
    if (strcmp(row_field(header, 0), "time_s") == 0 &&
        strcmp(row_field(header, 1), "water_injected_m3") == 0)
        check_summarys_well(model, header, c, name);
    else if (*row_field(header, c))
        note("%s:%d: warning: leaving out the column '%.60s', which names no %s", name,
             (int)header->line, row_field(header, c),
             mentioned ? "gauge of a well of the case" : "well of the case");
}

static double unit_of(const Row *header, int c, const char *unit, Quantity quantity,
                      const char *name)
{
    if (!*unit && quantity != PURE_NUMBER)
        fail_at_line(name, header->line, "the column '%.60s' needs a unit in brackets, such as %s",
                     row_field(header, c), units_examples(quantity));
    if (units_factor(unit, quantity) == 0)
        fail_at_line(name, header->line, "column '%.60s': %s", row_field(header, c),
                     units_complaint(unit, quantity));
    return units_factor(unit, quantity);
}

static void read_time_column(ObservedColumns *columns, const Row *header, const Row *units,
                             const char *name)
{
    int key = find_key(header, TIME) >= 0 ? TIME : find_key(header, DATE) >= 0 ? DATE : DAYS;
    int c = columns->time = find_key(header, key);
    char unit[UNIT_SIZE];
    find_heading(keys, row_field(header, c), unit);
    if (!*unit)
        heading_unit(key == DAYS ? "day" : row_field(units, c), unit);
    columns->dated = key == DATE;
    columns->of[c].unit = key == DATE ? strcmp(row_field(header, c), "date_s") == 0
                                      : unit_of(header, c, unit, DURATION, name);
}

/* The other column of this well and gauge that has an aspect, or -1. */
static int twin_of(const ObservedColumns *columns, int c, Aspect aspect)
{
    const ObservedColumn *of = columns->of;
    for (int i = 0; i < columns->count; i++)
        if (i != c && of[i].well == of[c].well && of[i].gauge == of[c].gauge &&
            of[i].aspect == aspect)
            return i;
    return -1;
}

/* An error without a unit has that of its values. */
static void check_twins(ObservedColumns *columns, const Row *header, const char *name)
{
    for (int c = 0; c < columns->count; c++) {
        ObservedColumn *column = &columns->of[c];
        if (column->well == NO_WELL)
            continue;
        int same = twin_of(columns, c, column->aspect), values = twin_of(columns, c, ASPECT_VALUE);
        if (same >= 0)
            fail_at_line(name, header->line, "the columns '%.60s' and '%.60s' hold the same",
                         row_field(header, c), row_field(header, same));
        if (column->aspect != ASPECT_VALUE && column->gauge < GAUGES && values < 0)
            fail_at_line(name, header->line, "the column '%.60s' has none of values to go with",
                         row_field(header, c));
        if (column->unit == 0)
            column->unit = columns->of[values].unit;
    }
}

ObservedColumns observed_columns(const Model *model, const Row *header, const Row *units,
                                 const char *name)
{
    ObservedColumns columns = {.of = allocate(header->count, sizeof(ObservedColumn)),
                               .count = header->count,
                               .well = find_key(header, WELL),
                               .has_well = allocate(model->well_count, sizeof(bool))};
    for (int c = 0; c < header->count; c++) {
        const char *heading = row_field(header, c);
        ObservedColumn *column = &columns.of[c];
        char unit[UNIT_SIZE];
        int kind;
        bool mentioned = columns.well >= 0;
        column->well = NO_WELL;
        if (find_heading(keys, heading, unit) >= 0)
            continue;
        if (read_gauge(heading, column, &kind, unit) && (columns.well >= 0 || kind < 0))
            column->well = ANY_WELL;
        else if (columns.well < 0)
            column->well = read_heading(model, heading, column, &kind, unit, &mentioned);
        if (column->well == NO_WELL) {
            leave_out(model, header, c, mentioned, name);
            continue;
        }
        if (column->well >= 0)
            columns.has_well[column->well] = true;
        if (kind == HEAD && !fluid_is_water_alone(&model->fluid))
            fail_at_line(name, header->line, "'%.60s' is for a case of water alone", heading);
        if (!*unit)
            heading_unit(row_field(units, c), unit);
        column->unit = column->aspect == ASPECT_WEIGHT ? 1
                       : column->aspect == ASPECT_ERROR && !*unit
                           ? 0
                           : unit_of(header, c, unit, gauges[kind].quantity, name) *
                                 (kind == HEAD ? model->fluid.specific_weight : 1);
    }
    check_twins(&columns, header, name);
    read_time_column(&columns, header, units, name);
    return columns;
}
