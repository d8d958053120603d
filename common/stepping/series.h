/* Steps that follow each other in memory, by either method. */
#ifndef STEPPING_SERIES_H
#define STEPPING_SERIES_H

#include "base/tool.h"
#include "model/wells.h"
#include "pressure/pressure.h"
#include "pressure/stock.h"
#include "stepping/pace.h"
#include "transport/step.h"

/* All that one step gives. The state that it began at is untouched, so it can be redone. */
typedef struct {
    Step step;
    Pressure pressure;
    Wells wells;
    Estimate estimate;
    int newton_iterations, parts; /* 0 but for the reference method */
} Attempt;

typedef struct {
    /* Collective. Takes the step until `time`, and estimates its error if asked to. */
    Attempt (*take)(const State *state, Stock *stock, double time, bool estimate);
    bool streamlines; /* so its steps are controlled, and may span reports */
    bool rebalances;  /* at each report, as sf-rebalance does */
    const char *name;
} Stepper;

/* Collective; the state must have been read for a pressure, and PETSc started. Writes the state
 * after one step, until `time`. */
void series_of_one(const Stepper *stepper, const State *state, double time, const char *path);

/* The same until the end time, with a state in the folder for each report, from this number on. */
void series_to_end(const Stepper *stepper, State *state, const char *folder, long number);

/* Fails unless the value of --series, which is NaN if it is not given, suits the arguments. */
void series_check_usage(double number, const Arguments *arguments);

#endif
