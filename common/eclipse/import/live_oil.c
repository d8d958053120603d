#include "eclipse/import/live_oil.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>

/* The exponential laws of PVCO are tabled at so many pressures, so far apart in Pa. */
enum { PVCO_ROWS = 41, PVCO_SPACING = 2500000 };

/* Rows of two branches that are closer than this make one, Pa. */
static const double SAME_PRESSURE = 1;

static OilRow oil_row(double excess, double fvf, double viscosity)
{
    return (OilRow){excess, {1 / fvf, 1 / (fvf * viscosity)}};
}

static bool ends_table(const DeckKeyword *pvto, int record)
{
    return deck_item(pvto, record, 2)->count == 0;
}

/* A table ends with an empty record, and an empty table repeats the one before it. */
static int first_record(const DeckKeyword *pvto, int table)
{
    int first = -1;
    for (int r = 0, t = 0; t <= table; r++, t++) {
        if (r > pvto->count)
            deck_fail(pvto, "has nothing for region %d", table + 1);
        first = ends_table(pvto, r) ? first : r;
        while (!ends_table(pvto, r))
            r++;
    }
    if (first < 0)
        deck_fail(pvto, "table 1 is empty");
    return first;
}

static void read_pvto(Deck *deck, LiveOil *oil, int table)
{
    const DeckKeyword *pvto = oil->keyword;
    oil->branches = deck_allocate(deck, pvto->count, sizeof(OilBranch));
    for (int r = first_record(pvto, table); !ends_table(pvto, r); r++) {
        const DeckItem *item = deck_item(pvto, r, 2);
        if (item->count % 3 != 0)
            deck_fail(pvto, "table %d must have rows of 3 numbers after each Rs", table + 1);
        OilBranch *branch = &oil->branches[oil->count++];
        *branch = (OilBranch){deck_number(pvto, r, 1), item->numbers[0],
                              deck_allocate(deck, item->count / 3, sizeof(OilRow)), 0};
        for (const double *row = item->numbers; row < item->numbers + item->count; row += 3)
            branch->rows[branch->count++] = oil_row(row[0] - branch->bubble_point, row[1], row[2]);
    }
}

/* A row has the bubble point, Rs, B, the viscosity, the compressibility and the viscosibility. */
static void read_pvco(Deck *deck, LiveOil *oil, int table)
{
    double *rows = deck_table(oil->keyword, table, 6, &oil->count);
    oil->branches = deck_allocate(deck, oil->count, sizeof(OilBranch));
    for (int b = 0; b < oil->count; b++) {
        const double *row = rows + 6 * b;
        OilRow *made = deck_allocate(deck, PVCO_ROWS, sizeof *made);
        for (int i = 0; i < PVCO_ROWS; i++) {
            double excess = (double)i * PVCO_SPACING;
            made[i] =
                oil_row(excess, row[2] * exp(-row[4] * excess), row[3] * exp(row[5] * excess));
        }
        oil->branches[b] = (OilBranch){row[1], row[0], made, PVCO_ROWS};
    }
    free(rows);
}

static const char *branch_fault(const OilBranch *branch, const OilBranch *before)
{
    if (!(branch->gas_ratio >= 0 && branch->bubble_point >= 0 &&
          isfinite(branch->gas_ratio + branch->bubble_point)))
        return "an Rs or a bubble point is negative or missing";
    if (before &&
        !(branch->gas_ratio > before->gas_ratio && branch->bubble_point > before->bubble_point))
        return "Rs and the bubble point must rise";
    for (const OilRow *row = branch->rows; row < branch->rows + branch->count; row++) {
        if (row > branch->rows && !(row->excess > row[-1].excess))
            return "the pressures of one Rs must rise";
        for (int law = 0; law < OIL_LAWS; law++)
            if (!(row->value[law] > 0 && isfinite(row->value[law])))
                return "a volume factor or a viscosity is missing, or not positive";
    }
    return NULL;
}

/* A branch that has only its bubble point changes by the same factors as the next one above. */
static void extend(Deck *deck, OilBranch *branch, const OilBranch *above)
{
    OilRow saturated = *branch->rows;
    branch->count = above->count;
    branch->rows = deck_allocate(deck, above->count, sizeof(OilRow));
    for (int i = 0; i < above->count; i++) {
        branch->rows[i] = above->rows[i];
        for (int law = 0; law < OIL_LAWS; law++)
            branch->rows[i].value[law] *= saturated.value[law] / above->rows->value[law];
    }
}

LiveOil live_oil_read(Deck *deck, int table)
{
    const DeckKeyword *pvto = deck_find(deck, "PVTO");
    LiveOil oil = {.keyword = pvto ? pvto : deck_find(deck, "PVCO")};
    if (oil.keyword)
        (pvto ? read_pvto : read_pvco)(deck, &oil, table);
    for (int b = oil.count - 1; b >= 0; b--) {
        OilBranch *branch = &oil.branches[b];
        const char *fault = branch_fault(branch, b > 0 ? branch - 1 : NULL);
        if (!fault && branch->count == 1 && b == oil.count - 1)
            fault = "its last Rs needs a row above the bubble point";
        if (fault)
            deck_fail(oil.keyword, "table %d: %s", table + 1, fault);
        if (branch->count == 1)
            extend(deck, branch, branch + 1);
    }
    return oil;
}

static double between(double low, double high, double share)
{
    return low + share * (high - low);
}

/* Two branches, and how far an oil lies from the one to the other. */
typedef struct {
    const OilBranch *low, *high;
    double share, bubble_point;
} Blend;

static Blend blend_for(const LiveOil *oil, double gas_ratio)
{
    const OilBranch *low = oil->branches;
    if (oil->count == 1)
        return (Blend){low, low, 0, low->bubble_point};
    low += last_at_most(&low->gas_ratio, sizeof *low, oil->count - 1, gas_ratio);
    double share = (gas_ratio - low->gas_ratio) / (low[1].gas_ratio - low->gas_ratio);
    return (Blend){low, low + 1, share, between(low->bubble_point, low[1].bubble_point, share)};
}

double live_oil_saturated(const LiveOil *oil, double pressure)
{
    const OilBranch *low = oil->branches;
    if (oil->count == 1)
        return low->gas_ratio * clamp(pressure / low->bubble_point, 0, 1);
    low += last_at_most(&low->bubble_point, sizeof *low, oil->count - 1, pressure);
    double share = (pressure - low->bubble_point) / (low[1].bubble_point - low->bubble_point);
    return greater(between(low->gas_ratio, low[1].gas_ratio, share), 0);
}

static double branch_at(const OilBranch *branch, int law, double excess)
{
    const OilRow *row = branch->rows;
    row += last_at_most(&row->excess, sizeof *row, branch->count - 1, excess);
    return between(row->value[law], row[1].value[law],
                   (excess - row->excess) / (row[1].excess - row->excess));
}

double live_oil_at(const LiveOil *oil, int law, double gas_ratio, double pressure)
{
    Blend blend = blend_for(oil, gas_ratio);
    double excess = pressure - blend.bubble_point;
    return between(branch_at(blend.low, law, excess), branch_at(blend.high, law, excess),
                   blend.share);
}

double *live_oil_table(const LiveOil *oil, double gas_ratio, int *rows)
{
    Blend blend = blend_for(oil, gas_ratio);
    int count = blend.low->count + blend.high->count;
    double *excess = allocate(count, sizeof *excess);
    double *table = allocate(count, (1 + OIL_LAWS) * sizeof *table), *next = table;
    for (int i = 0; i < count; i++)
        excess[i] = i < blend.low->count ? blend.low->rows[i].excess
                                         : blend.high->rows[i - blend.low->count].excess;
    sort_numbers(excess, count);
    *rows = 0;
    for (int i = 0; i < count; i++) {
        if (i > 0 && excess[i] < excess[i - 1] + SAME_PRESSURE)
            continue;
        double pressure = *next++ = blend.bubble_point + excess[i];
        for (int law = 0; law < OIL_LAWS; law++)
            *next++ = live_oil_at(oil, law, gas_ratio, pressure);
        ++*rows;
    }
    free(excess);
    return table;
}
