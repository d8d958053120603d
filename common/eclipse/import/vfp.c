#include "eclipse/import/vfp.h"

#include "base/memory.h"
#include "eclipse/deck_units.h"
#include "props/interpolation.h"

#include <stdlib.h>
#include <string.h>

/* An injector's table has only the first two. */
enum { BY_RATE, BY_THP, BY_WATER, BY_GAS, BY_LIFT, DECK_AXES };

/* A table whose ratios are not the water cut and the gas-oil ratio is read at so many cuts. */
enum { CUTS = 101 };

/* In its own units. */
typedef struct {
    int axes, count[DECK_AXES];
    const double *node[DECK_AXES];
    double *pressure;
} DeckTable;

const DeckKeyword *vfp_find(const Deck *deck, bool injects, int number, int report)
{
    const DeckKeyword *found = NULL;
    for (const DeckKeyword *k = deck->keywords; k < deck->keywords + deck->keyword_count; k++)
        if (k->report <= report && strcmp(k->name, injects ? "VFPINJ" : "VFPPROD") == 0 &&
            deck_number(k, 0, 1) == number)
            found = k;
    return found;
}

static void read_rows(const DeckKeyword *keyword, DeckTable *table, int64_t rows)
{
    int64_t length = table->count[BY_RATE];
    table->pressure = allocate(rows * length, sizeof(double));
    bool *given = allocate(rows, sizeof *given);
    for (int r = 1 + table->axes; r < keyword->count; r++) {
        int64_t row = 0;
        for (int a = table->axes - 1; a > BY_RATE; a--) {
            double index = deck_number(keyword, r, a);
            if (!(index >= 1 && index <= table->count[a]))
                deck_fail(keyword, "record %d: item %d is no place on its axis", r + 1, a);
            row = row * table->count[a] + (int)index - 1;
        }
        const DeckItem *values = deck_item(keyword, r, table->axes);
        bool whole = values->count == length && !given[row];
        for (int i = 0; i < values->count; i++)
            whole &= fabs(values->numbers[i]) < UNBOUNDED;
        if (!whole)
            deck_fail(keyword,
                      "record %d must be new, and have a pressure for each of the %d rates", r + 1,
                      (int)length);
        memcpy(table->pressure + row * length, values->numbers, length * sizeof(double));
        given[row] = true;
    }
    free(given);
}

static DeckTable read_table(const DeckKeyword *keyword)
{
    DeckTable table = {.axes = strcmp(keyword->name, "VFPINJ") == 0 ? BY_WATER : DECK_AXES};
    double rows = 1;
    for (int a = 0; a < table.axes; a++) {
        const DeckItem *axis = deck_item(keyword, 1 + a, 1);
        bool rises = axis->count > 0;
        for (int i = 0; i < axis->count; i++)
            rises &= fabs(axis->numbers[i]) < UNBOUNDED &&
                     (i == 0 || axis->numbers[i] > axis->numbers[i - 1]);
        if (!rises)
            deck_fail(keyword, "the numbers of record %d must rise", 2 + a);
        table.count[a] = axis->count;
        table.node[a] = axis->numbers;
        rows *= a > BY_RATE ? axis->count : 1;
    }
    if (rows != keyword->count - 1 - table.axes)
        deck_fail(keyword, "has %d records of pressures, but its axes need %.0f",
                  keyword->count - 1 - table.axes, rows);
    read_rows(keyword, &table, (int64_t)rows);
    return table;
}

/* The table's ratios of water and of gas at a water cut. `gas` is the gas-oil ratio in its units. A
 * ratio without a divisor is taken at the end of its axis. */
static void set_ratios(Record head, const DeckTable *table, double cut, double gas,
                       double at[DECK_AXES])
{
    double oil = 1 - cut;
    at[BY_WATER] =
        item_is(head, 4, "WCT") ? cut : cut / (item_is(head, 4, "WOR") ? oil : oil * gas);
    at[BY_GAS] = item_is(head, 5, "GOR") ? gas : item_is(head, 5, "GLR") ? gas * oil : 1 / gas;
    for (int a = BY_WATER; a <= BY_GAS; a++)
        at[a] = isnan(at[a]) ? 0 : isinf(at[a]) ? table->node[a][table->count[a] - 1] : at[a];
}

static void add_table(VfpTables *tables, VfpUse use)
{
    Model *model = tables->model;
    Record head = {use.keyword, 0, "table", NULL};
    DeckTable table = read_table(use.keyword);
    bool produces = table.axes == DECK_AXES,
         own_cuts = item_is(head, 4, "WCT") && item_is(head, 5, "GOR");
    int units_item = produces ? 8 : 5;
    if (is_given(head, units_item) && !item_is(head, units_item, tables->deck->units))
        deck_fail(use.keyword, "item %d must name the units of the deck, %s", units_item,
                  tables->deck->units);
    const DeckUnits *units = deck_units_find(tables->deck->units);
    double gas_unit = deck_unit(tables->deck, "GasSurfaceVolume");
    VfpTable made = {measure_named(head, 3),
                     {table.count[BY_RATE], table.count[BY_THP],
                      !produces  ? 1
                      : own_cuts ? table.count[BY_WATER]
                                 : CUTS},
                     model->vfp_number_count,
                     number(head, 2)};
    if (made.measure == LIMITS || isnan(made.depth) ||
        (made.measure == LIMIT_GAS && use.gas_ratio == 0))
        deck_fail(use.keyword,
                  "needs a depth in item 2, and in item 3 a phase that its wells have");
    int64_t size = made.count[VFP_RATE] + made.count[VFP_THP] +
                   made.count[VFP_CUT] * (1 + (int64_t)made.count[VFP_RATE] * made.count[VFP_THP]);
    if (made.first + size > MOST_VFP_NUMBERS)
        deck_fail(use.keyword, "the tables are past the limit of %d numbers", MOST_VFP_NUMBERS);
    model->vfp_number_count += (int)size;
    model->vfp_numbers =
        reserve(model->vfp_numbers, &tables->room[0], model->vfp_number_count, sizeof(double));

    double *next = model->vfp_numbers + made.first;
    for (int i = 0; i < made.count[VFP_RATE]; i++)
        *next++ = table.node[BY_RATE][i] * (made.measure == LIMIT_GAS ? gas_unit : units->volume) /
                  units->time;
    for (int i = 0; i < made.count[VFP_THP]; i++)
        *next++ = table.node[BY_THP][i] * units->pressure;
    const double *cut = next;
    for (int i = 0; i < made.count[VFP_CUT]; i++)
        *next++ = produces && own_cuts ? table.node[BY_WATER][i] : i / (CUTS - 1.0);
    for (int k = 0; k < made.count[VFP_CUT]; k++)
        for (int i = 0; i < made.count[VFP_RATE] * made.count[VFP_THP]; i++) {
            double at[DECK_AXES] = {
                table.node[BY_RATE][i % made.count[VFP_RATE]],
                table.node[BY_THP][i / made.count[VFP_RATE]], [BY_LIFT] = use.lift};
            if (produces)
                set_ratios(head, &table, cut[k], use.gas_ratio * units->volume / gas_unit, at);
            *next++ = units->pressure *
                      interpolate_grid(table.axes, table.count, table.node, table.pressure, at);
        }
    model->vfp_tables =
        reserve(model->vfp_tables, &tables->room[1], model->vfp_table_count + 1, sizeof made);
    tables->uses = reserve(tables->uses, &tables->room[2], model->vfp_table_count + 1, sizeof use);
    tables->uses[model->vfp_table_count] = use;
    model->vfp_tables[model->vfp_table_count++] = made;
    free(table.pressure);
}

int vfp_table_for(VfpTables *tables, VfpUse use)
{
    for (int t = 0; t < tables->model->vfp_table_count; t++) {
        const VfpUse *old = &tables->uses[t];
        if (old->keyword == use.keyword && old->lift == use.lift &&
            fabs(old->gas_ratio - use.gas_ratio) <= 1e-9 * use.gas_ratio)
            return t + 1;
    }
    add_table(tables, use);
    return tables->model->vfp_table_count;
}
