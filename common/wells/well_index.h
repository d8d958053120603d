/* The well index that makes a cell's mean pressure agree with radial flow. */
#ifndef WELLS_WELL_INDEX_H
#define WELLS_WELL_INDEX_H

#include "state/state.h"

/* Collective. Turns the factors of a well's completions, as model_factors() gives them, into
 * indices, m3, for SWIPG of this order or TPFA (order 0). An index is 0 in a closed completion or a
 * dead cell. Fails if a cell is too small for the well's radius and skin. TPFA's is Peaceman's, as
 * in other simulators, even if the well is only partly open. */
void well_indices(const State *state, const Well *well, int order, double *indices);

/* The rock between a bore and the equivalent radius, whose resistance an index stands for. */
typedef struct {
    double span;  /* ln of the one radius over the other, with the skin */
    double share; /* of the cell's volume */
} NearField;

/* That of an owned completion with this index, about the axis along which most of it lies. TPFA has
 * none, as in other simulators. */
NearField well_near_field(const State *state, const Completion *completion, int order,
                          double index);

/* SWIPG's penalty in units of the transmissibility: beta k (k + d - 1). One dimension takes the
 * value of two, since its own would make the system indefinite at beta = 1. */
static inline double penalty_factor(const Model *model, int order)
{
    int d = grid_dimension(&model->grid);
    return model->method.penalty * order * (order + (d < 2 ? 2 : d) - 1);
}

/* The same in a corner-point cell, whose skew may call for more to keep the system definite. */
double penalty_in_cube(const State *state, Cell cell, int order);

/* One layer of a well's column of cells. */
typedef struct {
    double height;               /* m */
    double horizontal, vertical; /* permeabilities, m2 */
    double index;                /* for radial flow, m3; 0 if the layer is not open */
    double radius;               /* the equivalent radius of that index, m */
} Stratum;

/* For a partly open well. Replaces the indices by those that give each layer its rate in layered
 * rock without end, for its pressure at the equivalent radius. They stay as they are if all layers
 * are open. */
void penetration_correct(Stratum *strata, int count);

#endif
