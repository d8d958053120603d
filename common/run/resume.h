/* Finding where a run stands in its folder. */
#ifndef RUN_RESUME_H
#define RUN_RESUME_H

#include "run/provenance.h"

/* Meshes the case, and either starts the folder afresh or checks that the same run has made its
 * states. Leaves the state to go on from in state.nc, and returns its number. Sets the run's
 * `gravity` and `end`, and creates its provenance. */
long resume(Run *run, Provenance *provenance);

#endif
