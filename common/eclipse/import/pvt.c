/* PVT and rock compaction. The model has one PVT region for each combination of a fluid table and a
 * rock table that some active cell uses. */
#include "eclipse/import/reservoir.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double STANDARD_GRAVITY = 9.80665;
static const double PURE_WATER = 1000, AIR = 1.22; /* kg/m3 */

/* The compressibility of a gas at one bar, 1/Pa. */
static const double MOST_COMPRESSIBLE = 1e-5;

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

/* For --without-gas, one undersaturated branch of PVTO stands in for PVDO: that with the highest
 * bubble point below the datum's pressure, or else the lowest. *gas gets its Rs. */
static double *undersaturated_branch(const Deck *deck, int region, int *rows, double *gas)
{
    const DeckKeyword *pvto = deck_require(deck, "PVTO");
    double datum = deck_number(deck_find(deck, "EQUIL"), 0, 2);
    int best = -1, best_table = -1;
    for (int r = 0, table = 0; r < pvto->count && table <= region; r++) {
        const DeckItem *branch = deck_item(pvto, r, 2);
        table += branch->count == 0;
        if (branch->count > 3 && (best_table < table || branch->numbers[0] <= datum)) {
            best = r;
            best_table = table;
        }
    }
    if (best < 0)
        deck_fail(pvto, "table %d has no undersaturated oil", region + 1);
    const DeckItem *branch = deck_item(pvto, best, 2);
    *gas = deck_number(pvto, best, 1);
    *rows = branch->count / 3;
    return duplicate(branch->numbers, branch->count, sizeof(double));
}

/* Returns the oil's Rs, which is 0 for dead oil. */
static double read_oil(const Deck *deck, Pvt *pvt, PvtRegion *pvt_region, int region)
{
    const DeckKeyword *pvcdo = deck_find(deck, "PVCDO"), *pvdo = deck_find(deck, "PVDO");
    const DeckKeyword *tabled = pvdo ? pvdo : deck_find(deck, "PVTO");
    if (pvcdo) {
        read_slightly_compressible(pvt, pvt_region, OIL, pvcdo, region);
        return 0;
    }
    if (!tabled)
        fail("%s: needs PVDO or PVCDO", deck_name());
    int rows;
    double gas = 0;
    double *table = pvdo ? deck_table(pvdo, region, 3, &rows)
                         : undersaturated_branch(deck, region, &rows, &gas);
    for (double *row = table; row < table + 3 * rows; row += 3) {
        row[1] = 1 / row[1];
        row[2] = row[1] / row[2];
    }
    Law *inverse_fvf = &pvt_region->law[LAW_INVERSE_FVF + OIL],
        *inverse_fvf_viscosity = &pvt_region->law[LAW_INVERSE_FVF_VISCOSITY + OIL];
    add_tabled(pvt, inverse_fvf, inverse_fvf_viscosity, table, rows);
    free(table);
    check_laws(pvt, inverse_fvf, inverse_fvf_viscosity, tabled, region);
    return gas;
}

/* GRAVITY gives the oil in degrees API, the water relative to pure water, and the gas relative to
 * air. */
static void read_densities(const Deck *deck, PvtRegion *pvt_region, int region, double gas)
{
    const DeckKeyword *relative = deck_find(deck, "GRAVITY");
    const DeckKeyword *keyword = relative ? relative : deck_require(deck, "DENSITY");
    int record = deck_region_record(keyword, region);
    double oil = deck_number(keyword, record, 1);
    pvt_region->density[OIL] = relative ? PURE_WATER * 141.5 / (oil + 131.5) : oil;
    pvt_region->density[OIL] += gas * deck_number(keyword, record, 3) * (relative ? AIR : 1);
    pvt_region->density[WATER] = deck_number(keyword, record, 2) * (relative ? PURE_WATER : 1);
    for (int p = 0; p < PHASES; p++)
        if (!(pvt_region->density[p] >= 0 && pvt_region->density[p] < UNBOUNDED))
            deck_fail(keyword, "region %d: a density is negative or no number", region + 1);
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
static const char *rock_region_name(const Deck *deck, bool tabled)
{
    const DeckKeyword *options = deck_find(deck, "ROCKOPTS");
    bool asked = deck_item(options, 0, 3)->given
                     ? deck_item_is(options, 0, 3, "ROCKNUM")
                     : tabled || deck_number(deck_find(deck, "TABDIMS"), 0, 13) > 0;
    if (asked && properties_find(deck, "ROCKNUM"))
        return "ROCKNUM";
    return deck_item_is(options, 0, 3, "SATNUM") ? "SATNUM" : "PVTNUM";
}

void import_pvt(Reservoir *reservoir)
{
    const Deck *deck = &reservoir->deck;
    Pvt *pvt = &reservoir->model.pvt;
    reservoir->model.fluid.gravity[Z] = deck_find(deck, "NOGRAV") ? 0 : STANDARD_GRAVITY;
    int fluids = reservoir->fluid_count = deck_require(deck, "PVTW")->count;
    reservoir->fluids = allocate(fluids, sizeof(PvtRegion));
    for (int region = 0; region < fluids; region++) {
        PvtRegion *made = &reservoir->fluids[region];
        read_slightly_compressible(pvt, made, WATER, deck_find(deck, "PVTW"), region);
        read_densities(deck, made, region, read_oil(deck, pvt, made, region));
    }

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
    reservoir->pvt_region = reservoir_regions(reservoir, "PVTNUM", fluids);
    int *numbers =
        allocate((int64_t)fluids * rocks, sizeof *numbers); /* of the PVT regions, from 1 */
    int64_t capacity = 0;
    for (GlobalCell c = 0; c < reservoir->cells; c++) {
        int fluid = (int)reservoir->pvt_region[c], region = rock ? (int)rock_region[c] : 0;
        int *number = &numbers[(int64_t)fluid * rocks + region];
        if (!reservoir->active[c])
            continue;
        if (*number == 0) {
            *number = ++pvt->region_count;
            pvt->regions = reserve(pvt->regions, &capacity, *number, sizeof(PvtRegion));
            pvt->regions[*number - 1] = reservoir->fluids[fluid];
            read_rock(rock, tabled, pvt, &pvt->regions[*number - 1], region);
        }
        reservoir->pvt_region[c] = *number - 1;
    }
    free(numbers);
    free(rock_region);
}

int reservoir_pvt_region_of(Reservoir *reservoir, int fluid)
{
    Pvt *pvt = &reservoir->model.pvt;
    PvtRegion made = reservoir->fluids[fluid];
    for (int z = 0; z < pvt->region_count; z++)
        if (pvt->regions[z].law[LAW_INVERSE_FVF].first == made.law[LAW_INVERSE_FVF].first)
            return z;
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
