/* EGRID and INIT: the shapes of the cells, their rock, and their transmissibilities. */
#include "eclipse/export/report.h"

#include "base/memory.h"
#include "base/units.h"
#include "eclipse/boxes.h"
#include "grid/corner_points.h"
#include "state/transmissibility.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { HEAD = 100, NNC_HEAD = 10, MAP_NUMBERS = 6 };

static int64_t pillar_numbers(const Grid *grid)
{
    return (int64_t)(grid->n[X] + 1) * (grid->n[Y] + 1) * 2 * AXES;
}

static double *read_pillars(const ExportedState *report)
{
    const Grid *grid = &report->model.grid;
    if (input_has(report->input, "pillar"))
        return input_array(report->input, "pillar", pillar_numbers(grid));
    double *coord = allocate(pillar_numbers(grid), sizeof *coord), *next = coord;
    for (int j = 0; j <= grid->n[Y]; j++)
        for (int i = 0; i <= grid->n[X]; i++)
            for (int end = 0; end < 2; end++) {
                *next++ = grid->face[X][i];
                *next++ = grid->face[Y][j];
                *next++ = grid->face[Z][end * grid->n[Z]];
            }
    return coord;
}

static double *read_corners(const ExportedState *report)
{
    const Grid *grid = &report->model.grid;
    int64_t count = CORNERS * report->cells;
    bool given = input_has(report->input, "corner_depth");
    float *depths = input_array(report->input, "corner_depth", given ? count : 0);
    double *zcorn = allocate(count, sizeof *zcorn);
    for (int64_t i = 0; i < count; i++) {
        int at[AXES], corner = (int)(i % CORNERS);
        grid_position(grid, i / CORNERS, at);
        zcorn[shape_corner_index(grid->n, at, corner)] =
            given ? depths[i] : grid->face[Z][at[Z] + corner / 4];
    }
    free(depths);
    return zcorn;
}

static void put_scaled(FILE *file, const char *name, const double *values, int64_t count,
                       double unit)
{
    double *scaled = allocate(count, sizeof *scaled);
    for (int64_t i = 0; i < count; i++)
        scaled[i] = values[i] / unit;
    records_put(file, name, RECORD_REAL, scaled, count);
    free(scaled);
}

static void put_map(FILE *egrid, const Input *input)
{
    char *units = input_text(input, NULL, "map_units");
    if (units) {
        Label label;
        snprintf(label.text, WORD_SIZE + 1, "%s", units);
        records_put_labels(egrid, "MAPUNITS", &label, 1);
    }
    free(units);
    if (input_has(input, "map_axes")) {
        double axes[MAP_NUMBERS];
        input_read(input, "map_axes", MAP_NUMBERS, axes);
        records_put(egrid, "MAPAXES", RECORD_REAL, axes, MAP_NUMBERS);
    }
}

static void put_shape(FILE *egrid, const ExportedState *report, const Shape *shape)
{
    const int *n = shape->n;
    Label units[2] = {0};
    snprintf(units->text, sizeof units->text, "%s", report->units->length_name);
    records_put(egrid, "FILEHEAD", RECORD_WHOLE, (double[HEAD]){3, 2007, [6] = 1}, HEAD);
    put_map(egrid, report->input);
    records_put_labels(egrid, "GRIDUNIT", units, 2);
    records_put(egrid, "GRIDHEAD", RECORD_WHOLE, (double[HEAD]){1, n[X], n[Y], n[Z], [24] = 1},
                HEAD);
    put_scaled(egrid, "COORD", shape->coord, pillar_numbers(&report->model.grid),
               report->units->length);
    put_scaled(egrid, "ZCORN", shape->zcorn, CORNERS * report->cells, report->units->length);
    double *active = allocate(report->cells, sizeof *active);
    for (GlobalCell c = 0; c < report->cells; c++)
        active[c] = report->pore_volume[c] > 0;
    records_put(egrid, "ACTNUM", RECORD_WHOLE, active, report->cells);
    records_put(egrid, "ENDGRID", RECORD_WHOLE, NULL, 0);
    free(active);
}

static void put_sizes(FILE *init, const ExportedState *report, const Shape *shape)
{
    static const char *const names[] = {"DX", "DY", "DZ", "DEPTH"};
    int64_t cells = report->cells;
    double *sizes = allocate(COUNT_OF(names) * cells, sizeof *sizes);
    for (GlobalCell c = 0; c < cells; c++) {
        int at[AXES];
        double span[AXES][AXES];
        grid_position(&report->model.grid, c, at);
        shape_spans(shape, at, span);
        for (int a = 0; a < AXES; a++)
            sizes[a * cells + c] = a == Z ? span[Z][Z] : hypot(span[a][X], span[a][Y]);
        sizes[AXES * cells + c] = shape_side_depth(shape, at, 0) + span[Z][Z] / 2;
    }
    for (int i = 0; i < COUNT_OF(names); i++)
        report_put_active(init, report, names[i], RECORD_REAL, sizes + i * cells,
                          report->units->length);
    free(sizes);
}

static void put_rock(FILE *init, const ExportedState *report)
{
    double *porosity = input_array(report->input, "porosity", report->cells);
    report_put_active(init, report, "PORO", RECORD_REAL, porosity, 1);
    free(porosity);
    double *type = report_fields(report, "rock_type", 1);
    for (GlobalCell c = 0; type && c < report->cells; c++)
        type[c]++;
    if (type)
        report_put_active(init, report, "SATNUM", RECORD_WHOLE, type, 1);
    free(type);
}

/* Writes the permeability along an axis, and returns each cell's high side's transmissibility. */
static double *read_faces(FILE *init, const ExportedState *report, int axis)
{
    static const char *const along[] = {"permeability_xx", "permeability_yy", "permeability_zz"};
    static const char *const keyword[] = {"PERMX", "PERMY", "PERMZ"};
    const Grid *grid = &report->model.grid;
    double *permeability = input_array(report->input, along[axis], report->cells);
    report_put_active(init, report, keyword[axis], RECORD_REAL, permeability, MILLIDARCY);
    for (GlobalCell c = 0; c < report->cells; c++)
        permeability[c] *= report->pore_volume[c] > 0;
    Grid faces = *grid;
    faces.n[axis]++;
    const char *name = transmissibility_name[axis];
    bool given = input_has(report->input, name);
    double *stored = input_array(report->input, name, given ? grid_cells(&faces) : 0);
    double *high = allocate(report->cells, sizeof *high);
    for (GlobalCell c = 0; c < report->cells; c++) {
        int at[AXES];
        grid_position(grid, c, at);
        at[axis]++;
        high[c] = given ? stored[grid_index(&faces, at)]
                        : box_transmissibility(grid, permeability, c, axis);
    }
    free(stored);
    free(permeability);
    return high;
}

static void put_nncs(FILE *egrid, FILE *init, const ExportedState *report, double unit)
{
    const Input *input = report->input;
    int64_t count = input_has(input, "connection_cell") ? input_length(input, "connection") : 0;
    int *cell = input_array(input, "connection_cell", 2 * count);
    double *value = input_array(input, "connection_transmissibility", count);
    double *ends = allocate(2 * count, sizeof *ends);
    for (int64_t i = 0; i < 2 * count; i++) {
        if (cell[i] >= report->cells)
            fail("%s: 'connection_cell' lies outside the grid", input->name);
        ends[i % 2 * count + i / 2] = cell[i] + 1;
    }
    if (count > 0) {
        records_put(egrid, "NNCHEAD", RECORD_WHOLE, (double[NNC_HEAD]){(double)count}, NNC_HEAD);
        records_put(egrid, "NNC1", RECORD_WHOLE, ends, count);
        records_put(egrid, "NNC2", RECORD_WHOLE, ends + count, count);
        put_scaled(init, "TRANNNC", value, count, unit);
    }
    free(cell);
    free(value);
    free(ends);
}

void put_grid(FILE *egrid, FILE *init, const ExportedState *report)
{
    static const char *const keyword[] = {"TRANX", "TRANY", "TRANZ"};
    const int *n = report->model.grid.n;
    double *coord = read_pillars(report), *zcorn = read_corners(report);
    const Shape shape = {{n[X], n[Y], n[Z]}, coord, zcorn};
    put_shape(egrid, report, &shape);
    put_headers(init, report, false);
    put_scaled(init, "PORV", report->pore_volume, report->cells, report->units->volume);
    put_sizes(init, report, &shape);
    free(coord);
    free(zcorn);
    put_rock(init, report);
    double unit = deck_units_transmissibility(report->units);
    for (int a = 0; a < AXES; a++) {
        double *high = read_faces(init, report, a);
        if (a == Z)
            put_nncs(egrid, init, report, unit);
        report_put_active(init, report, keyword[a], RECORD_REAL, high, unit);
        free(high);
    }
}
