#include "plot/plots.h"

#include "base/message.h"
#include "io/run_folder.h"

static void plot_states(const Request *request, Figure *figure)
{
    StateView *views = views_open(request);
    bool needs_map = request->slices.count > 0 || request->streamlines > 0 || request->colour_by ||
                     request->pairs;
    for (const StateView *view = views; view < views + request->inputs.count; view++)
        for (int a = 0; a < view->model.boundary_count + view->model.well_count; a++)
            figure_series(figure, model_account_name(&view->model, a));
    if (request->flow_capacity)
        plot_flow_capacity(request, views, figure);
    else if (request->allocation)
        plot_allocation(request, views, figure);
    else if (request->efficiency)
        plot_efficiency(request, views, figure);
    else if (request->contours)
        plot_contours(request, views, figure);
    else if (request->profile ||
             (grid_dimension(&views->model.grid) < 2 && !needs_map && !views->display.is_account))
        plot_profiles(request, views, figure);
    else
        plot_maps(request, views, figure);
    views_close(views, request->inputs.count);
}

Figure plot(const Request *request)
{
    request_check(request);
    Figure figure = figure_create();
    if (!request_reads_tables(request))
        plot_states(request, &figure);
    else if (has_extension(request->inputs.item[0], ".nc"))
        fail_usage("%s: is a state, not a table: --field draws a cell field, and histories need "
                   "the run's folder",
                   request->inputs.item[0]);
    else if (request_asks_for_columns(request))
        plot_columns(request, &figure);
    else
        plot_production(request, &figure);
    request_finish(request, &figure);
    return figure;
}
