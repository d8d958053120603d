/* The table of drives: who has sent how much water to whom, and what that has driven out. */
#ifndef SUMMARY_EFFICIENCY_H
#define SUMMARY_EFFICIENCY_H

#include "notation/table.h"
#include "summary/stored_state.h"

void efficiency_header(Table *table);

/* Adds a row for each pair of a state, and for each source one more with its sums. */
void efficiency_rows(Table *table, const StoredState *state);

/* The name of an account in a drive. */
const char *efficiency_name(const Model *model, int account);

#endif
