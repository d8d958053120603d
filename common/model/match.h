/* Two models of one field, whose wells and schedules may differ. */
#ifndef MODEL_MATCH_H
#define MODEL_MATCH_H

#include "model/model.h"

/* For each well, completion and group of one model, its number in the other, or -1. Wells and
 * groups go by their names, and a well's completions by their cells. */
typedef struct {
    const Model *from, *to;
    int *well, *completion, *group;
} Match;

Match match_create(const Model *from, const Model *to);
void match_free(Match *match);

/* These say how the second model differs from the first, in a new string, or give null: in its
 * aquifers, and in what its schedule does before a time. It may have further wells that are shut
 * until then, and further groups without limits. The first may be of an earlier release. */
char *match_aquifer_difference(const Match *match);
char *match_past_difference(const Match *match, double time, bool earlier_release);

#endif
