/* The section [observed]: a table of what was measured at the wells. */
#include "input/case/sections.h"

#include "base/memory.h"
#include "base/number_text.h"
#include "base/numbers.h"
#include "input/case/observed_columns.h"
#include "input/text/spelling.h"
#include "model/observations.h"
#include "notation/calendar.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* A row of the table, as far as it is about one well. */
typedef struct {
    int well;
    int64_t line;
    double time;
    double cell[GAUGES + 1][ASPECTS]; /* SI, or NaN; the last has the weight of all gauges */
} Reading;

typedef struct {
    Model *model;
    Text *text;
    ObservedColumns columns;
    double start; /* the date of time 0, or NaN */
    Row row;
    Reading *readings;
    int64_t count, room;
    Words strangers; /* the names in the column of wells that the model lacks */
} Reader;

#define fail_here(reader, ...) fail_at_line((reader)->text->name, (reader)->row.line, __VA_ARGS__)

static bool is_gap(const char *field)
{
    char word[sizeof "#n/a"] = "";
    for (size_t i = 0; strlen(field) < sizeof word && field[i]; i++)
        word[i] = (char)(field[i] | ' ');
    return !*field || spelling_is_listed(word, "- -- na n/a #n/a nan null");
}

/* Between semicolons a comma is a decimal point, unless it may as well mark thousands. */
static bool has_decimal_comma(const Row *row, const char *field)
{
    const char *comma = strchr(field, ',');
    return row->delimiter == ';' && comma && !strpbrk(comma + 1, ",.") && !strchr(field, '.') &&
           (strspn(comma + 1, "0123456789") != 3 || *field == '0' || comma - field > 3);
}

/* A fraction may carry its own per cent sign. */
static double number_in(const Reader *reader, int column)
{
    const ObservedColumn *kind = &reader->columns.of[column];
    const char *field = row_field(&reader->row, column);
    if (is_gap(field))
        return NAN;
    double value;
    char pointed[64];
    if (strlen(field) < sizeof pointed && has_decimal_comma(&reader->row, field)) {
        snprintf(pointed, sizeof pointed, "%.*s.%s", (int)strcspn(field, ","), field,
                 strchr(field, ',') + 1);
        field = pointed;
    }
    const char *end = number_scan(field, &value);
    if (end && kind->gauge == GAUGE_WATER_CUT && strcmp(end + strspn(end, " "), "%") == 0)
        return value / 100;
    bool comma = number_commas_are_ambiguous(field, strlen(field));
    if (!end || *end || fabs(value * kind->unit) >= UNBOUNDED)
        fail_here(reader, "column %d is not a number: '%.60s'%s%s", column + 1, field,
                  comma ? " " : "", comma ? number_comma_advice : "");
    return value * kind->unit;
}

/* Or NaN. Forms such as 01/02/2021 mean different days to different people. */
static double date_in(const char *field)
{
    static const char *const days[] = {"%Y-%m-%d", "%Y/%m/%d", "%d.%m.%Y", "%d %b %Y", "%d-%b-%Y"};
    static const char *const clocks[] = {"", " %H:%M", " %T", "T%H:%M", "T%T", "T%TZ"};
    for (int i = 0; i < COUNT_OF(days) * COUNT_OF(clocks); i++) {
        struct tm parts = {0};
        const char *rest = strptime(field, days[i / COUNT_OF(clocks)], &parts);
        rest = rest ? strptime(rest, clocks[i % COUNT_OF(clocks)], &parts) : NULL;
        int year = 1900 + parts.tm_year, month = 12 * year + parts.tm_mon;
        if (!rest || *rest || year < 1000)
            continue;
        double day = date_of_month(month) + (parts.tm_mday - 1) * SECONDS_IN_DAY;
        if (month_of_date(day) == month)
            return day + 3600 * parts.tm_hour + 60 * parts.tm_min + parts.tm_sec;
    }
    return NAN;
}

static double time_in(const Reader *reader)
{
    const ObservedColumns *columns = &reader->columns;
    const char *field = row_field(&reader->row, columns->time);
    if (is_gap(field))
        fail_here(reader, "has no %s", columns->dated ? "date" : "time");
    if (!columns->dated)
        return number_in(reader, columns->time);
    if (isnan(reader->start))
        fail_here(reader, "has a date, but the case has none; give that of time 0 as 'start' in "
                          "[observed]");
    double date =
        columns->of[columns->time].unit > 0 ? number_in(reader, columns->time) : date_in(field);
    if (isnan(date))
        fail_here(reader, "'%.60s' is not a date of the form 2021-07-31", field);
    return date - reader->start;
}

static Reading *add_reading(Reader *reader, int well, double time)
{
    reader->readings = reserve(reader->readings, &reader->room, reader->count + 1, sizeof(Reading));
    Reading *reading = &reader->readings[reader->count++];
    *reading = (Reading){.well = well, .line = reader->row.line, .time = time};
    for (int i = 0; i < (GAUGES + 1) * ASPECTS; i++)
        reading->cell[i / ASPECTS][i % ASPECTS] = NAN;
    return reading;
}

static void take_cell(const Reader *reader, int column, Reading *reading)
{
    const ObservedColumn *kind = &reader->columns.of[column];
    double value = reading->cell[kind->gauge][kind->aspect] = number_in(reader, column);
    const char *fault =
        kind->aspect == ASPECT_ERROR ? (value < 1e-30 ? "must be positive" : NULL)
        : kind->aspect == ASPECT_VALUE && kind->gauge == GAUGE_PRESSURE ? NULL
        : value < 0                                                     ? "must not be negative"
        : kind->aspect == ASPECT_VALUE && kind->gauge == GAUGE_WATER_CUT && value > 1
            ? "is a water cut above 1; write (%) in its heading if it is in per cent"
            : NULL;
    if (fault)
        fail_here(reader, "'%.60s' in column %d %s", row_field(&reader->row, column), column + 1,
                  fault);
}

/* The well of a row in the long form, or -1 if the model lacks it. */
static int well_in(Reader *reader)
{
    const char *name = row_field(&reader->row, reader->columns.well);
    if (!*name)
        fail_here(reader, "names no well");
    int well = observed_well_named(reader->model, name);
    if (well < 0 && words_find(&reader->strangers, name) < 0) {
        words_append(&reader->strangers, format_text("%s", name));
        note("%s:%d: warning: there is no well '%.60s', so its rows are left out",
             reader->text->name, (int)reader->row.line, name);
    }
    return well;
}

static void read_row(Reader *reader)
{
    const ObservedColumns *columns = &reader->columns;
    if (reader->row.filled > columns->count)
        fail_here(reader, "has %d columns, but the header has %d", reader->row.filled,
                  columns->count);
    double time = time_in(reader);
    int named = columns->well < 0 ? -1 : well_in(reader);
    for (int w = 0; w < reader->model->well_count; w++) {
        if (columns->well < 0 ? !columns->has_well[w] : w != named)
            continue;
        Reading *reading = add_reading(reader, w, time);
        for (int c = 0; c < columns->count; c++)
            if (columns->of[c].well == w || columns->of[c].well == ANY_WELL)
                take_cell(reader, c, reading);
    }
}

/* A comment is no row. Until the header is found, each row may have its own delimiter. */
static bool next_row(Reader *reader, bool keep_delimiter)
{
    for (Row *row = &reader->row;;) {
        row->delimiter = keep_delimiter ? row->delimiter : '\0';
        if (!row_read(row, reader->text, ROW_CSV))
            return false;
        if (row->filled > 0 && !(keep_delimiter && *row_field(row, 0) == '#'))
            return true;
    }
}

static bool has_numbers(const Row *row)
{
    bool any = false;
    for (int c = 0; c < row->count; c++)
        any |= is_digit(*row_field(row, c)) && strcmp(row_field(row, c), "1") != 0;
    return any;
}

static void read_rows(Reader *reader)
{
    do {
        if (!next_row(reader, false))
            fail("%s: has no header with a column 'time' or 'date' and others; separate them by "
                 "commas, semicolons or tabs",
                 reader->text->name);
    } while (!is_observed_header(&reader->row));
    Row header = reader->row;
    reader->row = (Row){.delimiter = header.delimiter};
    bool more = next_row(reader, true), units = more && !has_numbers(&reader->row);
    reader->columns = observed_columns(reader->model, &header, units ? &reader->row : &(Row){0},
                                       reader->text->name);
    for (more = units ? next_row(reader, true) : more; more; more = next_row(reader, true))
        read_row(reader);
    row_free(&header);
}

static int compare_readings(const void *one, const void *other)
{
    const Reading *a = one, *b = other;
    return a->well != b->well   ? a->well - b->well
           : a->time != b->time ? compare_doubles(&a->time, &b->time)
                                : (int)(a->line - b->line);
}

static double weight_of(const Reading *reading, Gauge gauge)
{
    double own = reading->cell[gauge][ASPECT_WEIGHT], all = reading->cell[GAUGES][ASPECT_WEIGHT];
    return (isnan(own) ? 1 : own) * (isnan(all) ? 1 : all);
}

static bool has_role(const Model *model, int well, bool injects)
{
    for (const Control *c = model->controls; c < model->controls + model->control_count; c++)
        if (c->well == well && c->mode != CONTROL_SHUT && c->injects == injects)
            return true;
    return false;
}

/* Tables hold zeros where there is nothing to measure: for the pressure of a shut well, the cut of
 * one without liquid, and the rates of a kind of well that it never is. */
static bool is_datum(const Reading *reading, Gauge gauge, const bool role[2])
{
    double value = reading->cell[gauge][ASPECT_VALUE];
    bool dry = reading->cell[GAUGE_LIQUID_RATE][ASPECT_VALUE] == 0 ||
               (reading->cell[GAUGE_OIL_RATE][ASPECT_VALUE] == 0 && value == 0);
    if (isnan(value) || weight_of(reading, gauge) == 0 || (gauge == GAUGE_WATER_CUT && dry))
        return false;
    return value != 0 || (gauge != GAUGE_PRESSURE && role[gauge == GAUGE_INJECTION_RATE]);
}

/* The list as it grows, with the weight of each datum. */
typedef struct {
    Model *model;
    double *weights;
    int64_t room, weight_room;
} DataList;

/* The four gauges of the liquid hold two facts, so the first two that are there count. Returns
 * whether the row has anything that the run cannot reach. */
static bool add_data(DataList *list, const Reading *reading, double from, const bool role[2])
{
    static const Gauge order[GAUGES] = {GAUGE_INJECTION_RATE, GAUGE_PRESSURE,    GAUGE_OIL_RATE,
                                        GAUGE_WATER_RATE,     GAUGE_LIQUID_RATE, GAUGE_WATER_CUT};
    Model *model = list->model;
    int of_liquid = fluid_is_water_alone(&model->fluid);
    bool outside = false;
    for (int i = 0; i < GAUGES; i++) {
        Gauge g = order[i];
        if (!is_datum(reading, g, role) || (i >= 2 && ++of_liquid > 2))
            continue;
        double value = reading->cell[g][ASPECT_VALUE];
        outside |= reading->time < 0 || (reading->time == 0 && value != 0) ||
                   model_is_before(model, model->end, reading->time);
        if (reading->time <= 0)
            continue;
        int n = model->observation_count++;
        if (n == MOST_OBSERVATIONS)
            fail("%s: has more than the limit of %d observations", model->name, n);
        model->observations = reserve(model->observations, &list->room, n + 1, sizeof(Observation));
        list->weights = reserve(list->weights, &list->weight_room, n + 1, sizeof(double));
        model->observations[n] =
            (Observation){reading->well, g,     g == GAUGE_PRESSURE ? reading->time : from,
                          reading->time, value, reading->cell[g][ASPECT_ERROR]};
        list->weights[n] = weight_of(reading, g);
    }
    return outside;
}

/* Where the rates of a well's first row start: at the latest earlier time of the table. */
static double first_from(const Reader *reader, const Reading *first)
{
    double from = 0;
    for (const Reading *r = reader->readings; r < reader->readings + reader->count; r++)
        from = r->time < first->time ? greater(from, r->time) : from;
    bool rates = false;
    for (Gauge g = 0; g < GAUGE_PRESSURE; g++)
        rates |= first->cell[g][ASPECT_VALUE] > 0;
    const Reading *second = first + 1;
    if (rates && from == 0 && second < reader->readings + reader->count &&
        second->well == first->well && first->time > 4 * (second->time - first->time))
        note_once("%s:%d: warning: these rates count as the means since time 0; a row above with "
                  "only a time would let them start later",
                  reader->text->name, (int)first->line);
    return from;
}

/* The lines of the first and the last time of some rows. */
typedef struct {
    const Reading *first, *last;
} Stretch;

static void stretch_add(Stretch *stretch, const Reading *reading)
{
    if (!stretch->first || reading->time < stretch->first->time)
        stretch->first = reading;
    if (!stretch->last || reading->time > stretch->last->time)
        stretch->last = reading;
}

static void tell_of(const Reader *reader, Stretch stretch, const char *where)
{
    if (stretch.first)
        note("%s:%d: warning: the data from day %g to day %g (line %d) are %s, and do not count",
             reader->text->name, (int)stretch.first->line, stretch.first->time / SECONDS_IN_DAY,
             stretch.last->time / SECONDS_IN_DAY, (int)stretch.last->line, where);
}

static void make_observations(const Reader *reader)
{
    Model *model = reader->model;
    DataList list = {.model = model};
    Stretch outside[2] = {0};
    bool role[2] = {false};
    if (reader->count > 0)
        qsort(reader->readings, (size_t)reader->count, sizeof(Reading), compare_readings);
    for (int64_t i = 0; i < reader->count; i++) {
        const Reading *r = &reader->readings[i];
        bool first = i == 0 || r[-1].well != r->well;
        for (int injects = 0; first && injects < 2; injects++)
            role[injects] = has_role(model, r->well, injects);
        if (!first && r[-1].time == r->time)
            fail_at_line(reader->text->name, r->line, "has the same time as line %d",
                         (int)r[-1].line);
        if (add_data(&list, r, first ? first_from(reader, r) : greater(r[-1].time, 0), role))
            stretch_add(&outside[r->time > 0], r);
    }
    tell_of(reader, outside[0], "not after the run's start");
    tell_of(reader, outside[1], "after the run's end");
    if (model->observation_count == 0)
        fail("%s: has no data for any well after time 0", reader->text->name);
    observations_complete(model, list.weights);
    free(list.weights);
}

void read_observations(const Ini *ini, Model *model, double start)
{
    const Section *section = ini_next(ini, "observed", NULL);
    const Entry *entry = section_find(section, "file"), *date = section_find(section, "start");
    if (date && isnan(start = date_in(date->value)))
        entry_fail(date, "is not a date of the form 2021-07-31");
    if (!entry)
        return;
    DataFile *file = open_data_file(ini, entry);
    Reader reader = {.model = model, .text = text_open(file->content, file->name), .start = start};
    reader.text->keeps_tabs = true;
    free(model->observations);
    model->observations = NULL;
    model->observation_count = 0;
    read_rows(&reader);
    make_observations(&reader);
    free(reader.columns.of);
    free(reader.columns.has_well);
    free(reader.readings);
    words_free(&reader.strangers);
    row_free(&reader.row);
    text_close(reader.text);
    data_file_close(file);
}
