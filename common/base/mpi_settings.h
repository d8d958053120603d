/* The environment in which MPI starts quickly. The user's own settings always win, whether they are
 * in the environment or in ~/.openmpi/mca-params.conf. */
#ifndef BASE_MPI_SETTINGS_H
#define BASE_MPI_SETTINGS_H

#include <stdbool.h>

/* Starts MPI, for a process that may be alone, or in a job that is known to be on one machine. */
void mpi_settings_start(bool alone, bool on_one_machine);

/* For a launcher that is about to start so many ranks. `plain` says that it is a bare mpirun. */
void mpi_settings_for_launcher(int ranks, bool plain);

/* Forgets that this process is a task of some job, as the shell of `srun --pty` is. MPI would
 * otherwise try to join that job, and abort. */
void mpi_settings_forget_task(void);

#endif
