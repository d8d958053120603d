/* WELPI. The run works out the scaling, so the model gets only what that needs. */
#ifndef ECLIPSE_IMPORT_PRODUCTIVITY_H
#define ECLIPSE_IMPORT_PRODUCTIVITY_H

#include "eclipse/import/well_schedule.h"

void read_welpi(Record record, WellSettings *settings);

/* For a record that changes a well's connections. Those of one date are known only as they are at
 * its end, so this fails if WELPI has come before. */
void check_before_welpi(Record record, WellSettings *settings);

/* A record of COMPDAT ends the scaling of the connections that it names. */
void undo_welpi(WellSchedule *schedule, Record record, int well);

/* After a report's keywords: adds the well's WELPI of that date to the model, if it has one. */
void apply_welpi(WellSchedule *schedule, const DeckWell *version);

#endif
