/* Water's drive along a link exceeds oil's, D, by the buoyancy B, which the pressure does not
 * change. The total flux is taken as conductance x (D + f B), and so is linear in the pressure.
 *
 * Between D = 0 and D = -B the phases pass each other, each with the mobility of the cell that it
 * leaves. The share f is such that the flux vanishes where theirs cancel. If neither can move, as
 * at a sharp contact, that is anywhere between, and f follows the last pressure. So a field in
 * equilibrium has no flux, however its layers dip. */
#include "pressure/weights.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "model/layout.h"
#include "model/traits.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    double mobility[PHASES], density[PHASES];
    double total, capillary;
} Fluids;

static Fluids *fluids_of(const State *state, const double *saturation, const double *pressure)
{
    Fluids *fluids = allocate(state->domain.size, sizeof *fluids);
    for (Cell c = 0; c < state->domain.size; c++) {
        if (state->porosity[c] == 0)
            continue;
        Curves curves = curves_of(state, c);
        Squeeze squeeze = squeeze_of(state, c, pressure ? pressure[c] : 0);
        Sloped mobility[PHASES];
        curves_mobility(&curves, saturation[c], mobility);
        for (int p = 0; p < PHASES; p++) {
            fluids[c].total += fluids[c].mobility[p] =
                mobility[p].value * squeeze.fluidity[p].value;
            fluids[c].density[p] = squeeze.density[p].value;
        }
        fluids[c].capillary = curves_capillary(&curves, saturation[c]).value;
    }
    return fluids;
}

static double weight_of(const Fluids *first, const Fluids *second, double fall, double drop)
{
    double oil_weight = 0.5 * (first->density[OIL] + second->density[OIL]) * fall;
    double buoyancy = 0.5 * (first->density[WATER] + second->density[WATER]) * fall - oil_weight +
                      (second->capillary - first->capillary);
    if (buoyancy == 0)
        return oil_weight;
    const Fluids *wet = buoyancy > 0 ? first : second, *oily = buoyancy > 0 ? second : first;
    double water = wet->mobility[WATER], oil = oily->mobility[OIL];
    double last = isnan(drop) ? 0.5 : clamp(-(drop + oil_weight) / buoyancy, 0, 1);
    double total = greater(last * oily->total + (1 - last) * wet->total, water + oil);
    return oil_weight + buoyancy * (last + ((1 - last) * water - last * oil) / total);
}

void weights_of_links(const State *state, const double *saturation, const double *pressure,
                      double *weight[WAYS])
{
    const Joints *joints = &state->joints;
    Fluids *fluids = fluids_of(state, saturation, pressure);
    domain_ways(&state->domain, weight);
    for (LinkWalk l = walk_links(&state->domain); link_next(&l);)
        if (joints->transmissibility[l.way][l.place] > 0)
            weight[l.way][l.place] =
                weight_of(&fluids[l.cell[0]], &fluids[l.cell[1]], joints->fall[l.way][l.place],
                          pressure ? pressure[l.cell[0]] - pressure[l.cell[1]] : NAN);
    free(fluids);
}

double weights_steepness(const State *state, Cell cell)
{
    double range[2];
    cell_range(state, cell, range);
    return greater(cell_share(state, NULL, cell, state->saturation[cell]).slope,
                   0.5 / (range[1] - range[0]));
}

static double flowing_density(const Fluids *fluids, const double density[PHASES])
{
    return (fluids->mobility[WATER] * density[WATER] + fluids->mobility[OIL] * density[OIL]) /
           fluids->total;
}

void weights_lifted(const State *state, const double *pressure, double step, double *lift[WAYS])
{
    const Joints *joints = &state->joints;
    Fluids *fluids = fluids_of(state, state->saturation, pressure);
    double *filling =
        state_pore_volumes(state); /* becomes the rise of f with the water that enters */
    for (Cell c = 0; c < state->domain.size; c++)
        filling[c] = filling[c] > 0 ? weights_steepness(state, c) / filling[c] : 0;
    domain_ways(&state->domain, lift);
    for (LinkWalk l = walk_links(&state->domain); link_next(&l);) {
        if (joints->transmissibility[l.way][l.place] == 0)
            continue;
        const Fluids *first = &fluids[l.cell[0]], *second = &fluids[l.cell[1]];
        double stable = joints->fall[l.way][l.place] * (flowing_density(second, first->density) -
                                                        flowing_density(first, first->density));
        lift[l.way][l.place] =
            step * greater(stable, 0) * (filling[l.cell[0]] + filling[l.cell[1]]);
    }
    free(filling);
    free(fluids);
}
