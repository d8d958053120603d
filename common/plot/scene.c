#include "plot/scene.h"

#include "base/memory.h"
#include "results/run_folder.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

const char *const position_label[AXES] = {"x (m)", "y (m)", "Depth (m)"};

Scene *scenes_open(const Request *request)
{
    Scene *scenes = allocate(request->inputs.count, sizeof *scenes);
    for (int i = 0; i < request->inputs.count; i++) {
        Scene *scene = &scenes[i];
        int count;
        char **states = states_at(request->inputs.item[i], &count);
        scene->input = input_open(states[count - 1]);
        states_free(states, count);
        scene->model = model_read(scene->input);
        scene->display = display_of(scene->input, request->field ? request->field : "saturation",
                                    &request->units);
        scene->display.log = request->log || (scene->display.log && !request->linear);
        scene->label = request_label(request, i);
    }
    if (!scenes_coincide(scenes, request->inputs.count))
        for (int i = request->labels.count; i < request->inputs.count; i++) {
            free(scenes[i].label);
            scenes[i].label = time_text(scenes[i].model.time, &request->units);
        }
    return scenes;
}

void scenes_close(Scene *scenes, int count)
{
    for (int i = 0; i < count; i++) {
        free(scenes[i].label);
        free(scenes[i].display.label);
        model_free(&scenes[i].model);
        input_close(scenes[i].input);
    }
    free(scenes);
}

bool scenes_coincide(const Scene *scenes, int count)
{
    for (int i = 1; i < count; i++)
        if (fabs(scenes[i].model.time - scenes[0].model.time) > 1e-9 * scenes[0].model.time)
            return false;
    return true;
}

double *scene_values(const Scene *scene, CellBox block)
{
    const Display *display = &scene->display;
    double *porosity = cell_field_read(scene->input, "porosity", block);
    double *values = cell_field_read(scene->input, display->variable, block);
    for (int64_t i = 0; i < cell_box_size(block); i++)
        if (porosity[i] == 0)
            values[i] = NAN;
        else if (!isfinite(values[i]) || (display->may_be_unset && values[i] < 0))
            values[i] = -INFINITY;
        else
            values[i] /= display->unit;
    free(porosity);
    return values;
}

/* The layer nearest to the top, or else to the middle, that has an active cell. */
static int active_layer(const Scene *scene, int normal, bool from_top)
{
    const Grid *grid = &scene->model.grid;
    int middle = (grid->n[normal] - 1) / 2;
    for (int i = 0; i < grid->n[normal]; i++) {
        int layer = from_top ? i : i % 2 ? middle + (i + 1) / 2 : middle - i / 2;
        CellBox block = cell_box_layer(grid, normal, layer);
        double *porosity = cell_field_read(scene->input, "porosity", block);
        bool active = false;
        for (int64_t cell = 0; cell < cell_box_size(block) && !active; cell++)
            active = porosity[cell] > 0;
        free(porosity);
        if (active)
            return layer;
    }
    return middle;
}

static int named_layer(const Scene *scene, int normal, const char *text)
{
    const Grid *grid = &scene->model.grid;
    char *unit;
    double number = strtod(text + 2, &unit);
    bool in_metres = strcmp(unit + strspn(unit, " "), "m") == 0;
    if (unit == text + 2 || (!in_metres && (*unit || number != floor(number))))
        fail_usage(
            "--slice needs a cell's number, as in z=3, or a position, as in y=120m, not '%s'",
            text);
    int layer = in_metres ? interval_holding(grid->face[normal], grid->n[normal], number)
                : number >= 1 && number <= grid->n[normal] ? (int)number - 1
                                                           : -1;
    if (layer < 0)
        fail("%s: has no slice %s: along %s its cells are 1 to %d, from %g to %g m",
             scene->input->name, text, axis_name[normal], grid->n[normal], grid->face[normal][0],
             grid->face[normal][grid->n[normal]]);
    return layer;
}

Slice scene_slice(const Scene *scene, const char *text)
{
    const Grid *grid = &scene->model.grid;
    int normal = Z;
    if (text) {
        normal = tolower((unsigned char)*text) - 'x';
        if (normal < X || normal > Z || (text[1] && text[1] != '='))
            fail_usage("--slice needs x, y or z, alone or as in z=3, not '%s'", text);
    } else if (grid_dimension(grid) < AXES) {
        while (grid_is_active(grid, normal))
            normal--;
    }
    return (Slice){.normal = normal,
                   .layer = text && text[1] ? named_layer(scene, normal, text)
                                            : active_layer(scene, normal, !text),
                   .axis = {normal == X ? Y : X, normal == Z ? Y : Z}};
}

Raster scene_raster(const Scene *scene, Slice slice)
{
    const Grid *grid = &scene->model.grid;
    Raster raster = {.value = scene_values(scene, cell_box_layer(grid, slice.normal, slice.layer))};
    for (int side = 0; side < SIDES; side++) {
        raster.n[side] = grid->n[slice.axis[side]];
        raster.face[side] =
            duplicate(grid->face[slice.axis[side]], raster.n[side] + 1, sizeof(double));
    }
    return raster;
}
