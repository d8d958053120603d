/* Where along the lines the pressure is lost. Much of it goes near the wells, or in tight rock, in
 * a small part of the pore volume, and it is the fluid there that sets the rate. */
#ifndef DIAGNOSTICS_PRESSURE_LOSS_H
#define DIAGNOSTICS_PRESSURE_LOSS_H

#include "diagnostics/diagnosis.h"

enum { MOST_INTERVALS = 24 };

/* The mean line by rate. Stretch s lies between two places, as shares of the time of flight from
 * the inlet, and takes a share of the drop in potential. */
typedef struct {
    int count;
    double place[MOST_INTERVALS + 1]; /* rising from 0 to 1 */
    double share[MOST_INTERVALS];
} PressureLoss;

extern const PressureLoss EVEN_PRESSURE_LOSS;

/* For a fluid of this density, kg/m3. */
PressureLoss pressure_loss_of(const Diagnosis *diagnosis, double density);

#endif
