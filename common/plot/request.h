/* What the user asks of a figure. Null texts and empty lists leave the choice to the program. */
#ifndef PLOT_REQUEST_H
#define PLOT_REQUEST_H

#include "base/tool.h"
#include "plot/drawing/figure.h"

typedef struct {
    Words inputs, labels;
    const char *field, *contours, *profile, *colour_by;
    Words slices;
    double streamlines, exaggeration, columns; /* NaN if not given */
    bool flow_capacity, allocation, pairs, efficiency;
    Words quantities, wells, regions;
    Words groups; /* of wells, or with columns the one that groups the rows */
    bool production, each_well, each_group, each_region, differences;
    const char *x_column;
    Words y_columns;
    const char *title, *size;
    const char *axis_label[SIDES], *axis_range[SIDES], *colour_label, *colour_range;
    bool axis_log[SIDES], log, linear;
    Words units;
} Request;

/* Fails if the options contradict each other or are out of range. */
void request_check(const Request *request);

/* What the colours of streamlines tell. */
typedef enum { BY_INJECTOR, BY_PRODUCER, BY_TIME, BY_NOTHING } Colouring;

/* The one that `colour_by` names. */
Colouring request_colouring(const Request *request);

/* Whether it is about CSV files, by its options or else by its first input. */
bool request_reads_tables(const Request *request);
bool request_asks_for_columns(const Request *request);

/* Reads up to `most` numbers between commas, and returns how many. Anything else is a wrong use
 * of the option. */
int request_numbers(const char *option, const char *text, double *numbers, int most);

static inline bool request_names_inputs(const Request *request)
{
    return request->inputs.count > 1 || request->labels.count > 0;
}

/* What the legend calls an input, in a new string: its --label, or else the parts of its path in
 * which it differs from the other inputs. */
char *request_label(const Request *request, int input);

/* Sets an axis to the range "LOW,HIGH" of an option, if that was given. */
void request_range(const char *option, const char *text, Axis *axis);

/* Applies the titles, scales, ranges and sizes that were asked for, and fits the other axes. */
void request_finish(const Request *request, Figure *figure);

#endif
