/* The rate that each account has through each cell. Few accounts meet in any one cell, so every
 * cell keeps a short list. */
#ifndef ANALYSIS_TRAFFIC_H
#define ANALYSIS_TRAFFIC_H

#include "grid/grid.h"

typedef struct {
    double rate;
    int account;
    int next; /* entry of the same cell; 0 ends the list */
} TrafficEntry;

typedef struct {
    int *head; /* for each cell */
    TrafficEntry *entries;
    int64_t count, capacity;
} Traffic;

Traffic traffic_create(int64_t cells);
void traffic_free(Traffic *traffic);

void traffic_add(Traffic *traffic, GlobalCell cell, int account, double rate);

/* The account with the largest rate through a cell, or -1, and the sum of all their rates. */
int traffic_leader(const Traffic *traffic, GlobalCell cell, double *total);

#endif
