/* The pressure of a compressible case at time 0. Along each axis it is that at which the two phases
 * together do not flow, between slices of cells that have their mean saturations. So a field with
 * level contacts starts at rest. */
#ifndef INPUT_CASE_HYDROSTATICS_H
#define INPUT_CASE_HYDROSTATICS_H

#include "input/case/block.h"

typedef struct {
    double datum;
    double *rise[AXES]; /* over the datum's pressure, for each slice across an axis */
} Hydrostatics;

/* Makes one pass over the blocks. */
Hydrostatics hydrostatics_create(const Case *setup, Block *block);
void hydrostatics_free(Hydrostatics *rest);

static inline double hydrostatics_at(const Hydrostatics *rest, const int at[AXES])
{
    return rest->datum + rest->rise[X][at[X]] + rest->rise[Y][at[Y]] + rest->rise[Z][at[Z]];
}

#endif
