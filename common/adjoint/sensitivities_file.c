/* The sensitivities of one probe in a file, and in tables. */
#include "adjoint/sensitivities.h"

#include "base/memory.h"
#include "wells/wells.h"

static void write_sum(Output *output, const char *variable, const void *context)
{
    const Sensitivities *found = context;
    const Domain *domain = &found->state->domain;
    double *packed = allocate(domain->cells, sizeof *packed), *next = packed;
    for (Walk w = walk_cells(domain); walk_next(&w);)
        *next++ = sensitivity_to_cell(found->of_probe, domain, w.cell);
    output_block(output, variable, (int64_t[]){domain->low[Z], domain->low[Y], domain->low[X]},
                 (int64_t[]){domain->n[Z], domain->n[Y], domain->n[X]}, packed);
    free(packed);
}

void sensitivities_write(Output *output, const Sensitivities *found)
{
    static const char *const along[AXES] = {
        "sensitivity_permeability_x", "sensitivity_permeability_y", "sensitivity_permeability_z"};
    const Sensitivity *sensitivity = found->of_probe;
    const Domain *domain = &found->state->domain;
    output_defer(output, "sensitivity_permeability", write_sum, duplicate(found, 1, sizeof *found));
    for (int64_t a = 0; a < AXES; a++)
        field_write(output, domain, along[a], sensitivity->by_permeability + a * domain->size, 1);
    field_write(output, domain, "sensitivity_porosity", sensitivity->by_pores, 1);
    if (found->faults > 0)
        output_put(output, "sensitivity_fault", sensitivity->by_fault);
    if (found->state->model.well_count == 0)
        return;
    output_dimension(output, "period", found->periods);
    output_put(output, "period_end", found->time + 1);
    output_put(output, "period_mode", found->mode);
    output_put(output, "period_rate", found->rate);
    output_put(output, "period_productivity", found->productivity);
    output_put(output, "sensitivity_control", sensitivity->by_control);
}

void sensitivities_of_controls(Table *table, const Sensitivities *found)
{
    static const TableColumn columns[] = {{.name = "from_s"},
                                          {.name = "time_s"},
                                          {.name = "well"},
                                          {.name = "control"},
                                          {.name = "sensitivity"}};
    const Model *model = &found->state->model;
    table_columns(table, columns, COUNT_OF(columns));
    table_end_row(table);
    for (int64_t i = 0; i < (int64_t)found->periods * model->well_count; i++) {
        const Well *well = &model->wells[i % model->well_count];
        if (found->mode[i] == WELL_SHUT || well_is_aquifer(well))
            continue;
        table_number(table, found->time[i / model->well_count]);
        table_number(table, found->time[i / model->well_count + 1]);
        table_name(table, well->name);
        table_word(table, found->mode[i] == WELL_ON_PRESSURE ? "pressure_pa" : "rate_m3_s");
        table_number(table, found->of_probe->by_control[i]);
        table_end_row(table);
    }
}

void sensitivities_of_faults(Table *table, const Sensitivities *found)
{
    static const TableColumn columns[] = {{.name = "fault"}, {.name = "sensitivity"}};
    Words names = {found->faults > 0 ? (const char **)input_names(found->state->input, "fault_name",
                                                                  found->faults)
                                     : NULL,
                   found->faults};
    table_columns(table, columns, COUNT_OF(columns));
    table_end_row(table);
    for (int f = 0; f < found->faults; f++) {
        table_name(table, names.item[f]);
        table_number(table, found->of_probe->by_fault[f]);
        table_end_row(table);
    }
    words_free(&names);
}
