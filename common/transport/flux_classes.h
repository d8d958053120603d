/* The flux functions of the normalised cells. Scaled end points and the pressure give each cell its
 * own, but over the common mobile range they are much alike, so cells are sorted into a few
 * classes. All classes have their nodes at the same values of the flux, so a front that passes from
 * one to the next stays one front. */
#ifndef TRANSPORT_FLUX_CLASSES_H
#define TRANSPORT_FLUX_CLASSES_H

#include "fronts/riemann.h"
#include "transport/normalised.h"

typedef struct {
    int count;
    FluxFunction *flux;       /* the fractional flow of each */
    FluxFunction *resistance; /* one over the total mobility, but for a factor */
    int *of_cell;             /* a field, or null if there is but one */
} FluxClasses;

/* Collective; they are the same on any number of ranks. The pressure is needed if the model is
 * compressible. */
FluxClasses classes_create(const Normalised *normalised, const double *pressure);
void classes_free(FluxClasses *classes);

static inline int class_of(const FluxClasses *classes, Cell cell)
{
    return classes->of_cell ? classes->of_cell[cell] : 0;
}

static inline double class_resistance(const FluxClasses *classes, int class, double saturation)
{
    return flux_at(&classes->resistance[class], clamp(saturation, 0, 1)).value;
}

#endif
