#include "plot/graphs/spread.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

static const char *const quantities[] = {
    "oil_rate",        "water_rate",       "water_injection_rate",
    "water_cut",       "pressure",         "head",
    "oil_produced",    "water_produced",   "water_injected",
    "recovery_factor", "net_present_value"};

Spread spread_create(const Ensemble *ensemble)
{
    Spread spread = {.ensemble = ensemble};
    words_append(&spread.wells, NULL);
    int64_t allocated = 0;
    for (int m = 0; m < ensemble->finished; m++) {
        const CsvTable *csv = &ensemble->members[m].csv;
        int64_t count = spread.time_count + csv->rows;
        spread.times = reserve(spread.times, &allocated, count, sizeof(double));
        double *own = spread.times + spread.time_count;
        for (int64_t row = 0; row < csv->rows; row++) {
            own[row] = csv_number(csv, row, csv_column(csv, "time_s"));
            if (!isfinite(own[row]) || (row > 0 && own[row] <= own[row - 1]))
                fail("%s: its times do not rise", csv->name);
        }
        spread.time_count = times_merge(spread.times, count);
        list_owners(csv, OF_WELLS, &spread.wells);
    }
    return spread;
}

void spread_free(Spread *spread)
{
    words_free(&spread->wells);
    free(spread->times);
}

Percentiles *spread_of(const Spread *spread, const char *well, History history)
{
    int members = spread->ensemble->finished, count = 0;
    double *samples = allocate(spread->time_count * members, sizeof *samples);
    for (int m = 0; m < members; m++) {
        const CsvTable *csv = &spread->ensemble->members[m].csv;
        int column = find_column(csv, OF_WELLS, well, history), time = csv_column(csv, "time_s");
        for (int64_t t = 0; column >= 0 && t < spread->time_count; t++)
            samples[t * members + count] =
                csv_at(csv, column, time, spread->times[t], history.is_mean);
        count += column >= 0;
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
    const CsvTable *first = &spread->ensemble->members->csv;
    for (int w = 0; w < spread->wells.count; w++) {
        for (int q = 0; q < COUNT_OF(quantities); q++)
            add_rows(table, spread, spread->wells.item[w], history_of(quantities[q]));
        for (int column = 0; column < first->columns; column++) {
            char *tracer = csv_owner(first, column, "tracer_", "_concentration");
            if (tracer)
                add_rows(table, spread, spread->wells.item[w],
                         history_of(csv_text(first, -1, column)));
            free(tracer);
        }
    }
}
