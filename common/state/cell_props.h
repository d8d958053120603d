/* The fluids as one cell has them: by its rock type and end points, and by its PVT region's laws.
 * Volumes, and so mobilities, count as at the reference pressure. */
#ifndef STATE_CELL_PROPS_H
#define STATE_CELL_PROPS_H

#include "state/state.h"

/* Collective. Part of state_open(). */
void cell_props_read(State *state);
void cell_props_free(CellProps *props);

/* The type and the end points are null if the model has no rock types, and the fluid's curves
 * hold. */
typedef struct {
    const Fluid *fluid;
    const RockType *type;
    const EndPoints *ends;
} Curves;

static inline Curves curves_of(const State *state, Cell cell)
{
    const CellProps *props = &state->props;
    if (state->model.rock_type_count == 0)
        return (Curves){.fluid = &state->model.fluid};
    const RockType *type = &state->model.rock_types[props->type ? (int)props->type[cell] : 0];
    return (Curves){&state->model.fluid, type, props->ends ? &props->ends[cell] : &type->ends};
}

/* Each phase's relative permeability over its viscosity at the reference pressure, by saturation.
 */
void curves_mobility(const Curves *curves, double saturation, Dual mobility[PHASES]);

/* The saturations between which both phases move. */
void curves_range(const Curves *curves, double range[2]);

static inline Dual curves_capillary(const Curves *curves, double saturation)
{
    return curves->type ? rock_type_capillary(curves->type, curves->ends, saturation) : (Dual){0};
}

/* What a pressure does in a cell, with the derivatives by it. All factors are 1, and the densities
 * the fluid's, if the model is incompressible. */
typedef struct {
    Dual capacity[PHASES]; /* the pore volume's multiplier over the formation volume factor */
    Dual mobility_multiplier[PHASES]; /* of the viscosity, the volume factor and the rock's
                                         compaction */
    Dual density[PHASES];             /* kg/m3 */
} PvtFactors;

PvtFactors cell_pvt_factors(const State *state, Cell cell, double pressure);

/* Whether the fluids depend on the saturation alone, and in the same way everywhere. */
static inline bool cells_are_alike(const State *state)
{
    return state->model.rock_type_count == 0 && !model_is_compressible(&state->model);
}

/* A phase's volume at a pressure, over that at the reference. */
double cell_expansion(const State *state, Cell cell, int phase, double pressure);

/* The same by a PVT region's laws. */
double pvt_region_expansion(const Model *model, const PvtRegion *pvt_region, int phase,
                            double pressure);

/* Pa s. */
double cell_viscosity(const State *state, Cell cell, int phase, double pressure);

/* A cell's mobilities by saturation, at the reference pressure. */
void cell_mobility(const State *state, Cell cell, double saturation, Dual mobility[PHASES]);

/* Water's share of two mobilities. */
static inline Dual water_fraction(const Dual mobility[PHASES])
{
    const Dual *water = &mobility[WATER], *oil = &mobility[OIL];
    double total = water->value + oil->value;
    return (Dual){water->value / total,
                  (water->slope * oil->value - water->value * oil->slope) / (total * total)};
}

/* What an aquifer takes back from a compressible cell is water, for as long as the cell has any. */
static inline Dual aquifer_water_fraction(double saturation)
{
    const double nearly_dry = 0.01;
    return saturation < nearly_dry ? (Dual){saturation / nearly_dry, 1 / nearly_dry} : (Dual){1, 0};
}

static inline Dual cell_fractional_flow(const State *state, Cell cell, double saturation)
{
    Dual mobility[PHASES];
    cell_mobility(state, cell, saturation, mobility);
    return water_fraction(mobility);
}

/* A cell's saturation as the fluid's own curves would have it, with the same distance above that at
 * which water starts to move. */
static inline double cell_wetness(const State *state, Cell cell, double saturation)
{
    if (state->model.rock_type_count == 0)
        return saturation;
    Curves curves = curves_of(state, cell);
    double range[2];
    fluid_mobile_range(curves.fluid, range);
    return clamp(range[0] + saturation - curves.ends->saturation[CRITICAL], 0, 1);
}

static inline void cell_range(const State *state, Cell cell, double range[2])
{
    Curves curves = curves_of(state, cell);
    curves_range(&curves, range);
}

#endif
