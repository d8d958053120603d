/* The controls of a state's injectors until its time, as text for another run. */
#ifndef OPTIMISE_SCHEDULE_TEXT_H
#define OPTIMISE_SCHEDULE_TEXT_H

#include "model/model.h"
#include "notation/table.h"

/* The form is "case" for a case file's keys, "set" for the same as options of sf-run, or "eclipse".
 * Fails on any other. */
Table schedule_table(const Input *input, const Model *model, const char *form);

#endif
