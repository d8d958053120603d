/* Darcy's law for a link and for a port, with its derivatives. */
#ifndef IMPLICIT_DARCY_H
#define IMPLICIT_DARCY_H

#include "base/numbers.h"
#include "implicit/iterate.h"

/* Which mobilities a link takes. The mean of its two cells makes the flow linear in the pressure,
 * and serves for the first guess. */
typedef enum { MOBILITY_UPWIND, MOBILITY_MEAN } Weighting;

/* Derivatives of two balances by two unknowns. */
typedef double Block[BALANCES][UNKNOWNS];

/* What passes from end 0 to end 1, m3/s, and its derivatives by the unknowns at each end. */
typedef struct {
    double rate[BALANCES];
    Block by[2];
} Current;

/* How a phase's mobility rises with the pressure, as a share of itself. */
static inline double darcy_thinning(const Squeeze *squeeze, int phase)
{
    return squeeze->fluidity[phase].slope / squeeze->fluidity[phase].value;
}

/* Along a link, from its first cell to its second. The unknown pressure is the oil's. */
static inline Current darcy_link(const Iterate *iterate, int way, int place, const Cell cell[2],
                                 Weighting weighting)
{
    const Joints *joints = &iterate->network->joints;
    const Fluids *end[2] = {&iterate->fluids[cell[0]], &iterate->fluids[cell[1]]};
    const Squeeze *squeeze[2] = {iterate_squeeze(iterate, cell[0]),
                                 iterate_squeeze(iterate, cell[1])};
    double t = joints->transmissibility[way][place], mean_total = 0;
    double drop = iterate->cell[PRESSURE][cell[0]] - iterate->cell[PRESSURE][cell[1]];
    Current flow = {0};
    for (int phase = OIL; phase >= WATER; phase--) {
        double density =
            0.5 * (squeeze[0]->density[phase].value + squeeze[1]->density[phase].value);
        double suction = phase == WATER ? end[1]->capillary.value - end[0]->capillary.value : 0;
        double drive = t * (drop + density * joints->fall[way][place] + suction);
        int up = drive <= 0;
        double mean = 0.5 * (end[0]->mobility[phase].value + end[1]->mobility[phase].value);
        double mobility = weighting == MOBILITY_MEAN ? mean : end[up]->mobility[phase].value;
        double by[2][UNKNOWNS] = {{mobility * t, 0}, {-mobility * t, 0}};
        for (int e = 0; e < 2 && phase == WATER; e++)
            by[e][SATURATION] = -by[e][PRESSURE] * end[e]->capillary.slope;
        by[up][SATURATION] += drive * end[up]->mobility[phase].slope;
        if (weighting == MOBILITY_UPWIND && iterate->old_capacity)
            by[up][PRESSURE] += mobility * drive * darcy_thinning(squeeze[up], phase);
        for (int b = 0; b <= (phase == WATER ? OF_WATER : OF_VOLUME); b++) {
            flow.rate[b] += mobility * drive;
            for (int i = 0; i < 2 * UNKNOWNS; i++)
                flow.by[i / UNKNOWNS][b][i % UNKNOWNS] += by[i / UNKNOWNS][i % UNKNOWNS];
        }
        mean_total += mean;
    }
    /* Where oil rests on water, neither moves over a range of pressures. The floor, which only
     * the derivative sees, keeps the matrix regular there. */
    flow.by[0][OF_VOLUME][PRESSURE] =
        greater(flow.by[0][OF_VOLUME][PRESSURE], iterate->floor * t * mean_total);
    flow.by[1][OF_VOLUME][PRESSURE] =
        lesser(flow.by[1][OF_VOLUME][PRESSURE], -iterate->floor * t * mean_total);
    return flow;
}

/* From the outside, or from the port's well, into the cell. */
static inline Current darcy_port(const Iterate *iterate, const Port *port)
{
    const Squeeze *squeeze = iterate_squeeze(iterate, port->cell);
    const Sloped *mobility = iterate->fluids[port->cell].mobility;
    double outside = port->outside;
    outside += port->well < 0 ? -iterate->datum : iterate->well[PRESSURE][port->well];
    double drop = outside - iterate->cell[PRESSURE][port->cell];
    double rate = port->rate + port->conductance * drop, conductance = port->conductance, slope = 0,
           thinning = 0;
    for (int phase = 0; phase < PHASES; phase++) {
        double drive = port->transmissibility * (drop + squeeze->density[phase].value * port->fall);
        rate += mobility[phase].value * drive;
        conductance += mobility[phase].value * port->transmissibility;
        slope += mobility[phase].slope * drive;
        thinning += mobility[phase].value * drive * darcy_thinning(squeeze, phase);
    }
    Sloped share = port_share(iterate, port, rate);
    double by_cell = lesser(thinning, 0.5 * conductance) - conductance;
    return (Current){
        {rate, share.value * rate},
        {{{conductance, 0}, {share.value * conductance, port_is_bore(port) ? greater(rate, 0) : 0}},
         {{by_cell, slope}, {share.value * by_cell, share.value * slope + share.slope * rate}}}};
}

#endif
