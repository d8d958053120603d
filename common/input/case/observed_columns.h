/* What the headings of a table of observations mean. */
#ifndef INPUT_CASE_OBSERVED_COLUMNS_H
#define INPUT_CASE_OBSERVED_COLUMNS_H

#include "input/text/row.h"
#include "model/model.h"

typedef enum { ASPECT_VALUE, ASPECT_ERROR, ASPECT_WEIGHT, ASPECTS } Aspect;

enum { NO_WELL = -1, ANY_WELL = -2 };

typedef struct {
    int well;    /* NO_WELL if it holds no data; ANY_WELL if it is about each well of its row */
    Gauge gauge; /* GAUGES for the weight of all */
    Aspect aspect;
    double unit; /* in SI; 0 for dates as text */
} ObservedColumn;

typedef struct {
    ObservedColumn *of;
    int count;
    int time, well; /* these columns; the latter is -1 unless the table has the long form */
    bool dated;
    bool *has_well; /* whether each of the model's has a column */
} ObservedColumns;

bool is_observed_header(const Row *row);

/* Warns of the columns that it leaves out, but for those of a summary. The row of units may be
 * empty. Messages call the file `name`. The two arrays are new. */
ObservedColumns observed_columns(const Model *model, const Row *header, const Row *units,
                                 const char *name);

/* The well of this name, in any letter case; or -1. */
int observed_well_named(const Model *model, const char *name);

#endif
