/* What has entered and left the rock, for the field and for each account of the model. */
#ifndef MODEL_LEDGER_H
#define MODEL_LEDGER_H

#include "model/state.h"

enum { WATER_INJECTED, WATER_PRODUCED, OIL_PRODUCED, STREAMS };

/* A saturation this far above the residual, in a cell that fluid leaves, is water's arrival. */
#define DETECTION_THRESHOLD 1e-5

typedef double Streams[STREAMS];

typedef struct {
    Streams field_volume; /* m3 since time 0 */
    Streams field_flow;   /* m3/s, the mean over the last step */
    Streams *volume;      /* the same per account, but the last one's are not stored */
    Streams *flow;
    double initial_water;  /* m3; set by the first step */
    double last_step;      /* 0 before the first step */
    double detection_time; /* 0 until water has arrived */
} Ledger;

/* The empty ledger of time 0. */
Ledger ledger_create(const Model *model);
Ledger ledger_read(const Input *input, const Model *model);
void ledger_write(Output *output, const Ledger *ledger, const Model *model);
void ledger_free(Ledger *ledger);

/* Collective. Books a step from the state's time and saturation until `next_time`. `moved` holds
 * each account's volumes, summed over the ranks. `outlet_saturation` is the largest new
 * saturation among this rank's cells that fluid leaves the rock from, or 0. */
void ledger_book(Ledger *ledger, const State *state, double next_time, Streams *moved,
                 double outlet_saturation);

#endif
