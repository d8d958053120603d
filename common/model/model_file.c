/* The model in a file. Each list of records is stored as one variable for each member. */
#include "model/model.h"

#include "base/memory.h"
#include "files/field.h"

#include <stddef.h>
#include <stdlib.h>
#include <string.h>

const char *const pressure_method_names[] = {"dg", "tpfa", NULL};
const char *const transport_names[] = {"conservative", "paper", NULL};
const char *const directions_names[] = {"both", "backward", NULL};
const char *const reach_names[] = {"waves", "step", NULL};

enum { TABLE_COLUMNS = 3 };
_Static_assert(sizeof(RelpermRow) == TABLE_COLUMNS * sizeof(double), "rows are read as they lie");
_Static_assert(sizeof(ControlMode) == sizeof(int), "modes are read as integers");

/* A member of a record: `size` bytes of the variable's storage type, or one bool. */
typedef struct {
    const char *variable;
    size_t offset, size;
} Member;

#define MEMBER(variable, Record, member)                                                           \
    {                                                                                              \
        variable, offsetof(Record, member), sizeof(((Record *)NULL)->member)                       \
    }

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
static const Member boundary_members[] = {
    MEMBER("boundary_sides", Boundary, sides),
    MEMBER("boundary_range", Boundary, range),
    MEMBER("boundary_fixes_pressure", Boundary, fixes_pressure),
    MEMBER("boundary_pressure", Boundary, pressure),
    MEMBER("boundary_gradient", Boundary, gradient),
    MEMBER("boundary_outflow", Boundary, outflow),
    MEMBER("boundary_saturation", Boundary, saturation),
    {0}};
static const Member well_members[] = {MEMBER("well_injects", Well, injects),
                                      MEMBER("well_i", Well, column[X]),
                                      MEMBER("well_j", Well, column[Y]),
                                      MEMBER("well_radius", Well, radius),
                                      MEMBER("well_skin", Well, skin),
                                      MEMBER("well_depth", Well, depth),
                                      {0}};
static const Member control_members[] = {
    MEMBER("control_well", Control, well),         MEMBER("control_time", Control, time),
    MEMBER("control_mode", Control, mode),         MEMBER("control_rate", Control, rate),
    MEMBER("control_pressure", Control, pressure), {0}};

static void read_members(const Input *input, const Member *members, void *records, size_t size,
                         int count)
{
    for (const Member *member = members; member->variable; member++) {
        bool flag = member->size == sizeof(bool);
        size_t each =
            flag ? 1 : member->size / storage_size(catalogue_get(member->variable)->storage);
        void *values = input_array(input, member->variable, count * (int64_t)each);
        for (int i = 0; i < count; i++) {
            void *place = (char *)records + i * size + member->offset;
            if (flag)
                *(bool *)place = ((int *)values)[i];
            else
                memcpy(place, (char *)values + i * member->size, member->size);
        }
        free(values);
    }
}

static void write_members(Output *output, const Member *members, const void *records, size_t size,
                          int count)
{
    for (const Member *member = members; member->variable; member++) {
        bool flag = member->size == sizeof(bool);
        void *values = allocate(count, flag ? sizeof(int) : member->size);
        for (int i = 0; i < count; i++) {
            const void *place = (const char *)records + i * size + member->offset;
            if (flag)
                ((int *)values)[i] = *(const bool *)place;
            else
                memcpy((char *)values + i * member->size, place, member->size);
        }
        output_put(output, member->variable, values);
        free(values);
    }
}

static int read_count(const Input *input, const char *dimension, int limit)
{
    if (input_length(input, dimension) > limit)
        fail("%s: dimension '%s' is longer than the limit of %d", input->name, dimension, limit);
    return (int)input_length(input, dimension);
}

static const Member *curve_members(const Fluid *fluid)
{
    return fluid->relperm == RELPERM_COREY ? corey_members : brooks_corey_members;
}

static void read_fluid(const Input *input, Fluid *fluid)
{
    fluid->relperm = input_choice(input, "relperm", relperm_names);
    read_members(input, fluid_members, fluid, 0, 1);
    if (fluid->relperm == RELPERM_TABLE) {
        fluid->rows = read_count(input, "table_row", MOST_ROWS);
        fluid->table = input_array(input, "relperm_table", (int64_t)fluid->rows * TABLE_COLUMNS);
    } else {
        read_members(input, curve_members(fluid), fluid, 0, 1);
    }
    if (fluid_fault(fluid))
        fail("%s: %s", input->name, fluid_fault(fluid));
}

static Method read_method(const Input *input)
{
    Method method = {.pressure = input_choice(input, "pressure_method", pressure_method_names),
                     .order = (int)input_setting(input, "order", 1, 2),
                     .penalty = input_setting(input, "penalty", 1e-100, 1e100),
                     .transport = input_choice(input, "transport", transport_names),
                     .directions = input_choice(input, "directions", directions_names),
                     .reach = input_choice(input, "reach", reach_names)};
    method.lines = (int)input_scalar_or(input, "least_lines", 0);
    return method;
}

static void read_clock(const Input *input, Model *model)
{
    read_members(input, clock_members, model, 0, 1);
    model->report = input_scalar_or(input, "report_step", model->step);
    model->tolerance = input_scalar_or(input, "step_tolerance", model_usual_tolerance(model));
    if (input_has(input, "report_time"))
        model->stop_count = read_count(input, "report", MOST_STOPS);
    model->stops = input_array(input, "report_time", model->stop_count);
    for (int i = 0; i < model->stop_count; i++)
        if (model->stops[i] < (i > 0 ? model->stops[i - 1] : 0))
            fail("%s: 'report_time' must rise", input->name);
    if (model->time + model->step == model->time)
        fail("%s: 'time_step' is too small to advance the time", input->name);
    if (model->time + model->report == model->time)
        fail("%s: 'report_step' is too small to advance the time", input->name);
}

static void read_boundaries(const Input *input, Model *model)
{
    int count = model->boundary_count = read_count(input, "boundary", MOST_BOUNDARIES);
    model->boundaries = allocate(count, sizeof(Boundary));
    read_members(input, boundary_members, model->boundaries, sizeof(Boundary), count);
    char **names = input_names(input, "boundary_name", count);
    for (int b = 0; b < count; b++)
        model->boundaries[b].name = names[b];
    free(names);
}

static void read_wells(const Input *input, Model *model)
{
    const Grid *grid = &model->grid;
    int count = model->well_count = read_count(input, "well", MOST_WELLS);
    model->wells = allocate(count, sizeof(Well));
    read_members(input, well_members, model->wells, sizeof(Well), count);
    char **names = input_names(input, "well_name", count);
    int *open = input_array(input, "well_open", (int64_t)count * grid->n[Z]);
    for (int w = 0; w < count; w++) {
        Well *well = &model->wells[w];
        well->name = names[w];
        well->open = allocate(grid->n[Z], sizeof(bool));
        for (int k = 0; k < grid->n[Z]; k++)
            well->open[k] = open[(int64_t)w * grid->n[Z] + k];
        if (well->column[X] >= grid->n[X] || well->column[Y] >= grid->n[Y])
            fail("%s: 'well_i' and 'well_j' put well %s outside the grid", input->name, well->name);
    }
    free(open);
    free(names);

    model->control_count = read_count(input, "control", MOST_ROWS);
    model->controls = allocate(model->control_count, sizeof(Control));
    read_members(input, control_members, model->controls, sizeof(Control), model->control_count);
    for (int i = 0; i < model->control_count; i++)
        if (model->controls[i].well >= count)
            fail("%s: 'control_well' names a well that the file does not have", input->name);
}

Model model_read(const Input *input)
{
    Model model = {.grid = grid_read(input), .name = format_text("%s", input->name)};
    input_setting(input, "format_version", FORMAT_VERSION, FORMAT_VERSION);
    model.method = read_method(input);
    read_clock(input, &model);
    read_fluid(input, &model.fluid);
    read_boundaries(input, &model);
    read_wells(input, &model);
    return model;
}

static void write_fluid(Output *output, const Fluid *fluid)
{
    output_text(output, "relperm", relperm_names[fluid->relperm]);
    write_members(output, fluid_members, fluid, 0, 1);
    if (fluid->relperm == RELPERM_TABLE) {
        output_dimension(output, "table_row", fluid->rows);
        output_dimension(output, "table_column", TABLE_COLUMNS);
        output_put(output, "relperm_table", fluid->table);
    } else {
        write_members(output, curve_members(fluid), fluid, 0, 1);
    }
}

static void write_method(Output *output, const Method *method)
{
    output_text(output, "pressure_method", pressure_method_names[method->pressure]);
    output_setting(output, "order", method->order);
    output_setting(output, "penalty", method->penalty);
    output_text(output, "transport", transport_names[method->transport]);
    output_text(output, "directions", directions_names[method->directions]);
    output_text(output, "reach", reach_names[method->reach]);
    if (method->lines > 0)
        output_scalar(output, "least_lines", method->lines);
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
    write_members(output, boundary_members, model->boundaries, sizeof(Boundary), count);
}

static void write_wells(Output *output, const Model *model)
{
    int count = model->well_count, layers = model->grid.n[Z];
    output_dimension(output, "well", count);
    output_dimension(output, "control", model->control_count);
    char **names = allocate(count, sizeof *names);
    int *open = allocate((int64_t)count * layers, sizeof *open);
    for (int w = 0; w < count; w++) {
        names[w] = model->wells[w].name;
        for (int k = 0; k < layers; k++)
            open[(int64_t)w * layers + k] = model->wells[w].open[k];
    }
    output_names(output, "well_name", names, count);
    output_put(output, "well_open", open);
    free(open);
    free(names);
    write_members(output, well_members, model->wells, sizeof(Well), count);
    write_members(output, control_members, model->controls, sizeof(Control), model->control_count);
}

void model_write(Output *output, const Model *model)
{
    grid_write(output, &model->grid);
    output_dimension(output, "phase", PHASES);
    output_dimension(output, "axis", AXES);
    write_members(output, clock_members, model, 0, 1);
    if (model->report != model->step)
        output_scalar(output, "report_step", model->report);
    if (model->tolerance != model_usual_tolerance(model))
        output_scalar(output, "step_tolerance", model->tolerance);
    write_method(output, &model->method);
    write_fluid(output, &model->fluid);
    write_boundaries(output, model);
    write_wells(output, model);
}
