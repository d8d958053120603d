/* The files in a run's folder. Except for folder_lock() and folder_release(), .work must be the
 * current folder. */
#ifndef RUN_FOLDER_H
#define RUN_FOLDER_H

#include "run/run.h"
#include "summary/facts.h"

/* The file that holds the run's provenance, and whose lock is the folder's. */
#define PROVENANCE_FILE ".sf-run"

#define SUMMARY_FILE "../summary.csv"
#define EVENTS_FILE "../events.csv"

/* The stems of its numbered files: the states, and then what --keep keeps, gravity's last. */
enum { STEMS = 5 };
extern const char *const folder_stems[STEMS];

/* The system drops a lock when its holders die, so none is ever stale. */
typedef struct {
    int descriptor; /* of the folder's lock, which only the run's first process may keep */
    bool created;   /* the folder is new */
} Lock;

/* Creates and locks the folder, and gives it an empty .work. That has a lock too, which every
 * process of the run inherits, and which keeps the next run out until all have ended. */
Lock folder_lock(const Run *run);

/* Removes .work, and a new folder in which no run has begun. */
void folder_release(const Run *run, Lock lock);

/* These give the path of a numbered file as a new string: in .work, as "state-0007.nc", and among
 * the results, as "../state-0007.nc". */
char *folder_file(const char *stem, long number);
char *folder_result(const char *stem, long number);

/* The numbers of the published files of a stem, such as "state", rising, in a new array. */
long *folder_list(const char *stem, int *count);

/* These fail if the system does. A file that is not there needs no removing. */
void folder_move(const Run *run, const char *from, const char *to);
void folder_remove(const Run *run, const char *path);
void folder_write(const Run *run, const char *path, const char *mode, const char *text);

/* Makes `to` the same file as `from`, or else a copy of it. */
void folder_link(const Run *run, const char *from, const char *to);

/* A whole file as a new string, or null if it cannot be read.  */
char *folder_read(const char *path);

/* The facts of a state's file. */
Facts summary_facts(const Run *run, const char *path);

/* Adds a row to the summary. */
void summary_append(const Run *run, const Facts *facts);

/* Keeps the rows up to that of state.nc, which has the number `last`, adds those that a kill has
 * lost, and gives all the columns of that state. With no summary it makes one, from the text of
 * the rows before the run's first state, which may be null. */
void summary_rebuild(const Run *run, long last, const char *before);

/* Writes the events up to a state, if it has wells. The table keeps those that are `listed`
 * already. Notes the news among all but those that have been `told`. */
void summary_list_events(const Run *run, const Input *state, const Model *model, int listed,
                         int told);

#endif
