/* Rows of a summary that were written for another schedule, or by an earlier release. */
#ifndef SUMMARY_PAST_H
#define SUMMARY_PAST_H

#include "input/text/csv.h"
#include "notation/table.h"
#include "state/ledger.h"

/* The header and the complete rows up to a time of a summary's text, which may be null. The table
 * is empty if there are none. */
Table past_until(const char *text, double time);

/* Of a summary that has rows. */
const char *past_last_row(const Table *summary);

/* A model's ledger at the last row, as far as the columns of the wells tell it. That includes the
 * groups' volumes and the present value. If the first row is later than time 0 and money is
 * discounted, that value counts from there. */
Ledger past_ledger(const CsvTable *past, const Model *model);

/* Gives a summary the columns of a header, which is that of the model's states. Those that it lacks
 * are worked out from its wells, or left empty. New wells have not flowed, and the observations are
 * the model's. With a model in
 * `priced`, the present value is made anew from that one's wells and prices. */
void past_widen(Table *summary, const char *header, const Model *model, const Model *priced);

/* Adds a state's row to a summary, which gets the state's header. */
void past_append(Table *summary, const char *header, const char *row, const Model *model);

/* Whether a header has all the columns of a summary, besides those of its observations. */
bool past_fits(const Table *summary, const char *header);

#endif
