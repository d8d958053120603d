/* Better rates for the injectors, from the state's time on. */
#include "optimise/rebalance.h"
#include "step/step.h"

static void read(Step *step)
{
    State *state = step->state;
    step_read_start(step);
    state->subcells = subcells_read(state->input, &state->model, &state->domain);
}

static void compute(Step *step)
{
    rebalance(step->state, &step->cache, step->most_change);
}

static void write(const Step *step, Output *output)
{
    controls_write(output, &step->state->model);
}

const Stage stage_rebalance = {"sf-rebalance", LEVEL_PRESSURE, read, compute, write, NULL};
