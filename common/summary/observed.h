/* The observations as columns of the production table. */
#ifndef SUMMARY_OBSERVED_H
#define SUMMARY_OBSERVED_H

#include "summary/production.h"

/* Adds what was observed from a time until the model's: for the field, and for each well. */
void observed_row(ProductionRow row, const Model *model, double from);

/* Whether a column is one of those. */
bool is_observed_column(const char *name);

#endif
