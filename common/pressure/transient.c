#include "pressure/transient.h"

#include "base/memory.h"

#include <stdlib.h>

Transient transient_create(const State *state, int count)
{
    int64_t wells = state->model.well_count, accounts = model_accounts(&state->model);
    return (Transient){.count = count,
                       .pressure = domain_fields(&state->domain, count),
                       .well_pressure = allocate(count * wells, sizeof(double)),
                       .well_mode = allocate(count * wells, sizeof(WellMode)),
                       .progress = allocate(count * accounts, sizeof(double))};
}

void transient_free(Transient *transient)
{
    free(transient->pressure);
    free(transient->well_pressure);
    free(transient->well_mode);
    free(transient->progress);
    *transient = (Transient){0};
}

Transient transient_read(const State *state)
{
    const Input *input = state->input;
    int count = state->model.inner_report_count;
    int64_t wells = state->model.well_count, accounts = model_accounts(&state->model);
    if (count == 0 || !input_has(input, "report_pressure"))
        return (Transient){0};
    return (Transient){.count = count,
                       .pressure = field_read(input, &state->domain, "report_pressure", count),
                       .well_pressure = input_array(input, "report_well_pressure", count * wells),
                       .well_mode = input_array(input, "report_well_mode", count * wells),
                       .progress = input_array(input, "report_progress", count * accounts)};
}

void transient_write(Output *output, const State *state, const Transient *transient)
{
    if (transient->count == 0)
        return;
    output_dimension(output, "report_account", model_accounts(&state->model));
    field_write(output, &state->domain, "report_pressure", transient->pressure, transient->count);
    output_put(output, "report_well_pressure", transient->well_pressure);
    output_put(output, "report_well_mode", transient->well_mode);
    output_put(output, "report_progress", transient->progress);
}
