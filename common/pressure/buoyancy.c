/* What gravity and capillary pressure add to the drop of the pressure along each connection. */
/* Let D be oil's potential drop along a connection. Water's is D + B, where the buoyancy B does not
 * depend on the pressure. The total flux is taken as conductance x (D + f B), which is linear in
 * the pressure.
 *
 * Between D = 0 and D = -B the flow is counter-current, and each phase has the mobility of the cell
 * that it leaves. f is chosen so that the total flux vanishes just where the two phases' fluxes
 * cancel. If neither phase can move, as at a sharp oil-water contact, that is anywhere in the
 * range, and f follows the last pressure. So a field in equilibrium has no flux, however its layers
 * dip. */
#include "pressure/coefficients.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "grid/connections.h"
#include "state/cell_props.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    double mobility[PHASES], density[PHASES];
    double total, capillary;
} Fluids;

static double steepness_of(const Curves *curves, const Dual mobility[PHASES])
{
    double range[2];
    curves_range(curves, range);
    return greater(water_fraction(mobility).slope, 0.5 / (range[1] - range[0]));
}

double fractional_flow_slope(const State *state, Cell cell)
{
    Curves curves = curves_of(state, cell);
    Dual mobility[PHASES];
    curves_mobility(&curves, state->saturation[cell], mobility);
    return steepness_of(&curves, mobility);
}

static Fluids *fluids_of(const Coefficients *coeffs, const State *state)
{
    int64_t size = state->domain.size;
    Fluids *fluids = allocate(size, sizeof *fluids);
    for (Cell c = 0; c < size; c++) {
        for (int p = 0; p < PHASES; p++) {
            fluids[c].total += fluids[c].mobility[p] =
                coeffs->weighed[c].mobility[p] *
                (coeffs->mobility_multiplier ? coeffs->mobility_multiplier[p * size + c] : 1);
            fluids[c].density[p] = coeffs->phase_density ? coeffs->phase_density[p * size + c]
                                                         : state->model.fluid.density[p];
        }
        fluids[c].capillary = coeffs->weighed[c].capillary;
    }
    return fluids;
}

static double weight_of(const Fluids *first, const Fluids *second, double gravity_head, double drop)
{
    double oil_weight = 0.5 * (first->density[OIL] + second->density[OIL]) * gravity_head;
    double buoyancy = 0.5 * (first->density[WATER] + second->density[WATER]) * gravity_head -
                      oil_weight + (second->capillary - first->capillary);
    if (buoyancy == 0)
        return oil_weight;
    const Fluids *wet = buoyancy > 0 ? first : second, *oily = buoyancy > 0 ? second : first;
    double water = wet->mobility[WATER], oil = oily->mobility[OIL];
    double last = isnan(drop) ? 0.5 : clamp(-(drop + oil_weight) / buoyancy, 0, 1);
    double total = greater(last * oily->total + (1 - last) * wet->total, water + oil);
    return oil_weight + buoyancy * (last + ((1 - last) * water - last * oil) / total);
}

/* Water's share of what flows in a cell, and the rise of that with what enters, 1/m3. */
typedef struct {
    double fraction, filling;
} Flowing;

/* Compression raises no contact, so these take the fluids as at the reference pressure. */
static void set_resistances(Coefficients *coeffs, const State *state, const Flowing *flowing)
{
    const Connections *connections = &state->connections;
    double contrast = state->model.fluid.density[WATER] - state->model.fluid.density[OIL];
    domain_connection_values(&state->domain, coeffs->connection_buoyancy);
    for (ConnectionWalk l = walk_connections(&state->domain); connection_next(&l);) {
        if (connections->transmissibility[l.family][l.place] == 0)
            continue;
        Flowing first = flowing[l.cell[0]], second = flowing[l.cell[1]];
        double stable = connections->gravity_head[l.family][l.place] * contrast *
                        (second.fraction - first.fraction);
        coeffs->connection_buoyancy[l.family][l.place] =
            coeffs->step * greater(stable, 0) * (first.filling + second.filling);
    }
}

void buoyancy_weigh(Coefficients *coeffs, const State *state, const double *saturation,
                    bool resistances)
{
    Flowing *flowing = allocate(state->domain.size, sizeof *flowing);
    coeffs->weighed = allocate(state->domain.size, sizeof *coeffs->weighed);
    for (Cell c = 0; c < state->domain.size; c++) {
        if (state->porosity[c] == 0)
            continue;
        Curves curves = curves_of(state, c);
        Dual mobility[PHASES];
        curves_mobility(&curves, saturation[c], mobility);
        coeffs->weighed[c] = (CurveValues){{mobility[WATER].value, mobility[OIL].value},
                                           curves_capillary(&curves, saturation[c]).value};
        if (resistances && state->pore_volume[c] > 0)
            flowing[c] = (Flowing){water_fraction(mobility).value,
                                   steepness_of(&curves, mobility) / state->pore_volume[c]};
    }
    if (resistances)
        set_resistances(coeffs, state, flowing);
    free(flowing);
}

void buoyancy_of_connections(Coefficients *coeffs, const State *state)
{
    const Connections *connections = &state->connections;
    const double *pressure = coeffs->pressure;
    Fluids *fluids = fluids_of(coeffs, state);
    domain_connection_values(&state->domain, coeffs->weight);
    for (ConnectionWalk l = walk_connections(&state->domain); connection_next(&l);)
        if (connections->transmissibility[l.family][l.place] > 0)
            coeffs->weight[l.family][l.place] =
                weight_of(&fluids[l.cell[0]], &fluids[l.cell[1]],
                          connections->gravity_head[l.family][l.place],
                          pressure ? pressure[l.cell[0]] - pressure[l.cell[1]] : NAN);
    free(fluids);
}
