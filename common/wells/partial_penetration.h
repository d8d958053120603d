/* The well index of a partly open well. Fluid reaches such a well from above and below too, and
 * does so within the equivalent radius, where the plain index takes the flow for radial. */
#ifndef WELLS_PARTIAL_PENETRATION_H
#define WELLS_PARTIAL_PENETRATION_H

/* One layer of a well's column of cells. */
typedef struct {
    double height;               /* m */
    double horizontal, vertical; /* permeabilities, m2 */
    double index;                /* for radial flow, m3; 0 if the layer is not open */
    double radius;               /* the equivalent radius of that index, m */
} Stratum;

/* Replaces the indices by those that give each layer its rate in layered rock without end, for its
 * pressure at the equivalent radius. They stay as they are if all layers are open. */
void penetration_correct(Stratum *strata, int count);

#endif
