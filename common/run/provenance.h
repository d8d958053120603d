/* What decides a run's results besides its case: the method, the stages and their programs. */
#ifndef RUN_PROVENANCE_H
#define RUN_PROVENANCE_H

#include "run/run.h"

#include <stdint.h>

typedef struct {
    char *text;     /* a line for each */
    Words programs; /* the files that it has checksums of */
    uint64_t stamp; /* of their times */
    bool own;       /* the workflow and all the stages are as we ship them */
} Provenance;

/* Fails if a command cannot be run. */
Provenance provenance_create(const Run *run);
void provenance_free(Provenance *provenance);

void provenance_store(const Provenance *provenance, const Run *run);

/* Refuses to go on unless the folder's states were made so. */
void provenance_check(const Provenance *provenance, const Run *run);

/* The same again, if any program has been touched since. */
void provenance_recheck(Provenance *provenance, const Run *run);

_Noreturn void refuse_to_resume(const Run *run, const char *cause);

/* The simulate.mk that belongs to these tools, as a new string. */
char *installed_workflow(void);

#endif
