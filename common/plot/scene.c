#include "plot/scene.h"

#include "base/memory.h"
#include "io/run_folder.h"
#include "notation/calendar.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

const char *const position_label[AXES] = {"x (m)", "y (m)", "Depth (m)"};

#define TIME_OF_FLIGHT .log = true, .may_be_unset = true, .has_outliers = true

static const struct {
    const char *name;
    Display display;
} known[] = {{"Water saturation", {"saturation", .ramp = RAMP_WATER, .is_fraction = true}},
             {"Pressure", {.variable = "pressure"}},
             {"Porosity", {.variable = "porosity"}},
             {"Pore volume", {.variable = "pore_volume"}},
             {"Depth", {.variable = "depth"}},
             {"Source", {.variable = "source"}},
             {"Permeability along x", {"permeability_xx", .log = true}},
             {"Permeability along y", {"permeability_yy", .log = true}},
             {"Permeability along z", {"permeability_zz", .log = true}},
             {"Time of flight from the inlet", {"time_of_flight_forward", TIME_OF_FLIGHT}},
             {"Time of flight to the outlet", {"time_of_flight_backward", TIME_OF_FLIGHT}},
             {"Swept by", {"swept_by", .is_account = true, .may_be_unset = true}},
             {"Drained by", {"drained_by", .is_account = true, .may_be_unset = true}}};

/* Fails unless the file has this cell field. "permeability" stands for permeability_xx. */
static Display display_of(const Input *input, const char *field, const Words *wanted)
{
    if (strcmp(field, "permeability") == 0 && !input_has(input, field))
        field = "permeability_xx";
    cell_field_expect(input, field);
    Display display = {.variable = field};
    const char *name = field;
    for (int i = 0; i < COUNT_OF(known); i++)
        if (strcmp(known[i].display.variable, field) == 0) {
            display = known[i].display;
            name = known[i].name;
        }
    const Variable *variable = catalogue_find(field);
    char *stated = input_text(input, field, "units");
    DisplayUnit unit = unit_for(variable ? variable->units : stated ? stated : "1", wanted);
    display.label = unit_label(name, unit);
    display.unit = unit.size;
    free(stated);
    return display;
}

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
        scene->geometry = geometry_read(scene->input, &scene->model.grid);
        scene->display = display_of(scene->input, request->field ? request->field : "saturation",
                                    &request->units);
        scene->display.log = request->log || (scene->display.log && !request->linear);
        scene->label = request_label(request, i);
    }
    if (!scenes_coincide(scenes, request->inputs.count))
        for (int i = request->labels.count; i < request->inputs.count; i++) {
            free(scenes[i].label);
            scenes[i].label = scene_time(&scenes[i], &request->units);
        }
    return scenes;
}

void scenes_close(Scene *scenes, int count)
{
    for (int i = 0; i < count; i++) {
        free(scenes[i].label);
        free(scenes[i].display.label);
        geometry_free(&scenes[i].geometry);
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

char *scene_time(const Scene *scene, const Words *units)
{
    double date = input_scalar_or(scene->input, "start_date", NAN) + scene->model.time;
    char text[NUMBER_SIZE];
    if (unit_is_wanted("s", units) || !date_text(date, text))
        return time_text(scene->model.time, units);
    return format_text("%s", text);
}
