/* The summary of a run, and the state that each of its rows is from. */
#ifndef RUN_SUMMARY_H
#define RUN_SUMMARY_H

#include "run/run.h"
#include "summary/facts.h"

/* Those of a state's file. */
Facts summary_facts(const Run *run, const char *path);

/* Adds a row. The columns are those that the summary was begun with. */
void summary_append(const Run *run, const Facts *facts);

/* Keeps the rows up to that of state `last`, and adds those that a kill has lost. With no summary,
 * it makes one. */
void summary_rebuild(const Run *run, long last);

#endif
