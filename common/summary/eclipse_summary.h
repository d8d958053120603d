/* The production table of another simulator, from its Eclipse summary. */
#ifndef SUMMARY_ECLIPSE_SUMMARY_H
#define SUMMARY_ECLIPSE_SUMMARY_H

#include "input/text/csv.h"
#include "notation/table.h"

/* Reads STEM.SMSPEC, which is the path, and STEM.UNSMRY or STEM.S0001 and on. Adds a row for time 0
 * and for each report step, in SI units, with those columns of production_row() that its vectors
 * give. A rate is the mean over the report step: from the total, or without one from the rates of
 * its steps. */
void eclipse_summary_rows(Table *table, const char *path, bool with_header);

/* As csv_read(), but a path that ends in .SMSPEC gives those rows. */
CsvTable summary_read(const char *path);

#endif
