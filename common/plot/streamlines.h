/* Streamlines over a map, and what their colours mean. */
#ifndef PLOT_STREAMLINES_H
#define PLOT_STREAMLINES_H

#include "plot/slice.h"

/* How many lines the map of a scene gets. */
int64_t streamlines_wanted(const Request *request, const Scene *scene);

/* The colouring that was asked for, or else the one that says most about this scene's lines. */
Colouring streamlines_colouring(const Request *request, const Scene *scene);

/* Adds the lines, projected on a slice, and explains them in the legend. Lines coloured by time
 * get shades, in the unit shown. */
void streamlines_add(const Request *request, const Scene *scene, Slice slice, Colouring colouring,
                     Panel *panel, Figure *figure);

#endif
