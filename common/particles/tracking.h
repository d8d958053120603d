/* One particle's journey through a steady flow, by Pollock's method, on one rank. */
#ifndef PARTICLES_TRACKING_H
#define PARTICLES_TRACKING_H

#include "geometry/locate.h"
#include "geometry/path.h"
#include "trace/flow.h"

/* A sink is weak if it takes only a part of what enters its cell. Against the flow, the sinks are
 * the sources. */
typedef enum {
    WEAK_SPLIT, /* a well takes the particles that pass nearest; other sinks take none */
    WEAK_STOP,
    WEAK_PASS
} WeakSinks;

/* "split", "stop" and "pass", then a null. */
extern const char *const weak_sinks_names[];

typedef struct {
    const Flow *flow; /* all of it, with what goes to storage */
    const Geometry *geometry;
    int heading; /* OUTLET with the flow, and INLET against it */
    WeakSinks weak_sinks;
    double *reach; /* for each source term, as far as it has been needed: see well_cell.h */
} Tracking;

/* The flow and the geometry must outlive it. */
Tracking tracking_create(Flow *flow, const Geometry *geometry, int heading, WeakSinks weak_sinks);
void tracking_free(Tracking *tracking);

typedef enum {
    FATE_WELL,
    FATE_BOUNDARY,
    FATE_SINK, /* an aquifer, or the source of a cell */
    FATE_TIME,
    FATE_STAGNANT,
    FATE_CIRCLING,
    FATE_INACTIVE,
    FATE_OUTSIDE,
    FATES
} Fate;

typedef struct {
    Location end;
    double time; /* s */
    Fate fate;
    int account; /* at which it has ended, or -1 */
} Journey;

/* Follows a particle from an active cell, for a time of at most `until`, s. If `path` is not null,
 * it gets the points and the ends. */
Journey track(const Tracking *tracking, Location start, double until, Path *path);

#endif
