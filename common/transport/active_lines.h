/* Many lines that one rank tracks at once, each cut to the part in which something can move, and
 * the cells that they pass. Lines bunch, so a cell's data travel once for many of its segments. */
#ifndef TRANSPORT_ACTIVE_LINES_H
#define TRANSPORT_ACTIVE_LINES_H

#include "grid/scatter.h"
#include "trace/lines.h"
#include "transport/age.h"

/* A field of delays tells where nothing moves. A cell without mobile water has the time that the
 * fastest wave needs for a unit time of flight. Any other has one of these. */
enum { DELAY_FLOODED = -1, DELAY_NONE = 0 };

/* What is left of a line. */
typedef struct {
    double rate;
    int inlet, outlet;
    int64_t first; /* of the convoy's segments */
    int count;
    int lead;        /* segments at its start that hold none of their cells' fluid */
    bool pure_water; /* is all that can enter it */
} ActiveLine;

/* Start from {.scatter.domain = ..., .half_age = ...}. */
typedef struct {
    double half_age;
    ActiveLine *lines;
    int64_t count, segments;
    int *cell; /* of each segment: its number in the grid, or after active_lines_gather_cells() on
                  the scatter */
    float *time, *age;
    SubcellPath *path;
    Scatter scatter;
    int cells; /* on the scatter */

    int64_t cut;        /* the legs before this one have been cut */
    GlobalCell *listed; /* room for the cells of a scatter, and for their delays */
    double *delay;
    int64_t allocated[7];
} ActiveLines;

void active_lines_add(ActiveLines *active, const Lines *lines, int64_t line, int lead,
                      bool pure_water);

/* Collective. Cuts the new legs to what can change within `horizon` seconds. */
void active_lines_cut(ActiveLines *active, const double *delay, double horizon);

/* Collective. Whether the convoy of some rank is as large as memory should hold. */
bool active_lines_is_full(const ActiveLines *active);

/* Collective. Plans the scatter to each of the cells once. */
void active_lines_gather_cells(ActiveLines *active);

void active_lines_clear(ActiveLines *active);
void active_lines_free(ActiveLines *active);

#endif
