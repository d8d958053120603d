/* The time loop of a run. */
#ifndef RUN_LOOP_H
#define RUN_LOOP_H

#include "run/run.h"

/* Takes a locked folder to the end time, or fails. */
void loop_to_end(Run *run);

#endif
