/* The step control for stages that pass files: what a series does in memory. */
#ifndef STEPPING_JUDGE_H
#define STEPPING_JUDGE_H

#include "base/tool.h"

/* The files of one step. The middle two are null for a step that has no error to estimate. */
typedef struct {
    const char *state;    /* that sf-plan has read */
    const char *velocity; /* with the fluxes */
    const char *advected; /* before gravity */
    const char *end;
} StepFiles;

/* Collective. Writes the state that the run goes on from, to the arguments' output: the end if the
 * step stands, and otherwise the first again. The states within the step go to the output's folder,
 * from this number on. */
void judge_step(const StepFiles *files, const Arguments *arguments, long number);

#endif
