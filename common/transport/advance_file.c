/* The result of the transport in a file. */
#include "transport/advance.h"

#include "base/memory.h"
#include "state/contents.h"
#include "state/tracers.h"

#include <stdlib.h>
#include <string.h>

static void write_tracers(Output *output, const State *state, const Advance *advance)
{
    if (advance->end.concentration)
        field_write(output, &state->domain, "concentration", advance->end.concentration,
                    state->model.tracer_count);
    if (advance->concentration_parts)
        field_write(output, &state->domain, "concentration_parts", advance->concentration_parts,
                    tracer_parts(&state->model));
    else
        output_drop(output, "concentration_parts");
}

void advance_write(Output *output, const State *state, const Advance *advance)
{
    output_scalar(output, "time", advance->end.time);
    output_drop(output, "within_step");
    field_write(output, &state->domain, "saturation", advance->end.saturation, 1);
    capacity_write(output, state, advance->end.capacity);
    write_tracers(output, state, advance);
    distribution_write(output, &state->domain, &advance->distribution);
    field_write_optional(output, &state->domain, "saturation_rate", advance->saturation_rate);
    field_write_optional(output, &state->domain, "mobility_factor", advance->mobility_factor);
}

static void write_allocation(Output *output, const Advance *advance)
{
    int64_t count = 0;
    for (int i = 0; i < advance->inner_report_count; i++)
        count += advance->inner_reports[i].allocation.count;
    int(*keys)[3] = allocate(count, sizeof *keys);
    Streams *volumes = allocate(count, sizeof *volumes);
    for (int64_t i = 0, k = 0; i < advance->inner_report_count; i++)
        for (int64_t d = 0; d < advance->inner_reports[i].allocation.count; d++, k++) {
            const PairVolumes *pair = &advance->inner_reports[i].allocation.pair[d];
            memcpy(keys[k], (int[]){(int)i, pair->end[INLET], pair->end[OUTLET]}, sizeof *keys);
            memcpy(volumes[k], pair->volume, sizeof *volumes);
        }
    output_dimension(output, "report_drive", count);
    output_put(output, "report_drive_account", keys);
    output_put(output, "report_drive_volume", volumes);
    free(volumes);
    free(keys);
}

static void read_allocation(Advance *advance, const Input *input, const Model *model)
{
    int64_t count =
        input_has(input, "report_drive_account") ? input_length(input, "report_drive") : 0;
    int(*keys)[3] = input_array(input, "report_drive_account", 3 * count);
    Streams *volumes = input_array(input, "report_drive_volume", STREAMS * count);
    for (int64_t k = 0; k < count; k++) {
        if (keys[k][0] >= advance->inner_report_count || keys[k][1] >= model_accounts(model) ||
            keys[k][2] >= model_accounts(model))
            fail("%s: 'report_drive_account' names a time or an account that there is not",
                 input->name);
        memcpy(
            allocation_pair(&advance->inner_reports[keys[k][0]].allocation, keys[k][1], keys[k][2])
                ->volume,
            volumes[k], sizeof *volumes);
    }
    free(volumes);
    free(keys);
}

static void write_reports_tracers(Output *output, const State *state, const Advance *advance)
{
    int tracers = state->model.tracer_count, count = advance->inner_report_count;
    int64_t slots = tracer_slots(&state->model);
    const double **fields = allocate((int64_t)count * tracers, sizeof *fields);
    double *moved = allocate(count * slots, sizeof *moved);
    for (int i = 0; i < count; i++) {
        memcpy(moved + i * slots, advance->inner_reports[i].tracer_moved, slots * sizeof *moved);
        for (int k = 0; k < tracers; k++)
            fields[i * tracers + k] =
                advance->inner_reports[i].concentration + (int64_t)k * state->domain.size;
    }
    tracer_slots_declare(output, &state->model);
    output_put(output, "report_amount", moved);
    field_write_each(output, &state->domain, "report_concentration", fields, count * tracers);
    free(moved);
    free(fields);
}

static void read_reports_tracers(Advance *advance, const Input *input, const State *start)
{
    int64_t tracers = start->model.tracer_count, slots = tracer_slots(&start->model);
    double *moved = input_array(input, "report_amount", advance->inner_report_count * slots);
    double *fields = field_read(input, &start->domain, "report_concentration",
                                advance->inner_report_count * (int)tracers);
    for (int i = 0; i < advance->inner_report_count; i++) {
        advance->inner_reports[i].tracer_moved = duplicate(moved + i * slots, slots, sizeof *moved);
        advance->inner_reports[i].concentration =
            concentration_copy(start, fields + i * tracers * start->domain.size);
    }
    free(fields);
    free(moved);
}

void advance_write_reports(Output *output, const State *state, const Advance *advance)
{
    int64_t count = advance->inner_report_count, accounts = model_accounts(&state->model);
    if (count == 0 || count != state->model.inner_report_count)
        return;
    Streams *moved = allocate(count * accounts, sizeof *moved);
    double *wettest = allocate(count, sizeof *wettest);
    const double **fields = allocate(count, sizeof *fields);
    for (int64_t i = 0; i < count; i++) {
        memcpy(moved + i * accounts, advance->inner_reports[i].moved, accounts * sizeof *moved);
        wettest[i] = advance->inner_reports[i].outlet_saturation;
        fields[i] = advance->inner_reports[i].saturation;
    }
    output_dimension(output, "report_account", accounts);
    output_dimension(output, "stream", STREAMS);
    output_put(output, "report_volume", moved);
    output_put(output, "report_outlet_saturation", wettest);
    write_allocation(output, advance);
    if (state->concentration)
        write_reports_tracers(output, state, advance);
    field_write_each(output, &state->domain, "report_saturation", fields,
                     advance->inner_report_count);
    free(fields);
    free(wettest);
    free(moved);
}

void advance_read_reports(Advance *advance, const Input *input, const State *start)
{
    const Model *model = &start->model;
    int64_t count = model->inner_report_count, accounts = model_accounts(model),
            size = start->domain.size;
    if (count == 0 || !input_has(input, "report_saturation"))
        return;
    Streams *moved = input_array(input, "report_volume", count * accounts * STREAMS);
    double *wettest = input_array(input, "report_outlet_saturation", count);
    double *fields =
        field_read(input, &start->domain, "report_saturation", model->inner_report_count);
    advance->inner_report_count = model->inner_report_count;
    advance->inner_reports = allocate(count, sizeof(Snapshot));
    for (int64_t i = 0; i < count; i++)
        advance->inner_reports[i] =
            (Snapshot){.time = model->inner_reports[i],
                       .saturation = duplicate(fields + i * size, size, sizeof *fields),
                       .moved = duplicate(moved + i * accounts, accounts, sizeof *moved),
                       .outlet_saturation = wettest[i]};
    read_allocation(advance, input, model);
    if (start->concentration)
        read_reports_tracers(advance, input, start);
    free(fields);
    free(wettest);
    free(moved);
}
