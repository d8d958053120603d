/* The production table of another simulator, from its Eclipse summary. */
#ifndef ANALYSIS_ECLIPSE_SUMMARY_H
#define ANALYSIS_ECLIPSE_SUMMARY_H

#include "analysis/table.h"

/* Reads STEM.SMSPEC, which is the path, and STEM.UNSMRY. Adds a row for time 0 and for each report
 * step, in SI units, with those columns of production_row() that its totals and pressures give. */
void eclipse_summary_rows(Table *table, const char *path, bool with_header);

#endif
