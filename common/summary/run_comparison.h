/* The production of several runs side by side, from their summaries. */
#ifndef SUMMARY_RUN_COMPARISON_H
#define SUMMARY_RUN_COMPARISON_H

#include "notation/table.h"

/* Fills an empty table with a row for each total and pressure of the field and of its wells, at the
 * last time that all runs reach. It has each run's value and its difference from the last run. */
void run_comparison_fill(Table *table, const Words *paths);

#endif
