#include "io/field.h"

#include "base/memory.h"
#include "base/stopwatch.h"
#include "base/team.h"

#include <stdlib.h>
#include <string.h>

const char *const flux_name[AXES] = {"flux_x", "flux_y", "flux_z"};
static const char *const face_name[AXES] = {"x_face", "y_face", "z_face"};

Grid grid_read(const Input *input)
{
    Grid grid = {.corner_point = input_has(input, "depth")};
    double cells = 1;
    for (int a = 0; a < AXES; a++) {
        int64_t n = input_length(input, axis_name[a]);
        cells *= (double)n;
        if (n < 1)
            fail("%s: has no dimension '%s', so it is not a state", input->name, axis_name[a]);
        if (n > MOST_CELLS_ON_AXIS || cells > MOST_CELLS)
            fail("%s: the grid is past the limits of %d cells on an axis and %d in all",
                 input->name, MOST_CELLS_ON_AXIS, MOST_CELLS);
        grid.n[a] = (int)n;
        grid.face[a] = input_array(input, face_name[a], n + 1);
        for (int i = 0; i < n; i++)
            if (grid_width(&grid, a, i) <= 0)
                fail("%s: '%s' does not rise after face %d", input->name, face_name[a], i + 1);
    }
    return grid;
}

void grid_write(Output *output, const Grid *grid)
{
    for (int a = AXES - 1; a >= 0; a--) {
        output_dimension(output, axis_name[a], grid->n[a]);
        output_dimension(output, face_name[a], grid->n[a] + 1);
    }
    for (int a = 0; a < AXES; a++) {
        double *centres = allocate(grid->n[a], sizeof *centres);
        for (int i = 0; i < grid->n[a]; i++)
            centres[i] = grid_centre(grid, a, i);
        output_put(output, axis_name[a], centres);
        output_put(output, face_name[a], grid->face[a]);
        free(centres);
    }
}

/* This rank's block of one field of a variable. */
typedef struct {
    char leading[NAME_SIZE]; /* the dimension that counts the fields, if any */
    int n[AXES];
    bool inert; /* faces across an inert axis, which no field holds */
    int64_t start[MOST_DIMENSIONS], count[MOST_DIMENSIONS], size;
} Block;

/* A face between two ranks is read by both, but written by the one above it. */
static Block block_of(const Domain *domain, const char *variable, bool writing)
{
    char names[MOST_DIMENSIONS][NAME_SIZE];
    int rank = variable_dimensions(catalogue_get(variable), names);
    Block block = {.count = {1}, .size = 1};
    if (rank > AXES)
        memcpy(block.leading, names[0], NAME_SIZE);
    for (int a = 0; a < AXES; a++) {
        int d = rank - 1 - a;
        bool faces = strcmp(names[d], face_name[a]) == 0;
        block.inert = block.inert || (faces && !grid_is_active(domain->grid, a));
        block.n[a] = domain->n[a] + (faces && (!writing || domain->neighbour[a][1] < 0));
        block.start[d] = domain->low[a];
        block.count[d] = block.n[a];
        block.size *= block.n[a];
    }
    return block;
}

void field_read_into(const Input *input, const Domain *domain, const char *variable, double *fields,
                     int count)
{
    const char *phase = stopwatch_switch("files");
    Block block = block_of(domain, variable, false);
    if (*block.leading && input_has(input, variable))
        input_expect_length(input, block.leading, count);
    double *packed = allocate(block.size, sizeof *packed);
    for (int64_t f = 0; f < count; f++) {
        block.start[0] = *block.leading ? f : block.start[0];
        input_block(input, variable, block.start, block.count, packed);
        for (int64_t i = 0; block.inert && i < block.size; i++)
            if (packed[i] != 0)
                fail("%s: '%s' is not zero, but an axis of one cell carries no flow", input->name,
                     variable);
        const double *next = packed;
        for (Walk w = walk_rows(domain, block.n); !block.inert && walk_next(&w); next += block.n[X])
            memcpy(fields + f * domain->size + w.cell, next, block.n[X] * sizeof *next);
    }
    free(packed);
    domain_exchange(domain, fields, count);
    stopwatch_switch(phase);
}

double *field_read(const Input *input, const Domain *domain, const char *variable, int count)
{
    double *fields = domain_fields(domain, count);
    field_read_into(input, domain, variable, fields, count);
    return fields;
}

double *field_read_optional(const Input *input, const Domain *domain, const char *variable)
{
    return input_has(input, variable) ? field_read(input, domain, variable, 1) : NULL;
}

typedef struct {
    const Domain *domain;
    int count;
    double unit;
    const double *field[];
} Pending;

static void write_pending(Output *output, const char *variable, const void *context)
{
    const Pending *pending = context;
    const Domain *domain = pending->domain;
    Block block = block_of(domain, variable, true);
    double *packed = allocate(block.size, sizeof *packed);
    for (int64_t f = 0; f < pending->count; f++) {
        double *next = packed;
        for (Walk w = walk_rows(domain, block.n); !block.inert && walk_next(&w); next += block.n[X])
            memcpy(next, pending->field[f] + w.cell, block.n[X] * sizeof *next);
        for (int64_t i = 0; pending->unit != 1 && i < block.size; i++)
            packed[i] /= pending->unit;
        block.start[0] = *block.leading ? f : block.start[0];
        output_block(output, variable, block.start, block.count, packed);
    }
    free(packed);
}

static void defer_fields(Output *output, const Domain *domain, const char *variable,
                         const double *const *fields, int count, double unit)
{
    Block block = block_of(domain, variable, true);
    if (*block.leading)
        output_dimension(output, block.leading, count);
    Pending *pending = allocate(1, sizeof *pending + count * sizeof *fields);
    *pending = (Pending){domain, count, unit};
    memcpy(pending->field, fields, count * sizeof *fields);
    output_defer(output, variable, write_pending, pending);
}

void field_write_each(Output *output, const Domain *domain, const char *variable,
                      const double *const *fields, int count)
{
    defer_fields(output, domain, variable, fields, count, 1);
}

void field_write_in(Output *output, const Domain *domain, const char *variable, const double *field,
                    double unit)
{
    defer_fields(output, domain, variable, &field, 1, unit);
}

void field_write(Output *output, const Domain *domain, const char *variable, const double *fields,
                 int count)
{
    const double **each = allocate(count, sizeof *each);
    for (int64_t f = 0; f < count && fields; f++)
        each[f] = fields + f * domain->size;
    field_write_each(output, domain, variable, each, count);
    free(each);
}

double *nncs_read(const Input *input, const Domain *domain, const char *variable)
{
    double *all = input_array(input, variable, domain->all_nncs);
    double *own = allocate(domain->nnc_count, sizeof *own);
    for (int i = 0; i < domain->nnc_count; i++)
        own[i] = all[domain->nncs[i].number];
    free(all);
    return own;
}

void nncs_write(Output *output, const Domain *domain, const char *variable, const double *values)
{
    double *all = allocate(domain->all_nncs, sizeof *all);
    for (int i = 0; i < domain->nnc_count; i++)
        if (domain->nncs[i].cell[0] < domain->box_size)
            all[domain->nncs[i].number] = values[i];
    team_sum(all, domain->all_nncs);
    output_put(output, variable, all);
    free(all);
}

void field_write_optional(Output *output, const Domain *domain, const char *variable,
                          const double *field)
{
    if (field)
        field_write(output, domain, variable, field, 1);
    else
        output_drop(output, variable);
}
