#include "summary/eclipse_summary.h"

#include "base/memory.h"
#include "base/scratch.h"
#include "eclipse/deck_units.h"
#include "eclipse/records.h"
#include "io/run_folder.h"
#include "notation/calendar.h"
#include "summary/production.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* The summary vectors that are read: three totals, a pressure and three rates. */
enum { PRESSURE_VECTOR = STREAMS, FIRST_RATE, VECTORS = FIRST_RATE + STREAMS };
static const char *const field_keywords[VECTORS] = {"FWIT", "FWPT", "FOPT", "FPR",
                                                    "FWIR", "FWPR", "FOPR"};
static const char *const well_keywords[VECTORS] = {"WWIT", "WWPT", "WOPT", "WBHP",
                                                   "WWIR", "WWPR", "WOPR"};

/* The field, which has no name, or a well. */
typedef struct {
    char *name;
    int place[VECTORS];    /* in PARAMS, from 1; 0 if it is absent */
    double value[VECTORS]; /* at the last step read */
    Streams reported;      /* at the last row */
    Streams integrated;    /* the rates' integrals since then */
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

static Entity *find_well(Summary *summary, const char *name)
{
    for (int i = 1; i < summary->count; i++)
        if (strcmp(summary->entities[i].name, name) == 0)
            return &summary->entities[i];
    summary->entities[summary->count].name = format_text("%s", name);
    return &summary->entities[summary->count++];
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
    while (records_find(&smspec, NULL)) {
        if (!strcmp(smspec.name, "KEYWORDS") && keywords.count == 0) {
            keywords = read_texts(&smspec);
        } else if (names.count == 0 && smspec.count == keywords.count &&
                   (!strcmp(smspec.name, "WGNAMES") || !strcmp(smspec.name, "NAMES"))) {
            names = read_texts(&smspec);
        } else if (!strcmp(smspec.name, "STARTDAT")) {
            summary.start = read_start(&smspec);
        }
        for (int i = 0; i < COUNT_OF(systems) && !strcmp(smspec.name, "INTEHEAD"); i++)
            if (deck_units_find(systems[i])->number == records_number(&smspec, 0))
                summary.units = deck_units_find(systems[i]);
    }
    summary.entities = allocate(keywords.count + (int64_t)1, sizeof(Entity));
    for (int i = 0; i < keywords.count; i++) {
        summary.time_place = strcmp(keywords.item[i], "TIME") == 0 ? i + 1 : summary.time_place;
        for (int v = 0; v < VECTORS; v++)
            if (!strcmp(keywords.item[i], field_keywords[v]))
                summary.entities->place[v] = i + 1;
            else if (names.count > 0 && !strcmp(keywords.item[i], well_keywords[v]) &&
                     *names.item[i] != ':')
                find_well(&summary, names.item[i])->place[v] = i + 1;
    }
    if (!summary.units || !summary.time_place)
        fail("%s: does not tell its %s", path, summary.units ? "times" : "units");
    words_free(&keywords);
    words_free(&names);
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
            double unit = v == PRESSURE_VECTOR ? units->pressure : units->volume;
            unit /= v >= FIRST_RATE ? units->time : 1;
            double value =
                step && entity->place[v] ? unit * records_number(step, entity->place[v] - 1) : 0;
            /* A shut well has a pressure of 0. */
            entity->value[v] =
                !entity->place[v] || (v == PRESSURE_VECTOR && value == 0) ? NAN : value;
            if (v >= FIRST_RATE)
                entity->integrated[v - FIRST_RATE] += entity->value[v] * (summary->time - before);
        }
}

static void add_row(Summary *summary, Table *header, Table *table)
{
    ProductionRow row = {.header = header, .values = table};
    double length = summary->time - summary->reported;
    production_column(&row, "time_s", summary->time);
    if (!isnan(summary->start))
        production_column(&row, "date_s", summary->start + summary->time);
    for (Entity *entity = summary->entities; entity < summary->entities + summary->count;
         entity++) {
        row.kind = entity->name ? "well" : NULL;
        row.name = entity->name;
        Streams flow;
        for (int s = 0; s < STREAMS; s++) {
            double gain =
                entity->place[s] ? entity->value[s] - entity->reported[s] : entity->integrated[s];
            flow[s] = gain / (length > 0 ? length : 1);
            entity->integrated[s] = 0;
            entity->reported[s] = entity->value[s];
        }
        production_streams(&row, flow, entity->value);
        production_column(&row, entity->name ? "pressure_pa" : "mean_pressure_pa",
                          entity->value[PRESSURE_VECTOR]);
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
    char *scratch = scratch_create(NULL);
    table_publish(&table, scratch);
    CsvTable csv = csv_read(scratch);
    scratch_release(scratch, true);
    set_text(&csv.name, path);
    return csv;
}
