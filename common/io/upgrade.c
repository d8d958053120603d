#include "io/upgrade.h"

#include "base/memory.h"
#include "io/field.h"
#include "io/writer.h"

#include <netcdf.h>
#include <stdlib.h>
#include <string.h>

const char *const added_since_version_2[] = {"control_history",
                                             "control_closure",
                                             "control_uptime",
                                             "control_region",
                                             "control_zone",
                                             "fluid_region",
                                             "control_group",
                                             "completion_lump",
                                             "group_name",
                                             "group_control_group",
                                             "group_control_parent",
                                             "group_control_time",
                                             "group_control_uptime",
                                             "completion_fixed",
                                             "deck_net_to_gross",
                                             "transmissibility_fixed",
                                             NULL};

/* In version 1 these names had no meaning, so a variable that has one is a user's own. It gets the
 * prefix, and goes on as such. */
#define PREFIX "own_"
static const char *const reserved_by_version_2[] = {"depth", "pillar", "pore_volume",
                                                    "connection_cell", "transmissibility_x"};

static bool is_reserved(const Input *input, const char *name)
{
    for (int i = 0; input->version == 1 && i < COUNT_OF(reserved_by_version_2); i++)
        if (strcmp(name, reserved_by_version_2[i]) == 0)
            return true;
    return false;
}

const char *upgrade_stored_name(const Input *input, const char *name)
{
    if (strncmp(name, PREFIX, strlen(PREFIX)) == 0 && is_reserved(input, name + strlen(PREFIX)))
        return name + strlen(PREFIX);
    return is_reserved(input, name) ? NULL : name;
}

bool upgrade_rename(const Input *input, char name[NAME_SIZE])
{
    if (is_reserved(input, name)) {
        memmove(name + strlen(PREFIX), name, strlen(name) + 1);
        memcpy(name, PREFIX, strlen(PREFIX));
    }
    return input->patch == input->id ||
           (strcmp(name, "well_open") != 0 && strcmp(name, "perforation_rate") != 0 &&
            nc_inq_varid(input->patch, name, &(int){0}) != NC_NOERR);
}

/* Adds a variable with a value, or one for each axis, for every completion. Frees the values. */
static void add_to_completions(const Writer *patch, const char *name, int64_t count, void *values)
{
    const Variable *variable = catalogue_get(name);
    int dimensions[] = {writer_dimension(patch, "completion", count),
                        writer_dimension(patch, "axis", AXES)};
    int id =
        writer_variable(patch, variable, strchr(variable->dimensions, ' ') ? 2 : 1, dimensions);
    writer_write(patch, id, (size_t[]){0, 0}, (size_t[]){(size_t)count, AXES}, values);
    free(values);
}

/* Vertical wells were stored as a table of the open layers. Each layer is now a completion. */
static void list_completions(const Writer *patch, const Input *input, const Grid *grid)
{
    int64_t wells = input_length(input, "well"), layers = grid->n[Z], count = wells * layers;
    int *i = input_array(input, "well_i", wells), *j = input_array(input, "well_j", wells);
    int *open = input_array(input, "well_open", count);
    int *well = allocate(count, sizeof *well), (*cell)[AXES] = allocate(count, sizeof *cell);
    double *depth = allocate(count, sizeof *depth),
           (*length)[AXES] = allocate(count, sizeof *length);
    for (int64_t c = 0; c < count; c++) {
        int w = well[c] = (int)(c / layers), k = (int)(c % layers);
        memcpy(cell[c], (int[]){i[w], j[w], k}, sizeof *cell);
        depth[c] = grid_centre(grid, Z, k);
        length[c][Z] = open[c] * grid_width(grid, Z, k);
    }
    add_to_completions(patch, "completion_well", count, well);
    add_to_completions(patch, "completion_cell", count, cell);
    add_to_completions(patch, "completion_depth", count, depth);
    add_to_completions(patch, "completion_length", count, length);
    free(open);
    free(j);
    free(i);
}

/* The number of subcells was not stored, and followed this rule. */
static void state_subcells(const Writer *patch, const Grid *grid)
{
    bool large =
        grid_dimension(grid) == AXES && grid_cells(grid) > (grid->corner_point ? 10000 : 50000);
    writer_setting(patch, "subcells", large ? 2 : 3);
}

void upgrade_input(Input *input)
{
    bool layers = input_has(input, "well_open"), rates = input_has(input, "perforation_rate");
    bool subcells = (input_has(input, "saturation_parts") || input_has(input, "segment_parts")) &&
                    !input_has_setting(input, "subcells");
    if (!layers && !rates && !subcells)
        return;
    Writer patch = {.target = input->name, .scratch = format_text("./patch-%d", input->id)};
    input_check(input, nc_create(patch.scratch, NC_NETCDF4 | NC_DISKLESS, &patch.id), "the wells");
    Grid grid = grid_read(input);
    int64_t count = input_length(input, "well") * grid.n[Z];
    if (layers)
        list_completions(&patch, input, &grid);
    if (rates)
        add_to_completions(&patch, "completion_rate", count,
                           input_array(input, "perforation_rate", count));
    if (subcells)
        state_subcells(&patch, &grid);
    grid_free(&grid);
    free(patch.scratch);
    input->patch = patch.id;
}
