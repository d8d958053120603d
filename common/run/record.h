/* What decides a run's results besides its case: the method, the stages and their programs. */
#ifndef RUN_RECORD_H
#define RUN_RECORD_H

#include "run/run.h"

#include <stdint.h>

typedef struct {
    char *text;     /* a line for each */
    Words programs; /* the files that it has checksums of */
    uint64_t stamp; /* of their times */
    bool own;       /* the workflow and all the stages are as we ship them */
} Record;

/* Fails if a command cannot be run. */
Record record_create(const Run *run);
void record_free(Record *record);

void record_store(const Record *record, const Run *run);

/* Refuses to go on unless the folder's states were made so. */
void record_check(const Record *record, const Run *run);

/* The same again, if any program has been touched since. */
void record_recheck(Record *record, const Run *run);

_Noreturn void record_refuse(const Run *run, const char *cause);

/* The simulate.mk that belongs to these tools, as a new string. */
char *record_own_workflow(void);

#endif
