/* Counter-current flow, for the step that the advection has just taken. */
#include "step/step.h"

#include "base/memory.h"
#include "state/contents.h"
#include "state/tracers.h"
#include "transport/countercurrent.h"

static void read(Step *step)
{
    State *state = step->state;
    const Domain *domain = &state->domain;
    state_read_permeability(state);
    step->gravity_step = input_scalar_or(state->input, "gravity_step", 0);
    step->pressure = state->capacity ? field_read(state->input, domain, "pressure", 1) : NULL;
    step->advance =
        (Advance){.end = {.saturation = duplicate(state->saturation, domain->size, sizeof(double)),
                          .capacity = capacity_copy(state, state->capacity),
                          .concentration = concentration_copy(state, state->concentration)},
                  .distribution = distribution_read(state->input, &state->model, domain),
                  .saturation_rate = field_read_optional(state->input, domain, "saturation_rate")};
}

static void compute(Step *step)
{
    Advance *advance = &step->advance;
    step->advected = duplicate(advance->end.saturation, step->state->domain.size, sizeof(double));
    countercurrent_step(step->state, step->pressure, step->gravity_step, &advance->end,
                        &advance->distribution, advance->saturation_rate);
    step->gravity_step = 0;
}

static void write(const Step *step, Output *output)
{
    const Domain *domain = &step->state->domain;
    const Advance *advance = &step->advance;
    output_drop(output, "gravity_step");
    field_write(output, domain, "saturation", advance->end.saturation, 1);
    capacity_write(output, step->state, advance->end.capacity);
    if (advance->end.concentration)
        field_write(output, domain, "concentration", advance->end.concentration,
                    step->state->model.tracer_count);
    distribution_write(output, domain, &advance->distribution);
    field_write_optional(output, domain, "saturation_rate", advance->saturation_rate);
}

const Stage stage_gravity = {"sf-gravity", LEVEL_PRESSURE, read, compute, write, NULL};
