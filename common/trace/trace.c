#include "trace/trace.h"

#include "base/stopwatch.h"

#include <math.h>

Bundle trace_whole_lines(const Flow *flow, TraceOptions options, bool *active_region)
{
    Bundle bundle = {.flow = flow, .active_region = active_region};
    Tracker *tracker = tracker_create(&bundle, options, (Span){INFINITY, INFINITY, false});
    seed_until_covered(tracker, &bundle);
    const char *phase = stopwatch_switch("rates");
    bundle_join(&bundle);
    rates_fit_cells(&bundle);
    rates_match_totals(&bundle, tracker);
    tracker_free(tracker);
    stopwatch_switch(phase);
    return bundle;
}

Bundle trace_from_every_cell(const Flow *flow, TraceOptions options, double reach)
{
    const Method *method = &flow->model->method;
    Bundle bundle = {.flow = flow, .reach = reach};
    Span span = {.backward = reach,
                 .forward = method->directions == DIRECTIONS_BOTH ? reach : 0,
                 .from_centre = method->reach == REACH_STEP};
    options.waves = INFINITY;
    Tracker *tracker = tracker_create(&bundle, options, span);
    seed_every_cell(tracker, flow);
    tracker_free(tracker);
    bundle_join(&bundle);
    for (int64_t i = 0; i < bundle.line_count; i++)
        bundle.lines[i].rate = 1;
    return bundle;
}
