/* The quantities that a run's summary holds over time. */
#ifndef PLOT_GRAPHS_HISTORY_H
#define PLOT_GRAPHS_HISTORY_H

#include "base/tool.h"
#include "input/text/csv.h"

#include <stdbool.h>

typedef struct {
    const char *word;   /* on the command line */
    const char *suffix; /* that makes it a column's name */
    const char *name, *si;
    bool is_mean; /* over the step that ends at its row */
} History;

/* A word that is not known is taken for the name of a column. */
History history_of(const char *word);

/* The column of a well or a boundary, or of the field for a null name; -1 if there is none. */
int find_column(const CsvTable *csv, const char *well, History history);

/* Adds copies of the names of a summary's boundaries and wells, unless they are listed. */
void list_wells(const CsvTable *csv, Words *wells);

#endif
