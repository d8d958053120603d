/* What a map shows over its cells, and explains in the legend. */
#ifndef PLOT_MAPS_OVERLAYS_H
#define PLOT_MAPS_OVERLAYS_H

#include "plot/drawing/figure.h"
#include "plot/maps/slice.h"

/* The sides of active cells that lie on a named fault, or along which the layers are offset. */
void faults_add(const StateView *view, Slice slice, Panel *panel, Figure *figure);

/* From above every well shows. A section shows those that lie in it, with their perforations, and
 * has their heads at the top of the panel, whose axes must be set. */
void wells_add(const StateView *view, Slice slice, Panel *panel, Figure *figure);

/* Where a map shows a well's head. False if it shows none, as for an aquifer. */
bool wells_place(const StateView *view, Slice slice, const Well *well, Point *place);

/* An arrow from each injector to each producer that it has fed since the state before, as wide as
 * the water sent. The panel must be a map with its size and axes set. */
void pairs_add(const Request *request, const StateView *view, Slice slice, Panel *panel,
               Figure *figure);

/* How many lines the map of a state gets. Particles and outlines are drawn unless that is 0. */
int64_t streamlines_wanted(const Request *request, const StateView *view);

/* The colouring that was asked for, or else the one that tells this state's lines apart best. */
Colouring streamlines_colouring(const Request *request, const StateView *view);

/* Adds the lines, projected on a slice, and explains them in the legend. Lines coloured by time
 * get shades, in the unit shown. */
void streamlines_add(const Request *request, const StateView *view, Slice slice,
                     Colouring colouring, Panel *panel, Figure *figure);

/* The same for the particles or the outlines that a state holds. */
void stored_paths_add(const Request *request, const StateView *view, Slice slice,
                      Colouring colouring, Panel *panel, Figure *figure);

/* Adds the lines on which the raster has this value to the curve, with a gap after each. Values
 * vary linearly between cell centres, and are constant from the outer centres to the edge. Lines
 * stop at cells without a value. */
void contour_trace(const Raster *raster, double level, Curve *curve);

#endif
