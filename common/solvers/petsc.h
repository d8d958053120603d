/* Starting and stopping PETSc, and checking its calls. */
#ifndef SOLVERS_PETSC_H
#define SOLVERS_PETSC_H

#include "base/tool.h"

/* Starts PETSc with the command line's solver options. If the tool's output is standard output,
 * whatever the solvers print goes to standard error until solver_stop(), so close the output
 * after that. */
void solver_start(const Arguments *arguments);

/* Gives standard output back sooner. */
void solver_release_output(void);

/* Stops PETSc, and may first warn of options that nothing has used. */
void solver_stop(bool warn);

/* Fails with PETSc's own message unless the status of a call is success. */
void petsc(int status);

/* Sets an option, unless the user has. */
void solver_default(const char *option, const char *value);

/* The same for the options that make the preconditioner with this prefix a cycle of BoomerAMG. */
void solver_default_multigrid(const char *prefix);

#endif
