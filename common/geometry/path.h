/* Streamlines as curves in space, for drawing and for export. */
#ifndef GEOMETRY_PATH_H
#define GEOMETRY_PATH_H

#include "geometry/cell_shapes.h"
#include "trace/lines.h"

typedef struct {
    double at[AXES]; /* m */
    double time;     /* of flight from the line's start, s */
    GlobalCell cell;
} PathPoint;

typedef struct {
    PathPoint *points;
    int64_t count;
    double rate;       /* of the line itself, m3/s */
    double weight;     /* the flow that it stands for among the chosen lines, m3/s */
    int inlet, outlet; /* accounts, or negative */
    double bearing;    /* the angle by which paths_thin() orders the paths of one inlet */
    char *name;        /* of a particle, or of the well of an outline; owned */
} Path;

/* The paths of particles may run against the flow. An outline is a closed curve around a capture
 * zone, whose time all its points have. */
typedef enum { PATHS_STREAMLINES, PATHS_FORWARD, PATHS_BACKWARD, PATHS_OUTLINES } PathKind;

typedef struct {
    Path *item;
    int64_t count;
    PathKind kind;
} Paths;

/* Reads the paths of all of a file's lines if there are no more than `most`, and otherwise of a
 * sample of at most that many, in which a line's chance is proportional to its rate. Free them with
 * paths_free(). */
Paths paths_read(const Input *input, const Model *model, const Geometry *geometry, int64_t most);

/* Particles and outlines are stored point by point. These tell whether a file has any, read all of
 * them, and write them. */
static inline bool paths_are_stored(const Input *input)
{
    return input_has(input, "path_kind");
}
Paths paths_load(const Input *input, const Model *model);
void paths_store(Output *output, const Paths *paths);

/* Keeps at most `most` paths, with about equal flow between neighbours as seen along the axis
 * `normal`. The more paths there are to choose from, the more even the result. */
void paths_thin(Paths *paths, const Model *model, const Geometry *geometry, int normal,
                int64_t most);

void paths_free(Paths *paths);

#endif
