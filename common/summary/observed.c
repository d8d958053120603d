#include "summary/observed.h"

#include "base/memory.h"
#include "model/observations.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char OBSERVED[] = "observed_", HEAD[] = "head_m";

static void gauge_column(const ProductionRow *row, const Model *model, Gauge gauge, double value)
{
    bool head = row->water_alone && gauge == GAUGE_PRESSURE;
    if (row->water_alone && (gauge == GAUGE_OIL_RATE || gauge == GAUGE_WATER_CUT))
        return;
    char *quantity = format_text("%s%s", OBSERVED, head ? HEAD : gauge_columns[gauge]);
    production_column(row, quantity, head ? value / model->fluid.specific_weight : value);
    free(quantity);
}

/* The field's columns count the boundaries and the aquifers too, which nobody has measured. */
static bool field_has(const Model *model, Gauge gauge)
{
    bool any = false;
    for (int w = 0; w < model->well_count && !any; w++)
        any = observed_gauge(model, w, gauge);
    return any && gauge != GAUGE_PRESSURE && model->boundary_count == 0 &&
           !(gauge == GAUGE_INJECTION_RATE && model_has_aquifers(model));
}

/* The field's rate is known if each well that could add to it has a datum. */
static void field_over(const Model *model, double from, double (*of_well)[GAUGES],
                       double field[GAUGES])
{
    Model during = *model;
    during.time = 0.5 * (from + model->time);
    Control *controls = model_controls(&during);
    for (Gauge g = 0; gauge_is_rate(g); g++) {
        bool any = false;
        field[g] = 0;
        for (int w = 0; w < model->well_count; w++) {
            bool idle = controls[w].mode == CONTROL_SHUT || well_is_aquifer(&model->wells[w]) ||
                        (controls[w].mode == CONTROL_RATE && controls[w].rate == 0) ||
                        controls[w].injects != (g == GAUGE_INJECTION_RATE);
            field[g] += idle && isnan(of_well[w][g]) ? 0 : of_well[w][g];
            any |= !isnan(of_well[w][g]);
        }
        field[g] = any ? field[g] : NAN;
    }
    field[GAUGE_WATER_CUT] = field[GAUGE_WATER_RATE] / field[GAUGE_LIQUID_RATE];
    free(controls);
}

void observed_row(ProductionRow row, const Model *model, double from)
{
    if (model->observation_count == 0)
        return;
    double(*of_well)[GAUGES] = allocate(model->well_count, sizeof *of_well), field[GAUGES] = {0};
    for (int w = 0; w < model->well_count; w++)
        observed_over(model, w, from, model->time, of_well[w]);
    field_over(model, from, of_well, field);
    row.water_alone = fluid_is_water_alone(&model->fluid);
    row.kind = NULL;
    for (Gauge g = 0; g < GAUGES; g++)
        if (field_has(model, g))
            gauge_column(&row, model, g, field[g]);
    row.kind = "well";
    for (int w = 0; w < model->well_count; w++) {
        row.name = model->wells[w].name;
        for (Gauge g = 0; g < GAUGES; g++)
            if (observed_gauge(model, w, g))
                gauge_column(&row, model, g, of_well[w][g]);
    }
    free(of_well);
}

bool is_observed_column(const char *name)
{
    bool found = false;
    for (const char *at = name; !found && (at = strstr(at, OBSERVED));) {
        at += strlen(OBSERVED);
        found = strcmp(at, HEAD) == 0;
        for (Gauge g = 0; g < GAUGES; g++)
            found |= strcmp(at, gauge_columns[g]) == 0;
    }
    return found;
}
