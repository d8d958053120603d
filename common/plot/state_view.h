/* A state or a diagnosis that is open for drawing, with the cell field that is to be shown. */
#ifndef PLOT_STATE_VIEW_H
#define PLOT_STATE_VIEW_H

#include "geometry/cell_shapes.h"
#include "io/cell_field.h"
#include "plot/request.h"
#include "state/ledger.h"

/* How to show a cell field. */
typedef struct {
    const char *variable;
    char *label; /* with the unit; owned */
    double unit; /* in SI units */
    Ramp ramp;
    bool log;
    bool is_fraction;  /* best shown from 0 to 1 */
    bool is_thickness; /* summed over the layers, unless a slice is named */
    bool is_account;   /* a number that stands for a well or a boundary */
    bool may_be_unset; /* where it is negative, since no streamline passes */
    bool has_outliers; /* which should not set the range */
} FieldDisplay;

typedef struct {
    Input *input;
    Model model;
    Geometry geometry;
    FieldDisplay display;
    char *label; /* for a legend: as asked for, or its time if the inputs differ in that */
} StateView;

/* Opens all of the request's inputs, as a new array. A run's folder gives its last state. */
StateView *views_open(const Request *request);
void views_close(StateView *views, int count);

/* Whether all of them are at the same time. */
bool views_have_one_time(const StateView *views, int count);

/* The quantity in a block of cells, in its display unit and a new array. Inactive cells hold NaN,
 * and those without a value -INFINITY. */
double *view_values(const StateView *view, CellBox block);

/* "t = 250 days" in a new string, or the date if the state has one and no unit of time is
 * wanted. */
char *view_time(const StateView *view, const Words *units);

/* The state's ledger, which the caller frees. Fails unless it has an allocation to well pairs. */
Ledger view_ledger(const StateView *view);

/* "x (m)", "y (m)" or "Depth (m)". */
extern const char *const position_label[AXES];

#endif
