#include "particles/request.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/scratch.h"
#include "base/team.h"
#include "base/units.h"
#include "io/field.h"
#include "particles/study.h"
#include "state/state.h"

#include <stdlib.h>
#include <string.h>

bool particles_are_wanted(const ParticleRequest *request)
{
    bool wanted = request->points || request->well;
    if (!wanted && (request->backward || request->times.count || request->weak_sinks ||
                    request->table || request->paths || request->readable || request->units.count))
        fail_usage("these options need --from POINTS or --capture WELL");
    if (request->well && (request->points || request->backward))
        fail_usage("--capture takes neither --from nor --backward");
    if (request->well && request->times.count == 0)
        fail_usage("--capture needs one or more times, as in --until '5 year'");
    if (request->points && request->times.count > 1)
        fail_usage("--from takes one --until");
    if (wanted && team_size() > 1)
        fail_usage("particles are followed on one rank");
    return wanted;
}

/* In a new array, by rising time, and followed by infinity. */
static double *parse_times(const Words *words)
{
    double *times = allocate(words->count + 1, sizeof *times);
    for (int t = 0; t < words->count; t++)
        if (!units_parse_time(words->item[t], &times[t]) || times[t] <= 0)
            fail_usage("--until needs a positive time, such as '50 day', not '%s'", words->item[t]);
    sort_numbers(times, words->count);
    times[words->count] = INFINITY;
    return times;
}

static WeakSinks parse_weak_sinks(const char *word)
{
    for (WeakSinks choice = 0; weak_sinks_names[choice]; choice++)
        if (!word || strcmp(word, weak_sinks_names[choice]) == 0)
            return choice;
    fail_usage("--weak-sinks needs split, stop or pass, not '%s'", word);
}

static bool is_printed(const char *path)
{
    return path && is_standard_stream(path);
}

static State *open_flow(const char *path, Flow *flow)
{
    State *state = state_open(path);
    if (!input_has_fluxes(state->input))
        fail("%s: has no fluxes; pass it through sf-pressure and sf-bdm first", state->input->name);
    *flow = flow_read(state->input, state_pore_space(state));
    return state;
}

static void write_netcdf(const char *path, const State *state, const Paths *paths,
                         const double *capture_time)
{
    Output *output = output_create(path, state->input, LEVEL_VELOCITY);
    paths_store(output, paths);
    field_write_optional(output, &state->domain, "capture_time", capture_time);
    output_close(output);
}

void particles_run(const ParticleRequest *request, const char *input, const char *output)
{
    bool readable = request->readable || request->units.count > 0;
    const char *table_path = request->table || request->paths || !readable ? request->table : "-";
    bool writes_netcdf = output || !(table_path || request->paths);
    if (writes_netcdf)
        tool_refuse_terminal();
    if (is_printed(table_path) + is_printed(request->paths) + is_printed(output) > 1)
        fail_usage("only one of the results can go to standard output");
    double *times = parse_times(&request->times), *capture_time = NULL;
    WeakSinks weak_sinks = parse_weak_sinks(request->weak_sinks);

    Flow flow;
    State *state = open_flow(input, &flow);
    Geometry geometry = geometry_read(state->input, &state->model.grid);
    int heading = request->backward ? INLET : OUTLET;
    int well = request->well ? capture_account(&flow, request->well, &heading) : -1;
    Tracking tracking = tracking_create(&flow, &geometry, heading, weak_sinks);
    Table table = readable ? table_for_people(&request->units) : (Table){.separator = ','};
    Table points = table;
    Paths paths =
        request->well
            ? capture_zones(&tracking, well, times, request->times.count, &table, &capture_time)
            : follow_points(&tracking, state->input, request->points, times[0], &table);

    if (table_path)
        table_publish(&table, table_path);
    if (request->paths) {
        paths_tabulate(&points, &paths, &state->model.grid);
        table_publish(&points, request->paths);
    }
    if (writes_netcdf)
        write_netcdf(output, state, &paths, capture_time);
    table_discard(&table);
    paths_free(&paths);
    free(capture_time);
    free(times);
    tracking_free(&tracking);
    geometry_free(&geometry);
    flow_free(&flow);
    state_close(state);
}
