#include "pressure/pressure.h"

#include <stdlib.h>

Pressure pressure_read(const Scheme *scheme)
{
    const Input *input = scheme->state->input;
    const Domain *domain = scheme->domain;
    int slopes = scheme->basis.count - 1;
    Pressure pressure = {.modes = domain_fields(domain, 1 + slopes), .count = 1 + slopes};
    field_read_into(input, domain, "pressure", pressure.modes, 1);
    if (slopes > 0)
        field_read_into(input, domain, "pressure_modes", pressure.modes + domain->size, slopes);
    pressure.remainder = field_read_optional(input, domain, "pressure_remainder");
    return pressure;
}

void pressure_write(Output *output, const Domain *domain, const Pressure *pressure)
{
    field_write(output, domain, "pressure", pressure->modes, 1);
    field_write(output, domain, "pressure_modes", pressure->modes + domain->size,
                pressure->count - 1);
    field_write(output, domain, "pressure_remainder", pressure->remainder, 1);
    output_scalar(output, "pressure_iterations", pressure->iterations);
}

void pressure_free(Pressure *pressure)
{
    free(pressure->modes);
    free(pressure->remainder);
}
