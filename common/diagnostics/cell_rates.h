/* The flow rate through each cell, split by the account (well or boundary) at one end of the
 * lines. Few accounts meet in any one cell, so every cell keeps a short linked list. */
#ifndef DIAGNOSTICS_CELL_RATES_H
#define DIAGNOSTICS_CELL_RATES_H

#include "trace/crossflow.h"

typedef struct {
    double rate, rate_time; /* sums over the lines: m3/s, and rate x time of flight */
    int account;
    int next; /* entry of the same cell; 0 ends the list */
} CellRate;

typedef struct {
    int *head; /* for each cell */
    CellRate *entries;
    int64_t count, allocated;
    double *rate_of; /* zeros, in which cell_rates_dominant() adds up each account */
} CellRates;

CellRates cell_rates_create(int64_t cells, int accounts);
void cell_rates_free(CellRates *cell_rates);

/* Adds a line that ends at `account`, with its rate, m3/s, and the time of flight between that
 * end and the cell, s. */
void cell_rates_add(CellRates *cell_rates, GlobalCell cell, int account, double rate, double time);

/* Returns the account with the largest rate through a cell, after following cross-flow through
 * the wellbores, and sets the rate-weighted mean time of flight, s. Both are -1 if no line
 * passes. */
int cell_rates_dominant(CellRates *cell_rates, GlobalCell cell, const Mixture *mixtures,
                        double *time);

#endif
