/* The rate that each account has through each cell. Few accounts meet in any one cell, so every
 * cell keeps a short list. */
#ifndef ANALYSIS_TALLY_H
#define ANALYSIS_TALLY_H

#include "grid/grid.h"

typedef struct {
    double rate;
    int account;
    int next; /* entry of the same cell; 0 ends the list */
} TallyEntry;

typedef struct {
    int *head; /* for each cell */
    TallyEntry *entries;
    int64_t count, capacity;
} Tally;

Tally tally_create(int64_t cells);
void tally_free(Tally *tally);

void tally_add(Tally *tally, GlobalCell cell, int account, double rate);

/* The account with the largest rate through a cell, or -1, and the sum of all their rates. */
int tally_leader(const Tally *tally, GlobalCell cell, double *total);

#endif
