/* In another simulator's flow, what the completions yield at the surface is known. It is shared out
 * among the pairs, and what no line carries is booked to storage. */
#ifndef DIAGNOSTICS_WELL_STREAMS_H
#define DIAGNOSTICS_WELL_STREAMS_H

#include "diagnostics/diagnosis.h"

/* Of each completion, into the rock, m3/s. */
typedef struct {
    const Model *model;
    double *rate, (*surface)[COMPONENTS];
} WellStreams;

WellStreams well_streams_read(const Input *input, const Model *model);
void well_streams_free(WellStreams *streams);

/* Adds to a pair what a line's rate yields, which ends in this cell at this account. */
void well_streams_drive(const WellStreams *streams, int account, GlobalCell cell, double rate,
                        Pair *pair);

/* Fills the diagnosis's `stored` and `injected`, and makes its pairs yield just what the producers
 * do. `reach` is as in a Flow. */
void well_streams_book(const WellStreams *streams, double *const reach[LINE_ENDS],
                       Diagnosis *diagnosis);

#endif
