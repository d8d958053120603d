/* Water and oil passing each other along a connection.
 *
 * The water's flow is T b lw lo / (lw + lo), where b is the drive of gravity and capillarity, and
 * each mobility is that of the cell that its phase leaves. */
#ifndef TRANSPORT_SEEPAGE_H
#define TRANSPORT_SEEPAGE_H

#include "grid/connections.h"
#include "state/cell_props.h"

/* Those of a cell, with their derivatives by its unknown. */
typedef struct {
    Dual mobility[PHASES], fraction, capillary;
} CellFluids;

typedef struct {
    double flux;      /* outward; or the transmissibility, in counter-current flow */
    double buoyancy;  /* outward, Pa */
    double threshold; /* that the drive must pass, Pa */
} Exchange;

/* Water's flow out of a cell, and its derivatives by the unknowns on both sides. */
typedef struct {
    double value, by_own, by_other;
} Outflow;

/* `contrast` is a field of the water's density less the oil's. */
static inline Exchange seepage_exchange(const Connections *connections, const double *contrast,
                                        Cell cell, const Neighbour *neighbour)
{
    return (Exchange){connections->transmissibility[neighbour->family][neighbour->place],
                      0.5 * (contrast[cell] + contrast[neighbour->beyond]) *
                          neighbour_outflow(neighbour, connections->gravity_head),
                      both_thresholds(connections, neighbour->family, neighbour->place)};
}

static inline Outflow seepage_of(const Exchange *exchange, const CellFluids *own,
                                 const CellFluids *other)
{
    double drive = exchange->buoyancy + (other->capillary.value - own->capillary.value);
    drive -= clamp(drive, -exchange->threshold, exchange->threshold);
    if (drive == 0 && exchange->threshold > 0)
        return (Outflow){0};
    Dual mine = own->mobility[drive > 0 ? WATER : OIL],
         theirs = other->mobility[drive > 0 ? OIL : WATER];
    if (!(mine.value + theirs.value > 0))
        return (Outflow){0};
    double inverse = 1 / (mine.value + theirs.value),
           conductance = exchange->flux * (mine.value * theirs.value) * inverse;
    double squared = exchange->flux * drive * inverse * inverse;
    return (Outflow){
        conductance * drive,
        squared * theirs.value * theirs.value * mine.slope - conductance * own->capillary.slope,
        squared * mine.value * mine.value * theirs.slope + conductance * other->capillary.slope};
}

#endif
