/* How far a run is from its model's observations. */
#ifndef SUMMARY_MISFIT_H
#define SUMMARY_MISFIT_H

#include "input/text/csv.h"
#include "model/model.h"
#include "notation/table.h"

/* A run's value for one datum. A mean comes from the totals, and these and a pressure are
 * interpolated between the rows. It is NaN outside the run, and for the pressure of a shut well. */
double observation_simulated(const CsvTable *summary, const Model *model,
                             const Observation *observation);

/* Fills an empty table with a row for each observed well, the worst first, and one for all. Notes
 * tell of the data for which the run has no value. */
void misfit_fill(Table *table, const CsvTable *summary, const Model *model);

#endif
