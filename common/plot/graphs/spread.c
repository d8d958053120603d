#include "plot/graphs/spread.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char *const quantities[] = {"oil_rate",       "water_rate",     "water_injection_rate",
                                         "water_cut",      "pressure",       "oil_produced",
                                         "water_produced", "water_injected", "recovery_factor"};

static void read_column(const CsvTable *sheet, int column, double *values)
{
    for (int64_t row = 0; row < sheet->rows; row++)
        values[row] = csv_number(sheet, row, column);
}

/* Every well and boundary has a column KIND_name_water_cut. */
static void add_wells(Words *wells, const CsvTable *sheet)
{
    const char *suffix = "_water_cut";
    for (int column = 0; column < sheet->columns; column++) {
        const char *name = strchr(csv_text(sheet, -1, column), '_');
        int length = name ? (int)strlen(++name) - (int)strlen(suffix) : 0, w = 1;
        if (length <= 0 || strcmp(name + length, suffix) != 0)
            continue;
        while (w < wells->count &&
               (strncmp(wells->item[w], name, length) != 0 || wells->item[w][length]))
            w++;
        if (w == wells->count)
            words_append(wells, format_text("%.*s", length, name));
    }
}

Spread spread_create(const Ensemble *ensemble)
{
    Spread spread = {.ensemble = ensemble};
    words_append(&spread.wells, NULL);
    int64_t allocated = 0;
    for (int m = 0; m < ensemble->finished; m++) {
        const CsvTable *sheet = &ensemble->members[m].sheet;
        int64_t count = spread.time_count + sheet->rows;
        spread.times = reserve(spread.times, &allocated, count, sizeof(double));
        double *own = spread.times + spread.time_count;
        read_column(sheet, csv_column(sheet, "time_s"), own);
        for (int64_t row = 0; row < sheet->rows; row++)
            if (!isfinite(own[row]) || (row > 0 && own[row] <= own[row - 1]))
                fail("%s: its times do not rise", sheet->name);
        spread.time_count = times_merge(spread.times, count);
        add_wells(&spread.wells, sheet);
    }
    return spread;
}

void spread_free(Spread *spread)
{
    words_free(&spread->wells);
    free(spread->times);
}

/* Writes one member's value at each time to every `stride`-th place. */
static void sample(const Spread *spread, const CsvTable *sheet, int column, bool is_mean,
                   double *samples, int stride)
{
    double *times = allocate(2 * sheet->rows, sizeof *times), *values = times + sheet->rows;
    read_column(sheet, csv_column(sheet, "time_s"), times);
    read_column(sheet, column, values);
    for (int64_t t = 0; t < spread->time_count; t++)
        samples[t * stride] = history_at(times, values, sheet->rows, is_mean, spread->times[t]);
    free(times);
}

Percentiles *spread_of(const Spread *spread, const char *well, History history)
{
    int members = spread->ensemble->finished, count = 0;
    double *samples = allocate(spread->time_count * members, sizeof *samples);
    for (int m = 0; m < members; m++) {
        const CsvTable *sheet = &spread->ensemble->members[m].sheet;
        int column = find_column(sheet, well, history);
        if (column >= 0)
            sample(spread, sheet, column, history.is_mean, samples + count++, members);
    }
    Percentiles *band = count > 0 ? allocate(spread->time_count, sizeof *band) : NULL;
    for (int64_t t = 0; band && t < spread->time_count; t++)
        band[t] = percentiles_of(samples + t * members, count);
    free(samples);
    return band;
}

static void add_rows(Table *table, const Spread *spread, const char *well, History history)
{
    Percentiles *band = spread_of(spread, well, history);
    char *quantity = format_text("%s%s", history.word, history.suffix);
    for (int64_t t = 0; band && t < spread->time_count; t++) {
        table_name(table, well ? well : "");
        table_word(table, quantity);
        table_number(table, spread->times[t]);
        table_number(table, band[t].count);
        for (int p = 0; p < PERCENTILES; p++)
            table_number(table, band[t].value[p]);
        table_end_row(table);
    }
    free(quantity);
    free(band);
}

void spread_table(Table *table, const Spread *spread)
{
    table_word(table, "well,quantity,time_s,members,p90_low,p50,p10_high");
    table_end_row(table);
    for (int w = 0; w < spread->wells.count; w++)
        for (int q = 0; q < COUNT_OF(quantities); q++)
            add_rows(table, spread, spread->wells.item[w], history_of(quantities[q]));
}
