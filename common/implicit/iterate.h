/* A candidate for the end of an implicit step, and the flows that follow from it. */
#ifndef IMPLICIT_ITERATE_H
#define IMPLICIT_ITERATE_H

#include "implicit/network.h"
#include "state/cell_props.h"
#include "transport/upwind.h"

/* Every cell and every well has two unknowns and two balances. A well's unknowns are its
 * bottom-hole pressure and water's share of the mixture in its bore. */
enum { PRESSURE, SATURATION, UNKNOWNS };
enum { OF_VOLUME, OF_WATER, BALANCES };

#define LOWEST_FLOOR 1e-9

/* With the derivatives by the saturation. */
typedef struct {
    Dual mobility[PHASES];
    Dual capillary;
} Fluids;

typedef struct {
    const Network *network;
    double step;  /* s */
    double datum; /* Pa. Pressures are offsets from it, which saves their digits. */
    double floor; /* on the derivative of a flux by the pressure, as a share of that at the mean
                     mobility */
    double *old_saturation;  /* at the step's start... */
    double *old_capacity;    /* ...and as in a state */
    double *cell[UNKNOWNS];  /* fields, with their ghosts */
    Fluids *fluids;          /* a field, at those unknowns */
    PvtFactors *pvt_factors; /* likewise, or a single one if the model is incompressible */
    double *well[UNKNOWNS];
    bool *tied; /* a field: the cells that hold their floating compartments at the datum */
    double *flux[FAMILIES]; /* of both phases together, m3/s: along the connections... */
    double *source_flux;    /* ...and into the rock through each source */
} Iterate;

/* Starts from the state's saturation and a pressure at the datum. */
Iterate iterate_create(const Network *network, double datum);
void iterate_free(Iterate *iterate);

/* Collective. Brings the ghosts and the fluids up to date with the owned cells. */
void iterate_refresh(Iterate *iterate);

void iterate_set_saturation(Iterate *iterate, Cell cell, double saturation);

/* Collective. Each well's rate into the rock by the source fluxes, m3/s, in a new array. */
double *iterate_well_rates(const Iterate *iterate);

static inline const PvtFactors *iterate_pvt_factors(const Iterate *iterate, Cell cell)
{
    return iterate->pvt_factors + (iterate->old_capacity ? cell : 0);
}

/* What a cell has gained of a phase since the step's start, m3, and the derivatives. */
double iterate_gain(const Iterate *iterate, Cell cell, int phase, double by[UNKNOWNS]);

/* Water's share of a source's flux, and its derivative by the cell's saturation. */
static inline Dual source_share(const Iterate *iterate, const SourceLaw *source, double flux)
{
    if (flux > 0)
        return (Dual){source_is_bore(source) ? iterate->well[SATURATION][source->well]
                                             : source->water_fraction,
                      0};
    if (source->conductance > 0 && iterate->old_capacity)
        return aquifer_water_fraction(iterate->cell[SATURATION][source->cell]);
    return water_fraction(iterate->fluids[source->cell].mobility);
}

/* Collective. Adds this rank's volumes of the iterate's step to the pairs of accounts, as
 * allocation_complete() takes them, and to what passes between each account and storage. Fluxes
 * below `noise` do not count. */
void pairs_book(const Iterate *iterate, double noise, Allocation *pairs, Passed *stored);

/* Collective. Takes a snapshot's tracers through the iterate's step, which starts at this time. */
void iterate_move_tracers(const Iterate *iterate, double time, Snapshot *end);

#endif
