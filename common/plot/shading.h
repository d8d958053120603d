/* Choosing the colours of a figure's maps. */
#ifndef PLOT_SHADING_H
#define PLOT_SHADING_H

#include "plot/scene.h"

/* Sets one scale for the cells of all panels, and one for their curves if those are shaded by time
 * of flight. Explains special colours in the legend. */
void shading_choose(const Request *request, const Display *display, Figure *figure);

/* Replaces a raster's accounts with the numbers of series, which it adds to the legend. */
void shading_name_accounts(const Scene *scene, Raster *raster, Figure *figure);

/* The series of a scene's account, whose area the legend then explains. */
int shading_series(const Scene *scene, int account, Figure *figure);

#endif
