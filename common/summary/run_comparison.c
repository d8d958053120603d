/* The production of several runs side by side, from their summaries. */
#include "summary/comparison.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "input/text/csv.h"
#include "io/run_folder.h"
#include "summary/eclipse_summary.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const char *column, *title, *si;
} ReportedQuantity;

static const ReportedQuantity totals[] = {{"oil_produced_m3", "oil", "m3"},
                                          {"water_produced_m3", "water", "m3"},
                                          {"water_injected_m3", "injection", "m3"}};
static const ReportedQuantity mean_pressure = {"mean_pressure_pa", "mean pressure", "Pa"};
static const ReportedQuantity bottom_hole_pressure = {"pressure_pa", "pressure", "Pa"};
static const ReportedQuantity mean_head = {"mean_head_m", "mean head", "m"};
static const ReportedQuantity well_head = {"head_m", "head", "m"};

typedef struct {
    Table *table;
    CsvTable *runs; /* the reference is last */
    int count;
    double time;
} Runs;

static double value_at(const Runs *runs, int run, const char *name, double time)
{
    const CsvTable *csv = &runs->runs[run];
    int column = csv_find(csv, name);
    return column < 0 ? NAN : csv_at(csv, column, csv_column(csv, "time_s"), time, false);
}

static void add_value(Table *table, double value, const char *si)
{
    const int digits = 5;
    table_rounded(table, value, si, digits);
}

static void add_title(const Runs *runs, const char *column, const char *title, const char *si)
{
    if (runs->table->units)
        table_heading(runs->table, title, si);
    else
        table_name(runs->table, column);
}

/* A volume's difference is a share of the reference. A row of zeros is left out. */
static void add_row(const Runs *runs, const char *well, ReportedQuantity quantity)
{
    char *column = format_text("%s%s%s%s", well ? "well_" : "", well ? well : "", well ? "_" : "",
                               quantity.column);
    char *title = format_text("%s %s", well ? well : "Field", quantity.title);
    double reference = value_at(runs, runs->count - 1, column, runs->time);
    bool nonzero = false;
    for (int run = 0; run < runs->count; run++)
        nonzero |= fabs(value_at(runs, run, column, runs->time)) > 0;
    if (nonzero && !isnan(reference)) {
        add_title(runs, column, title, quantity.si);
        add_value(runs->table, reference, quantity.si);
        for (int run = 0; run + 1 < runs->count; run++) {
            double value = value_at(runs, run, column, runs->time);
            bool has_share = strcmp(quantity.si, "m3") == 0 && reference > 0;
            add_value(runs->table, value, quantity.si);
            table_quantity(runs->table, value - reference, quantity.si);
            table_quantity(runs->table, has_share ? value / reference - 1 : NAN, "share");
        }
        table_end_row(runs->table);
    }
    free(column);
    free(title);
}

/* Adds a row that has only differences, one for each run but the last, and their shares of
 * `whole`. */
static void add_gaps(const Runs *runs, ReportedQuantity quantity, const double *gap, double whole)
{
    add_title(runs, quantity.column, quantity.title, quantity.si);
    table_word(runs->table, "");
    for (int run = 0; run + 1 < runs->count; run++) {
        table_word(runs->table, "");
        table_quantity(runs->table, gap[run], quantity.si);
        table_quantity(runs->table, whole > 0 ? gap[run] / whole : NAN, "share");
    }
    table_end_row(runs->table);
}

static void add_largest_pressure_gap(const Runs *runs)
{
    const CsvTable *reference = &runs->runs[runs->count - 1];
    double *gap = allocate(runs->count, sizeof *gap);
    bool known = false;
    for (int run = 0; run + 1 < runs->count; run++) {
        gap[run] = NAN;
        for (int64_t row = 0; row < reference->rows; row++) {
            double time = csv_number(reference, row, csv_column(reference, "time_s"));
            double own = value_at(runs, run, mean_pressure.column, time) -
                         value_at(runs, runs->count - 1, mean_pressure.column, time);
            gap[run] = isnan(gap[run]) || fabs(own) > fabs(gap[run]) ? own : gap[run];
        }
        known |= !isnan(gap[run]);
    }
    if (known)
        add_gaps(runs,
                 (ReportedQuantity){"worst_mean_pressure_pa", "Mean pressure, at worst", "Pa"}, gap,
                 0);
    free(gap);
}

static void add_wells(const Runs *runs)
{
    const CsvTable *reference = &runs->runs[runs->count - 1];
    double *gap = allocate(runs->count, sizeof *gap), oil = 0;
    for (int column = 0; column < reference->columns; column++) {
        char *well = csv_owner(reference, column, "well_", "_oil_produced_m3");
        well = well ? well : csv_owner(reference, column, "well_", "_head_m");
        if (!well)
            continue;
        for (int t = 0; t < COUNT_OF(totals); t++)
            add_row(runs, well, totals[t]);
        add_row(runs, well, bottom_hole_pressure);
        add_row(runs, well, well_head);
        char *name = format_text("well_%s_oil_produced_m3", well);
        double own = value_at(runs, runs->count - 1, name, runs->time);
        for (int run = 0; run < runs->count; run++)
            gap[run] += fabs(value_at(runs, run, name, runs->time) - own);
        oil += own;
        free(name);
        free(well);
    }
    if (oil > 0)
        add_gaps(runs, (ReportedQuantity){"wells_oil_gaps_m3", "Wells' oil, sum of gaps", "m3"},
                 gap, oil);
    free(gap);
}

/* A run is called by the name of its file or folder, or by that of the folder of a summary.csv. */
static char *name_of(const char *path)
{
    char *name = format_text("%s", path), *slash;
    while ((slash = strrchr(name, '/')) && (!slash[1] || !strcmp(slash, "/summary.csv")))
        *slash = '\0';
    if (has_extension(name, ".csv"))
        *strrchr(name, '.') = '\0';
    return slash ? memmove(name, slash + 1, strlen(slash)) : name;
}

static void add_header(Table *table, const Words *paths)
{
    table_word(table, table->units ? "Quantity" : "quantity");
    for (int i = 0; i < paths->count; i++) {
        char *name = name_of(paths->item[(i + paths->count - 1) % paths->count]);
        table_name(table, name);
        for (int share = 0; share < 2 && i > 0; share++) {
            char *title = format_text("%s_%s", name, share ? "share" : "difference");
            table_name(table, !table->units ? title : share ? "(%)" : "Difference");
            free(title);
        }
        free(name);
    }
    table_end_row(table);
}

void run_comparison_fill(Table *table, const Words *paths)
{
    Runs runs = {table, allocate(paths->count, sizeof(CsvTable)), paths->count, INFINITY};
    for (int run = 0; run < runs.count; run++) {
        CsvTable *csv = &runs.runs[run];
        *csv = summary_read(paths->item[run]);
        double end = csv_number(csv, csv->rows - 1, csv_column(csv, "time_s"));
        runs.time = lesser(runs.time, end);
    }
    add_header(table, paths);
    if (csv_find(runs.runs, "oil_produced_m3") >= 0)
        table_remark(table, "Volumes are at the surface.");
    add_title(&runs, "time_s", "Time", "s");
    add_value(table, runs.time, "s");
    for (int run = 0; run + 1 < runs.count; run++) {
        add_value(table, runs.time, "s");
        table_word(table, "");
        table_word(table, "");
    }
    table_end_row(table);
    for (int t = 0; t < COUNT_OF(totals); t++)
        add_row(&runs, NULL, totals[t]);
    add_row(&runs, NULL, mean_pressure);
    add_row(&runs, NULL, mean_head);
    add_largest_pressure_gap(&runs);
    add_wells(&runs);
    for (int run = 0; run < runs.count; run++)
        csv_free(&runs.runs[run]);
    free(runs.runs);
}
