/* States, or runs, side by side, as the tables of sf-compare. */
#ifndef SUMMARY_COMPARISON_H
#define SUMMARY_COMPARISON_H

#include "notation/table.h"
#include "summary/saturation_difference.h"

/* Fills an empty table. One for people gets a row for each total, with both values and the change
 * from b to a. Any other gets lines of a name and a value. */
void comparison_fill(Table *table, const StoredState *a, const StoredState *b,
                     Difference difference);

/* Fills an empty table with a row for each total and pressure of the field and of its wells, at the
 * last time that all runs reach. It has each run's value and its difference from the last run. */
void run_comparison_fill(Table *table, const Words *paths);

#endif
