/* Follows particles from cell to cell and from rank to rank, and adds their lines to a bundle.
 *
 * A line seeded in a cell runs forward first. Unless that closes it, it then runs backward. A line
 * seeded at a terminal runs away from it. All that a particle does depends on its own line alone,
 * and never on the ranks or on the other particles.
 *
 * Where fluid circulates, a line from a cell may wind on almost without end. Only a stretch of it
 * is kept, and before that a lead, which is as long as the waves of one step can travel. */
#ifndef TRACE_TRACKER_H
#define TRACE_TRACKER_H

#include "trace/bundle.h"

typedef struct Tracer Tracer;

/* How far lines run, in times of flight. */
typedef struct {
    double backward, forward; /* s, behind and beyond the seed cell; infinite for whole lines */
    bool from_centre;         /* the seed cell counts toward `backward` */
    double waves;             /* s: as far as a wave goes in the step */
} Span;

Tracer *tracer_create(Bundle *bundle, Span span);
void tracer_free(Tracer *tracer);

enum { AT_CENTRE = -1, MOST_SEEDS = 100000 };

/* Queue one of the lines of an owned cell, or of one of this rank's terminals. Each's lines are
 * numbered from 0. */
void tracer_seed_cell(Tracer *tracer, Cell cell, int number);
void tracer_seed_terminal(Tracer *tracer, int terminal, int number);

/* Makes the lines that inlets seed from now on ignore Pollock, and go down a field of distances to
 * a terminal of the account `outlet`. Every rank must call it. */
void tracer_guide(Tracer *tracer, const double *distance, int outlet);

/* Collective. Traces the queued lines of all ranks to their ends, handing them over in batches. */
void tracer_run(Tracer *tracer);

#endif
