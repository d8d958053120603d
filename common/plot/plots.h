/* The kinds of figure. Each reads what it needs of its inputs, and adds to an empty figure. */
#ifndef PLOT_PLOTS_H
#define PLOT_PLOTS_H

#include "plot/state_view.h"

/* The usual size of a graph, alone and as one of several. */
enum { GRAPH_WIDTH = 400, GRAPH_HEIGHT = 250, SMALL_GRAPH_WIDTH = 270, SMALL_GRAPH_HEIGHT = 170 };

/* The whole figure that a request asks for, ready to be saved. */
Figure plot(const Request *request);

/* A panel for each input and slice, with wells and streamlines. */
void plot_maps(const Request *request, const StateView *views, Figure *figure);

/* A panel for each slice, with the level lines of all inputs. */
void plot_contours(const Request *request, const StateView *views, Figure *figure);

/* The field of each input along one straight line. */
void plot_profiles(const Request *request, const StateView *views, Figure *figure);

/* From sf-diagnose: the flow-capacity curves of all inputs, and the well pairs of each. */
void plot_flow_capacity(const Request *request, const StateView *views, Figure *figure);
void plot_allocation(const Request *request, const StateView *views, Figure *figure);

/* For each input, the oil that each injector has displaced since the state before, against its
 * water. */
void plot_efficiency(const Request *request, const StateView *views, Figure *figure);

/* From CSV files: the histories in summaries, and any columns against another. */
void plot_production(const Request *request, Figure *figure);
void plot_columns(const Request *request, Figure *figure);

#endif
