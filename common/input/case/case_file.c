/* Reading and checking a case file. */
#include "input/case/case.h"

#include "base/memory.h"
#include "input/case/sections.h"

#include <math.h>
#include <stdlib.h>
#include <strings.h>

enum { MOST_STEPS = 1000000000 };

/* m. An oil field's tolerance of a bar would be more than most drawdowns. */
static const double HEAD_TOLERANCE = 0.01;

double read_interval(const Entry *entry, double end)
{
    double interval = value_number(entry, 0);
    if (end / interval > MOST_STEPS)
        entry_fail(entry, "the run would take more than the limit of %d steps", MOST_STEPS);
    return interval;
}

static void read_time(const Section *section, Model *model)
{
    const Entry *report = section_find(section, "report");
    model->end = value_number(section_get(section, "end"), 0);
    model->step = read_interval(section_get(section, "step"), model->end);
    model->report = report ? read_interval(report, model->end) : model->step;
}

static double read_setting(const Ini *ini, const Setting *setting)
{
    const Entry *entry = section_find(ini_next(ini, setting->section, NULL), setting->key);
    if (entry && setting->offset == offsetof(Method, tolerance) &&
        strcasecmp(entry->value, "none") == 0)
        return 0;
    int whole;
    if (!entry || !setting->whole)
        return value_number(entry, NAN);
    value_wholes(entry, 1, 1, &whole);
    return whole;
}

Method read_method(const Ini *ini, bool full_tensor)
{
    const Section *section = ini_next(ini, "method", NULL);
    Method method = {
        .pressure =
            value_choice(section_find(section, "pressure"), pressure_method_names, PRESSURE_DG),
        .order = 1,
        .penalty = value_number(section_find(section, "penalty"), full_tensor ? 10 : 1),
        .transport = value_choice(section_find(section, "transport"), transport_names,
                                  TRANSPORT_CONSERVATIVE),
        .directions =
            value_choice(section_find(section, "directions"), directions_names, DIRECTIONS_BOTH),
        .reach = value_choice(section_find(section, "reach"), reach_names, REACH_WAVES)};
    if (section_find(section, "order"))
        value_wholes(section_find(section, "order"), 1, 1, &method.order);
    for (const Setting *setting = method_settings; setting->key; setting++)
        *method_setting(&method, setting) = read_setting(ini, setting);
    if (method.transport != TRANSPORT_PAPER &&
        (method.directions != DIRECTIONS_BOTH || method.reach != REACH_WAVES))
        note("%s: warning: directions and reach are used only with transport = paper",
             section->place);
    return method;
}

/* Reports have a column for each name. */
static void check_names(const Ini *ini)
{
    for (const Section *well = NULL; (well = ini_next(ini, "well", well));)
        for (const Section *other = NULL; (other = ini_next(ini, "boundary", other));)
            if (strcasecmp(well->name, other->name) == 0)
                fail("%s: [%s] has the same name as [%s]", well->place, well->title, other->title);
}

static void check_transport(const Section *section, const Model *model)
{
    if (model->method.transport == TRANSPORT_PAPER &&
        (model_is_compressible(model) || model->rock_type_count > 0 || model->tracer_count > 0))
        entry_fail(
            section_get(section, "transport"),
            "the paper's knows no compressibility, capillary pressure, rock types or tracers");
}

Case case_read(const char *path, Words settings)
{
    Ini ini = ini_read(path, case_sections());
    for (int i = 0; i < settings.count; i++)
        ini_override(&ini, settings.item[i]);
    Case setup = {.model.name = format_text("%s", ini.name)};
    read_grid(&ini, &setup);
    if (!read_water_alone(&ini, &setup.model.fluid)) {
        read_fluid(&ini, &setup.model.fluid);
        read_curves(&ini, &setup.model);
    }
    read_boundaries(&ini, &setup.model);
    read_wells(&ini, &setup);
    check_names(&ini);
    read_tracers(&ini, &setup);
    read_regions(&ini, &setup);
    read_rock(&ini, &setup);
    setup.factors = open_factor_file(&ini, setup.model.grid.n);
    read_compressibility(&ini, &setup);
    bool full_tensor = case_has(&setup, KXY) || case_has(&setup, KXZ) || case_has(&setup, KYZ);
    setup.model.method = read_method(&ini, full_tensor);
    if (fluid_is_water_alone(&setup.model.fluid) && isnan(setup.model.method.pressure_tolerance))
        setup.model.method.pressure_tolerance = HEAD_TOLERANCE * setup.model.fluid.specific_weight;
    check_transport(ini_next(&ini, "method", NULL), &setup.model);
    setup.model.prices = read_prices(&ini);
    read_time(ini_next(&ini, "time", NULL), &setup.model);
    read_observations(&ini, &setup.model, NAN);
    free(read_chokes(&ini, &setup.model).item);
    ini_free(&ini);
    return setup;
}
