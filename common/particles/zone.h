/* The capture zone of a well for one time: the points whose particles reach the well within it.
 * Every point is tested by its own particle, so layers, faults and other wells need no special
 * care. */
#ifndef PARTICLES_ZONE_H
#define PARTICLES_ZONE_H

#include "particles/tracking.h"

typedef struct {
    const Tracking *tracking;
    int account;
    double time; /* s */
    bool *near;  /* for each cell of the grid: whether it is in the zone or close to it */
    int64_t near_count;
    double volume; /* of its pores, m3 */
} Zone;

/* The time from a point to the well, or -1 if the point is not in the zone. */
static inline double zone_time_at(const Zone *zone, Location location)
{
    Journey journey = track(zone->tracking, location, zone->time, NULL);
    return journey.account == zone->account ? journey.time : -1;
}

/* Adds the rings that bound the zone as seen from above. */
void zone_outline(const Zone *zone, Paths *rings, int64_t *allocated);

#endif
