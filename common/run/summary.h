/* The summary of a run, and the state that each of its rows is from. */
#ifndef RUN_SUMMARY_H
#define RUN_SUMMARY_H

#include "run/run.h"

typedef struct {
    char *header, *row; /* lines of the summary */
    double time, water_cut, balance_error;
    bool within_step; /* no run can go on from it */
    bool ended;       /* it has reached the run's end */
} Facts;

/* Reads all of a state, and so fails unless it is sound. */
Facts summary_facts(const Run *run, const char *path);
void summary_facts_free(Facts *facts);

/* Adds a row. The columns are those that the summary was begun with. */
void summary_append(const Run *run, const Facts *facts);

/* Keeps the rows up to that of state `last`, and adds those that a kill has lost. With no summary,
 * it makes one. */
void summary_rebuild(const Run *run, long last);

#endif
