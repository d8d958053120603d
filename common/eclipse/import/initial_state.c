/* The saturation and the oil's pressure at time 0. */
#include "eclipse/import/initial_gas.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "eclipse/import/numerical_aquifers.h"

#include <math.h>
#include <stdlib.h>

enum { PROFILE_STEPS = 2000, MOST_SLICES = 200, TILTED_COLUMNS = 8 };

/* A capillary pressure below this is too small to be scaled to SWATINIT, Pa. */
static const double LEAST_SCALED = 1;

/* The hydrostatic pressures of both phases in one EQLNUM region, at equal steps of depth. */
typedef struct {
    double top, bottom, contact, gas_contact;
    int slices;  /* of a cell */
    int columns; /* along each of its sides */
    int table;   /* of PVTNUM */
    const PvtRegion *pvt_region;
    GasByDepth gas; /* no rows for dead oil */
    double (*pressure)[PHASES];
} Profile;

static bool asks_for_correction(const Deck *deck)
{
    return deck_has_option(deck, "EQLOPTS", "QUIESC") || deck_has_option(deck, "EQLOPTS", "MOBILE");
}

/* The simulator takes the water's density at the oil's pressure, which is the higher above the
 * contact. The water's profile is corrected to match, so that the initial state stays at rest. */
static void weigh_water_at_oil_pressure(const Model *model, Profile *profile, double entry)
{
    const Law *inverse_fvf = &profile->pvt_region->law[LAW_INVERSE_FVF + WATER];
    double step = (profile->bottom - profile->top) / PROFILE_STEPS, excess = 0;
    double weight = profile->pvt_region->density[WATER] * model->fluid.gravity[Z] * step;
    for (int i = PROFILE_STEPS; i >= 0; i--) {
        double *pressure = profile->pressure[i];
        double oil_pressure = greater(pressure[OIL], pressure[WATER] + entry);
        double more = weight * (law_at(&model->pvt, inverse_fvf, oil_pressure).value -
                                law_at(&model->pvt, inverse_fvf, pressure[WATER]).value);
        pressure[WATER] -= excess + more / 2;
        excess += more;
    }
}

static double live_oil_gradient(const Reservoir *reservoir, const Profile *profile, double depth,
                                double pressure)
{
    const LiveOil *oil = &reservoir->live_oils[profile->table];
    double gas_ratio = gas_at_depth(&profile->gas, oil, depth, pressure);
    return reservoir->model.fluid.gravity[Z] *
           reservoir_oil_density(reservoir, profile->table, gas_ratio) *
           live_oil_at(oil, OIL_INVERSE_FVF, gas_ratio, pressure);
}

/* The pressure of a phase at rest, `deeper` metres below the depth at which it has `pressure`. */
static double descend(const Reservoir *reservoir, const Profile *profile, int phase, double depth,
                      double pressure, double deeper)
{
    const Model *model = &reservoir->model;
    if (phase == WATER || !profile->gas.rows)
        return pvt_hydrostatic(&model->pvt, profile->pvt_region, phase, model->fluid.gravity[Z],
                               pressure, deeper);
    int steps = (int)clamp(ceil(10 * fabs(deeper)), 1, PROFILE_STEPS);
    double step = deeper / steps;
    for (int i = 0; i < steps; i++) {
        double at = depth + i * step;
        double middle = pressure + step / 2 * live_oil_gradient(reservoir, profile, at, pressure);
        pressure += step * live_oil_gradient(reservoir, profile, at + step / 2, middle);
    }
    return pressure;
}

/* A capillary pressure at the gas contact, item 6, lets the gas reach deeper. The gas is taken to
 * be at most half as dense as the oil. */
static double gas_contact(const Reservoir *reservoir, const DeckKeyword *equil, int record,
                          const Profile *profile)
{
    if (!deck_find(&reservoir->deck, "GAS"))
        return -INFINITY;
    double datum = deck_number(equil, record, 1), at_datum = deck_number(equil, record, 2);
    double contact = deck_number(equil, record, 5), entry = deck_number(equil, record, 6);
    if (datum < contact - 1e-3)
        refuse_free_gas(reservoir, equil, "the datum of record %d lies in a gas cap", record + 1);
    double gradient = descend(reservoir, profile, OIL, datum, at_datum, 1) - at_datum;
    return contact + (entry > 0 && gradient > 0 ? 2 * entry / gradient : 0);
}

static void integrate(const Reservoir *reservoir, const DeckKeyword *equil, int region,
                      Profile *profile)
{
    int record = deck_region_record(equil, region);
    double datum = deck_number(equil, record, 1), at_datum = deck_number(equil, record, 2);
    double contact = profile->contact = deck_number(equil, record, 3);
    double entry = deck_number(equil, record, 4), accuracy = deck_number(equil, record, 9);
    if (!isfinite(datum + at_datum + contact + entry))
        deck_fail(equil, "region %d needs a datum, its pressure and a contact", region + 1);
    if (accuracy != 0 && asks_for_correction(&reservoir->deck))
        note_once("%s: warning: EQLOPTS: QUIESC and MOBILE are not applied", deck_name());
    profile->slices = (int)clamp(2 * fabs(accuracy), 1, MOST_SLICES);
    profile->columns = accuracy > 0 ? TILTED_COLUMNS : 1;
    if (reservoir->live_oils)
        profile->gas = gas_by_depth(reservoir, equil, region);
    profile->gas_contact = gas_contact(reservoir, equil, record, profile);

    int known = datum > contact ? WATER : OIL;
    double at_contact = descend(reservoir, profile, known, datum, at_datum, contact - datum) +
                        (known == WATER ? entry : -entry);
    double step = (profile->bottom - profile->top) / PROFILE_STEPS;
    profile->pressure = allocate(PROFILE_STEPS + 1, sizeof *profile->pressure);
    for (int p = 0; p < PHASES; p++) {
        double from = p == known ? datum : contact;
        double pressure = descend(reservoir, profile, p, from, p == known ? at_datum : at_contact,
                                  profile->top - from);
        for (int i = 0; i <= PROFILE_STEPS; i++) {
            profile->pressure[i][p] = pressure;
            pressure = descend(reservoir, profile, p, profile->top + i * step, pressure, step);
        }
    }
    weigh_water_at_oil_pressure(&reservoir->model, profile, entry);
}

static double pressure_at(const Profile *profile, int phase, double depth)
{
    double steps = PROFILE_STEPS * (depth - profile->top) / (profile->bottom - profile->top);
    int i = (int)clamp(steps, 0, PROFILE_STEPS - 1);
    double above = profile->pressure[i][phase], below = profile->pressure[i + 1][phase];
    return above + (steps - i) * (below - above);
}

/* SWATINIT: scales the cell's capillary pressure so that it holds this saturation, which is
 * returned. */
static double match_swatinit(const RockType *type, EndPoints *end_points, double capillary,
                             double swatinit)
{
    if (capillary < 0)
        return end_points->saturation[FULLEST];
    double saturation = clamp(swatinit, end_points->saturation[CONNATE], 1);
    double own = rock_type_capillary(type, end_points, saturation).value;
    if (own > LEAST_SCALED)
        end_points->capillary *= capillary / own;
    return saturation;
}

static bool has_sharp_contact(const RockType *type, const EndPoints *end_points)
{
    return end_points->capillary == 0 ||
           type->rows->capillary == type->rows[type->count - 1].capillary;
}

/* The depth of a cell's top or bottom in one of its count x count upright columns. */
static double column_depth(const Shape *shape, const int at[AXES], int side, int column, int count)
{
    int row = column / count;
    double x = (column % count + 0.5) / count, y = (row + 0.5) / count, depth = 0;
    for (int corner = 0; corner < 4; corner++)
        depth += (corner & 1 ? x : 1 - x) * (corner & 2 ? y : 1 - y) *
                 shape_corner_depth(shape, at, 4 * side + corner);
    return depth;
}

/* Returns the saturation at one depth, and gives the pressure there. `swatinit` may be null. */
static double equilibrium_at(const Profile *profile, const RockType *type, EndPoints *end_points,
                             double depth, const double *swatinit, double *pressure)
{
    double oil = pressure_at(profile, OIL, depth), water = pressure_at(profile, WATER, depth);
    double fullest = end_points->saturation[FULLEST];
    double saturation = has_sharp_contact(type, end_points)
                            ? end_points->saturation[depth < profile->contact ? CONNATE : FULLEST]
                        : swatinit ? match_swatinit(type, end_points, oil - water, *swatinit)
                                   : rock_type_saturation(type, end_points, oil - water);
    /* Where there is no oil, it is the water that is at rest. */
    *pressure = saturation > fullest - 1e-6
                    ? water + rock_type_capillary(type, end_points, fullest).value
                    : oil;
    return saturation;
}

static void equilibrate_cell(Reservoir *reservoir, const Profile *profile, GlobalCell c,
                             const double *swatinit)
{
    int at[AXES], count = profile->columns;
    grid_position(&reservoir->model.grid, c, at);
    EndPoints end_points;
    const RockType *type = reservoir_curves(reservoir, c, &end_points);
    if (swatinit && isnan(*swatinit))
        reservoir_fail(reservoir, c, "it has no SWATINIT");
    bool holds_none =
        has_sharp_contact(type, &end_points) && reservoir->depth[c] < profile->contact;
    if (swatinit && holds_none && *swatinit > end_points.saturation[CONNATE] + 1e-6)
        deck_fail(properties_first_use(&reservoir->deck, "SWATINIT"),
                  "cell %d %d %d has no capillary pressure to hold its SWATINIT; give it some, or "
                  "write SWAT and PRESSURE in the place of EQUIL",
                  at[X] + 1, at[Y] + 1, at[Z] + 1);
    double saturations = 0, pressures = 0, factors = 0, heights = 0, highest = INFINITY;
    for (int column = 0; column < count * count; column++) {
        double top = column_depth(&reservoir->shape, at, 0, column, count);
        double height = column_depth(&reservoir->shape, at, 1, column, count) - top;
        top += reservoir_depth_shift(reservoir, c);
        EndPoints own = end_points;
        for (int i = 0; i < profile->slices; i++) {
            double depth = top + height * (i + 0.5) / profile->slices, pressure;
            saturations += height * equilibrium_at(profile, type, &own, depth, swatinit, &pressure);
            pressures += height * pressure;
            highest = lesser(highest, depth);
        }
        factors += height * own.capillary;
        heights += height;
    }
    if (highest < profile->gas_contact)
        refuse_free_gas(reservoir, deck_find(&reservoir->deck, "EQUIL"),
                        "cell %d %d %d lies in a gas cap, above the contact of item 5", at[X] + 1,
                        at[Y] + 1, at[Z] + 1);
    reservoir->saturation[c] = clamp(saturations / heights / profile->slices, 0, 1);
    reservoir->pressure[c] = pressures / heights / profile->slices;
    if (swatinit)
        reservoir->capillary_factor[c] = factors / heights;
}

static void equilibrate(Reservoir *reservoir, const DeckKeyword *equil)
{
    const Deck *deck = &reservoir->deck;
    double *region = reservoir_regions(reservoir, "EQLNUM", equil->count);
    Profile *profiles = allocate(equil->count, sizeof *profiles);
    for (GlobalCell c = 0; c < reservoir->cells; c++) {
        if (!is_reservoir_cell(reservoir, c))
            continue;
        int at[AXES];
        grid_position(&reservoir->model.grid, c, at);
        Profile *profile = &profiles[(int)region[c]];
        if (!profile->pvt_region)
            *profile = (Profile){.top = INFINITY,
                                 .bottom = -INFINITY,
                                 .table = (int)reservoir->pvt_table[c],
                                 .pvt_region = &reservoir->fluids[(int)reservoir->pvt_table[c]]};
        double shift = reservoir_depth_shift(reservoir, c);
        profile->top = lesser(profile->top, shape_side_depth(&reservoir->shape, at, 0) + shift);
        profile->bottom =
            greater(profile->bottom, shape_side_depth(&reservoir->shape, at, 1) + shift);
    }
    for (int r = 0; r < equil->count; r++)
        if (profiles[r].pvt_region)
            integrate(reservoir, equil, r, &profiles[r]);
    const double *swatinit = properties_find(deck, "SWATINIT");
    for (GlobalCell c = 0; c < reservoir->cells; c++)
        if (is_reservoir_cell(reservoir, c))
            equilibrate_cell(reservoir, &profiles[(int)region[c]], c,
                             swatinit ? swatinit + c : NULL);
    for (int r = 0; r < equil->count; r++) {
        free(profiles[r].pressure);
        free(profiles[r].gas.rows);
    }
    free(profiles);
    free(region);
}

static void copy_given(Reservoir *reservoir)
{
    const double *water = properties_find(&reservoir->deck, "SWAT");
    const double *oil = properties_find(&reservoir->deck, "SOIL");
    const double *gas = properties_find(&reservoir->deck, "SGAS");
    const double *pressure = properties_find(&reservoir->deck, "PRESSURE");
    if ((!water && !oil) || !pressure)
        fail("%s: needs EQUIL, or SWAT and PRESSURE in every active cell", deck_name());
    for (GlobalCell c = 0; c < reservoir->cells; c++) {
        if (!is_reservoir_cell(reservoir, c))
            continue;
        double others = oil ? oil[c] + (gas && gas[c] > 0 ? gas[c] : 0) : 0;
        double saturation = water ? water[c] : 1 - others;
        if (!(saturation >= 0 && saturation <= 1))
            reservoir_fail(reservoir, c, "%s must lie between 0 and 1", water ? "SWAT" : "SOIL");
        if (oil && saturation + others < 1 - 1e-3 && deck_find(&reservoir->deck, "GAS"))
            refuse_free_gas(reservoir, properties_first_use(&reservoir->deck, "SOIL"),
                            "SWAT and SOIL sum to less than 1");
        else if (oil && fabs(saturation + others - 1) > 1e-3)
            reservoir_fail(reservoir, c, "SWAT and SOIL do not sum to 1; delete one of them");
        reservoir->saturation[c] = saturation;
        reservoir->pressure[c] = pressure[c];
    }
}

void import_initial_state(Reservoir *reservoir)
{
    const DeckKeyword *equil = deck_find(&reservoir->deck, "EQUIL");
    reservoir->saturation = allocate(reservoir->cells, sizeof(double));
    reservoir->pressure = allocate(reservoir->cells, sizeof(double));
    properties_read(&reservoir->deck, IN_SOLUTION);
    check_gas_saturations(reservoir);
    if (equil)
        equilibrate(reservoir, equil);
    else
        copy_given(reservoir);
    for (GlobalCell c = 0; c < reservoir->cells; c++)
        if (!(fabs(reservoir->pressure[c]) < UNBOUNDED))
            reservoir_fail(reservoir, c, "its initial pressure is no number");
    if (reservoir->live_oils)
        dissolve_gas(reservoir);
    fill_aquifer_cells(reservoir);
}

double reservoir_water_pressure(const Reservoir *reservoir, GlobalCell cell, double depth)
{
    const Model *model = &reservoir->model;
    const PvtRegion *fluid = &reservoir->fluids[(int)reservoir->pvt_table[cell]];
    EndPoints end_points;
    const RockType *type = reservoir_curves(reservoir, cell, &end_points);
    double water = reservoir->pressure[cell] -
                   rock_type_capillary(type, &end_points, reservoir->saturation[cell]).value;
    double density = fluid->density[WATER] *
                     law_at(&model->pvt, &fluid->law[LAW_INVERSE_FVF + WATER], water).value;
    return water + density * model->fluid.gravity[Z] * (depth - reservoir->depth[cell]);
}
