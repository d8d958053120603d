/* How the fluids and the pores change with the pressure. Cells that share their laws form a PVT
 * region.
 */
#ifndef PROPS_PVT_H
#define PROPS_PVT_H

#include "base/numbers.h"
#include "props/fluid.h"

typedef struct {
    double x, y;
} Knot;

/* A function of the pressure p: some knots, read linearly and beyond their ends too, times
 * 1 + X + X^2 / 2 with X = compressibility (p - pressure). One knot is a constant. */
typedef struct {
    double first, count; /* of the knots; whole numbers */
    double compressibility, pressure;
} Law;

enum {
    LAW_INVERSE_FVF,                                      /* of each phase: 1 / B */
    LAW_INVERSE_FVF_VISCOSITY = LAW_INVERSE_FVF + PHASES, /* of each phase: 1 / (B viscosity) */
    LAW_PORE_VOLUME = LAW_INVERSE_FVF_VISCOSITY + PHASES, /* the factor on the pore volume */
    LAW_TRANSMISSIBILITY,                                 /* and on every flow out of the cell */
    LAWS
};

typedef struct {
    Law law[LAWS];
    double density[PHASES]; /* at the surface, the oil's with its gas, kg/m3 */
    double gas_ratio; /* Rs: of the gas that is dissolved in the oil to that oil, at the surface */
    Law saturated;    /* the most Rs; without knots, no gas ever comes free */
} PvtRegion;

/* What the solvers take a compressibility to be at least, 1/Pa. */
#define LEAST_COMPRESSIBILITY 1e-16

/* With no PVT regions, nothing is compressible. */
typedef struct {
    PvtRegion *regions;
    Knot *knots;
    int region_count, knot_count;
} Pvt;

/* A value, and its derivative. */
typedef struct {
    double value, slope;
} Dual;

static inline Dual dual_product(Dual a, Dual b)
{
    return (Dual){a.value * b.value, a.slope * b.value + a.value * b.slope};
}

/* Appends knots, whose x must rise, and returns a law of them alone. */
Law pvt_add_law(Pvt *pvt, const Knot *knots, int count);

/* What is wrong with a law, as a constant string, or null. */
const char *law_fault(const Pvt *pvt, const Law *law);

/* Reads two knots or more. Far beyond them, the value levels off before it reaches 0. */
Dual knots_at(const Knot *knots, int count, double x);

static inline Dual law_at(const Pvt *pvt, const Law *law, double pressure)
{
    const Knot *knots = pvt->knots + (int)law->first;
    double x = greater(law->compressibility * (pressure - law->pressure), -1);
    return dual_product(law->count == 1 ? (Dual){knots->y, 0}
                                        : knots_at(knots, (int)law->count, pressure),
                        (Dual){1 + x + x * x / 2, law->compressibility * (1 + x)});
}

bool pvt_has_gas(const Pvt *pvt);

/* The pressure of a phase that is at rest, `deeper` metres below where it has `pressure`. */
double pvt_hydrostatic(const Pvt *pvt, const PvtRegion *pvt_region, int phase, double gravity,
                       double pressure, double deeper);

#endif
