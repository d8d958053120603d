/* Where a program's time goes. If STREAMFRONT_PROFILE names a file, rank 0 appends a line
 * "PROGRAM PHASE SECONDS" to it for each phase when the program ends. */
#ifndef BASE_STOPWATCH_H
#define BASE_STOPWATCH_H

/* Charges the time from now on to `phase`, a string constant, and returns the phase before. */
const char *stopwatch_switch(const char *phase);

void stopwatch_report(const char *program);

#endif
