#include "pressure/pressure.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

Pressure pressure_create(const State *state, const double *modes, int given)
{
    const Model *model = &state->model;
    int64_t size = state->domain.size;
    Pressure pressure = {.count = basis_create(&model->grid, model_order(model)).count};
    pressure.modes = allocate(pressure.count * size + model->well_count, sizeof *modes);
    if (modes)
        memcpy(pressure.modes, modes, (given == pressure.count ? given : 1) * size * sizeof *modes);
    return pressure;
}

Pressure pressure_read(State *state, const Basis *basis)
{
    const Input *input = state->input;
    PreviousStep *previous = &state->previous;
    if (previous->modes != basis->count) { /* reading what is amiss says why */
        free(field_read(input, &state->domain, "pressure", 1));
        free(field_read(input, &state->domain, "pressure_modes", basis->count - 1));
    }
    Pressure pressure = {.modes = previous->pressure, .count = previous->modes};
    previous->pressure = NULL;
    pressure.remainder = field_read_optional(input, &state->domain, "pressure_remainder");
    return pressure;
}

void pressure_write_modes(Output *output, const Domain *domain, const double *modes, int count)
{
    field_write(output, domain, "pressure", modes, 1);
    field_write(output, domain, "pressure_modes", modes + domain->size, count - 1);
}

void pressure_write(Output *output, const Domain *domain, const Pressure *pressure)
{
    pressure_write_modes(output, domain, pressure->modes, pressure->count);
    field_write(output, domain, "pressure_remainder", pressure->remainder, 1);
    output_scalar(output, "pressure_iterations", pressure->iterations);
}

void pressure_absorb_remainder(Pressure *pressure, const Domain *domain)
{
    for (Walk w = walk_cells(domain); walk_next(&w);)
        pressure->modes[w.cell] += pressure->remainder[w.cell];
    memset(pressure->remainder, 0, domain->size * sizeof(double));
    domain_exchange(domain, pressure->modes, 1);
}

void pressure_free(Pressure *pressure)
{
    free(pressure->modes);
    free(pressure->remainder);
    *pressure = (Pressure){0};
}
