/* The rate that each account has through each cell. Few accounts meet in any one cell, so every
 * cell keeps a short list. */
#ifndef DIAGNOSTICS_CELL_RATES_H
#define DIAGNOSTICS_CELL_RATES_H

#include "trace/crossflow.h"

typedef struct {
    double rate, rate_time;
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

/* Adds a line that ends at `account`, with the time of flight between that end and the cell. */
void cell_rates_add(CellRates *cell_rates, GlobalCell cell, int account, double rate, double time);

/* The true end with the largest rate through a cell, and the mean time of flight between the cell
 * and its true ends. Both are -1 if it has none. */
int cell_rates_dominant(CellRates *cell_rates, GlobalCell cell, const Mixture *mixtures,
                        double *time);

#endif
