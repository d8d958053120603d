/* What sf-trace finds besides streamlines: the journeys of a user's particles, and the capture
 * zones of a well. */
#ifndef PARTICLES_STUDY_H
#define PARTICLES_STUDY_H

#include "notation/table.h"
#include "particles/tracking.h"

/* Follows a particle from each point of a table, for a time of at most `until`, s. Returns a path
 * for each, which is empty if it starts in no active cell, and fills the empty table `ends`. */
Paths follow_points(const Tracking *tracking, const Input *input, const char *file, double until,
                    Table *ends);

/* The account of the well of that name, and the heading of the particles that meet it. Fails
 * unless it flows. */
int capture_account(const Flow *flow, const char *name, int *heading);

/* Finds the zones from which a well draws within some rising times, s, or to which an injector's
 * water gets. Returns their outlines, and fills the empty table `zones`. *capture_time becomes a
 * new field, with the time between each cell's centre and the well, or -1 outside the zones. */
Paths capture_zones(const Tracking *tracking, int account, const double *times, int count,
                    Table *zones, double **capture_time);

/* Fills an empty table with a row for each point of the paths. */
void paths_tabulate(Table *table, const Paths *paths, const Grid *grid);

/* Adds a coordinate, m, which people get to a centimetre. */
void table_coordinate(Table *table, double value);

#endif
