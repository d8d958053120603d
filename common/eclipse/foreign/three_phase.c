/* The relative permeabilities and capillary pressures of up to three phases. */
#include "eclipse/foreign/run.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>

enum { FIRST_HEIGHT = END_POINTS, MOST_CAPILLARY = FIRST_HEIGHT + PHASES * HEIGHTS };

/* In the order of GasCurves.scaled. */
static const char *const scaled_names[] = {"SGL", "SGCR",  "SOGCR", "SGU", "KRGR",
                                           "KRG", "KRORG", "KRO",   "PCG"};

/* The connate water of a region's tables. */
static double table_connate(const ForeignRun *run, int region)
{
    const Deck *deck = &run->reservoir.deck;
    const DeckKeyword *water = deck_find(deck, deck_find(deck, "SWOF") ? "SWOF" : "SWFN");
    return run->has[WATER] && water ? deck_number(water, deck_region_record(water, region), 1) : 0;
}

/* SLGOF is SGOF by the saturation of the liquid. */
static RockType from_one_table(const DeckKeyword *keyword, int region, bool by_liquid)
{
    RockType type = {0};
    RockRow *given = (void *)deck_table(keyword, region, 4, &type.count);
    type.rows = allocate(type.count, sizeof *given);
    for (int i = 0; i < type.count; i++) {
        type.rows[i] = given[by_liquid ? type.count - 1 - i : i];
        if (by_liquid)
            type.rows[i].saturation = 1 - type.rows[i].saturation;
    }
    free(given);
    return type;
}

static void read_gas_tables(ForeignRun *run)
{
    const Deck *deck = &run->reservoir.deck;
    const DeckKeyword *sgof = deck_find(deck, "SGOF"), *slgof = deck_find(deck, "SLGOF");
    const DeckKeyword *keyword = sgof ? sgof : slgof ? slgof : deck_require(deck, "SGFN");
    const DeckKeyword *scaling = deck_find(deck, "SCALECRS");
    GasCurves *gas = &run->gas;
    gas->types = allocate(gas->count = keyword->count, sizeof(RockType));
    for (int t = 0; t < gas->count; t++) {
        RockType *type = &gas->types[t];
        *type = sgof || slgof
                    ? from_one_table(keyword, t, !sgof)
                    : merge_curves(keyword, deck_require(deck, run->has[WATER] ? "SOF3" : "SOF2"),
                                   t, run->has[WATER] ? 2 : 1, 1 - table_connate(run, t));
        type->three_points = word_is_among(deck_item(scaling, 0, 1)->text, "YES Y");
        for (int i = 0; i < type->count; i++)
            type->rows[i].capillary *= -1; /* it is the oil's pressure less the other's */
        const char *fault = rock_type_finish(type);
        if (fault)
            deck_fail(keyword, "table %d, with gas for water: %s", t + 1, fault);
    }
}

/* The value of a scaling array that leaves a table as it is. PCG is read in the deck's unit. */
static double unscaled_value(const ForeignRun *run, int region, int point)
{
    const RockType *type = &run->gas.types[region];
    int height = point - FIRST_HEIGHT;
    if (point == RESIDUAL)
        return 1 - table_connate(run, region) - type->ends.saturation[RESIDUAL];
    if (point == MOST_CAPILLARY)
        return -type->rows[type->count - 1].capillary /
               deck_units_find(run->reservoir.deck.units)->pressure;
    return point < FIRST_HEIGHT ? type->ends.saturation[point]
                                : type->ends.relperm[height / HEIGHTS][height % HEIGHTS];
}

/* Fills the arrays that the deck uses with the tables' values, for PROPS to edit. */
static void start_gas_scaling(ForeignRun *run)
{
    Deck *deck = &run->reservoir.deck;
    for (int point = 0; point < COUNT_OF(scaled_names); point++) {
        if (!deck_find(deck, "ENDSCALE") || !properties_first_use(deck, scaled_names[point]))
            continue;
        double *values = properties_define(deck, scaled_names[point], IN_PROPS);
        for (int t = 0; t < run->gas.count; t++) {
            double usual = unscaled_value(run, t, point);
            for (GlobalCell c = 0; c < run->reservoir.cells; c++)
                values[c] = run->curve_region[c] == t ? usual : values[c];
        }
        run->gas.scaled[point] = values;
    }
}

/* Without oil, gas takes its place in the curves of the water. */
static void read_curves(ForeignRun *run)
{
    Reservoir *reservoir = &run->reservoir;
    if (run->has[GAS] && run->has[OIL]) {
        read_gas_tables(run);
        run->curve_region = reservoir_regions(reservoir, "SATNUM", run->gas.count);
        start_gas_scaling(run);
    }
    if (run->has[WATER] && (run->has[OIL] || run->has[GAS]))
        import_saturation_functions(reservoir);
    else
        properties_read(&reservoir->deck, IN_PROPS);
    run->has_curves = true;
}

void gas_curves_free(GasCurves *gas)
{
    for (int t = 0; t < gas->count; t++)
        free(gas->types[t].rows);
    free(gas->types);
}

/* One cell's curves of water and oil, or of gas and oil. */
typedef struct {
    const RockType *type; /* null if the run lacks those phases */
    EndPoints ends;
} CurvePair;

/* `connate` is the cell's water, and `shift` its excess over that of the tables. */
static CurvePair gas_pair(const ForeignRun *run, GlobalCell c, double connate, double shift)
{
    const double *const *scaled = run->gas.scaled;
    int region = (int)run->curve_region[c];
    CurvePair pair = {&run->gas.types[region], run->gas.types[region].ends};
    double *s = pair.ends.saturation;
    for (int i = 0; i < END_POINTS; i++)
        s[i] = scaled[i] ? scaled[i][c] : s[i];
    s[RESIDUAL] = scaled[RESIDUAL] ? 1 - connate - s[RESIDUAL] : s[RESIDUAL] - shift;
    order_end_points(s);
    for (int p = 0; p < PHASES; p++) {
        const double *const *given = scaled + FIRST_HEIGHT + p * HEIGHTS;
        double *height = pair.ends.relperm[p];
        double factor = given[UTMOST] ? given[UTMOST][c] / height[UTMOST] : 1;
        height[UTMOST] *= factor;
        height[ALONE] = given[ALONE] ? given[ALONE][c] : factor * height[ALONE];
    }
    double most = scaled[MOST_CAPILLARY] ? unscaled_value(run, region, MOST_CAPILLARY) : 0;
    pair.ends.capillary = most != 0 ? scaled[MOST_CAPILLARY][c] / most : 1;
    return pair;
}

static double relperm_of(const CurvePair *pair, int phase, double saturation)
{
    Dual relperm[PHASES];
    rock_type_relperm(pair->type, &pair->ends, saturation, relperm);
    return relperm[phase].value;
}

typedef enum { SEGREGATED, STONE_FIRST, STONE_SECOND } OilModel;

/* The default has gas and water in zones of their own, each with the cell's oil saturation. */
static double three_phase_oil(OilModel model, const CurvePair *water, const CurvePair *gas,
                              double sw, double sg)
{
    double connate = water->ends.saturation[CONNATE], free_water = greater(sw - connate, 0);
    if (model == SEGREGATED) {
        double other = free_water + sg, gas_share = other > 0 ? sg / other : 0;
        return gas_share * relperm_of(gas, OIL, other) +
               (1 - gas_share) * relperm_of(water, OIL, connate + other);
    }
    double most = water->ends.relperm[OIL][UTMOST];
    double in_water = relperm_of(water, OIL, sw) / most, in_gas = relperm_of(gas, OIL, sg) / most;
    if (model == STONE_SECOND) {
        double krw = relperm_of(water, WATER, sw), krg = relperm_of(gas, WATER, sg);
        return most * greater((in_water + krw) * (in_gas + krg) - krw - krg, 0);
    }
    double range = greater(water->ends.saturation[RESIDUAL] - connate,
                           gas->ends.saturation[RESIDUAL]); /* above the lesser residual oil */
    double w = free_water / range, g = sg / range;
    return w + g < 1 ? most * in_water * in_gas * (1 - w - g) / ((1 - w) * (1 - g)) : 0;
}

void report_curves(ForeignReport *report, double *relperm[COMPONENTS], double *excess[COMPONENTS])
{
    ForeignRun *run = report->run;
    const Reservoir *reservoir = &run->reservoir;
    const Deck *deck = &reservoir->deck;
    if (!run->has_curves)
        read_curves(run);
    OilModel model = deck_find(deck, "STONE1")                               ? STONE_FIRST
                     : deck_find(deck, "STONE2") || deck_find(deck, "STONE") ? STONE_SECOND
                                                                             : SEGREGATED;
    /* The largest capillary pressure of each cell, as SWATINIT has scaled it. */
    double *most = arrays_have(&report->arrays, "PPCW") && deck_find(deck, "SWATINIT")
                       ? run_field(run, &report->arrays, "PPCW", report->units->pressure)
                       : NULL;
    for (int p = 0; p < COMPONENTS; p++) {
        relperm[p] = allocate(reservoir->cells, sizeof(double));
        excess[p] = allocate(reservoir->cells, sizeof(double));
    }
    for (GlobalCell c = 0; c < reservoir->cells; c++) {
        double sw = report->saturation[WATER][c], sg = report->saturation[GAS][c];
        double connate = 0, shift = 0;
        CurvePair water = {0};
        for (int p = 0; p < COMPONENTS; p++)
            relperm[p][c] = run->has[p]; /* of a phase that is alone */
        if (reservoir->rock_type) {
            water.type = reservoir_curves(reservoir, c, &water.ends);
            if (most && most[c] > 0 && water.type->rows->capillary > 0)
                water.ends.capillary = most[c] / water.type->rows->capillary;
            connate = water.ends.saturation[CONNATE];
            shift = connate - water.type->ends.saturation[CONNATE];
            relperm[WATER][c] = relperm_of(&water, WATER, sw);
            relperm[run->has[OIL] ? OIL : GAS][c] = relperm_of(&water, OIL, sw);
            excess[WATER][c] = -rock_type_capillary(water.type, &water.ends, sw).value;
        }
        if (run->gas.types) {
            CurvePair gas = gas_pair(run, c, connate, shift);
            relperm[GAS][c] = relperm_of(&gas, WATER, sg);
            relperm[OIL][c] = water.type ? three_phase_oil(model, &water, &gas, sw, sg)
                                         : relperm_of(&gas, OIL, sg);
            excess[GAS][c] = -rock_type_capillary(gas.type, &gas.ends, sg).value;
        }
    }
    free(most);
}
