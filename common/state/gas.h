/* The gas in a state's file. It is all taken to be dissolved, which holds only while the oil stays
 * above its bubble point. Volumes are at the surface. */
#ifndef STATE_GAS_H
#define STATE_GAS_H

#include "state/ledger.h"

/* A run stops once a larger share of its gas would be free. */
#define MOST_FREE_GAS 0.02

typedef struct {
    double in_place;   /* m3 */
    double free_share; /* that the oil could not hold at its pressure */
    int64_t cells;     /* that have such gas */

    /* The cell whose oil would lose the largest part of its gas. */
    int at[AXES];
    double pressure, loss;
} Gas;

/* Zeros for dead oil. */
Gas gas_read(const Input *input, const Model *model);

/* If the state has passed MOST_FREE_GAS, a new text that says when and where; or else null. */
char *gas_excess(const Input *input, const Model *model);

/* For a series that no sf-run watches: fails with that text, and otherwise returns null. */
char *gas_watch(const Input *input, Model model);

/* The gas that comes with the oil of all wells, given the flows or the volumes of the accounts. */
double gas_of_wells(const Model *model, Streams *of_accounts);

#endif
