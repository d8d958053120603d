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

/* The totals come first. */
enum { MEAN_OR_BORE = STREAMS, FIRST_RATE, VECTORS = FIRST_RATE + STREAMS };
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
    Streams gathered;      /* by the rates, since then */
} Owner;

typedef struct {
    const DeckUnits *units;
    Owner *owners;
    int count, time_place;
    double start, time, reported;
} Summary;

/* The texts of the current array, of any length, as a new array of new strings. */
static char **read_texts(const Records *records)
{
    char **texts = allocate(records->count + (int64_t)1, sizeof *texts);
    for (int i = 0; i < records->count; i++) {
        const char *text = (const char *)records->bytes + (int64_t)i * records->item_size;
        int length = records->item_size;
        while (length > 0 && text[length - 1] == ' ')
            length--;
        texts[i] = format_text("%.*s", length, text);
    }
    return texts;
}

static void free_texts(char **texts)
{
    for (char **text = texts; texts && *text; text++)
        free(*text);
    free(texts);
}

static Owner *find_well(Summary *summary, const char *name)
{
    for (int i = 1; i < summary->count; i++)
        if (strcmp(summary->owners[i].name, name) == 0)
            return &summary->owners[i];
    summary->owners[summary->count].name = format_text("%s", name);
    return &summary->owners[summary->count++];
}

static double read_start(const Records *legend)
{
    double year = records_number(legend, 2), month = records_number(legend, 1);
    if (year < 1 || year > 9999 || month < 1 || month > 12)
        fail("%s: STARTDAT is no date", legend->path);
    double date = date_of_month((int)(12 * year + month - 1)) +
                  (records_number(legend, 0) - 1) * SECONDS_IN_DAY;
    if (legend->count >= 6)
        date += 3600 * records_number(legend, 3) + 60 * records_number(legend, 4) +
                1e-6 * records_number(legend, 5);
    return date;
}

static Summary read_legend(const char *path)
{
    static const char *const systems[] = {"METRIC", "FIELD", "LAB", "PVT-M"};
    Summary summary = {.count = 1, .start = NAN};
    Records legend = records_open(path, "");
    char **keywords = NULL, **names = NULL;
    int count = 0;
    while (records_find(&legend, NULL)) {
        if (!strcmp(legend.name, "KEYWORDS") && !keywords) {
            keywords = read_texts(&legend);
            count = legend.count;
        } else if (!names && legend.count == count &&
                   (!strcmp(legend.name, "WGNAMES") || !strcmp(legend.name, "NAMES"))) {
            names = read_texts(&legend);
        } else if (!strcmp(legend.name, "STARTDAT")) {
            summary.start = read_start(&legend);
        }
        for (int i = 0; i < COUNT_OF(systems) && !strcmp(legend.name, "INTEHEAD"); i++)
            if (deck_units_find(systems[i])->number == records_number(&legend, 0))
                summary.units = deck_units_find(systems[i]);
    }
    summary.owners = allocate(count + (int64_t)1, sizeof(Owner));
    for (int i = 0; i < count; i++) {
        summary.time_place = strcmp(keywords[i], "TIME") == 0 ? i + 1 : summary.time_place;
        for (int v = 0; v < VECTORS; v++)
            if (!strcmp(keywords[i], field_keywords[v]))
                summary.owners->place[v] = i + 1;
            else if (names && !strcmp(keywords[i], well_keywords[v]) && *names[i] != ':')
                find_well(&summary, names[i])->place[v] = i + 1;
    }
    if (!summary.units || !summary.time_place)
        fail("%s: does not tell its %s", path, summary.units ? "times" : "units");
    free_texts(keywords);
    free_texts(names);
    records_close(&legend);
    return summary;
}

/* Without a step, it is time 0. */
static void take_step(Summary *summary, const Records *step)
{
    const DeckUnits *units = summary->units;
    double before = summary->time;
    summary->time = step ? units->time * records_number(step, summary->time_place - 1) : 0;
    for (Owner *owner = summary->owners; owner < summary->owners + summary->count; owner++)
        for (int v = 0; v < VECTORS; v++) {
            double unit = v == MEAN_OR_BORE ? units->pressure : units->volume;
            unit /= v >= FIRST_RATE ? units->time : 1;
            double value =
                step && owner->place[v] ? unit * records_number(step, owner->place[v] - 1) : 0;
            /* A shut well has a pressure of 0. */
            owner->value[v] = !owner->place[v] || (v == MEAN_OR_BORE && value == 0) ? NAN : value;
            if (v >= FIRST_RATE)
                owner->gathered[v - FIRST_RATE] += owner->value[v] * (summary->time - before);
        }
}

static void add_row(Summary *summary, Table *header, Table *table)
{
    ProductionRow row = {.header = header, .values = table};
    double length = summary->time - summary->reported;
    production_column(&row, "time_s", summary->time);
    if (!isnan(summary->start))
        production_column(&row, "date_s", summary->start + summary->time);
    for (Owner *owner = summary->owners; owner < summary->owners + summary->count; owner++) {
        row.kind = owner->name ? "well" : NULL;
        row.name = owner->name;
        Streams flow;
        for (int s = 0; s < STREAMS; s++) {
            double gain =
                owner->place[s] ? owner->value[s] - owner->reported[s] : owner->gathered[s];
            flow[s] = gain / (length > 0 ? length : 1);
            owner->gathered[s] = 0;
            owner->reported[s] = owner->value[s];
        }
        production_streams(&row, flow, owner->value);
        production_column(&row, owner->name ? "pressure_pa" : "mean_pressure_pa",
                          owner->value[MEAN_OR_BORE]);
    }
    summary->reported = summary->time;
    table_end_row(table);
}

void eclipse_summary_rows(Table *table, const char *path, bool with_header)
{
    Summary summary = read_legend(path);
    char *stem = format_text("%.*s", (int)(strrchr(path, '.') - path), path);
    Records steps = records_open(stem, ".UNSMRY");
    Table header = {.separator = ','}, rows = header;
    take_step(&summary, NULL);
    /* Each report step starts with SEQHDR, and has a PARAMS for each of its own steps. */
    for (bool more = true, first = true; more;) {
        more = records_find(&steps, NULL);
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
        free(summary.owners[i].name);
    free(summary.owners);
    free(header.text);
    free(rows.text);
    free(stem);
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
    CsvTable sheet = csv_read(scratch);
    scratch_release(scratch, true);
    free(sheet.name);
    sheet.name = format_text("%s", path);
    return sheet;
}
