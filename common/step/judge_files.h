/* The judge, for stages that pass files. */
#ifndef STEP_JUDGE_FILES_H
#define STEP_JUDGE_FILES_H

#include "step/step.h"

/* The files of one step. */
typedef struct {
    const char *state;    /* that sf-plan has read */
    const char *velocity; /* with the fluxes; null for a step that has no error to estimate */
    const char *advected; /* before gravity; null with it */
    const char *end;
} StepFiles;

/* A step as its files have it. */
typedef struct {
    Step step;
    Input *start, *end;
    bool own_pressure; /* as judge_step() wants it */
    bool unbooked;     /* the stage that has advanced the time has kept no ledger */
} FiledStep;

/* Collective. */
FiledStep filed_step_read(const StepFiles *files);
void filed_step_close(FiledStep *filed);

/* Collective. Writes the state that the run goes on from: the end if the step stands, and otherwise
 * the first again. The states within the step go to the path's folder, from this number on. */
void filed_step_write(FiledStep *filed, bool accepted, const char *path, long number);

#endif
