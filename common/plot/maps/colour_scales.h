/* Choosing the colours of a figure's maps. */
#ifndef PLOT_MAPS_COLOUR_SCALES_H
#define PLOT_MAPS_COLOUR_SCALES_H

#include "plot/state_view.h"

/* Sets one scale for the cells of all panels, and one for their curves if those are shaded by time
 * of flight. Explains special colours in the legend. */
void colour_scales_choose(const Request *request, const FieldDisplay *display, Figure *figure);

/* Replaces a raster's accounts with the numbers of series, which it adds to the legend. */
void raster_colour_by_account(const StateView *view, Raster *raster, Figure *figure);

/* Returns the series of an account, and adds its colour to the legend. */
int account_series(const StateView *view, int account, Figure *figure);

#endif
