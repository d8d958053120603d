/* A probe is a result of a run whose sensitivities are wanted. To first order it is a weighted sum
 * of volumes that have passed the accounts, and of wells' pressures. */
#ifndef ADJOINT_PROBE_H
#define ADJOINT_PROBE_H

#include "input/text/csv.h"
#include "state/ledger.h"

enum { EVERY_ACCOUNT = -1, EVERY_WELL = -2 }; /* the latter leaves out the aquifers */

typedef struct {
    int account;
    double from, time;
    Streams volume;  /* the weights of the volumes at the surface between those times */
    double pressure; /* that of a well's at the later */
} ProbeTerm;

/* Start from {0}, and free the terms. */
typedef struct {
    ProbeTerm *terms;
    int64_t count, allocated;
} Probe;

/* Adds a multiple of what a run gives for an observation. */
void probe_add_gauge(Probe *probe, const CsvTable *summary, const Model *model,
                     const Observation *observation, double weight);

/* Makes the probe of a result, and returns its value. The name is "misfit", or that of a column of
 * the summary, which is read in the row of this time, or in the last if that is NaN. */
double probe_of_result(Probe *probe, const CsvTable *summary, const Model *model, const char *name,
                       double time);

/* The weights of one period of a run: of each account's volumes in it, and of each well's pressure
 * at its end. */
typedef struct {
    Streams *volume;
    double *pressure;
    bool any;
} Weights;

/* The times are those of the period's start and end, and of the next one's end. Pressures between
 * two ends are interpolated, and those before the first are its own. */
Weights probe_weights(const Probe *probe, const Model *model, const double time[3], bool is_first);
void weights_free(Weights *weights);

#endif
