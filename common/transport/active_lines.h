/* A large batch of lines that one rank tracks at once, each cut to its active part: that in which
 * the saturation can change. Lines bunch, so the data of a cell are fetched once for many
 * segments. */
#ifndef TRANSPORT_ACTIVE_LINES_H
#define TRANSPORT_ACTIVE_LINES_H

#include "grid/scatter.h"
#include "trace/lines.h"
#include "transport/carriage.h"
#include "transport/mapping.h"

/* A field of delays tells where nothing changes. In a cell without mobile water, the delay is the
 * time that the fastest wave needs for a unit time of flight. Any other cell has one of these. */
enum { DELAY_FLOODED = -1, DELAY_NONE = 0 };

/* The active part of a line. */
typedef struct {
    double rate;
    int inlet, outlet;
    int64_t first; /* of the batch's segments */
    int count;
    int lead;        /* the segments of its lead-in, which hold none of their cells' fluid */
    bool pure_water; /* is all that can enter it, and no tracers are carried */
} ActiveLine;

/* Start from {.scatter.domain = ...}. */
typedef struct {
    ActiveLine *lines;
    int64_t count, segments;
    int *cell; /* of each segment: its number in the grid, or after active_lines_gather_cells() on
                  the scatter */
    float *time_of_flight, *arrival; /* the latter as in age.h */
    SubcellPath *path;
    Scatter scatter;
    int cells; /* on the scatter */

    int64_t cut;        /* the lines before this one have been cut */
    GlobalCell *listed; /* room for the cells of a scatter, and for their delays */
    double *delay;
    int64_t allocated[7];
} ActiveLines;

void active_lines_add(ActiveLines *active, const Lines *lines, int64_t line, int lead,
                      bool pure_water);

/* Collective. Cuts the new lines to what can change within `horizon` seconds. */
void active_lines_cut(ActiveLines *active, const double *delay, double horizon);

/* Collective. Whether the batch of some rank is as large as memory should hold. */
bool active_lines_is_full(const ActiveLines *active);

/* Collective. Lists each cell of the batch once, and plans the scatter to them. */
void active_lines_gather_cells(ActiveLines *active);

void active_lines_clear(ActiveLines *active);
void active_lines_free(ActiveLines *active);

/* The fronts run on for this many steps, to forecast the next pressure's mobility. */
#define FORECAST 1.5

/* Collective. Tracks the fronts along the lines. Adds what this rank's lines produce, for each
 * snapshot and account. Unless it is a trial, it also adds to the gains of the cells, and to the
 * allocations of the snapshots. */
void track_active_lines(ActiveLines *active, const Mapping *mapping, const Carriage *carriage,
                        bool on_trial, Phases *produced);

#endif
