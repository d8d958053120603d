/* Cell fields on boxes or hexahedra. */
#include "vtk/vtk_data_sets.h"

#include "base/memory.h"
#include "geometry/cell_velocity.h"
#include "geometry/oil_thickness.h"
#include "io/field.h"
#include "vtk/vtk_xml.h"

#include <stdlib.h>
#include <string.h>

/* ParaView takes a data set's time from TimeValue. */
void vtk_write_field_data(FILE *file, const Model *model)
{
    int accounts = model_accounts(model);
    const char **names = allocate(accounts, sizeof *names);
    for (int a = 0; a < accounts; a++)
        names[a] = model_account_name(model, a);
    fputs("<FieldData>\n", file);
    vtk_numbers(file, "TimeValue", &model->time, 1, 1);
    vtk_texts(file, "account_name", names, accounts);
    fputs("</FieldData>\n", file);
    free(names);
}

/* The cells of a data set. */
typedef struct {
    const Input *input;
    const Model *model;
    Geometry geometry;
    bool *shown; /* or null, for all */
    int64_t count;
} Cells;

static void add_layer(VtkArray *array, const Cells *cells, CellBox layer, double *values,
                      int components)
{
    int64_t size = cell_box_size(layer), kept = cells->shown ? 0 : size;
    for (int64_t c = 0; c < size && cells->shown; c++)
        if (cells->shown[layer.low[Z] * size + c])
            memmove(values + components * kept++, values + components * c,
                    components * sizeof *values);
    vtk_add(array, values, components * kept);
    free(values);
}

static void write_field(FILE *file, const Cells *cells, const char *name)
{
    const Grid *grid = cells->geometry.grid;
    VtkArray array;
    vtk_begin_array(&array, file, name, VTK_FLOAT64, 1, cells->count);
    for (int k = 0; k < grid->n[Z]; k++) {
        CellBox layer = cell_box_layer(grid, Z, k);
        add_layer(&array, cells, layer,
                  cell_values_read(cells->input, cells->model, &cells->geometry, name, layer), 1);
    }
    vtk_end_array(&array);
}

static void write_velocity(FILE *file, const Cells *cells)
{
    const Grid *grid = cells->geometry.grid;
    VtkArray array;
    vtk_begin_array(&array, file, "velocity", VTK_FLOAT64, AXES, cells->count);
    double *nnc_flux = nnc_mean_fluxes(cells->input, grid);
    for (int k = 0; k < grid->n[Z]; k++)
        add_layer(&array, cells, cell_box_layer(grid, Z, k),
                  velocities_of_layer(cells->input, &cells->geometry, nnc_flux, k), AXES);
    free(nnc_flux);
    vtk_end_array(&array);
}

static void write_cell_indices(FILE *file, const Cells *cells)
{
    VtkArray array;
    vtk_begin_array(&array, file, "ijk", VTK_INT32, AXES, cells->count);
    for (GlobalCell cell = 0; cell < grid_cells(cells->geometry.grid); cell++) {
        int at[AXES];
        grid_position(cells->geometry.grid, cell, at);
        if (cells->shown[cell])
            vtk_add(&array, (int32_t[]){at[X] + 1, at[Y] + 1, at[Z] + 1}, AXES);
    }
    vtk_end_array(&array);
}

static bool is_chosen(const VtkChoice *choice, const char *name)
{
    return choice->fields.count == 0 || words_find(&choice->fields, name) >= 0;
}

static void write_cell_data(FILE *file, const Cells *cells, const VtkChoice *choice)
{
    fprintf(file, "<CellData Scalars=\"%s\">\n",
            input_has(cells->input, "head") ? "head" : "saturation");
    char name[NAME_SIZE];
    for (int cursor = 0; cell_field_next(cells->input, &cursor, name);)
        if (is_chosen(choice, name))
            write_field(file, cells, name);
    for (int f = 0; f < choice->fields.count; f++)
        if (is_oil_thickness(cells->input, choice->fields.item[f]) &&
            words_find(&choice->fields, choice->fields.item[f]) == f)
            write_field(file, cells, choice->fields.item[f]);
    if (is_chosen(choice, "velocity") && vtk_has_velocity(cells->input))
        write_velocity(file, cells);
    if (cells->shown && !input_has(cells->input, "ijk"))
        write_cell_indices(file, cells);
    fputs("</CellData>\n", file);
}

void vtk_write_boxes(FILE *file, const Input *input, const Model *model, const VtkChoice *choice)
{
    const Grid *grid = &model->grid;
    if (geometry_has_pillars(input))
        fail("%s: its cells are not boxes along the axes; write them as .vtu", input->name);
    char *extent = format_text("0 %d 0 %d 0 %d", grid->n[X], grid->n[Y], grid->n[Z]);
    vtk_begin_file(file, "RectilinearGrid");
    fprintf(file, "<RectilinearGrid WholeExtent=\"%s\">\n", extent);
    vtk_write_field_data(file, model);
    fprintf(file, "<Piece Extent=\"%s\">\n", extent);
    write_cell_data(file, &(Cells){input, model, {.grid = grid}, .count = grid_cells(grid)},
                    choice);
    fputs("<Coordinates>\n", file);
    for (int axis = 0; axis < AXES; axis++)
        vtk_numbers(file, axis_name[axis], grid->face[axis], 1, grid->n[axis] + 1);
    fputs("</Coordinates>\n</Piece>\n", file);
    vtk_end_file(file, "RectilinearGrid");
    free(extent);
}

void vtk_write_hexahedra(FILE *file, const Input *input, const Model *model,
                         const VtkChoice *choice)
{
    const Grid *grid = &model->grid;
    Cells cells = {input, model, geometry_read(input, grid),
                   .shown = active_cells_read(input, grid)};
    for (GlobalCell c = 0; c < grid_cells(grid); c++)
        cells.count += cells.shown[c];
    vtk_begin_file(file, "UnstructuredGrid");
    fputs("<UnstructuredGrid>\n", file);
    vtk_write_field_data(file, model);
    vtk_begin_hexahedra(file, &cells.geometry, cells.shown, cells.count);
    write_cell_data(file, &cells, choice);
    fputs("</Piece>\n", file);
    vtk_end_file(file, "UnstructuredGrid");
    free(cells.shown);
    geometry_free(&cells.geometry);
}

bool vtk_has_velocity(const Input *input)
{
    return !input_has(input, "velocity") && input_has_fluxes(input);
}
