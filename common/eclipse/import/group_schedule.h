/* The tree of the groups and their limits as SCHEDULE goes on. */
#ifndef IMPORT_GROUP_SCHEDULE_H
#define IMPORT_GROUP_SCHEDULE_H

#include "eclipse/import/record.h"

typedef struct {
    GroupControl control; /* its rates do not include GEFAC, and its uptime is its own alone */
    int latest;           /* the model's control so far, from 1 */
} GroupSettings;

/* Start from {.model = ...}, and free the groups. */
typedef struct {
    Model *model; /* gets the names and the controls */
    GroupSettings *groups;
    int64_t room[3];
} GroupSchedule;

/* The group of a name. One that is new becomes a child of the field. */
int group_schedule_find(GroupSchedule *schedule, const DeckKeyword *keyword, const char *name);

/* Applies a record, if it is one of the groups'. Returns whether any efficiency may have changed.
 */
bool group_schedule_read(GroupSchedule *schedule, Record record);

/* A group's efficiency factor, times those of the groups above it. */
double group_schedule_uptime(const GroupSchedule *schedule, int group);

/* Gives the model a control for each group that has changed. */
void group_schedule_apply(GroupSchedule *schedule, double time);

#endif
