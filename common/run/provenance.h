/* What decides a run's results besides its case: the method, the stages and the checksums of
 * their programs. It is kept in the folder, so that a run is resumed only as it was begun. */
#ifndef RUN_PROVENANCE_H
#define RUN_PROVENANCE_H

#include "run/run.h"

#include <stdint.h>

typedef struct {
    char *text;     /* a line for each of those */
    Words programs; /* the files that it has checksums of */
    uint64_t stamp; /* a hash of their sizes and modification times */
    bool own;       /* the workflow and all the stages are as we ship them */
} Provenance;

/* Describes the present run. Fails if one of its commands cannot be run. */
Provenance provenance_create(const Run *run);
void provenance_free(Provenance *provenance);

/* Writes it to the run's folder. */
void provenance_store(const Provenance *provenance, const Run *run);

/* Fails unless the folder's stored provenance matches. */
void provenance_check(const Provenance *provenance, const Run *run);

/* The same again, if any program has been touched since. */
void provenance_recheck(Provenance *provenance, const Run *run);

/* Fails with the cause, and advice on how to start again. */
_Noreturn void refuse_to_resume(const Run *run, const char *cause);

/* The simulate.mk that belongs to these tools, as a new string. */
char *installed_workflow(void);

/* Writes the first state of a run that has a `from`, given the meshed case, and sets the run's
 * `first`. Returns the text of the summary so far, as a new string. */
char *branch_off(Run *run, const char *meshed, const char *start);

/* Meshes the case, and either starts the folder afresh or checks that the same run has made its
 * states. Leaves the state to go on from in state.nc, and returns its number. Sets the run's
 * `gravity`, `end` and `first`, and creates its provenance. */
long resume(Run *run, Provenance *provenance);

#endif
