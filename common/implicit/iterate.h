/* A candidate for the end of an implicit step, and the flows that follow from it. */
#ifndef IMPLICIT_ITERATE_H
#define IMPLICIT_ITERATE_H

#include "implicit/network.h"
#include "state/cell_props.h"

/* Every cell and every well has two unknowns and two balances. A well's unknowns are its
 * bottom-hole pressure and water's share of the mixture in its bore. */
enum { PRESSURE, SATURATION, UNKNOWNS };
enum { OF_VOLUME, OF_WATER, BALANCES };

#define LOWEST_FLOOR 1e-9

/* With the derivatives by the saturation. */
typedef struct {
    Sloped mobility[PHASES];
    Sloped capillary;
} Fluids;

typedef struct {
    const Network *network;
    double step;  /* s */
    double datum; /* Pa. Pressures are offsets from it, which saves their digits. */
    double floor; /* on the derivative of a flux by the pressure, as a share of that at the mean
                     mobility */
    double *old_saturation; /* at the step's start... */
    double *old_capacity;   /* ...and as in a state */
    double *cell[UNKNOWNS]; /* fields, with their ghosts */
    Fluids *fluids;         /* a field, at those unknowns */
    Squeeze *squeeze;       /* likewise, or a single one if the model is incompressible */
    double *well[UNKNOWNS];
    bool *tied;         /* a field: the cells that hold their floating regions at the datum */
    double *flux[WAYS]; /* of both phases together, m3/s: along the links... */
    double *port_flux;  /* ...and into the rock through each port */
} Iterate;

/* Starts from the state's saturation and a pressure at the datum. */
Iterate iterate_create(const Network *network, double datum);
void iterate_free(Iterate *iterate);

/* Collective. Brings the ghosts and the fluids up to date with the owned cells. */
void iterate_refresh(Iterate *iterate);

void iterate_set_saturation(Iterate *iterate, Cell cell, double saturation);

/* Collective. Each well's rate into the rock by the port fluxes, m3/s, in a new array. */
double *iterate_well_rates(const Iterate *iterate);

static inline const Squeeze *iterate_squeeze(const Iterate *iterate, Cell cell)
{
    return iterate->squeeze + (iterate->old_capacity ? cell : 0);
}

/* What a cell has gained of a phase since the step's start, m3, and the derivatives. */
double iterate_gain(const Iterate *iterate, Cell cell, int phase, double by[UNKNOWNS]);

/* Water's share of a port's flux, and its derivative by the cell's saturation. */
static inline Sloped port_share(const Iterate *iterate, const Port *port, double flux)
{
    if (flux > 0)
        return (Sloped){
            port_is_bore(port) ? iterate->well[SATURATION][port->well] : port->water_share, 0};
    if (port->conductance > 0 && iterate->old_capacity)
        return aquifer_share(iterate->cell[SATURATION][port->cell]);
    return water_share(iterate->fluids[port->cell].mobility);
}

#endif
