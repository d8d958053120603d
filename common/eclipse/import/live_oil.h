/* Oil with dissolved gas, from PVTO or PVCO. Its ratio Rs is that of the gas to the oil, both at
 * the surface. */
#ifndef ECLIPSE_IMPORT_LIVE_OIL_H
#define ECLIPSE_IMPORT_LIVE_OIL_H

#include "eclipse/import/deck.h"

enum { OIL_INVERSE_FVF, OIL_INVERSE_FVF_VISCOSITY, OIL_LAWS };

typedef struct {
    double excess; /* of the pressure over the bubble point */
    double value[OIL_LAWS];
} OilRow;

/* The oil of one Rs, from its bubble point up. It has two rows or more. */
typedef struct {
    double gas_ratio, bubble_point;
    OilRow *rows;
    int count;
} OilBranch;

/* Its branches rise in both Rs and the bubble point, and belong to the deck. Dead oil has none. */
typedef struct {
    const DeckKeyword *keyword;
    OilBranch *branches;
    int count;
} LiveOil;

LiveOil live_oil_read(Deck *deck, int table);

/* The most gas that the oil holds at a pressure. */
double live_oil_saturated(const LiveOil *oil, double pressure);

/* One of OIL_LAWS. Two branches are interpolated at the same excess over their bubble points, and
 * below the bubble point they go on straight. */
double live_oil_at(const LiveOil *oil, int law, double gas_ratio, double pressure);

/* All that live_oil_at() gives for one Rs, as rows of a pressure and the laws in a new array. */
double *live_oil_table(const LiveOil *oil, double gas_ratio, int *rows);

#endif
