/* From a deck to the state at time 0. */
#ifndef ECLIPSE_IMPORT_IMPORT_H
#define ECLIPSE_IMPORT_IMPORT_H

#include "eclipse/import/reservoir.h"

typedef struct {
    Words settings;   /* of [time] and [method] */
    bool without_gas; /* leaves out what is unsupported, unless the grid needs it */
    double from;      /* s into the schedule */
} ImportOptions;

/* Fails with one list of all that the deck asks for and the simulator lacks. */
Reservoir import_read(const char *path, const ImportOptions *options);

void import_write(Output *output, const Reservoir *reservoir);
void import_free(Reservoir *reservoir);

#endif
