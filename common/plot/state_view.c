#include "plot/state_view.h"

#include "base/memory.h"
#include "geometry/oil_thickness.h"
#include "io/run_folder.h"
#include "notation/calendar.h"
#include "state/foreign.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

const char *const position_label[AXES] = {"x (m)", "y (m)", "Depth (m)"};

#define SENSITIVITY .ramp = RAMP_SIGNED, .has_outliers = true
#define TIME_OF_FLIGHT .log = true, .may_be_unset = true, .has_outliers = true

static const struct {
    const char *name;
    FieldDisplay display;
} known[] = {
    {"Water saturation", {"saturation", .ramp = RAMP_WATER, .is_fraction = true}},
    {"Oil thickness", {OIL_THICKNESS, .ramp = RAMP_OIL}},
    {"Mobile oil thickness", {MOBILE_OIL_THICKNESS, .ramp = RAMP_OIL}},
    {"Gas saturation", {"gas_saturation", .is_fraction = true}},
    {"Pressure", {.variable = "pressure"}},
    {"Head", {.variable = "head"}},
    {"Porosity", {.variable = "porosity"}},
    {"Pore volume", {.variable = "pore_volume"}},
    {"Depth", {.variable = "depth"}},
    {"Source", {.variable = "source"}},
    {"Factor on the permeability", {"permeability_factor", .ramp = RAMP_SIGNED, .log = true}},
    {"Sensitivity to the permeability", {"sensitivity_permeability", SENSITIVITY}},
    {"Sensitivity to that along x", {"sensitivity_permeability_x", SENSITIVITY}},
    {"Sensitivity to that along y", {"sensitivity_permeability_y", SENSITIVITY}},
    {"Sensitivity to that along z", {"sensitivity_permeability_z", SENSITIVITY}},
    {"Sensitivity to the porosity", {"sensitivity_porosity", SENSITIVITY}},
    {"Permeability along x", {"permeability_xx", .log = true}},
    {"Permeability along y", {"permeability_yy", .log = true}},
    {"Permeability along z", {"permeability_zz", .log = true}},
    {"Time of flight from the inlet", {"time_of_flight_forward", TIME_OF_FLIGHT}},
    {"Time of flight to the outlet", {"time_of_flight_backward", TIME_OF_FLIGHT}},
    {"Time to or from the well", {"capture_time", .may_be_unset = true}},
    {"Swept by", {"swept_by", .is_account = true, .may_be_unset = true}},
    {"Drained by", {"drained_by", .is_account = true, .may_be_unset = true}}};

/* Fails unless the file has this cell field. "permeability" stands for permeability_xx. */
static FieldDisplay field_display_of(const Input *input, const char *field, const Words *wanted)
{
    if (strcmp(field, "permeability") == 0 && !input_has(input, field))
        field = "permeability_xx";
    bool is_thickness = is_oil_thickness(input, field);
    if (!is_thickness)
        cell_field_expect(input, field);
    FieldDisplay display = {.variable = field};
    const char *name = field;
    for (int i = 0; i < COUNT_OF(known); i++)
        if (strcmp(known[i].display.variable, field) == 0) {
            display = known[i].display;
            name = known[i].name;
        }
    const Variable *variable = catalogue_find(field);
    bool is_tracer = strstr(field, TRACER_FIELD) == field && !input_has(input, field);
    char *title =
        is_tracer ? format_text("Concentration of %s", field + strlen(TRACER_FIELD)) : NULL;
    char *stated = is_thickness ? format_text("m")
                   : is_tracer  ? format_text("%s", unit_of_concentration(wanted))
                                : input_text(input, field, "units");
    display.ramp = is_tracer ? RAMP_WATER : display.ramp;
    display.is_thickness = is_thickness;
    DisplayUnit unit = unit_for(variable ? variable->units : stated ? stated : "1", wanted);
    display.label = unit_label(title ? title : name, unit);
    free(title);
    display.unit = unit.size;
    free(stated);
    return display;
}

/* Water alone shows its head, or before there is any its conductivity, which is the permeability
 * along x in other units. */
static FieldDisplay choose_display(const StateView *view, const Request *request)
{
    const Fluid *fluid = &view->model.fluid;
    const char *field = request->field;
    if (!field && input_has(view->input, "sensitivity_permeability"))
        field = "sensitivity_permeability";
    if (!fluid_is_water_alone(fluid))
        return field_display_of(view->input, field ? field : "saturation", &request->units);
    field = field ? field : input_has(view->input, "head") ? "head" : "conductivity";
    if (strcmp(field, "conductivity") != 0 || input_has(view->input, field))
        return field_display_of(view->input, field, &request->units);
    DisplayUnit unit = unit_for("m/s", &request->units);
    return (FieldDisplay){"permeability_xx", unit_label("Hydraulic conductivity along x", unit),
                          unit.size * fluid_unit_conductivity(fluid), .log = true};
}

StateView *views_open(const Request *request)
{
    StateView *views = allocate(request->inputs.count, sizeof *views);
    for (int i = 0; i < request->inputs.count; i++) {
        StateView *view = &views[i];
        view->input = input_open_last(request->inputs.item[i]);
        view->model = model_read(view->input);
        view->geometry = geometry_read(view->input, &view->model.grid);
        view->display = choose_display(view, request);
        view->display.log = request->log || (view->display.log && !request->linear);
        view->label = request_label(request, i);
    }
    if (!views_have_one_time(views, request->inputs.count))
        for (int i = request->labels.count; i < request->inputs.count; i++) {
            free(views[i].label);
            views[i].label = view_time(&views[i], &request->units);
        }
    return views;
}

void views_close(StateView *views, int count)
{
    for (int i = 0; i < count; i++) {
        free(views[i].label);
        free(views[i].display.label);
        geometry_free(&views[i].geometry);
        model_free(&views[i].model);
        input_close(views[i].input);
    }
    free(views);
}

bool views_have_one_time(const StateView *views, int count)
{
    for (int i = 1; i < count; i++)
        if (fabs(views[i].model.time - views[0].model.time) > 1e-9 * views[0].model.time)
            return false;
    return true;
}

double *view_values(const StateView *view, CellBox block)
{
    const FieldDisplay *display = &view->display;
    double *porosity = cell_field_read(view->input, "porosity", block);
    double *values =
        cell_values_read(view->input, &view->model, &view->geometry, display->variable, block);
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

char *view_time(const StateView *view, const Words *units)
{
    double date = input_scalar_or(view->input, "start_date", NAN) + view->model.time;
    char text[NUMBER_SIZE];
    if (unit_is_wanted("s", units) || !date_text(date, text))
        return time_text(view->model.time, units);
    return format_text("%s", text);
}

Ledger view_ledger(const StateView *view)
{
    input_expect_laws(view->input);
    Ledger ledger = ledger_read(view->input, &view->model);
    if (ledger.allocation.count == 0)
        fail("%s: has no record of its pairs; take a later state of a run", view->input->name);
    return ledger;
}
