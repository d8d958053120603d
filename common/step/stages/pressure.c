/* The mean flow of a step, and the pressures at its reports. */
#include "step/step.h"

#include "base/memory.h"
#include "pressure/solution.h"

#include <stdlib.h>

static void compute(Step *step)
{
    step->solution = pressure_advance(step->state, &step->cache);
}

/* The mean of several flows follows from no one pressure, so it is written in sf-bdm's place. */
static void write(const Step *step, Output *output)
{
    const State *state = step->state;
    const Solution *solution = &step->solution;
    pressure_write(output, &state->domain, &solution->pressure);
    state_write_head(output, state, solution->pressure.modes);
    wells_write(output, &solution->wells, &state->model);
    if (model_is_compressible(&state->model))
        output_scalar(output, "leftover_time", solution->leftover_time);
    if (model_stores_fluid(&state->model))
        output_scalar(output, "pressure_step", solution->pressure_step);
    if (step->series)
        return;
    if (model_stores_fluid(&state->model))
        velocity_write(output, &state->domain, &solution->velocity);
    else
        coefficients_write(output, &state->domain, &solution->coeffs);
    transient_write(output, state, &solution->transient);
}

static void hand_over(Step *step)
{
    PreviousStep *previous = &step->state->previous;
    Solution *solution = &step->solution;
    int wells = step->state->model.well_count;
    step_hand_over_pressure(step);
    free(previous->well_mode);
    free(previous->well_pressure);
    previous->well_mode = wells > 0 ? duplicate(solution->wells.mode, wells, sizeof(int)) : NULL;
    previous->well_pressure = duplicate(solution->wells.pressure, wells, sizeof(double));
    journal_free(&previous->journal);
    previous->journal = journal_copy(&solution->wells.journal, &step->state->model);
    previous->leftover_time = solution->leftover_time;
    previous->pressure_step = solution->pressure_step;
}

const Stage stage_pressure = {"sf-pressure", LEVEL_STATE, step_read_start,
                              compute,       write,       hand_over};
