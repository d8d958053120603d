#include "input/case/sections.h"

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
}
