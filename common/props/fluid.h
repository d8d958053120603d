/* Water and oil: their viscosities, densities and relative permeabilities. */
#ifndef PROPS_FLUID_H
#define PROPS_FLUID_H

#include "grid/grid.h"

enum { WATER, OIL, PHASES };

typedef enum { RELPERM_COREY, RELPERM_BROOKS_COREY, RELPERM_TABLE } Relperm;

/* "corey", "brooks-corey" and "table", then a null. */
extern const char *const relperm_names[];

typedef struct {
    double saturation;
    double relperm[PHASES];
} RelpermRow;

typedef struct {
    double viscosity[PHASES]; /* Pa s */
    double density[PHASES];   /* kg/m3 */
    double gravity[AXES];     /* m/s2 */
    /* Volumes in the rock count as at one reference pressure, where the fluids have these
     * viscosities and densities. This is such a volume over that at the surface. */
    double volume_factor[PHASES];
    /* Pa/m, of water that is alone; 0 if there is oil. Such a model has no gravity: its pressures
     * are this times the hydraulic heads. */
    double specific_weight;
    Relperm relperm;
    double residual[PHASES]; /* not used with a table, nor are the next three */
    double endpoint[PHASES];
    double exponent[PHASES]; /* Corey */
    double lambda;           /* Brooks-Corey */
    RelpermRow *table;       /* by rising saturation, read linearly; owned */
    int rows;
} Fluid;

/* What is wrong with the curves, as a constant string, or null. */
const char *fluid_fault(const Fluid *fluid);

/* The saturations between which both phases move. */
void fluid_mobile_range(const Fluid *fluid, double range[2]);

/* Each phase's relative permeability over its viscosity, 1/(Pa s). `slope` may be null, or
 * receives the derivatives by the saturation. */
void fluid_mobility(const Fluid *fluid, double saturation, double mobility[PHASES],
                    double slope[PHASES]);

/* Water's share of the total mobility. */
double fractional_flow(const Fluid *fluid, double saturation);

static inline bool fluid_is_water_alone(const Fluid *fluid)
{
    return fluid->specific_weight > 0;
}

/* The permeability, m2, at which water alone has a hydraulic conductivity of 1 m/s. */
static inline double fluid_unit_conductivity(const Fluid *fluid)
{
    return fluid->viscosity[WATER] / fluid->specific_weight;
}

static inline bool fluid_has_gravity(const Fluid *fluid)
{
    return fluid->gravity[X] != 0 || fluid->gravity[Y] != 0 || fluid->gravity[Z] != 0;
}

#endif
