/* Where along the lines the pressure is lost. Much of it goes near the wells, or in tight rock, in
 * a small part of the pore volume, and it is the fluid there that sets the rate. */
#ifndef DIAGNOSTICS_PRESSURE_LOSS_H
#define DIAGNOSTICS_PRESSURE_LOSS_H

#include "diagnostics/diagnosis.h"

enum { MOST_INTERVALS = 24 };

/* The profile along the rate-weighted mean line. Interval s lies between place[s] and place[s +
 * 1], which are fractions of the time of flight from the inlet, and takes share[s] of the drop in
 * potential. */
typedef struct {
    int count;
    double place[MOST_INTERVALS + 1]; /* rising from 0 to 1 */
    double share[MOST_INTERVALS];
} PressureLoss;

extern const PressureLoss EVEN_PRESSURE_LOSS;

/* The profile in the diagnosed file's pressure, less the head of a fluid of this density,
 * kg/m3. */
PressureLoss pressure_loss_of(const Diagnosis *diagnosis, double density);

#endif
