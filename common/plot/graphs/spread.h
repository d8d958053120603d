/* The percentiles of an ensemble's histories, as a table and as a figure. */
#ifndef PLOT_GRAPHS_SPREAD_H
#define PLOT_GRAPHS_SPREAD_H

#include "plot/graphs/ensemble.h"
#include "plot/graphs/history.h"
#include "plot/request.h"
#include "summary/percentiles.h"

/* The report times and the wells of all finished members together. */
typedef struct {
    const Ensemble *ensemble;
    double *times; /* rising, s */
    int64_t time_count;
    Words wells; /* and boundaries, after a null for the field; owned */
} Spread;

/* Some member must have finished. The ensemble must outlive the result. */
Spread spread_create(const Ensemble *ensemble);
void spread_free(Spread *spread);

/* The percentiles at each time, in a new array; null if no member has this history. */
Percentiles *spread_of(const Spread *spread, const char *well, History history);

/* Fills an empty table with a row for each well, quantity and time. */
void spread_table(Table *table, const Spread *spread);

/* Bands from P90 to P10 about P50, for the wells and the quantities of a request. */
Figure plot_bands(const Request *request, const Spread *spread);

#endif
