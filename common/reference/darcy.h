/* Darcy's law for a face and for a port, with its derivatives. */
#ifndef REFERENCE_DARCY_H
#define REFERENCE_DARCY_H

#include "base/numbers.h"
#include "reference/iterate.h"

/* Which mobilities a face takes. The mean of its two cells makes the flow linear in the pressure,
 * and serves for the first guess. */
typedef enum { MOBILITY_UPWIND, MOBILITY_MEAN } Weighting;

/* Derivatives of two balances by two unknowns. */
typedef double Block[BALANCES][UNKNOWNS];

/* What passes from end 0 to end 1, m3/s, and its derivatives by the unknowns at each end. */
typedef struct {
    double rate[BALANCES];
    Block by[2];
} Flow;

/* From the cell below a face to the cell above it. */
static inline Flow darcy_face(const Iterate *iterate, const Contact *contact, Weighting weighting)
{
    const Network *network = iterate->network;
    const double *density = network->state->model.fluid.density, *p = iterate->cell[PRESSURE];
    const Mobility *end[2] = {&iterate->mobility[contact->below],
                              &iterate->mobility[contact->face]};
    double t = network->transmissibility[contact->axis][contact->face];
    double weight = network->weight[contact->axis][contact->face];
    double rate[PHASES], conductance[PHASES], slope[2][PHASES], mean[PHASES];
    for (int phase = 0; phase < PHASES; phase++) {
        double drive = t * (p[contact->below] - p[contact->face]) + density[phase] * weight;
        const Mobility *upwind = end[drive <= 0];
        mean[phase] = 0.5 * (end[0]->value[phase] + end[1]->value[phase]);
        double mobility = weighting == MOBILITY_MEAN ? mean[phase] : upwind->value[phase];
        rate[phase] = mobility * drive;
        conductance[phase] = mobility * t;
        slope[0][phase] = greater(drive, 0) * end[0]->slope[phase];
        slope[1][phase] = lesser(drive, 0) * end[1]->slope[phase];
    }
    /* Where oil rests on water, neither moves over a range of pressures. The floor, which only
     * the derivative sees, keeps the matrix regular there. */
    double total =
        greater(conductance[WATER] + conductance[OIL], 1e-9 * t * (mean[WATER] + mean[OIL]));
    return (Flow){
        {rate[WATER] + rate[OIL], rate[WATER]},
        {{{total, slope[0][WATER] + slope[0][OIL]}, //
          {conductance[WATER], slope[0][WATER]}},
         {{-total, slope[1][WATER] + slope[1][OIL]}, {-conductance[WATER], slope[1][WATER]}}}};
}

/* From the outside, or from the port's well, into the cell. */
static inline Flow darcy_port(const Iterate *iterate, const Port *port)
{
    const double *density = iterate->network->state->model.fluid.density;
    const Mobility *mobility = &iterate->mobility[port->cell];
    double outside = port->outside;
    outside += port->well < 0 ? -iterate->datum : iterate->well[PRESSURE][port->well];
    double drop = outside - iterate->cell[PRESSURE][port->cell];
    double rate = port->rate, conductance = 0, slope = 0, share_slope;
    for (int phase = 0; phase < PHASES; phase++) {
        double drive = port->transmissibility * (drop + density[phase] * port->fall);
        rate += mobility->value[phase] * drive;
        conductance += mobility->value[phase] * port->transmissibility;
        slope += mobility->slope[phase] * drive;
    }
    double share = port_share(iterate, port, rate, &share_slope);
    return (Flow){
        {rate, share * rate},
        {{{conductance, 0}, {share * conductance, greater(rate, 0)}},
         {{-conductance, slope}, {-share * conductance, share * slope + share_slope * rate}}}};
}

#endif
