#include "summary/eclipse_summary.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "eclipse/deck_units.h"
#include "eclipse/records.h"
#include "io/run_folder.h"
#include "notation/calendar.h"
#include "summary/production.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* The summary vectors that are read: totals, their rates, volumes in place and pressures. The first
 * totals are the streams, and the others are at reservoir conditions. */
enum { RESERVOIR_IN = STREAMS, RESERVOIR_OUT, TOTALS };
enum { FIRST_RATE = TOTALS, IN_PLACE = 2 * TOTALS, PRESSURE_VECTOR = IN_PLACE + PHASES };
enum { THP_VECTOR = PRESSURE_VECTOR + 1, VECTORS };
static const char *const stems[VECTORS] = {"WIT", "WPT", "OPT", "VIT", "VPT", "WIR", "WPR",
                                           "OPR", "VIR", "VPR", "WIP", "OIP", "PR",  "THP"};

/* The field, which has no name, a well, a group or a region. */
typedef struct {
    char letter; /* that its keywords start with */
    char *name;
    int number;                /* of a region */
    int place[VECTORS];        /* in PARAMS, from 1; 0 if it is absent */
    double value[VECTORS];     /* at the last step read */
    double reported[TOTALS];   /* at the last row */
    double integrated[TOTALS]; /* the rates' integrals since then */
    double flow[TOTALS];       /* the means over the row in hand */
} Entity;

typedef struct {
    const DeckUnits *units;
    Entity *entities;
    int count, time_place;
    double start, time, reported;
} Summary;

/* The texts of the current array, without their trailing blanks. Free them with words_free(). */
static Words read_texts(const Records *records)
{
    Words texts = {0};
    for (int i = 0; i < records->count; i++) {
        const char *text = (const char *)records->bytes + (int64_t)i * records->item_size;
        int length = records->item_size;
        while (length > 0 && text[length - 1] == ' ')
            length--;
        words_append(&texts, format_text("%.*s", length, text));
    }
    return texts;
}

static Entity *find_entity(Summary *summary, char letter, const char *name, int number)
{
    for (Entity *entity = summary->entities; entity < summary->entities + summary->count; entity++)
        if (entity->letter == letter && entity->number == number &&
            (!name || strcmp(entity->name, name) == 0))
            return entity;
    summary->entities[summary->count] =
        (Entity){letter, name ? format_text("%s", name) : NULL, .number = number};
    return &summary->entities[summary->count++];
}

/* The name is null and the number 0 if the file has none. */
static void add_vector(Summary *summary, const char *keyword, const char *name, int number,
                       int place)
{
    char letter = *keyword;
    bool named = name && *name && *name != ':';
    if (!(letter == 'F' || ((letter == 'W' || letter == 'G') && named) ||
          (letter == 'R' && number > 0)))
        return;
    for (int v = 0; v < VECTORS; v++) {
        bool of_regions = v >= IN_PLACE && v <= PRESSURE_VECTOR;
        const char *stem = letter == 'W' && v == PRESSURE_VECTOR ? "BHP" : stems[v];
        if (strcmp(keyword + 1, stem) == 0 && (letter != 'R' || of_regions) &&
            (letter != 'G' || v < IN_PLACE))
            find_entity(summary, letter, strchr("WG", letter) ? name : NULL,
                        letter == 'R' ? number : 0)
                ->place[v] = place;
    }
}

static int *read_numbers(const Records *records)
{
    int *numbers = allocate(records->count, sizeof *numbers);
    for (int i = 0; i < records->count; i++)
        numbers[i] = (int)clamp(records_number(records, i), 0, MOST_ROWS);
    return numbers;
}

static double read_start(const Records *smspec)
{
    double year = records_number(smspec, 2), month = records_number(smspec, 1);
    if (year < 1 || year > 9999 || month < 1 || month > 12)
        fail("%s: STARTDAT is no date", smspec->path);
    double date = date_of_month((int)(12 * year + month - 1)) +
                  (records_number(smspec, 0) - 1) * SECONDS_IN_DAY;
    if (smspec->count >= 6)
        date += 3600 * records_number(smspec, 3) + 60 * records_number(smspec, 4) +
                1e-6 * records_number(smspec, 5);
    return date;
}

static Summary read_smspec(const char *path)
{
    static const char *const systems[] = {"METRIC", "FIELD", "LAB", "PVT-M"};
    Summary summary = {.count = 1, .start = NAN};
    Records smspec = records_open(path, "");
    Words keywords = {0}, names = {0};
    int *numbers = NULL;
    while (records_find(&smspec, NULL)) {
        if (!strcmp(smspec.name, "KEYWORDS") && keywords.count == 0) {
            keywords = read_texts(&smspec);
        } else if (names.count == 0 && smspec.count == keywords.count &&
                   (!strcmp(smspec.name, "WGNAMES") || !strcmp(smspec.name, "NAMES"))) {
            names = read_texts(&smspec);
        } else if (!numbers && smspec.count == keywords.count && !strcmp(smspec.name, "NUMS")) {
            numbers = read_numbers(&smspec);
        } else if (!strcmp(smspec.name, "STARTDAT")) {
            summary.start = read_start(&smspec);
        }
        for (int i = 0; i < COUNT_OF(systems) && !strcmp(smspec.name, "INTEHEAD"); i++)
            if (deck_units_find(systems[i])->number == records_number(&smspec, 0))
                summary.units = deck_units_find(systems[i]);
    }
    summary.entities = allocate(keywords.count + (int64_t)1, sizeof(Entity));
    summary.entities->letter = 'F';
    for (int i = 0; i < keywords.count; i++) {
        summary.time_place = strcmp(keywords.item[i], "TIME") == 0 ? i + 1 : summary.time_place;
        add_vector(&summary, keywords.item[i], names.count > 0 ? names.item[i] : NULL,
                   numbers ? numbers[i] : 0, i + 1);
    }
    if (!summary.units || !summary.time_place)
        fail("%s: does not tell its %s", path, summary.units ? "times" : "units");
    words_free(&keywords);
    words_free(&names);
    free(numbers);
    records_close(&smspec);
    return summary;
}

/* Takes the values of a PARAMS record, or those of time 0 if `step` is null. */
static void take_step(Summary *summary, const Records *step)
{
    const DeckUnits *units = summary->units;
    double before = summary->time;
    summary->time = step ? units->time * records_number(step, summary->time_place - 1) : 0;
    for (Entity *entity = summary->entities; entity < summary->entities + summary->count; entity++)
        for (int v = 0; v < VECTORS; v++) {
            double unit = v >= PRESSURE_VECTOR ? units->pressure : units->volume;
            bool is_rate = v >= FIRST_RATE && v < IN_PLACE;
            unit /= is_rate ? units->time : 1;
            double value =
                step && entity->place[v] ? unit * records_number(step, entity->place[v] - 1) : 0;
            /* A shut well has a pressure of 0, and what is in place at time 0 is not told. */
            bool unknown = v >= PRESSURE_VECTOR ? value == 0 : v >= IN_PLACE && !step;
            entity->value[v] = !entity->place[v] || unknown ? NAN : value;
            if (is_rate)
                entity->integrated[v - FIRST_RATE] += entity->value[v] * (summary->time - before);
        }
}

static void take_means(Entity *entity, double length)
{
    for (int t = 0; t < TOTALS; t++) {
        double gain =
            entity->place[t] ? entity->value[t] - entity->reported[t] : entity->integrated[t];
        entity->flow[t] = gain / (length > 0 ? length : 1);
        entity->integrated[t] = 0;
        entity->reported[t] = entity->value[t];
    }
}

static bool has_flow(const Entity *entity, int total)
{
    return entity->place[total] || entity->place[FIRST_RATE + total];
}

/* Each is left out if the file lacks its vectors. */
static void further_columns(const ProductionRow *row, const Entity *entity)
{
    const double *flow = entity->flow;
    if (has_flow(entity, WATER_PRODUCED) && has_flow(entity, OIL_PRODUCED))
        production_column(row, "liquid_rate_m3_s", flow[WATER_PRODUCED] + flow[OIL_PRODUCED]);
    if (has_flow(entity, RESERVOIR_OUT))
        production_column(row, "reservoir_rate_m3_s", flow[RESERVOIR_OUT]);
    if (has_flow(entity, RESERVOIR_IN))
        production_column(row, "reservoir_injection_rate_m3_s", flow[RESERVOIR_IN]);
    if (has_flow(entity, RESERVOIR_OUT) && has_flow(entity, RESERVOIR_IN) && entity->letter != 'W')
        production_column(row, "voidage_replacement",
                          flow[RESERVOIR_OUT] > 0 ? flow[RESERVOIR_IN] / flow[RESERVOIR_OUT] : NAN);
    if (entity->place[THP_VECTOR])
        production_column(row, "thp_pa", entity->value[THP_VECTOR]);
    if (entity->place[IN_PLACE + OIL])
        production_column(row, "oil_in_place_m3", entity->value[IN_PLACE + OIL]);
    if (entity->place[IN_PLACE + WATER])
        production_column(row, "water_in_place_m3", entity->value[IN_PLACE + WATER]);
}

static ProductionRow row_of(const Entity *entity, ProductionRow row)
{
    row.kind = entity->letter == 'W' ? "well" : entity->letter == 'G' ? "group" : NULL;
    row.name = entity->name;
    return row;
}

static void add_row(Summary *summary, Table *header, Table *table)
{
    const ProductionRow field = {.header = header, .values = table};
    Entity *end = summary->entities + summary->count;
    production_column(&field, "time_s", summary->time);
    if (!isnan(summary->start))
        production_column(&field, "date_s", summary->start + summary->time);
    for (Entity *entity = summary->entities; entity < end; entity++) {
        ProductionRow row = row_of(entity, field);
        take_means(entity, summary->time - summary->reported);
        if (!strchr("FW", entity->letter))
            continue;
        production_streams(&row, entity->flow, entity->value);
        production_column(&row, entity->name ? "pressure_pa" : "mean_pressure_pa",
                          entity->value[PRESSURE_VECTOR]);
    }
    for (const Entity *entity = summary->entities; entity < end; entity++) {
        ProductionRow row = row_of(entity, field);
        const double *held = entity->value + IN_PLACE;
        if (entity->letter == 'G')
            production_streams(&row, entity->flow, entity->value);
        if (entity->letter == 'R')
            production_region(row, &(Holding){entity->number,
                                              NAN,
                                              {held[WATER], held[OIL]},
                                              entity->value[PRESSURE_VECTOR]});
        else
            further_columns(&row, entity);
    }
    summary->reported = summary->time;
    table_end_row(table);
}

enum { UNIFIED = -1, LAST_FILE = 9999 };

/* Of the file of steps with this number, as a new string. */
static char *steps_path(const char *smspec, int number)
{
    int stem = (int)(strrchr(smspec, '.') - smspec);
    return number == UNIFIED ? format_text("%.*s.UNSMRY", stem, smspec)
                             : format_text("%.*s.S%04d", stem, smspec, number);
}

/* -1 if there is no such file. */
static time_t written_at(const char *smspec, int number)
{
    struct stat status;
    char *path = steps_path(smspec, number);
    time_t time = stat(path, &status) == 0 ? status.st_mtime : -1;
    free(path);
    return time;
}

static Records open_steps(const char *smspec, int number)
{
    char *path = steps_path(smspec, number);
    Records steps = records_open(path, "");
    free(path);
    return steps;
}

void eclipse_summary_rows(Table *table, const char *path, bool with_header)
{
    Summary summary = read_smspec(path);
    /* Without UNIFOUT each report has a file, and those of a restarted run do not start at 1. */
    int file = 0;
    while (file < LAST_FILE && written_at(path, file) < 0)
        file++;
    file = written_at(path, file) > written_at(path, UNIFIED) ? file : UNIFIED;
    Records steps = open_steps(path, file);
    Table header = {.separator = ','}, rows = header;
    take_step(&summary, NULL);
    /* Each report step starts with SEQHDR, and has a PARAMS for each of its own steps. */
    for (bool more = true, first = true; more;) {
        while (!(more = records_find(&steps, NULL)) && file != UNIFIED &&
               written_at(path, ++file) >= 0) {
            records_close(&steps);
            steps = open_steps(path, file);
        }
        bool has_values = more && strcmp(steps.name, "PARAMS") == 0;
        bool ends_report = !more || strcmp(steps.name, "SEQHDR") == 0;
        bool leaves_start = has_values && records_number(&steps, summary.time_place - 1) > 0;
        if (first ? leaves_start || !more : ends_report && summary.time > summary.reported) {
            add_row(&summary, first ? &header : NULL, &rows);
            first = false;
        }
        if (has_values)
            take_step(&summary, &steps);
    }
    table_end_row(&header);
    table_word(table, with_header ? header.text : "");
    table_word(table, rows.text);
    for (int i = 0; i < summary.count; i++)
        free(summary.entities[i].name);
    free(summary.entities);
    free(header.text);
    free(rows.text);
    records_close(&steps);
}

CsvTable summary_read(const char *path)
{
    if (!has_extension(path, ".SMSPEC"))
        return csv_read(path);
    Table table = {.separator = ','};
    eclipse_summary_rows(&table, path, true);
    CsvTable csv = csv_of_text(table.text, path);
    free(table.text);
    return csv;
}
