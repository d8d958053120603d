/* Moving water from the injectors that would drive little oil with more of it to those that would
 * drive much. */
#ifndef OPTIMISE_REBALANCE_H
#define OPTIMISE_REBALANCE_H

#include "model/model.h"
#include "notation/table.h"
#include "step/step.h"

/* By which a rate may change at one report, as a share of itself, unless the user says otherwise.
 */
#define USUAL_CHANGE 0.3

/* A stage, which may be the control of a series; PETSc must have been started. Changes the model's
 * controls from its time on. The injectors that are on rate keep their total at all times, and
 * their limits. Those on history are left alone. */
extern const Stage stage_rebalance;

/* Adds a change to each well's rate, m3/s, from the model's time on. The changes must sum to 0.
 * They outlast controls that only restate a well's present one, and all end together when the
 * schedule gives any of the changed wells another. */
void reallocate_rates(Model *model, const double *change);

/* The controls of a state's injectors until its time, as text for another run. The form is "case"
 * for a case file's keys, "set" for the same as options of sf-run, or "eclipse". Fails on any
 * other. */
Table schedule_table(const Input *input, const Model *model, const char *form);

#endif
