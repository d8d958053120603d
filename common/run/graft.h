/* A state with the wells, the groups and the schedule of another case of the same field. */
#ifndef RUN_GRAFT_H
#define RUN_GRAFT_H

#include "model/match.h"
#include "notation/table.h"

/* A state, and the case as it has been meshed. */
typedef struct {
    Input *state, *meshed;
    Model was, now;
    Match match;
} Graft;

/* Takes over the open state. */
Graft *graft_open(Input *state, const char *meshed);
void graft_close(Graft *graft);

/* The variables of two files that a graft takes from the case, or orders by its wells. The words
 * are new. */
Words graft_variables(const Input *a, const Input *b);

/* These say how the case differs from the state, in a new string, or give null: by the name of
 * something that a graft cannot change, and in what its schedule does before the state's time. */
char *graft_field_difference(const Graft *graft);
char *graft_past_difference(const Graft *graft, bool earlier_release);

/* Whether the case has just the state's wells and schedule, whatever its end time. */
bool graft_changes_nothing(const Graft *graft);

/* Whether the case has prices that the state has not. */
bool graft_has_new_prices(const Graft *graft);

/* The summary must end with the state's row. It gives the totals of new groups, and the present
 * value at new prices. */
void graft_write(const Graft *graft, const Table *summary, const char *path);

#endif
