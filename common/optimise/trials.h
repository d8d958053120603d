/* The runs of a search so far. Each next one follows from these alone, so a search can stop and go
 * on at any time. */
#ifndef OPTIMISE_TRIALS_H
#define OPTIMISE_TRIALS_H

#include "notation/table.h"

/* What a search is after. */
typedef struct {
    const char *name;
    double sense;                        /* 1 if more is better, and -1 if less is */
    double (*score)(const char *folder); /* NaN if that trial has failed */
} Aim;

/* In their order; the first is that of the case as it is. Free the scores. */
typedef struct {
    const Aim *aim;
    Words folders;
    double *score;
    int best;
} Trials;

Trials trials_read(const Aim *aim, Words folders);

/* Whether a trial is better than all before it. */
bool trials_improved(const Trials *trials, int trial);

/* Print each trial's score with the best so far, as CSV; and the folder of the best. */
void trials_print_progress(const Trials *trials, const char *path);
void trials_print_best(const Trials *trials, const char *path);

#endif
