/* Stages that follow each other in memory, without files between them. */
#ifndef STEP_SERIES_H
#define STEP_SERIES_H

#include "base/tool.h"
#include "step/publish.h"

/* Collective; PETSc must have been started. Takes one step by the step's series of stages, whatever
 * its error, and writes the state after it. */
void series_of_one(Step *step, const char *path);

/* The same for the publisher's step until the end time, under the step control, with a state for
 * each report. The publisher's parent is set here. */
void series_to_end(Publisher publisher);

/* Fails unless the value of --series, which is NaN if it is not given, suits the arguments. */
void series_check_usage(double number, const Arguments *arguments);

#endif
