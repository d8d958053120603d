/* The streamlines of a flow. */
#include "step/step.h"

#include "transport/streamlines.h"

static void read(Step *step)
{
    step->flow = flow_read(step->state->input, state_pore_space(step->state));
}

/* The step may need lines only where water can come. A file's readers want them everywhere. */
static void compute(Step *step)
{
    const Flow *flow = step_flow(step);
    double length = step_end_time(step) - step->state->model.time;
    velocity_free(&step->solution.velocity);
    step->bundle[0] = streamlines_for_step(step->state, flow, length, true);
    step->lines[0] = line_store_of_bundle(&step->bundle[0]);
    if (step->bundle[0].active_region && !step->series) {
        step->bundle[1] = streamlines_for_step(step->state, flow, length, false);
        step->lines[1] = line_store_of_bundle(&step->bundle[1]);
    }
}

static void write(const Step *step, Output *output)
{
    if (!step->series && !input_has(step->state->input, "fed_share"))
        flow_write_split(output, &step->flow);
    if (!step->series)
        line_store_write(output, &step->lines[0], step->lines[1].bundle ? &step->lines[1] : NULL);
}

const Stage stage_trace = {"sf-trace", LEVEL_VELOCITY, read, compute, write, NULL};
