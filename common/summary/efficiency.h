/* The allocation table: the water that each injector has sent to each producer, and the oil and
 * water that this has displaced. */
#ifndef SUMMARY_EFFICIENCY_H
#define SUMMARY_EFFICIENCY_H

#include "notation/table.h"
#include "summary/stored_state.h"

/* Adds the names of the columns. */
void efficiency_header(Table *table, const Model *model);

/* Adds a row for each pair of a state, and for each source one more with its sums. A table for
 * people has none of the pairs that are mere rounding. */
void efficiency_rows(Table *table, const StoredState *state);

/* The name of an account in that table. In a compressible model the last one is "storage". */
const char *efficiency_name(const Model *model, int account);

#endif
