/* The wells in a file. A group of variables is left out if all of them have their defaults. */
#include "model/model_files.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

_Static_assert(sizeof(AquiferKind) == sizeof(int) && sizeof(Losses) == sizeof(int),
               "kinds are read as integers");

static const Member well_members[] = {MEMBER("well_injects", Well, injects),
                                      MEMBER("well_i", Well, column[X]),
                                      MEMBER("well_j", Well, column[Y]),
                                      MEMBER("well_radius", Well, radius),
                                      MEMBER("well_skin", Well, skin),
                                      MEMBER("well_depth", Well, depth),
                                      {0}};
static const Member aquifer_members[] = {MEMBER("aquifer_kind", Well, aquifer.kind),
                                         MEMBER("aquifer_pressure", Well, aquifer.pressure),
                                         MEMBER("aquifer_storage", Well, aquifer.storage),
                                         MEMBER("aquifer_time", Well, aquifer.time),
                                         MEMBER("aquifer_density", Well, aquifer.density),
                                         MEMBER("aquifer_influence", Well, aquifer.influence),
                                         {0}};
static const Member segment_members[] = {MEMBER("bore_well", WellSegment, well),
                                         MEMBER("bore_outlet", WellSegment, outlet),
                                         MEMBER("bore_losses", WellSegment, losses),
                                         MEMBER("bore_depth", WellSegment, depth),
                                         MEMBER("bore_length", WellSegment, length),
                                         MEMBER("bore_diameter", WellSegment, diameter),
                                         MEMBER("bore_roughness", WellSegment, roughness),
                                         MEMBER("bore_area", WellSegment, area),
                                         {0}};
static const Member attachment_members[] = {MEMBER("completion_segment", Completion, segment),
                                            MEMBER("completion_bore_depth", Completion, bore_depth),
                                            {0}};
static const Member completion_members[] = {MEMBER("completion_well", Completion, well),
                                            MEMBER("completion_cell", Completion, at),
                                            MEMBER("completion_depth", Completion, depth),
                                            MEMBER("completion_length", Completion, length),
                                            {0}};
static const Member workover_members[] = {MEMBER("workover_completion", Workover, completion),
                                          MEMBER("workover_time", Workover, time),
                                          MEMBER("workover_factor", Workover, factor),
                                          {0}};
static const Member rescaling_members[] = {MEMBER("rescaling_completion", Rescaling, completion),
                                           MEMBER("rescaling_measure", Rescaling, measure),
                                           MEMBER("rescaling_injects", Rescaling, injects),
                                           MEMBER("rescaling_time", Rescaling, time),
                                           MEMBER("rescaling_index", Rescaling, index),
                                           MEMBER("rescaling_factor", Rescaling, factor),
                                           {0}};

static const Member gas_members[] = {MEMBER("well_gas_ratio", Well, gas_ratio), {0}};
static const Member fixed_members[] = {MEMBER("completion_fixed", Completion, fixed), {0}};
static const Member lump_members[] = {MEMBER("completion_lump", Completion, lump), {0}};
static const Member vfp_members[] = {MEMBER("vfp_measure", VfpTable, measure),
                                     MEMBER("vfp_count", VfpTable, count),
                                     MEMBER("vfp_first", VfpTable, first),
                                     MEMBER("vfp_depth", VfpTable, depth),
                                     {0}};

static void read_completions(const Input *input, Model *model)
{
    int count = model->completion_count = members_count(input, "completion", MOST_COMPLETIONS);
    model->completions = allocate(count, sizeof(Completion));
    members_read(input, completion_members, model->completions, sizeof(Completion), count);
    if (input_has(input, "completion_fixed"))
        members_read(input, fixed_members, model->completions, sizeof(Completion), count);
    if (input_has(input, "completion_lump"))
        members_read(input, lump_members, model->completions, sizeof(Completion), count);
    for (int i = 0; i < count * AXES; i++)
        if (model->completions[i / AXES].at[i % AXES] >= model->grid.n[i % AXES])
            fail("%s: 'completion_cell' lies outside the grid", input->name);
    if (!model_index_completions(model))
        fail("%s: the completions must be ordered by 'completion_well'", input->name);
    model->workover_count = members_count(input, "workover", MOST_ROWS);
    model->workovers = allocate(model->workover_count, sizeof(Workover));
    members_read(input, workover_members, model->workovers, sizeof(Workover),
                 model->workover_count);
    for (int i = 0; i < model->workover_count; i++)
        if (model->workovers[i].completion >= count ||
            (i > 0 && model->workovers[i].time < model->workovers[i - 1].time))
            fail("%s: the workovers must name completions, and be ordered by time", input->name);
}

static void read_rescalings(const Input *input, Model *model)
{
    int count = model->rescaling_count = members_count(input, "rescaling", MOST_ROWS);
    Rescaling *rows = model->rescalings = allocate(count, sizeof *rows);
    members_read(input, rescaling_members, rows, sizeof *rows, count);
    for (int i = 0; i < count; i++)
        if (rows[i].completion >= model->completion_count ||
            (i > 0 && rows[i].time < rows[i - 1].time))
            fail("%s: the rescalings must name completions, and be ordered by time", input->name);
}

static void read_segments(const Input *input, Model *model)
{
    int count = model->segment_count = members_count(input, "bore_segment", MOST_ROWS);
    model->segments = allocate(count, sizeof(WellSegment));
    members_read(input, segment_members, model->segments, sizeof(WellSegment), count);
    members_read(input, attachment_members, model->completions, sizeof(Completion),
                 model->completion_count);
    for (int s = 0; s < count; s++) {
        if (segment_fault(model, s))
            fail("%s: segment %d: %s", input->name, s + 1, segment_fault(model, s));
        const Well *well = &model->wells[model->segments[s].well];
        for (int i = 0; i < well->count && model->segments[s].outlet == s; i++) {
            int own = model->completions[well->first + i].segment;
            if (own >= count || model->segments[own].well != model->segments[s].well)
                fail("%s: 'completion_segment' names a segment that well %s does not have",
                     input->name, well->name);
        }
    }
}

static void read_vfp_tables(const Input *input, Model *model)
{
    int count = model->vfp_table_count = members_count(input, "vfp", MOST_ROWS);
    model->vfp_tables = allocate(count, sizeof(VfpTable));
    members_read(input, vfp_members, model->vfp_tables, sizeof(VfpTable), count);
    model->vfp_number_count = members_count(input, "vfp_entry", MOST_VFP_NUMBERS);
    model->vfp_numbers = input_array(input, "vfp_number", model->vfp_number_count);
    for (const VfpTable *t = model->vfp_tables; t < model->vfp_tables + count; t++) {
        double nodes = 0, pressures = 1;
        for (int a = 0; a < VFP_AXES; a++) {
            nodes += t->count[a];
            pressures *= t->count[a];
        }
        if (t->first + nodes + pressures > model->vfp_number_count)
            fail("%s: 'vfp_count' names more numbers than 'vfp_number' has", input->name);
        const double *node = model->vfp_numbers + t->first;
        for (int a = 0; a < VFP_AXES; node += t->count[a++])
            for (int i = 1; i < t->count[a]; i++)
                if (node[i] <= node[i - 1])
                    fail("%s: the axes in 'vfp_number' must rise", input->name);
    }
}

static void check_well(const Model *model, const Well *well)
{
    const Aquifer *aquifer = &well->aquifer;
    if (well->column[X] >= model->grid.n[X] || well->column[Y] >= model->grid.n[Y])
        fail("%s: 'well_i' and 'well_j' put well %s outside the grid", model->name, well->name);
    if (aquifer->kind != AQUIFER_NONE && !(aquifer->storage > 0 && aquifer->time > 0))
        fail("%s: aquifer %s needs a positive storage and time", model->name, well->name);
    if (aquifer->kind == AQUIFER_CARTER_TRACY && law_fault(&model->pvt, &aquifer->influence))
        fail("%s: aquifer %s: %s", model->name, well->name,
             law_fault(&model->pvt, &aquifer->influence));
}

void wells_file_read(const Input *input, Model *model)
{
    int count = model->well_count = members_count(input, "well", MOST_WELLS);
    model->wells = allocate(count, sizeof(Well));
    members_read(input, well_members, model->wells, sizeof(Well), count);
    if (input_has(input, "aquifer_kind"))
        members_read(input, aquifer_members, model->wells, sizeof(Well), count);
    if (input_has(input, "well_gas_ratio"))
        members_read(input, gas_members, model->wells, sizeof(Well), count);
    char **names = input_names(input, "well_name", count);
    for (int w = 0; w < count; w++) {
        model->wells[w].name = names[w];
        check_well(model, &model->wells[w]);
    }
    free(names);
    read_completions(input, model);
    if (input_has(input, "rescaling_time"))
        read_rescalings(input, model);
    if (input_has(input, "bore_well"))
        read_segments(input, model);
    if (input_has(input, "vfp_number"))
        read_vfp_tables(input, model);
    controls_read(input, model);
}

static void write_completions(Output *output, const Model *model)
{
    output_dimension(output, "completion", model->completion_count);
    output_dimension(output, "workover", model->workover_count);
    members_write(output, completion_members, model->completions, sizeof(Completion),
                  model->completion_count);
    members_write(output, workover_members, model->workovers, sizeof(Workover),
                  model->workover_count);
    if (model->rescaling_count > 0) {
        output_dimension(output, "rescaling", model->rescaling_count);
        members_write(output, rescaling_members, model->rescalings, sizeof(Rescaling),
                      model->rescaling_count);
    }
    bool lumped = false, fixed = false;
    for (int i = 0; i < model->completion_count; i++) {
        lumped |= model->completions[i].lump > 0;
        fixed |= model->completions[i].fixed;
    }
    if (fixed)
        members_write(output, fixed_members, model->completions, sizeof(Completion),
                      model->completion_count);
    if (lumped)
        members_write(output, lump_members, model->completions, sizeof(Completion),
                      model->completion_count);
    if (model->segment_count == 0)
        return;
    output_dimension(output, "bore_segment", model->segment_count);
    members_write(output, segment_members, model->segments, sizeof(WellSegment),
                  model->segment_count);
    members_write(output, attachment_members, model->completions, sizeof(Completion),
                  model->completion_count);
}

void wells_file_write(Output *output, const Model *model)
{
    int count = model->well_count;
    output_dimension(output, "well", count);
    char **names = allocate(count, sizeof *names);
    for (int w = 0; w < count; w++)
        names[w] = model->wells[w].name;
    output_names(output, "well_name", names, count);
    free(names);
    write_completions(output, model);
    members_write(output, well_members, model->wells, sizeof(Well), count);
    if (model_has_aquifers(model)) {
        output_dimension(output, "law_term", sizeof(Law) / sizeof(double));
        members_write(output, aquifer_members, model->wells, sizeof(Well), count);
    }
    if (model_has_gas(model))
        members_write(output, gas_members, model->wells, sizeof(Well), count);
    if (model->vfp_table_count > 0) {
        output_dimension(output, "vfp", model->vfp_table_count);
        output_dimension(output, "vfp_entry", model->vfp_number_count);
        members_write(output, vfp_members, model->vfp_tables, sizeof(VfpTable),
                      model->vfp_table_count);
        output_put(output, "vfp_number", model->vfp_numbers);
    }
    controls_write(output, model);
}
