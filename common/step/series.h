/* Stages that follow each other in memory, without files between them. */
#ifndef STEP_SERIES_H
#define STEP_SERIES_H

#include "base/tool.h"
#include "step/publish.h"

/* Collective. Takes steps by the series of stages of the publisher's step. If `first` is NaN it
 * takes one, whatever its error, and writes the state after it. Otherwise it goes on until the end
 * time, under the step control, and writes a state for each report, from that number on. */
void series_run(Publisher publisher, double first, const Arguments *arguments);

/* Fails unless the value of --series, which is NaN if it is not given, suits the arguments. */
void series_check_usage(double number, const Arguments *arguments);

#endif
