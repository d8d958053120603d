#include "case/formats.h"
#include "case/sections.h"

/* Water's value and oil's. */
static void read_pair(const Entry *entry, double pair[PHASES], double otherwise)
{
    pair[WATER] = pair[OIL] = otherwise;
    if (entry)
        value_numbers(entry, PHASES, PHASES, pair);
}

/* A key of these kinds of curve, a bit for each. With other curves it gets a warning. */
static const Entry *curve_key(const Section *section, const char *key, const Fluid *fluid,
                              int kinds)
{
    const Entry *entry = section_find(section, key);
    if (!entry || kinds >> fluid->relperm & 1)
        return entry;
    note("%s: warning: %s is not used with relperm = %s", entry->place, key,
         relperm_names[fluid->relperm]);
    return NULL;
}

static void read_curves(const Ini *ini, const Section *section, Fluid *fluid)
{
    enum { COREY = 1 << RELPERM_COREY, BROOKS_COREY = 1 << RELPERM_BROOKS_COREY };
    Relperm implied = section_find(section, "table_file") ? RELPERM_TABLE
                      : section_find(section, "lambda")   ? RELPERM_BROOKS_COREY
                                                          : RELPERM_COREY;
    fluid->relperm = value_choice(section_find(section, "relperm"), relperm_names, (int)implied);
    const Entry *residuals = curve_key(section, "residuals", fluid, COREY | BROOKS_COREY);
    read_pair(residuals, fluid->residual, 0);
    read_pair(curve_key(section, "endpoints", fluid, COREY | BROOKS_COREY), fluid->endpoint, 1);
    read_pair(curve_key(section, "exponents", fluid, COREY), fluid->exponent, 2);
    fluid->lambda = value_number(curve_key(section, "lambda", fluid, BROOKS_COREY), 2);
    curve_key(section, "table_file", fluid, 1 << RELPERM_TABLE);
    if (fluid->relperm == RELPERM_TABLE) {
        DataFile *file = open_data_file(ini, section_get(section, "table_file"));
        table_read(data_file_content(file), data_file_name(file), fluid);
        data_file_close(file);
    } else if (fluid_fault(fluid)) {
        entry_fail(residuals, "%s", fluid_fault(fluid));
    }
}

void read_fluid(const Ini *ini, Fluid *fluid)
{
    const char *const viscosity[PHASES] = {"water_viscosity", "oil_viscosity"};
    const char *const density[PHASES] = {"water_density", "oil_density"};
    const Section *section = ini_next(ini, "fluid", NULL);
    const Entry *gravity = section_find(section, "gravity");
    if (gravity && value_numbers(gravity, 1, AXES, fluid->gravity) == 1 && fluid->gravity[X] != 0)
        entry_fail(gravity, "needs its x, y and z parts, such as 0 0 9.81; z is depth");
    for (int p = 0; p < PHASES; p++) {
        fluid->volume_factor[p] = 1;
        fluid->viscosity[p] = value_number(section_get(section, viscosity[p]), 0);
        fluid->density[p] = value_number(section_find(section, density[p]), 0);
        if (fluid_has_gravity(fluid) && !section_find(section, density[p]))
            entry_fail(gravity, "needs the key '%s' beside it", density[p]);
    }
    read_curves(ini, section, fluid);
}
