/* PVT and rock compaction. The model has one PVT region for each combination of a fluid table, a
 * rock table and a level of dissolved gas that some active cell has. */
#include "eclipse/import/reservoir.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double STANDARD_GRAVITY = 9.80665;
static const double PURE_WATER = 1000, AIR = 1.22; /* kg/m3 */

/* The compressibility of a gas at one bar, 1/Pa. */
static const double MOST_COMPRESSIBLE = 1e-5;

/* The oil of a table has at most so many levels of Rs, and fewer if the PVT regions could otherwise
 * pass the second number. */
enum { MOST_GAS_RATIOS = 256, MOST_REGIONS = 8192 };

static Law constant_law(Pvt *pvt, double value, double compressibility, double pressure)
{
    Law law = pvt_add_law(pvt, &(Knot){0, value}, 1);
    law.compressibility = compressibility;
    law.pressure = compressibility != 0 ? pressure : 0;
    return law;
}

static void check_laws(const Pvt *pvt, const Law *one, const Law *other, const DeckKeyword *keyword,
                       int region)
{
    for (int i = 0; i < 2; i++) {
        const Law *law = i ? other : one;
        const char *fault = law_fault(pvt, law);
        if (!fault && !isfinite(law_at(pvt, law, 0).value))
            fault = "a value is missing or 0";
        if (!fault &&
            !(fabs(law->compressibility) < MOST_COMPRESSIBLE && fabs(law->pressure) < UNBOUNDED))
            fault = "its pressure or a compressibility is out of all range";
        if (fault)
            deck_fail(keyword, "region %d: %s", region + 1, fault);
    }
}

/* PVTW and PVCDO give a reference pressure, B, its compressibility, the viscosity and the
 * viscosibility. The model keeps 1 / B and 1 / (B viscosity). */
static void read_slightly_compressible(Pvt *pvt, PvtRegion *pvt_region, int phase,
                                       const DeckKeyword *keyword, int region)
{
    double item[6];
    for (int i = 1; i < COUNT_OF(item); i++)
        item[i] = deck_number(keyword, deck_region_record(keyword, region), i);
    Law *inverse_fvf = &pvt_region->law[LAW_INVERSE_FVF + phase],
        *inverse_fvf_viscosity = &pvt_region->law[LAW_INVERSE_FVF_VISCOSITY + phase];
    *inverse_fvf = constant_law(pvt, 1 / item[2], item[3], item[1]);
    *inverse_fvf_viscosity = constant_law(pvt, 1 / (item[2] * item[4]), item[3] - item[5], item[1]);
    check_laws(pvt, inverse_fvf, inverse_fvf_viscosity, keyword, region);
}

/* Two laws from rows of a pressure and two values. */
static void add_tabled(Pvt *pvt, Law *first, Law *second, const double *table, int rows)
{
    Knot *knots = allocate(rows, sizeof *knots);
    for (int column = 1; column <= 2; column++) {
        for (int i = 0; i < rows; i++)
            knots[i] = (Knot){table[3 * i], table[3 * i + column]};
        *(column == 1 ? first : second) = pvt_add_law(pvt, knots, rows);
    }
    free(knots);
}

/* From rows of a pressure, 1 / B and 1 / (B viscosity), which are freed. */
static void set_oil_laws(Pvt *pvt, PvtRegion *pvt_region, double *table, int rows,
                         const DeckKeyword *keyword, int region)
{
    Law *inverse_fvf = &pvt_region->law[LAW_INVERSE_FVF + OIL],
        *inverse_fvf_viscosity = &pvt_region->law[LAW_INVERSE_FVF_VISCOSITY + OIL];
    add_tabled(pvt, inverse_fvf, inverse_fvf_viscosity, table, rows);
    free(table);
    check_laws(pvt, inverse_fvf, inverse_fvf_viscosity, keyword, region);
}

static void read_dead_oil(const Deck *deck, Pvt *pvt, PvtRegion *pvt_region, int region)
{
    const DeckKeyword *pvcdo = deck_find(deck, "PVCDO"), *pvdo = deck_find(deck, "PVDO");
    if (pvcdo) {
        read_slightly_compressible(pvt, pvt_region, OIL, pvcdo, region);
        return;
    }
    if (!pvdo)
        fail("%s: needs PVDO, PVCDO, PVTO or PVCO", deck_name());
    int rows;
    double *table = deck_table(pvdo, region, 3, &rows);
    for (double *row = table; row < table + 3 * rows; row += 3) {
        row[1] = 1 / row[1];
        row[2] = row[1] / row[2];
    }
    set_oil_laws(pvt, pvt_region, table, rows, pvdo, region);
}

/* Items 1 to 3 are the oil, the water and the gas. GRAVITY gives them in degrees API, relative to
 * pure water, and relative to air. */
void surface_densities(const Deck *deck, int table, double density[PHASES + 1])
{
    const DeckKeyword *relative = deck_find(deck, "GRAVITY");
    const DeckKeyword *keyword = relative ? relative : deck_require(deck, "DENSITY");
    int record = deck_region_record(keyword, table);
    double oil = deck_number(keyword, record, 1);
    density[OIL] = relative ? PURE_WATER * 141.5 / (oil + 131.5) : oil;
    density[WATER] = deck_number(keyword, record, 2) * (relative ? PURE_WATER : 1);
    density[PHASES] = deck_number(keyword, record, 3) * (relative ? AIR : 1);
    for (int p = 0; p <= PHASES; p++)
        if (!(density[p] >= 0 && density[p] < UNBOUNDED))
            deck_fail(keyword, "region %d: a density is negative or no number", table + 1);
}

double reservoir_oil_density(const Reservoir *reservoir, int table, double gas_ratio)
{
    const double *density = reservoir->densities[table];
    return density[OIL] + gas_ratio * density[PHASES];
}

/* The Rs and the bubble point that RSCONST or RSCONSTT gives to dead oil, or zeros. */
static OilBranch constant_gas(const Deck *deck, int table)
{
    const DeckKeyword *each = deck_find(deck, "RSCONSTT");
    const DeckKeyword *keyword = each ? each : deck_find(deck, "RSCONST");
    if (!keyword)
        return (OilBranch){0};
    int record = each ? deck_region_record(each, table) : 0;
    OilBranch gas = {.gas_ratio = deck_item(keyword, record, 1)->written *
                                  deck_unit(deck, "GasDissolutionFactor"),
                     .bubble_point =
                         deck_item(keyword, record, 2)->written * deck_unit(deck, "Pressure")};
    if (!(gas.gas_ratio >= 0 && gas.bubble_point > 0 &&
          gas.gas_ratio + gas.bubble_point < UNBOUNDED))
        deck_fail(keyword, "needs an Rs that is not negative, and a bubble point above 0");
    return gas;
}

/* With one branch, the gas is in proportion to the pressure below the bubble point. A Law must be
 * positive. */
static Law saturated_law(Reservoir *reservoir, const LiveOil *oil)
{
    if (reservoir->without_gas || oil->branches[oil->count - 1].gas_ratio == 0)
        return (Law){0};
    const double trace = 1e-12;
    Knot *knots = allocate(oil->count + 1, sizeof *knots);
    int count = 0;
    if (oil->count == 1)
        knots[count++] = (Knot){0, trace};
    for (const OilBranch *b = oil->branches; b < oil->branches + oil->count; b++)
        knots[count++] = (Knot){b->bubble_point, greater(b->gas_ratio, trace)};
    Law law = pvt_add_law(&reservoir->model.pvt, knots, count);
    free(knots);
    return law;
}

void import_fluids(Reservoir *reservoir)
{
    Deck *deck = &reservoir->deck;
    Pvt *pvt = &reservoir->model.pvt;
    reservoir->model.fluid.gravity[Z] = deck_find(deck, "NOGRAV") ? 0 : STANDARD_GRAVITY;
    const DeckKeyword *pvtw = deck_require(deck, "PVTW");
    reservoir->densities = allocate(pvtw->count, sizeof *reservoir->densities);
    reservoir->fluid_count = pvtw->count;
    reservoir->fluids = allocate(pvtw->count, sizeof(PvtRegion));
    reservoir->pvt_table = reservoir_regions(reservoir, "PVTNUM", pvtw->count);
    bool dead = deck_find(deck, "PVDO") || deck_find(deck, "PVCDO");
    if (!dead && (deck_find(deck, "PVTO") || deck_find(deck, "PVCO")))
        reservoir->live_oils = allocate(pvtw->count, sizeof(LiveOil));
    for (int table = 0; table < pvtw->count; table++) {
        PvtRegion *made = &reservoir->fluids[table];
        read_slightly_compressible(pvt, made, WATER, pvtw, table);
        if (reservoir->live_oils)
            reservoir->live_oils[table] = live_oil_read(deck, table);
        else
            read_dead_oil(deck, pvt, made, table);
        OilBranch constant = constant_gas(deck, table);
        made->gas_ratio = constant.gas_ratio;
        made->saturated = saturated_law(
            reservoir, reservoir->live_oils ? &reservoir->live_oils[table]
                                            : &(LiveOil){.branches = &constant, .count = 1});
        surface_densities(deck, table, reservoir->densities[table]);
        made->density[WATER] = reservoir->densities[table][WATER];
        made->density[OIL] = reservoir_oil_density(reservoir, table, made->gas_ratio);
    }
}

static void set_live_oil(Reservoir *reservoir, PvtRegion *pvt_region, int table, double gas_ratio)
{
    const LiveOil *oil = &reservoir->live_oils[table];
    int rows;
    double *laws = live_oil_table(oil, gas_ratio, &rows);
    set_oil_laws(&reservoir->model.pvt, pvt_region, laws, rows, oil->keyword, table);
    pvt_region->density[OIL] = reservoir_oil_density(reservoir, table, gas_ratio);
    pvt_region->gas_ratio = gas_ratio;
}

/* The mean Rs of some cells, by their oil. It is exact if they all have the same. */
typedef struct {
    double gas_ratio, oil;
} MeanGas;

static void mix_in(MeanGas *mean, const Reservoir *reservoir, GlobalCell c)
{
    double oil = reservoir->pore_volume[c] * greater(1 - reservoir->saturation[c], 1e-9);
    mean->oil += oil;
    mean->gas_ratio += (reservoir->gas_ratio[c] - mean->gas_ratio) * (oil / mean->oil);
}

/* A table stands for the mean oil of its cells, or of the field if it has none. */
static void set_mean_oils(Reservoir *reservoir)
{
    MeanGas field = {0}, *means = allocate(reservoir->fluid_count, sizeof *means);
    for (GlobalCell c = 0; c < reservoir->cells; c++)
        if (reservoir->active[c]) {
            mix_in(&field, reservoir, c);
            mix_in(&means[(int)reservoir->pvt_table[c]], reservoir, c);
        }
    for (int t = 0; t < reservoir->fluid_count; t++)
        set_live_oil(reservoir, &reservoir->fluids[t], t,
                     (means[t].oil > 0 ? means[t] : field).gas_ratio);
    free(means);
}

static void read_rock(const DeckKeyword *keyword, bool tabled, Pvt *pvt, PvtRegion *pvt_region,
                      int region)
{
    Law *pores = &pvt_region->law[LAW_PORE_VOLUME],
        *transmissibility = &pvt_region->law[LAW_TRANSMISSIBILITY];
    if (tabled) {
        int rows;
        double *table = deck_table(keyword, region, 3, &rows);
        add_tabled(pvt, pores, transmissibility, table, rows);
        free(table);
    } else {
        *pores = *transmissibility = constant_law(pvt, 1, 0, 0);
        if (!keyword)
            return;
        int record =
            deck_region_record(keyword, region < keyword->count ? region : keyword->count - 1);
        *pores =
            constant_law(pvt, 1, deck_number(keyword, record, 2), deck_number(keyword, record, 1));
    }
    check_laws(pvt, pores, transmissibility, keyword, region);
}

/* Item 3 of ROCKOPTS names the regions of ROCK. Without it, ROCKTAB and item 13 of TABDIMS ask for
 * ROCKNUM. */
const char *rock_region_name(const Deck *deck, bool tabled)
{
    const DeckKeyword *options = deck_find(deck, "ROCKOPTS");
    bool asked = deck_item(options, 0, 3)->given
                     ? deck_item_is(options, 0, 3, "ROCKNUM")
                     : tabled || deck_number(deck_find(deck, "TABDIMS"), 0, 13) > 0;
    if (asked && properties_find(deck, "ROCKNUM"))
        return "ROCKNUM";
    return deck_item_is(options, 0, 3, "SATNUM") ? "SATNUM" : "PVTNUM";
}

/* The cells that share a PVT region. */
typedef struct {
    int number; /* from 1, or 0 while there are none */
    MeanGas gas;
} Kind;

/* Numbers the kinds by the order of their first cells, and each cell by its kind. A kind's index
 * counts through the levels of Rs, then the rocks, then the fluids. */
static Kind *sort_cells(Reservoir *reservoir, const double *rock_region, int rocks, int levels)
{
    Kind *kinds = allocate((int64_t)reservoir->fluid_count * rocks * levels, sizeof *kinds);
    double most = 0;
    for (GlobalCell c = 0; levels > 1 && c < reservoir->cells; c++)
        most = greater(most, reservoir->gas_ratio[c]);
    reservoir->pvt_region = allocate(reservoir->cells, sizeof(double));
    for (GlobalCell c = 0; c < reservoir->cells; c++) {
        if (!reservoir->active[c])
            continue;
        int64_t tables =
            (int64_t)reservoir->pvt_table[c] * rocks + (rock_region ? (int)rock_region[c] : 0);
        int level = most > 0 ? (int)lesser(levels * reservoir->gas_ratio[c] / most, levels - 1) : 0;
        Kind *kind = &kinds[tables * levels + level];
        if (kind->number == 0)
            kind->number = ++reservoir->model.pvt.region_count;
        if (reservoir->live_oils)
            mix_in(&kind->gas, reservoir, c);
        reservoir->pvt_region[c] = kind->number - 1;
    }
    return kinds;
}

void import_pvt_regions(Reservoir *reservoir)
{
    const Deck *deck = &reservoir->deck;
    Pvt *pvt = &reservoir->model.pvt;
    int fluids = reservoir->fluid_count;
    bool tabled = deck_find(deck, "ROCKCOMP");
    const DeckKeyword *rock = tabled ? deck_require(deck, "ROCKTAB") : deck_find(deck, "ROCK");
    const char *by = rock_region_name(deck, tabled);
    int rocks = rock ? rock->count : 1;
    /* Before 2024.10, the parser takes an empty last record of ROCK for the keyword's end. */
    if (!tabled && strcmp(by, "ROCKNUM") != 0)
        rocks = strcmp(by, "SATNUM") == 0 ? reservoir->model.rock_type_count : fluids;
    if (rock && rock->count > rocks && properties_find(deck, "ROCKNUM"))
        deck_fail(rock, "has more records than %s has regions; name ROCKNUM in ROCKOPTS", by);
    double *rock_region = rock ? reservoir_regions(reservoir, by, rocks) : NULL;
    int levels = reservoir->live_oils
                     ? (int)clamp((double)MOST_REGIONS / fluids / rocks, 1, MOST_GAS_RATIOS)
                     : 1;
    Kind *kinds = sort_cells(reservoir, rock_region, rocks, levels);
    if (reservoir->live_oils)
        set_mean_oils(reservoir);
    pvt->regions = allocate(pvt->region_count, sizeof(PvtRegion));
    for (int64_t i = 0; i < (int64_t)fluids * rocks * levels; i++) {
        if (kinds[i].number == 0)
            continue;
        int table = (int)(i / levels / rocks);
        PvtRegion *made = &pvt->regions[kinds[i].number - 1];
        *made = reservoir->fluids[table];
        if (reservoir->live_oils && kinds[i].gas.gas_ratio != made->gas_ratio)
            set_live_oil(reservoir, made, table, kinds[i].gas.gas_ratio);
        read_rock(rock, tabled, pvt, made, (int)(i / levels % rocks));
    }
    free(kinds);
    free(rock_region);
}

int reservoir_pvt_region_of(Reservoir *reservoir, int fluid, double gas_ratio)
{
    Pvt *pvt = &reservoir->model.pvt;
    PvtRegion made = reservoir->fluids[fluid];
    int best = -1;
    for (int z = 0; z < pvt->region_count; z++)
        if (pvt->regions[z].law[LAW_INVERSE_FVF].first == made.law[LAW_INVERSE_FVF].first &&
            (best < 0 || fabs(pvt->regions[z].gas_ratio - gas_ratio) <
                             fabs(pvt->regions[best].gas_ratio - gas_ratio)))
            best = z;
    if (best >= 0)
        return best;
    read_rock(NULL, false, pvt, &made, 0);
    int64_t capacity = pvt->region_count;
    pvt->regions = reserve(pvt->regions, &capacity, capacity + 1, sizeof made);
    pvt->regions[pvt->region_count] = made;
    return pvt->region_count++;
}

void import_reference_pressure(Reservoir *reservoir)
{
    const Pvt *pvt = &reservoir->model.pvt;
    double volume = 0, mean = 0;
    reservoir->capacity = allocate(PHASES * reservoir->cells, sizeof(double));
    for (GlobalCell c = 0; c < reservoir->cells; c++) {
        const Law *law = pvt->regions[(int)reservoir->pvt_region[c]].law;
        double pressure = reservoir->pressure[c];
        double pores =
            reservoir->pore_volume[c] * law_at(pvt, &law[LAW_PORE_VOLUME], pressure).value;
        for (int p = 0; p < PHASES; p++)
            reservoir->capacity[p * reservoir->cells + c] =
                pores * law_at(pvt, &law[LAW_INVERSE_FVF + p], pressure).value;
        volume += reservoir->pore_volume[c];
        mean += reservoir->pore_volume[c] * pressure;
    }
    mean /= volume;
    Fluid *fluid = &reservoir->model.fluid;
    const PvtRegion *first = reservoir->fluids;
    for (int p = 0; p < PHASES; p++) {
        double inverse_fvf = law_at(pvt, &first->law[LAW_INVERSE_FVF + p], mean).value;
        fluid->volume_factor[p] = 1 / inverse_fvf;
        fluid->viscosity[p] =
            inverse_fvf / law_at(pvt, &first->law[LAW_INVERSE_FVF_VISCOSITY + p], mean).value;
        fluid->density[p] = inverse_fvf * first->density[p];
    }
}

static bool is_always(const Pvt *pvt, const Law *law, double value)
{
    for (int i = 0; i < (int)law->count; i++)
        if (pvt->knots[(int)law->first + i].y != value)
            return false;
    return law->compressibility == 0;
}

void simplify_pvt(Reservoir *reservoir)
{
    Pvt *pvt = &reservoir->model.pvt;
    const PvtRegion *first = reservoir->fluids;
    bool needed = false;
    for (const PvtRegion *pvt_region = pvt->regions; pvt_region < pvt->regions + pvt->region_count;
         pvt_region++) {
        for (int i = 0; i < LAWS; i++)
            needed |= !is_always(pvt, &pvt_region->law[i],
                                 i < LAW_PORE_VOLUME ? pvt->knots[(int)first->law[i].first].y : 1);
        for (int p = 0; p < PHASES; p++)
            needed |= pvt_region->density[p] != first->density[p];
        needed |= pvt_region->gas_ratio > 0;
    }
    if (!needed) {
        pvt->region_count = 0;
        if (reservoir->deck.aquifer_count == 0)
            pvt->knot_count = 0;
        free(reservoir->capacity);
        reservoir->capacity = NULL;
    }
    if (pvt->region_count <= 1) {
        free(reservoir->pvt_region);
        reservoir->pvt_region = NULL;
    }
}
