/* Reads the results of OPM Flow for a deck that sf-deck wrote. */
#ifndef ECLIPSE_FLOW_RESULT_H
#define ECLIPSE_FLOW_RESULT_H

#include "eclipse/flow/translation.h"
#include "state/ledger.h"

typedef struct {
    double *pressure, *saturation; /* fields; inactive cells keep their first values */
    double *well_rate;             /* m3/s into the rock, the mean over the last step */
    double *well_pressure;
    Ledger ledger; /* of volumes at the deck's reference pressure */
    int substeps;  /* that Flow took in all */
} Result;

/* The result after so many steps, from STEM.UNRST, STEM.SMSPEC and STEM.UNSMRY. */
Result result_read(const Translation *translation, const char *stem, int steps);
void result_free(Result *result);

#endif
