/* The members of an ensemble, each a folder as ensemble.mk or sf-run leaves it. */
#ifndef PLOT_GRAPHS_ENSEMBLE_H
#define PLOT_GRAPHS_ENSEMBLE_H

#include "input/text/csv.h"
#include "notation/table.h"

typedef struct {
    const char *folder;
    char *name;   /* the file that it was made from, or else the folder */
    char *cause;  /* why it has failed, or null */
    CsvTable csv; /* of one that has not: its summary, or its forecast */
} Member;

/* Those that have finished come first, by falling recovery. */
typedef struct {
    Member *members;
    int count, finished;
} Ensemble;

/* Reads the runs, or else the forecasts, and notes each failure. The words must outlive it. */
Ensemble ensemble_read(Words folders, bool forecasts);
void ensemble_free(Ensemble *ensemble);

/* Fills an empty table with a row for each member. */
void ensemble_list(Table *table, const Ensemble *ensemble);

#endif
