/* Follows particles from cell to cell and from rank to rank, and adds their lines to a bundle.
 *
 * A line seeded in a cell runs forward first. Unless that closes it, it then runs backward. A line
 * seeded at a source or a sink runs away from it. All that a particle does depends on its own line
 * alone, and never on the ranks or on the other particles.
 *
 * Where fluid circulates, a line from a cell may wind on almost without end, and is cut. Upstream
 * of such a cut line a lead-in is traced, as long as the waves of one step can travel. It serves
 * only to tell what flows into the line. */
#ifndef TRACE_TRACKER_H
#define TRACE_TRACKER_H

#include "trace/bundle.h"

typedef struct Tracker Tracker;

/* What the transport may tell the tracing. Zeros will do. */
typedef struct {
    double waves;    /* s: the time of flight that the fastest wave covers in the step */
    bool circulates; /* gravity may drive fluid round, even where there is an inflow */
} TraceOptions;

/* How far lines run, in times of flight. */
typedef struct {
    double backward, forward; /* s, behind and beyond the seed cell; infinite for whole lines */
    bool from_centre;         /* the seed cell counts toward `backward` */
} Span;

Tracker *tracker_create(Bundle *bundle, TraceOptions options, Span span);
void tracker_free(Tracker *tracker);

enum { AT_CENTRE = -1, MOST_SEEDS = 100000 };

/* Queue a line of an owned cell, or of one of this rank's source terms. The lines of each are
 * numbered from 0, and `count` of them share a source term's flow evenly. */
void tracker_seed_cell(Tracker *tracker, Cell cell, int number);
void tracker_seed_source_term(Tracker *tracker, int term, int number, int count);

/* Makes the lines that inlets seed from now on ignore Pollock, and go down a field of distances to
 * a source term of the account `outlet`. Every rank must call it. */
void tracker_guide(Tracker *tracker, const double *distance, int outlet);

/* Collective. Traces the queued lines of all ranks to their ends, handing them over in batches. */
void tracker_run(Tracker *tracker);

#endif
