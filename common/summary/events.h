/* The list of a run's closings, openings and changes of control. */
#ifndef SUMMARY_EVENTS_H
#define SUMMARY_EVENTS_H

#include "io/input.h"
#include "notation/table.h"

/* Adds a row for each event up to a state, after the header if that is wanted. */
void events_rows(Table *table, const Input *state, bool header);

/* Notes the closings and the reopenings that the run has decided on, from event `first` on. */
void events_tell(const Input *state, int first);

#endif
