/* What a map shows over its cells, and explains in the legend. */
#ifndef PLOT_OVERLAYS_H
#define PLOT_OVERLAYS_H

#include "plot/slice.h"

/* The sides of active cells that lie on a named fault, or along which the layers are offset. */
void faults_add(const Scene *scene, Slice slice, Panel *panel, Figure *figure);

/* From above every well shows. A section shows those that lie in it, with their perforations, and
 * has their heads at the top of the panel, whose axes must be set. */
void wells_add(const Scene *scene, Slice slice, Panel *panel, Figure *figure);

#endif
