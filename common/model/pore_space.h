/* All that tracing knows of the rock: no saturation, no permeability and no law of the fluids. */
#ifndef MODEL_PORE_SPACE_H
#define MODEL_PORE_SPACE_H

#include "grid/domain.h"
#include "model/model.h"

typedef struct {
    const Model *model; /* for its wells, its boundaries and the settings */
    const Domain *domain;
    const double *volume; /* m3: a field with its ghosts, which is 0 in the inactive cells */
    const double *source; /* m3/s into each cell, or null */
} PoreSpace;

#endif
