/* A user's table of the points at which particles start. */
#ifndef PARTICLES_POINTS_H
#define PARTICLES_POINTS_H

#include "geometry/locate.h"

typedef struct {
    char *name;         /* its number, from 1, if the table gives none */
    int64_t line;       /* of the table */
    double point[AXES]; /* m; the depth is NaN if only the layer is known */
    bool in_grid;
    Location location;
} StartingPoint;

typedef struct {
    char *file;
    StartingPoint *item;
    int64_t count;
} StartingPoints;

/* Reads the table, and finds each point's cell. */
StartingPoints starting_points_read(const char *path, const Locator *locator);
void starting_points_free(StartingPoints *points);

#endif
