/* The list of a run's closings, openings and changes of control. */
#ifndef SUMMARY_EVENTS_H
#define SUMMARY_EVENTS_H

#include "model/model.h"
#include "notation/table.h"

void events_header(Table *table);

/* Adds a row for each of a state's events, from number `first` on. The model may be that of an
 * earlier state with the same wells. */
void events_rows(Table *table, const Input *state, const Model *model, int first);

/* Notes those of them that are closings and reopenings which the run has decided on. */
void events_tell(const Input *state, const Model *model, int first);

#endif
