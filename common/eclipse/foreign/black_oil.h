/* The laws of water, oil and gas in a deck, with gas in the oil and oil in the gas. */
#ifndef ECLIPSE_FOREIGN_BLACK_OIL_H
#define ECLIPSE_FOREIGN_BLACK_OIL_H

#include "eclipse/import/deck.h"
#include "props/pvt.h"
#include "state/foreign.h"

enum { INVERSE_FVF, INVERSE_FVF_VISCOSITY, PHASE_LAWS };

/* One record of PVTO, for one Rs along the pressure, or of PVTG, for one pressure along Rv. Any
 * other law has a single branch, along the pressure. */
typedef struct {
    double key;
    double saturated; /* where the branch starts */
    double at_start[PHASE_LAWS];
    Law relative[PHASE_LAWS]; /* to those, by the distance from there */
} Branch;

typedef struct {
    Branch *branches; /* by rising key; none if the deck has no law that is known here */
    int count;
    bool keyed_by_pressure;
    double surface_density;
} PhaseLaw;

typedef struct {
    Pvt pvt; /* only its knots */
    PhaseLaw (*law)[COMPONENTS];
    int regions;
} BlackOil;

typedef struct {
    double inverse_fvf, viscosity, density;
} PhaseProps;

BlackOil black_oil_read(const Deck *deck);
void black_oil_free(BlackOil *black_oil);

static inline bool black_oil_knows(const BlackOil *black_oil, int phase)
{
    return black_oil->law[0][phase].count > 0;
}

/* `mixed` is the oil's Rs or the gas's Rv. */
PhaseProps black_oil_at(const BlackOil *black_oil, int phase, int region, double pressure,
                        double mixed);

#endif
