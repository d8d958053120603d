#include "base/memory.h"
#include "input/case/sections.h"

static const char *const side_names[] = {"xmin", "xmax", "ymin", "ymax", "zmin", "zmax", NULL};

void read_ranges(const Section *section, double range[AXES][2])
{
    for (int a = 0; a < AXES; a++) {
        range[a][0] = -UNBOUNDED;
        range[a][1] = UNBOUNDED;
        value_range(section_find(section, axis_name[a]), range[a]);
    }
}

/* The axis whose range keeps no face of one side, or -1. */
static int excluding_axis(const Grid *grid, const Boundary *boundary, int axis, int side)
{
    for (int a = 0; a < AXES; a++) {
        const double *range = boundary->range[a];
        int cells[2];
        cells_in_range(grid, a, range, cells);
        bool kept = cells[0] < cells[1];
        if (a == axis) {
            double face = grid->face[a][side * grid->n[a]];
            double rounding = SAME_PLACE * grid_width(grid, a, side * (grid->n[a] - 1));
            kept = face >= range[0] - rounding && face <= range[1] + rounding;
        }
        if (!kept)
            return a;
    }
    return -1;
}

static void check_faces(const Section *section, const Grid *grid, const Boundary *boundary)
{
    int excluding = -1;
    for (int outer = 0; outer < 2 * AXES; outer++)
        if (boundary->sides >> outer & 1 && grid_is_active(grid, outer / 2) &&
            (excluding = excluding_axis(grid, boundary, outer / 2, outer % 2)) < 0)
            return;
    if (excluding < 0)
        entry_fail(section_get(section, "side"),
                   "[%s] selects no face: the faces across an axis of one cell are closed",
                   section->title);
    entry_fail(section_get(section, axis_name[excluding]),
               "[%s] selects no face: none of its sides has a face centre in this range; "
               "the grid runs from 0 to %g m",
               section->title, grid->face[excluding][grid->n[excluding]]);
}

static Boundary read_boundary(const Section *section, const Model *model)
{
    Boundary boundary = {.name = format_text("%s", section->name),
                         .sides = value_choices(section_get(section, "side"), side_names)};
    read_ranges(section, boundary.range);
    check_faces(section, &model->grid, &boundary);

    const Entry *pressure = find_either(section, "pressure", "head");
    const Entry *gradient = find_either(section, "pressure_gradient", "head_gradient");
    const Entry *outflow = section_find(section, "outflow");
    const char *level = fluid_is_water_alone(&model->fluid) ? "head" : "pressure";
    if (!pressure && !outflow)
        fail("%s: [%s] needs '%s' or 'outflow'", section->place, section->title, level);
    boundary.fixes_pressure = entry_either(pressure, outflow) == pressure;
    if (boundary.fixes_pressure) {
        boundary.pressure = value_number(pressure, 0) * hydraulic_factor(pressure, &model->fluid);
        if (gradient)
            value_numbers(gradient, 2, AXES, boundary.gradient);
        for (int a = 0; a < AXES && gradient; a++)
            boundary.gradient[a] *= hydraulic_factor(gradient, &model->fluid);
    } else if (entry_either(outflow, gradient) == outflow) {
        boundary.outflow = value_number(outflow, 0);
    } else {
        entry_fail(gradient, "needs '%s' beside it, not 'outflow'", level);
    }

    double mobile[2];
    fluid_mobile_range(&model->fluid, mobile);
    boundary.saturation = value_number(section_find(section, "saturation"), mobile[1]);
    return boundary;
}

void read_boundaries(const Ini *ini, Model *model)
{
    model->boundaries = allocate(ini_count(ini, "boundary"), sizeof(Boundary));
    for (const Section *section = NULL; (section = ini_next(ini, "boundary", section));)
        model->boundaries[model->boundary_count++] = read_boundary(section, model);
}
