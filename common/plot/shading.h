/* Choosing the colours of a figure's maps. */
#ifndef PLOT_SHADING_H
#define PLOT_SHADING_H

#include "plot/scene.h"

/* Sets one scale for the cells of all panels, and explains special colours in the legend. */
void shading_choose(const Request *request, const Display *display, Figure *figure);

/* Replaces a raster's accounts with the numbers of series, which it adds to the legend. */
void shading_name_accounts(const Scene *scene, Raster *raster, Figure *figure);

/* The series whose area the legend explains with this name. It is added if it is new. */
int shading_series(Figure *figure, const char *name);

#endif
