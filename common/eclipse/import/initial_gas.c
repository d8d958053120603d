#include "eclipse/import/initial_gas.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>

GasByDepth gas_by_depth(const Reservoir *reservoir, const DeckKeyword *equil, int region)
{
    const DeckKeyword *rsvd = deck_find(&reservoir->deck, "RSVD");
    const DeckKeyword *table = rsvd ? rsvd : deck_find(&reservoir->deck, "PBVD");
    int record = equil ? deck_region_record(equil, region) : 0;
    if (equil && !(deck_number(equil, record, 7) > 0)) {
        double datum[] = {deck_number(equil, record, 1), deck_number(equil, record, 2)};
        if (fabs(*datum - deck_number(equil, record, 5)) > 1e-3 && !reservoir->without_gas)
            deck_fail(equil,
                      "region %d: the oil is to be saturated at the gas contact, so the datum must "
                      "lie there; or set item 7 to 1, and give RSVD or PBVD",
                      region + 1);
        return (GasByDepth){duplicate(datum, 2, sizeof *datum), 1, true};
    }
    if (!table && equil)
        deck_fail(equil, "region %d: item 7 asks for RSVD or PBVD", region + 1);
    if (!table)
        fail("%s: its live oil needs RS, PBUB, RSVD or PBVD", deck_name());
    GasByDepth gas = {.by_bubble_point = !rsvd};
    gas.rows = deck_table(table, region, 2, &gas.count);
    for (int i = 0; i < gas.count; i++)
        if (gas.rows[2 * i + 1] < 0)
            deck_fail(table, "table %d has a negative value", region + 1);
    return gas;
}

static double dissolved(const LiveOil *oil, double given, bool is_bubble_point, double pressure)
{
    return lesser(is_bubble_point ? live_oil_saturated(oil, given) : given,
                  live_oil_saturated(oil, pressure));
}

double gas_at_depth(const GasByDepth *gas, const LiveOil *oil, double depth, double pressure)
{
    return dissolved(oil, deck_table_at(gas->rows, gas->count, 2, 1, depth), gas->by_bubble_point,
                     pressure);
}

static const LiveOil *oil_of(const Reservoir *reservoir, GlobalCell c)
{
    return &reservoir->live_oils[(int)reservoir->pvt_table[c]];
}

static void dissolve_by_depth(Reservoir *reservoir)
{
    const DeckKeyword *equil = deck_find(&reservoir->deck, "EQUIL");
    int count = equil ? equil->count : MOST_WELLS;
    double *region = reservoir_regions(reservoir, "EQLNUM", count);
    GasByDepth *tables = allocate(count, sizeof *tables);
    for (GlobalCell c = 0; c < reservoir->cells; c++) {
        GasByDepth *gas = &tables[(int)region[c]];
        if (!is_reservoir_cell(reservoir, c))
            continue;
        if (!gas->rows)
            *gas = gas_by_depth(reservoir, equil, (int)region[c]);
        reservoir->gas_ratio[c] =
            gas_at_depth(gas, oil_of(reservoir, c), reservoir->depth[c], reservoir->pressure[c]);
    }
    for (int r = 0; r < count; r++)
        free(tables[r].rows);
    free(tables);
    free(region);
}

void dissolve_gas(Reservoir *reservoir)
{
    const Deck *deck = &reservoir->deck;
    const double *rs = properties_find(deck, "RS");
    const double *given = rs ? rs : properties_find(deck, "PBUB");
    reservoir->gas_ratio = allocate(reservoir->cells, sizeof(double));
    if (!given || deck_find(deck, "EQUIL")) {
        dissolve_by_depth(reservoir);
        return;
    }
    for (GlobalCell c = 0; c < reservoir->cells; c++) {
        if (!is_reservoir_cell(reservoir, c))
            continue;
        if (!(given[c] >= 0))
            reservoir_fail(reservoir, c, "%s is negative or not given", rs ? "RS" : "PBUB");
        reservoir->gas_ratio[c] =
            dissolved(oil_of(reservoir, c), given[c], !rs, reservoir->pressure[c]);
    }
}

void refuse_free_gas(const Reservoir *reservoir, const DeckKeyword *keyword, const char *format,
                     ...)
{
    char cause[200];
    FORMAT_ARGUMENTS(cause, format);
    if (!reservoir->without_gas)
        deck_fail(keyword, "not supported: free gas: %s; " WITHOUT_GAS_HINT, cause);
    note_once("%s: warning: left out: the free gas, whose place oil takes", deck_name());
}

static void check_array(const Reservoir *reservoir, const char *name)
{
    const double *gas = properties_find(&reservoir->deck, name);
    for (GlobalCell c = 0; gas && c < reservoir->cells; c++)
        if (is_reservoir_cell(reservoir, c) && gas[c] > 0) {
            int at[AXES];
            grid_position(&reservoir->model.grid, c, at);
            refuse_free_gas(reservoir, properties_first_use(&reservoir->deck, name),
                            "%s is %g in cell %d %d %d", name, gas[c], at[X] + 1, at[Y] + 1,
                            at[Z] + 1);
            return;
        }
}

void check_gas_saturations(const Reservoir *reservoir)
{
    const Deck *deck = &reservoir->deck;
    check_array(reservoir, "SGAS");
    if (!deck_find(deck, "GAS"))
        return;
    if (deck_find(deck, "ENDSCALE") && properties_find(deck, "SGL")) {
        check_array(reservoir, "SGL");
        return;
    }
    const DeckKeyword *curves = deck_find(deck, deck_find(deck, "SGOF") ? "SGOF" : "SGFN");
    for (int t = 0; curves && deck_find(deck, "EQUIL") && t < curves->count; t++)
        if (deck_number(curves, t, 1) > 0)
            refuse_free_gas(reservoir, curves, "table %d starts above a saturation of 0", t + 1);
}
