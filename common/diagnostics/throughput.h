/* How much the wells and boundaries of a diagnosis would pass at another time, under the controls
 * of that time and through rock of another conductance. The reservoir is one node, whose pressure
 * lies halfway between the inlets' and the outlets' and moves until their rates balance. */
#ifndef DIAGNOSTICS_THROUGHPUT_H
#define DIAGNOSTICS_THROUGHPUT_H

#include "diagnostics/diagnosis.h"

typedef struct {
    const Diagnosis *diagnosis;
    double *pressure; /* of each well, as solved; owned */
    double drawdown;  /* Pa between either end and the node, as solved */
} Throughput;

/* Notes each well that has no lines now but is open later: it cannot be counted. */
Throughput throughput_create(const Diagnosis *diagnosis);
void throughput_free(Throughput *throughput);

/* In m3/s, if the conductance is `conductance` times the present one and the producers have this
 * cut. */
double throughput_at(const Throughput *throughput, double time, double conductance,
                     double water_cut);

#endif
