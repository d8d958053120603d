/* Where a program's time goes. If STREAMFRONT_PROFILE names a file, rank 0 appends a line
 * "PROGRAM PHASE SECONDS" to it for each phase when the program ends. */
#ifndef BASE_STOPWATCH_H
#define BASE_STOPWATCH_H

/* Seconds since some fixed time. */
double stopwatch_now(void);

/* Charges the time from now on to `phase`, a string constant, and returns the phase before. */
const char *stopwatch_switch(const char *phase);

/* Charges the phases from now on to another program, whose work this one does; null ends that. */
void stopwatch_act_as(const char *program);

/* Adds the phase "wall" of another program to the profile at once: the time since `began`. */
void stopwatch_report_wall(const char *program, double began);

/* Appends this program's phases to the profile, and starts again from zero. */
void stopwatch_report(const char *program);

#endif
