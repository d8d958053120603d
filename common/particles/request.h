/* What the options of sf-trace ask of particles. */
#ifndef PARTICLES_REQUEST_H
#define PARTICLES_REQUEST_H

#include "base/tool.h"

typedef struct {
    const char *points, *well; /* a table of points, or the well whose zones are wanted */
    bool backward;
    Words times;
    const char *weak_sinks;
    const char *table, *paths; /* where to write those tables, or null */
    bool readable;
    Words units;
} ParticleRequest;

/* Whether it asks for particles at all. Fails if its options do not go together. */
bool particles_are_wanted(const ParticleRequest *request);

/* Reads a file with fluxes, and writes the tables. It writes netCDF if `output` is not null, or if
 * no table is wanted. */
void particles_run(const ParticleRequest *request, const char *input, const char *output);

#endif
