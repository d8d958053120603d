/* The transport of Vidotto et al. */
#ifndef TRANSPORT_PAPER_H
#define TRANSPORT_PAPER_H

#include "transport/advection.h"

/* Collective. */
void advect_as_in_paper(Advection *advection);

#endif
