#include "eclipse/foreign/black_oil.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "eclipse/import/reservoir.h"

#include <math.h>
#include <stdlib.h>

enum { COLUMNS = 3 }; /* the pressure or Rv, B and the viscosity */

static Branch *add_branch(PhaseLaw *law)
{
    int64_t allocated = law->count;
    law->branches = reserve(law->branches, &allocated, law->count + 1, sizeof(Branch));
    return &law->branches[law->count++];
}

static void check_branch(const Pvt *pvt, const Branch *branch, const DeckKeyword *keyword)
{
    for (int i = 0; i < PHASE_LAWS; i++)
        if (law_fault(pvt, &branch->relative[i]) || !isfinite(branch->at_start[i]) ||
            !(branch->at_start[i] > 0))
            deck_fail(keyword, "a value is missing, out of order or not positive");
}

/* The rows of PVTG fall, and those of the others rise. */
static Branch tabled_branch(Pvt *pvt, double key, const double *table, int rows)
{
    Branch branch = {key, table[0], .at_start = {1 / table[1], 1 / (table[1] * table[2])}};
    bool falls = rows > 1 && table[COLUMNS] < table[0];
    Knot *knots = allocate(rows, sizeof *knots);
    for (int law = 0; law < PHASE_LAWS; law++) {
        for (int i = 0; i < rows; i++) {
            const double *row = table + COLUMNS * (falls ? rows - 1 - i : i);
            knots[i] = (Knot){row[0] - table[0],
                              table[1] / row[1] * (law == INVERSE_FVF ? 1 : table[2] / row[2])};
        }
        branch.relative[law] = pvt_add_law(pvt, knots, rows);
    }
    free(knots);
    return branch;
}

/* PVTW and PVCDO have a pressure, B, its compressibility, the viscosity and the viscosibility. */
static Branch compressible_branch(Pvt *pvt, const DeckKeyword *keyword, int region)
{
    int r = deck_region_record(keyword, region);
    const double row[] = {deck_number(keyword, r, 1), deck_number(keyword, r, 2),
                          deck_number(keyword, r, 4)};
    Branch branch = tabled_branch(pvt, 0, row, 1);
    branch.relative[INVERSE_FVF].compressibility = deck_number(keyword, r, 3);
    branch.relative[INVERSE_FVF_VISCOSITY].compressibility =
        deck_number(keyword, r, 3) - deck_number(keyword, r, 5);
    return branch;
}

/* An empty record ends a region's table, and an empty table repeats the one before. A branch of one
 * row takes its shape from the next that has more. */
static void read_branches(Pvt *pvt, PhaseLaw *law, const DeckKeyword *keyword, int region)
{
    int first = 0;
    for (int r = 0, table = 0; r < keyword->count && table <= region; r++)
        if (deck_item(keyword, r, 2)->count == 0)
            table++;
        else if (r > 0 && deck_item(keyword, r - 1, 2)->count == 0)
            first = r;
    for (int r = first; deck_item(keyword, r, 2)->count >= COLUMNS; r++) {
        const DeckItem *rows = deck_item(keyword, r, 2);
        double key = deck_number(keyword, r, 1);
        if (r > first && !(key > deck_number(keyword, r - 1, 1)))
            deck_fail(keyword, "the first item must rise from record to record");
        *add_branch(law) = tabled_branch(pvt, key, rows->numbers, rows->count / COLUMNS);
    }
    if (law->count == 0)
        deck_fail(keyword, "has nothing for region %d", region + 1);
    for (int b = law->count - 2; b >= 0; b--)
        for (int i = 0; i < PHASE_LAWS; i++)
            if (law->branches[b].relative[i].count == 1)
                law->branches[b].relative[i] = law->branches[b + 1].relative[i];
}

static PhaseLaw read_law(const Deck *deck, Pvt *pvt, int phase, int region)
{
    static const char *const names[COMPONENTS][3] = {[WATER] = {"", "", "PVTW"},
                                                     [OIL] = {"PVTO", "PVDO", "PVCDO"},
                                                     [GAS] = {"PVTG", "PVDG", ""}};
    const DeckKeyword *live = deck_find(deck, names[phase][0]);
    const DeckKeyword *dead = deck_find(deck, names[phase][1]);
    const DeckKeyword *keyword = live ? live : dead ? dead : deck_find(deck, names[phase][2]);
    PhaseLaw law = {.keyed_by_pressure = live && phase == GAS};
    if (live) {
        read_branches(pvt, &law, live, region);
    } else if (dead) {
        int rows;
        double *table = deck_table(dead, region, COLUMNS, &rows);
        *add_branch(&law) = tabled_branch(pvt, 0, table, rows);
        free(table);
    } else if (keyword) {
        *add_branch(&law) = compressible_branch(pvt, keyword, region);
    }
    for (int b = 0; b < law.count; b++)
        check_branch(pvt, &law.branches[b], keyword);
    return law;
}

BlackOil black_oil_read(const Deck *deck)
{
    BlackOil made = {
        .regions = (int)clamp(deck_number_or(deck_find(deck, "TABDIMS"), 0, 2, 1), 1, MOST_ROWS)};
    made.law = allocate(made.regions, sizeof *made.law);
    for (int region = 0; region < made.regions; region++) {
        double density[COMPONENTS] = {0};
        if (deck_find(deck, "DENSITY") || deck_find(deck, "GRAVITY"))
            surface_densities(deck, region, density);
        for (int p = 0; p < COMPONENTS; p++) {
            made.law[region][p] = read_law(deck, &made.pvt, p, region);
            made.law[region][p].surface_density = density[p];
        }
    }
    return made;
}

void black_oil_free(BlackOil *black_oil)
{
    for (int i = 0; i < black_oil->regions * COMPONENTS; i++)
        free(black_oil->law[i / COMPONENTS][i % COMPONENTS].branches);
    free(black_oil->law);
    free(black_oil->pvt.knots);
}

/* Two branches are read at the same distance from saturation, so that a saturated fluid stays on
 * the line through their starts. */
PhaseProps black_oil_at(const BlackOil *black_oil, int phase, int region, double pressure,
                        double mixed)
{
    const PhaseLaw *all = black_oil->law[region], *law = &all[phase];
    double key = law->keyed_by_pressure ? pressure : mixed;
    const Branch *low =
        law->branches + last_at_most(&law->branches->key, sizeof(Branch), law->count - 1, key);
    const Branch *high = low + (law->count > 1);
    double share = high > low ? (key - low->key) / (high->key - low->key) : 0;
    double distance = (law->keyed_by_pressure ? mixed : pressure) -
                      (low->saturated + share * (high->saturated - low->saturated));
    double value[PHASE_LAWS];
    for (int i = 0; i < PHASE_LAWS; i++) {
        value[i] = low->at_start[i] * law_at(&black_oil->pvt, &low->relative[i], distance).value;
        if (high > low)
            value[i] += share * (high->at_start[i] *
                                     law_at(&black_oil->pvt, &high->relative[i], distance).value -
                                 value[i]);
    }
    double mass = law->surface_density + mixed * all[phase == OIL ? GAS : OIL].surface_density;
    return (PhaseProps){value[INVERSE_FVF], value[INVERSE_FVF] / value[INVERSE_FVF_VISCOSITY],
                        mass * value[INVERSE_FVF]};
}
