/* The rate that each account has through each cell. Few accounts meet in any one cell, so every
 * cell keeps a short list. */
#ifndef DIAGNOSTICS_TRAFFIC_H
#define DIAGNOSTICS_TRAFFIC_H

#include "trace/crossflow.h"

typedef struct {
    double rate, rate_time;
    int account;
    int next; /* entry of the same cell; 0 ends the list */
} TrafficEntry;

typedef struct {
    int *head; /* for each cell */
    TrafficEntry *entries;
    int64_t count, capacity;
    double *rate_of; /* zeros, in which traffic_leader() adds up each account */
} Traffic;

Traffic traffic_create(int64_t cells, int accounts);
void traffic_free(Traffic *traffic);

/* Adds a line that ends at `account`, with the time of flight between that end and the cell. */
void traffic_add(Traffic *traffic, GlobalCell cell, int account, double rate, double time);

/* The true end with the largest rate through a cell, and the mean time of flight between the cell
 * and its true ends. Both are -1 if it has none. */
int traffic_leader(Traffic *traffic, GlobalCell cell, const Mixture *mixtures, double *time);

#endif
