/* Where the fluid on a line truly comes from, and where it truly goes.
 *
 * A line ends at any wellbore, but with cross-flow a bore takes fluid from some layers and gives it
 * to others. The bore mixes all that it gets, as in the transport. Only what an injector gives
 * beyond what it takes is its own, and only what a producer takes beyond what it gives. */
#ifndef TRACE_CROSSFLOW_H
#define TRACE_CROSSFLOW_H

#include "trace/lines.h"

/* A line, without its cells. */
typedef struct {
    double rate; /* m3/s */
    double time; /* from end to end, s */
    int end[LINE_ENDS];
} LineSummary;

/* Those of all of a file's lines, without their times, as a new array. */
LineSummary *line_summaries_read(const Input *input, const Model *model, int64_t *count);

typedef struct {
    int account;
    double share;
} Origin;

/* The true inlets of the lines that start at one account, or the true outlets of those that end
 * there. The shares lack whatever only circulates, or is on a line that was given up. */
typedef struct {
    Origin *origins;
    int count;
    double own;   /* the share that passes no rock on its way from, or to, the surface */
    double delay; /* the mean time on other lines, over all of the fluid, s */
} Mixture;

/* The mixture of each account for one end of the lines, as a new array. */
Mixture *mixtures_of(const Model *model, const LineSummary *lines, int64_t count, int end);
void mixtures_free(Mixture *mixtures, const Model *model);

/* The account with the largest share, or -1. */
int mixture_leader(const Mixture *mixture);

#endif
