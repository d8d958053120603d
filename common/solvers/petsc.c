#include "solvers/petsc.h"

#include "base/memory.h"
#include "base/scratch.h"
#include "base/stopwatch.h"
#include "base/team.h"

#include <petscsys.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* Present only if the system's BLAS is OpenBLAS, whose threads would fight the other ranks. */
extern void openblas_set_num_threads(int threads) __attribute__((weak));

static int saved_output = -1;

static PetscErrorCode on_error(MPI_Comm comm, int line, const char *function, const char *file,
                               PetscErrorCode status, PetscErrorType type, const char *message,
                               void *context)
{
    (void)comm, (void)line, (void)file, (void)status, (void)type, (void)context;
    fail("PETSc stopped in %s: %s", function ? function : "start-up", message ? message : "");
}

void petsc(int status)
{
    const char *text = NULL;
    if (status == 0)
        return;
    PetscErrorMessage(status, &text, NULL);
    fail("PETSc stopped: %s", text ? text : "unknown error");
}

void solver_default(const char *option, const char *value)
{
    PetscBool given;
    petsc(PetscOptionsHasName(NULL, NULL, option, &given));
    if (given)
        return;
    petsc(PetscOptionsSetValue(NULL, option, value));
    petsc(PetscOptionsHasName(NULL, NULL, option, &given)); /* marks it as used */
}

void solver_default_multigrid(const char *prefix)
{
    static const char *const defaults[][2] = {
        {"pc_type", "hypre"},
        {"pc_hypre_boomeramg_coarsen_type", "HMIS"},
        {"pc_hypre_boomeramg_interp_type", "ext+i"},
        {"pc_hypre_boomeramg_P_max", "4"},
        {"pc_hypre_boomeramg_strong_threshold", "0.25"},
        {"pc_hypre_boomeramg_no_CF", "true"},
        {"pc_hypre_boomeramg_relax_type_down", "l1-Gauss-Seidel"},
        {"pc_hypre_boomeramg_relax_type_up", "backward-l1-Gauss-Seidel"}};
    for (int i = 0; i < COUNT_OF(defaults); i++) {
        char *option = format_text("-%s%s", prefix, defaults[i][0]);
        solver_default(option, defaults[i][1]);
        free(option);
    }
}

void solver_start(const Arguments *arguments)
{
    const char *phase = stopwatch_switch("start-up");
    static int argc; /* PETSc keeps these */
    static char **argv;
    argc = arguments->solver.count;
    argv = (char **)arguments->solver.item;
    if (is_standard_stream(arguments->output)) {
        saved_output = dup(STDOUT_FILENO);
        dup2(STDERR_FILENO, STDOUT_FILENO);
    }
    if (openblas_set_num_threads)
        openblas_set_num_threads(1);
    team_start_mpi();
    petsc(PetscOptionsSetValue(NULL, "-no_signal_handler", "true"));
    /* Never popped: options such as -malloc_debug bring an allocator that could not free it. */
    petsc(PetscPushErrorHandler(on_error, NULL));
    petsc(PetscInitialize(&argc, &argv, NULL, NULL));
    stopwatch_switch(phase);
}

void solver_release_output(void)
{
    if (saved_output < 0)
        return;
    fflush(stdout);
    dup2(saved_output, STDOUT_FILENO);
    close(saved_output);
    saved_output = -1;
}

void solver_stop(bool warn)
{
    const char *phase = stopwatch_switch("start-up");
    PetscInt count;
    char **names, **values;
    petsc(PetscOptionsLeftGet(NULL, &count, &names, &values));
    for (PetscInt i = 0; i < count && warn; i++)
        if (strncmp(names[i], "log_", strlen("log_")) != 0 &&
            strncmp(names[i], "options_", strlen("options_")) != 0)
            note("warning: no solver has used the option -%s", names[i]);
    petsc(PetscOptionsLeftRestore(NULL, &count, &names, &values));
    petsc(PetscFinalize());
    solver_release_output();
    stopwatch_switch(phase);
}
