/* Tables of relative permeability, with the columns of SWOF: the water saturation, krw, kro and
 * the capillary pressure. */
#ifndef INPUT_ROCK_RELPERM_TABLE_H
#define INPUT_ROCK_RELPERM_TABLE_H

#include "input/text/tokens.h"
#include "props/fluid.h"

/* A fault in the capillary pressure is kept for later, since the case may not use that column. */
typedef struct {
    RelpermRow *rows; /* null until a table has been read */
    int count;
    double *capillary; /* for each row, or null if it is 0 throughout */
    double unit;       /* its size in Pa, or 0 where the file does not say */
    char *origin;      /* "FILE:LINE" of the first that is not 0 */
    char *fault;       /* the message to fail with if it is used, or null */
} RelpermTable;

/* Reads and checks rows of three or four numbers, under an optional header. */
RelpermTable relperm_table_read(const char *path, const char *name);

/* Reads and checks the data of the keyword SWOF, up to a slash or the end of the file. */
RelpermTable relperm_table_scan(Tokens *tokens);

void relperm_table_free(RelpermTable *table);

#endif
