/* A diagnosis as netCDF variables and as tables. */
#ifndef DIAGNOSTICS_DIAGNOSIS_OUTPUT_H
#define DIAGNOSTICS_DIAGNOSIS_OUTPUT_H

#include "diagnostics/diagnosis.h"
#include "notation/table.h"

/* Writes every variable of LEVEL_DIAGNOSIS. No other can be added to the file afterwards. */
void diagnosis_write(Output *output, const Diagnosis *diagnosis);

/* These fill an empty table, with a row for each pair that has flow, each account that has flow,
 * each point of the curve, and the whole field. */
void diagnosis_pairs(Table *table, const Diagnosis *diagnosis);
void diagnosis_volumes(Table *table, const Diagnosis *diagnosis);
void diagnosis_curve(Table *table, const Diagnosis *diagnosis);
void diagnosis_summary(Table *table, const Diagnosis *diagnosis);

/* Likewise, one row with the recovery that is forecast for the end time. */
void diagnosis_forecast(Table *table, const Diagnosis *diagnosis);

#endif
