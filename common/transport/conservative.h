/* The transport that conserves water, and makes a forecast. */
#ifndef TRANSPORT_CONSERVATIVE_H
#define TRANSPORT_CONSERVATIVE_H

#include "transport/advection.h"

/* Collective. */
void advect_conservatively(Advection *advection);

#endif
