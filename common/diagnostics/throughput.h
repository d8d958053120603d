/* The field's total rate at a later time, under the controls of that time and with a changed
 * conductance. The reservoir is a single tank, whose pressure starts halfway between the inlets'
 * and the outlets' and moves until injection and production balance. */
#ifndef DIAGNOSTICS_THROUGHPUT_H
#define DIAGNOSTICS_THROUGHPUT_H

#include "diagnostics/diagnosis.h"

typedef struct {
    const Diagnosis *diagnosis;
    double *pressure; /* of each well, as solved; owned */
    double drawdown;  /* Pa between either end and the tank, as solved */
} Throughput;

/* Warns of each well that opens later: it has no lines yet, and so cannot be counted. */
Throughput throughput_create(const Diagnosis *diagnosis);
void throughput_free(Throughput *throughput);

/* The rate, m3/s, if the conductance is this multiple of the solved one and the producers have
 * this water cut. */
double throughput_at(const Throughput *throughput, double time, double conductance,
                     double water_cut);

#endif
