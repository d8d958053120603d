#include "plot/plots.h"

static void plot_scenes(const Request *request, Figure *figure)
{
    Scene *scenes = scenes_open(request);
    bool needs_map = request->slices.count > 0 || request->streamlines > 0 || request->colour_by ||
                     request->pairs;
    for (const Scene *scene = scenes; scene < scenes + request->inputs.count; scene++)
        for (int a = 0; a < scene->model.boundary_count + scene->model.well_count; a++)
            figure_series(figure, model_account_name(&scene->model, a));
    if (request->capacity)
        plot_capacity(request, scenes, figure);
    else if (request->allocation)
        plot_allocation(request, scenes, figure);
    else if (request->efficiency)
        plot_efficiency(request, scenes, figure);
    else if (request->contours)
        plot_contours(request, scenes, figure);
    else if (request->profile ||
             (grid_dimension(&scenes->model.grid) < 2 && !needs_map && !scenes->display.is_account))
        plot_profiles(request, scenes, figure);
    else
        plot_maps(request, scenes, figure);
    scenes_close(scenes, request->inputs.count);
}

Figure plot(const Request *request)
{
    request_check(request);
    Figure figure = figure_create();
    if (!request_reads_tables(request))
        plot_scenes(request, &figure);
    else if (request_asks_for_columns(request))
        plot_columns(request, &figure);
    else
        plot_production(request, &figure);
    request_finish(request, &figure);
    return figure;
}
