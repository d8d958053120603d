/* A candidate for the end of an implicit step, and the flows that follow from it. */
#ifndef REFERENCE_ITERATE_H
#define REFERENCE_ITERATE_H

#include "reference/network.h"

/* Every cell and every well has two unknowns and two balances. A well's unknowns are its
 * bottom-hole pressure and water's share of the mixture in its bore. */
enum { PRESSURE, SATURATION, UNKNOWNS };
enum { OF_VOLUME, OF_WATER, BALANCES };

typedef struct {
    double value[PHASES], slope[PHASES];
} Mobility;

typedef struct {
    const Network *network;
    double step;            /* s */
    double datum;           /* Pa. Pressures are offsets from it, which saves their digits. */
    double *old_saturation; /* at the step's start */
    double *cell[UNKNOWNS]; /* fields, with their ghosts */
    Mobility *mobility;     /* a field, at that saturation */
    double *well[UNKNOWNS];
    bool *tied;         /* a field: the cells that hold their floating regions at the datum */
    double *flux[AXES]; /* of both phases together, m3/s: face fields... */
    double *port_flux;  /* ...and into the rock through each port */
} Iterate;

/* Starts from the state's saturation and a pressure at the datum. */
Iterate iterate_create(const Network *network, double datum);
void iterate_free(Iterate *iterate);

/* Collective. Brings the ghosts and the mobilities up to date with the owned cells. */
void iterate_refresh(Iterate *iterate);

/* Collective. Each well's rate into the rock by the port fluxes, m3/s, in a new array. */
double *iterate_well_rates(const Iterate *iterate);

static inline void iterate_set_saturation(Iterate *iterate, Cell cell, double saturation)
{
    Mobility *mobility = &iterate->mobility[cell];
    iterate->cell[SATURATION][cell] = saturation;
    fluid_mobility(&iterate->network->state->model.fluid, saturation, mobility->value,
                   mobility->slope);
}

/* Water's share of a cell's total mobility, and its derivative by the saturation. */
static inline double water_share(const Mobility *m, double *slope)
{
    double total = m->value[WATER] + m->value[OIL];
    *slope = (m->slope[WATER] * m->value[OIL] - m->value[WATER] * m->slope[OIL]) / (total * total);
    return m->value[WATER] / total;
}

/* Water's share of a port's flux, and its derivative by the cell's saturation. */
static inline double port_share(const Iterate *iterate, const Port *port, double flux,
                                double *slope)
{
    *slope = 0;
    if (flux <= 0)
        return water_share(&iterate->mobility[port->cell], slope);
    return port->well < 0 ? port->water_share : iterate->well[SATURATION][port->well];
}

#endif
