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

/* Who has columns besides the field. Boundaries count as wells. */
typedef enum { OF_WELLS, OF_GROUPS, OF_REGIONS } OwnerKind;

/* The column of an owner, or of the field for a null name; -1 if there is none. */
int find_column(const CsvTable *csv, OwnerKind kind, const char *name, History history);

/* Adds copies of the names of a summary's owners of a kind, unless they are listed. */
void list_owners(const CsvTable *csv, OwnerKind kind, Words *names);

#endif
