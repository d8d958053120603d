/* Choking the wells over time for the highest net present value.
 *
 * The schedule keeps all its limits, and each well gets a further one on its rate in each span of
 * time. The value is nearly linear in most of these, and has a kink wherever a well changes its
 * control. So only the sign of each derivative is used, as in Riedmiller and Braun's Rprop: each
 * choke has its own stride, which grows while that sign holds and is halved when it turns. */
#ifndef OPTIMISE_SCHEDULE_SEARCH_H
#define OPTIMISE_SCHEDULE_SEARCH_H

#include "optimise/trials.h"

/* A trial is a folder with the files gradient*.nc of its members, and after the first with the
 * chokes.csv that they have run. Its score is the mean of their values. */
extern const Aim highest_value;

typedef struct {
    const char *from; /* as --from has it, or null for the end of the history */
    int spans;        /* at most */
} Horizon;

/* These print a table of chokes: those for the next trial, and those of the best. */
void chokes_print_next(const Trials *trials, Horizon horizon, const char *path);
void chokes_print_best(const Trials *trials, Horizon horizon, const char *path);

#endif
