/* Streamlines as curves in space, for drawing and for export. */
#ifndef GEOMETRY_PATH_H
#define GEOMETRY_PATH_H

#include "geometry/cell_shapes.h"
#include "trace/lines.h"

typedef struct {
    double at[AXES]; /* m */
    double time;     /* of flight from the line's start, s */
} PathPoint;

typedef struct {
    PathPoint *points;
    int64_t count;
    double rate;       /* of the line itself, m3/s */
    double weight;     /* the flow that it stands for among the chosen lines, m3/s */
    int inlet, outlet; /* accounts, or negative */
    double bearing;    /* the angle by which paths_thin() orders the paths of one inlet */
} Path;

typedef struct {
    Path *item;
    int64_t count;
} Paths;

/* Reads the paths of all of a file's lines if there are no more than `most`, and otherwise of a
 * sample of at most that many, in which a line's chance is proportional to its rate. Free them with
 * paths_free(). */
Paths paths_read(const Input *input, const Model *model, const Geometry *geometry, int64_t most);

/* Keeps at most `most` paths, with about equal flow between neighbours as seen along the axis
 * `normal`. The more paths there are to choose from, the more even the result. */
void paths_thin(Paths *paths, const Model *model, const Geometry *geometry, int normal,
                int64_t most);

void paths_free(Paths *paths);

#endif
