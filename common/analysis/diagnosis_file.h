/* A diagnosis as netCDF variables and as tables. */
#ifndef ANALYSIS_DIAGNOSIS_FILE_H
#define ANALYSIS_DIAGNOSIS_FILE_H

#include "analysis/diagnosis.h"
#include "analysis/table.h"

/* Adds every variable of LEVEL_DIAGNOSIS, and so lays the file out. */
void diagnosis_write(Output *output, const Diagnosis *diagnosis);

/* CSV, with a row for each pair that has flow, each account that has flow, each point of the
 * curve, and the whole field. */
Table diagnosis_pairs(const Diagnosis *diagnosis);
Table diagnosis_volumes(const Diagnosis *diagnosis);
Table diagnosis_curve(const Diagnosis *diagnosis);
Table diagnosis_summary(const Diagnosis *diagnosis);

#endif
