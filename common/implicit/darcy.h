/* Darcy's law for a connection and for a source, with its derivatives. */
#ifndef IMPLICIT_DARCY_H
#define IMPLICIT_DARCY_H

#include "base/numbers.h"
#include "implicit/iterate.h"

/* Which mobilities a connection takes. The mean of its two cells makes the flow linear in the
 * pressure, and serves for the first guess. */
typedef enum { MOBILITY_UPWIND, MOBILITY_MEAN } Weighting;

/* Derivatives of two balances by two unknowns. */
typedef double Block[BALANCES][UNKNOWNS];

/* What passes from end 0 to end 1, m3/s, and its derivatives by the unknowns at each end. */
typedef struct {
    double rate[BALANCES];
    Block by[2];
} PhaseFlux;

/* The derivative of the logarithm of a phase's mobility by the pressure. */
static inline double darcy_log_slope(const PvtFactors *pvt_factors, int phase)
{
    return pvt_factors->mobility_multiplier[phase].slope /
           pvt_factors->mobility_multiplier[phase].value;
}

/* Along a connection, from its first cell to its second. The unknown pressure is the oil's. */
static inline PhaseFlux darcy_connection(const Iterate *iterate, int family, int place,
                                         const Cell cell[2], Weighting weighting)
{
    const Connections *connections = &iterate->network->connections;
    const Fluids *end[2] = {&iterate->fluids[cell[0]], &iterate->fluids[cell[1]]};
    const PvtFactors *pvt_factors[2] = {iterate_pvt_factors(iterate, cell[0]),
                                        iterate_pvt_factors(iterate, cell[1])};
    double t = connections->transmissibility[family][place], mean_total = 0;
    double drop = iterate->cell[PRESSURE][cell[0]] - iterate->cell[PRESSURE][cell[1]];
    PhaseFlux flow = {0};
    for (int phase = OIL; phase >= WATER; phase--) {
        double density =
            0.5 * (pvt_factors[0]->density[phase].value + pvt_factors[1]->density[phase].value);
        double capillary_drop =
            phase == WATER ? end[1]->capillary.value - end[0]->capillary.value : 0;
        double potential =
            drop + density * connections->gravity_head[family][place] + capillary_drop;
        double drive = t * drive_beyond_threshold(connections, family, place, potential);
        double passing = drive == 0 && potential != 0 ? 0 : t;
        int up = drive <= 0;
        double mean = 0.5 * (end[0]->mobility[phase].value + end[1]->mobility[phase].value);
        double mobility = weighting == MOBILITY_MEAN ? mean : end[up]->mobility[phase].value;
        double by[2][UNKNOWNS] = {{mobility * passing, 0}, {-mobility * passing, 0}};
        for (int e = 0; e < 2 && phase == WATER; e++)
            by[e][SATURATION] = -by[e][PRESSURE] * end[e]->capillary.slope;
        by[up][SATURATION] += drive * end[up]->mobility[phase].slope;
        if (weighting == MOBILITY_UPWIND && iterate->old_capacity)
            by[up][PRESSURE] += mobility * drive * darcy_log_slope(pvt_factors[up], phase);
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

/* From the outside, or from the source's well, into the cell. */
static inline PhaseFlux darcy_source(const Iterate *iterate, const SourceLaw *source)
{
    const PvtFactors *pvt_factors = iterate_pvt_factors(iterate, source->cell);
    const Dual *mobility = iterate->fluids[source->cell].mobility;
    double outside = source->outside;
    outside += source->well < 0 ? -iterate->datum : iterate->well[PRESSURE][source->well];
    double drop = outside - iterate->cell[PRESSURE][source->cell];
    double rate = source->rate + source->conductance * drop, conductance = source->conductance,
           slope = 0, by_pressure = 0;
    for (int phase = 0; phase < PHASES; phase++) {
        double drive = source->transmissibility *
                       (drop + pvt_factors->density[phase].value * source->gravity_head);
        rate += mobility[phase].value * drive;
        conductance += mobility[phase].value * source->transmissibility;
        slope += mobility[phase].slope * drive;
        by_pressure += mobility[phase].value * drive * darcy_log_slope(pvt_factors, phase);
    }
    Dual share = source_share(iterate, source, rate);
    double by_cell = lesser(by_pressure, 0.5 * conductance) - conductance;
    return (PhaseFlux){
        {rate, share.value * rate},
        {{{conductance, 0},
          {share.value * conductance, source_is_bore(source) ? greater(rate, 0) : 0}},
         {{by_cell, slope}, {share.value * by_cell, share.value * slope + share.slope * rate}}}};
}

#endif
