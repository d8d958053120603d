#include "step/step.h"

#include <stdlib.h>

Step step_open(const char *path, const Stage *stage)
{
    Step step = {.state = state_open(path)};
    stage->read(&step);
    return step;
}

void step_write(const Step *step, const Stage *stage, const char *path)
{
    Output *output = output_create(path, step->state->input, stage->keep);
    stage->write(step, output);
    output_close(output);
}

void step_clear(Step *step)
{
    for (Report *report = step->reports; report && report < step->reports + step->report_count;
         report++) {
        snapshot_free(&report->snapshot);
        free(report->pressure);
        wells_free(&report->wells);
    }
    free(step->reports);
    free(step->advected);
    ledger_free(&step->after);
    advance_free(&step->advance);
    for (int i = 0; i < 2; i++) {
        line_store_free(&step->lines[i]);
        bundle_free(&step->bundle[i]);
    }
    flow_free(&step->flow);
    free(step->pressure);
    solution_free(&step->solution);
    *step = (Step){.state = step->state,
                   .before = step->before,
                   .stepper = step->stepper,
                   .cache = step->cache,
                   .most_change = step->most_change,
                   .series = step->series};
}

void step_close(Step *step)
{
    step_clear(step);
    ledger_free(&step->before);
    hierarchy_cache_free(&step->cache);
    state_close(step->state);
}

/* A step goes on from the pressures that the last one solved for, not from those that it reported.
 */
void step_read_start(Step *step)
{
    State *state = step->state;
    const Input *input = state->input;
    state_read_for_pressure(state);
    if (state->previous.pressure && input_has(input, "pressure_solved"))
        field_read_into(input, &state->domain, "pressure_solved", state->previous.pressure, 1);
    if (state->previous.well_pressure && input_has(input, "well_pressure_solved"))
        input_read(input, "well_pressure_solved", state->model.well_count,
                   state->previous.well_pressure);
}

const Flow *step_flow(Step *step)
{
    if (!step->flow.model)
        step->flow = solution_flow(&step->solution, step->state, &step->pressure);
    return &step->flow;
}

void step_read_flow(Step *step)
{
    const State *state = step->state;
    step->flow = flow_read(state->input, state_pore_space(state));
    if (state->capacity)
        step->pressure = field_read(state->input, &state->domain, "pressure", 1);
}

void step_hand_over_pressure(Step *step)
{
    PreviousStep *previous = &step->state->previous;
    previous->modes = step->solution.pressure.count;
    step_hand_over(step, &step->solution.pressure.modes, &previous->pressure, previous->modes);
}

void step_hand_over(const Step *step, double **from, double **to, int count)
{
    free(*to);
    *to = *from;
    *from = NULL;
    if (*to) {
        domain_clear_ghosts(&step->state->domain, *to, count);
        domain_exchange(&step->state->domain, *to, count);
    }
}
