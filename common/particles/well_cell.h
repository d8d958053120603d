/* A particle in the cell of a well.
 *
 * Pollock's field drains the cell evenly, so a stream tube has lost all but the share exp(-s / tau)
 * of its flow after a time s, where tau is the pore volume over the well's rate. In truth the tube
 * keeps its flow up to the bore. So the particle keeps Pollock's path, but its time is the tube's
 * volume over that flow, tau (1 - exp(-s / tau)). That is the law of radial flow, and a particle
 * reaches the bore within tau.
 *
 * A weak well takes the particles whose paths pass within some distance of the bore: its reach,
 * which is chosen so that their flow is the well's rate. */
#ifndef PARTICLES_WELL_CELL_H
#define PARTICLES_WELL_CELL_H

#include "geometry/segment.h"
#include "particles/tracking.h"

typedef struct {
    const SourceTerm *term; /* of the strongest well, or null if the cell has none */
    double tau;             /* s, for the net rate of all its wells */
    double
        lead; /* Pollock's time between the particle and the end of its path away from the well */
    int approach; /* 1 if the particle heads for the well, and -1 if it comes from there */
} WellCell;

/* `exit` is what segment_find_exit() has given. If the well takes the particle, this sets *taken,
 * and makes the segment end at the bore. */
WellCell well_cell_enter(const Tracking *tracking, LineSegment *segment, int exit, bool *taken);

/* The true time for Pollock's since the segment's start, and the reverse. Without a well they are
 * the same. */
double well_cell_true_time(const WellCell *well, double pollock_time);
double well_cell_pollock_time(const WellCell *well, double true_time);

#endif
