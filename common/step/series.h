/* Rows that follow each other in memory. */
#ifndef STEP_SERIES_H
#define STEP_SERIES_H

#include "base/tool.h"
#include "step/step.h"

/* Collective; PETSc must have been started. Takes one step by the step's rows, whatever its error,
 * and writes the state after it. */
void series_of_one(Step *step, const char *path);

/* The same until the end time, under the step control, with a state in the folder for each report
 * from this number on. Any `control` acts at each report, as sf-run's CONTROL does. */
void series_to_end(Step *step, const Stage *control, const char *folder, long number);

/* Fails unless the value of --series, which is NaN if it is not given, suits the arguments. */
void series_check_usage(double number, const Arguments *arguments);

#endif
