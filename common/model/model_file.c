/* The model in a file. */
#include "model/model.h"

#include "base/memory.h"
#include "base/tool.h"
#include "io/field.h"
#include "io/input.h"
#include "io/upgrade.h"
#include "model/model_files.h"
#include "model/observations.h"

#include <stdlib.h>

enum { TABLE_COLUMNS = 3 };
_Static_assert(sizeof(RelpermRow) == TABLE_COLUMNS * sizeof(double), "rows are read as they lie");

static const Member fluid_members[] = {MEMBER("viscosity", Fluid, viscosity),
                                       MEMBER("density", Fluid, density),
                                       MEMBER("gravity", Fluid, gravity),
                                       {0}};
static const Member corey_members[] = {MEMBER("relperm_residual", Fluid, residual),
                                       MEMBER("relperm_endpoint", Fluid, endpoint),
                                       MEMBER("relperm_exponent", Fluid, exponent),
                                       {0}};
static const Member brooks_corey_members[] = {MEMBER("relperm_residual", Fluid, residual),
                                              MEMBER("relperm_endpoint", Fluid, endpoint),
                                              MEMBER("relperm_lambda", Fluid, lambda),
                                              {0}};
static const Member clock_members[] = {MEMBER("time", Model, time),
                                       MEMBER("time_step", Model, step),
                                       MEMBER("end_time", Model, end),
                                       {0}};
static const Member price_members[] = {MEMBER("price_oil", Prices, oil),
                                       MEMBER("price_water", Prices, water),
                                       MEMBER("price_injection", Prices, injection),
                                       MEMBER("price_discount", Prices, discount),
                                       {0}};
static const Member boundary_members[] = {
    MEMBER("boundary_sides", Boundary, sides),
    MEMBER("boundary_range", Boundary, range),
    MEMBER("boundary_fixes_pressure", Boundary, fixes_pressure),
    MEMBER("boundary_pressure", Boundary, pressure),
    MEMBER("boundary_gradient", Boundary, gradient),
    MEMBER("boundary_outflow", Boundary, outflow),
    MEMBER("boundary_saturation", Boundary, saturation),
    {0}};
static const Member *curve_members(const Fluid *fluid)
{
    return fluid->relperm == RELPERM_COREY ? corey_members : brooks_corey_members;
}

static void read_fluid(const Input *input, Fluid *fluid)
{
    fluid->relperm = input_choice(input, "relperm", relperm_names);
    members_read(input, fluid_members, fluid, 0, 1);
    fluid->specific_weight = input_scalar_or(input, "specific_weight", 0);
    if (fluid->relperm == RELPERM_TABLE) {
        fluid->rows = members_count(input, "table_row", MOST_ROWS);
        fluid->table = input_array(input, "relperm_table", (int64_t)fluid->rows * TABLE_COLUMNS);
    } else {
        members_read(input, curve_members(fluid), fluid, 0, 1);
    }
    if (fluid_fault(fluid))
        fail("%s: %s", input->name, fluid_fault(fluid));
}

static void read_clock(const Input *input, Model *model)
{
    members_read(input, clock_members, model, 0, 1);
    model->report = input_scalar_or(input, "report_step", model->step);
    if (input_has(input, "report_time"))
        model->inner_report_count = members_count(input, "report", MOST_INNER_REPORTS);
    model->inner_reports = input_array(input, "report_time", model->inner_report_count);
    for (int i = 0; i < model->inner_report_count; i++)
        if (model->inner_reports[i] < (i > 0 ? model->inner_reports[i - 1] : 0))
            fail("%s: 'report_time' must rise", input->name);
    model->longest = input_scalar_or(input, "longest_step", 0);
    if (input_has(input, "report_date"))
        model->date_count = members_count(input, "date", MOST_ROWS);
    model->dates = input_array(input, "report_date", model->date_count);
    for (int i = 1; i < model->date_count; i++)
        if (model->dates[i] <= model->dates[i - 1])
            fail("%s: 'report_date' must rise", input->name);
    if (model->time + model->step == model->time)
        fail("%s: 'time_step' is too small to advance the time", input->name);
    if (model->time + model->report == model->time)
        fail("%s: 'report_step' is too small to advance the time", input->name);
}

static void read_boundaries(const Input *input, Model *model)
{
    int count = model->boundary_count = members_count(input, "boundary", MOST_BOUNDARIES);
    model->boundaries = allocate(count, sizeof(Boundary));
    members_read(input, boundary_members, model->boundaries, sizeof(Boundary), count);
    char **names = input_names(input, "boundary_name", count);
    for (int b = 0; b < count; b++)
        model->boundaries[b].name = names[b];
    free(names);
}

static void read_multiplier_times(const Input *input, Model *model)
{
    if (!input_has(input, "multiplier_time"))
        return;
    int rows = members_count(input, "multiplier", MOST_ROWS), count = 0;
    double *time = model->multiplier_times = input_array(input, "multiplier_time", rows);
    for (int i = 0; i < rows; i++) {
        if (count > 0 && time[i] < time[count - 1])
            fail("%s: 'multiplier_time' must not fall", input->name);
        if (count == 0 || time[i] > time[count - 1])
            time[count++] = time[i];
    }
    model->multiplier_time_count = count;
}

Model model_read(const Input *input)
{
    Model model = {.grid = grid_read(input), .name = format_text("%s", input->name)};
    input_setting(input, "format_version", 1, FORMAT_VERSION);
    model.method = method_read(input, &model.grid);
    read_clock(input, &model);
    read_fluid(input, &model.fluid);
    read_boundaries(input, &model);
    props_file_read(input, &model);
    groups_file_read(input, &model);
    wells_file_read(input, &model);
    tracers_file_read(input, &model);
    observations_read(input, &model);
    read_multiplier_times(input, &model);
    if ((model.prices.given = input_has(input, price_members->variable)))
        members_read(input, price_members, &model.prices, 0, 1);
    model_set_time(&model, model.time);
    return model;
}

static void write_fluid(Output *output, const Fluid *fluid)
{
    output_text(output, "relperm", relperm_names[fluid->relperm]);
    members_write(output, fluid_members, fluid, 0, 1);
    if (fluid_is_water_alone(fluid))
        output_scalar(output, "specific_weight", fluid->specific_weight);
    if (fluid->relperm == RELPERM_TABLE) {
        output_dimension(output, "table_row", fluid->rows);
        output_dimension(output, "table_column", TABLE_COLUMNS);
        output_put(output, "relperm_table", fluid->table);
    } else {
        members_write(output, curve_members(fluid), fluid, 0, 1);
    }
}

static void write_boundaries(Output *output, const Model *model)
{
    int count = model->boundary_count;
    output_dimension(output, "boundary", count);
    output_dimension(output, "bound", count > 0 ? 2 : 0);
    char **names = allocate(count, sizeof *names);
    for (int b = 0; b < count; b++)
        names[b] = model->boundaries[b].name;
    output_names(output, "boundary_name", names, count);
    free(names);
    members_write(output, boundary_members, model->boundaries, sizeof(Boundary), count);
}

void model_write(Output *output, const Model *model)
{
    grid_write(output, &model->grid);
    output_dimension(output, "phase", PHASES);
    output_dimension(output, "axis", AXES);
    members_write(output, clock_members, model, 0, 1);
    if (model->report != model->step)
        output_scalar(output, "report_step", model->report);
    if (model->longest > 0)
        output_scalar(output, "longest_step", model->longest);
    if (model->date_count > 0) {
        output_dimension(output, "date", model->date_count);
        output_put(output, "report_date", model->dates);
    }
    method_write(output, &model->method);
    write_fluid(output, &model->fluid);
    write_boundaries(output, model);
    props_file_write(output, model);
    groups_file_write(output, model);
    wells_file_write(output, model);
    tracers_file_write(output, model);
    observations_write(output, model);
    if (model->prices.given)
        members_write(output, price_members, &model->prices, 0, 1);
}

/* Either file may leave its settings to their defaults. One of an earlier release has been rounded
 * otherwise, and goes on without the variables that have been added since. Observations change
 * nothing in a run, so they make no other case. */
char *model_difference(const Input *a, const Input *b, Words also_ignored, bool any_method)
{
    Words ignored = {0};
    for (int i = 0; i < also_ignored.count; i++)
        words_append(&ignored, also_ignored.item[i]);
    if (any_method)
        words_extend(&ignored, (const char *[]){"pressure_method", "order", "penalty", "transport",
                                                "directions", "reach", NULL});
    words_extend(&ignored, (const char *[]){"end_time", "history", "format_version", NULL});
    for (const Member *member = observation_members; member->variable; member++)
        words_append(&ignored, member->variable);
    for (const Setting *s = method_settings; s->key; s++)
        words_append(&ignored, s->variable ? s->variable : s->key);
    bool earlier = a->version != b->version;
    if (earlier)
        words_extend(&ignored, added_since_version_2);
    char *name = first_difference(a, b, ignored.item, earlier ? 1e-9 : 0);
    free(ignored.item);
    if (name || any_method)
        return name;
    Grid grid = grid_read(a);
    Method first = method_read(a, &grid), second = method_read(b, &grid);
    const char *key = method_difference(&first, &second);
    grid_free(&grid);
    return key ? format_text("%s", key) : NULL;
}
