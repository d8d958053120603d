/* A case of water alone, in the terms of hydrogeology.
 *
 * Water of one density flows down the gradient of its head h. So it is a model without gravity,
 * whose pressure is rho g h and whose permeability is K mu / (rho g), and whose pores are full of
 * water from the start. The oil, of which there is none, has the water's properties. */
#include "input/case/sections.h"
#include "input/text/spelling.h"

/* Of fresh water at 20 C, and standard gravity, in SI units. */
static const double WATER_VISCOSITY = 1.002e-3, WATER_DENSITY = 998.2, GRAVITY = 9.80665;

static const char KEYS_OF_HEADS[] = "head*", KEYS_OF_CONDUCTIVITY[] = "conductivity*",
                  KEYS_OF_WATER_ALONE[] = "head* conductivity* specific_storage",
                  KEYS_OF_OIL[] =
                      "oil_* saturation* capillary_* relperm exponents lambda residuals "
                      "endpoints table_file entry_pressure min_oil_rate max_water_cut";

/* The first entry of any section that has one of these keys, or null. */
static const Entry *find_anywhere(const Ini *ini, const char *keys)
{
    for (const Section *section = ini->sections; section < ini->sections + ini->count; section++)
        for (int64_t i = 0; i < section->count; i++)
            if (spelling_is_listed(section->entries[i].key->name, keys))
                return &section->entries[i];
    return NULL;
}

bool read_water_alone(const Ini *ini, Fluid *fluid)
{
    const Section *section = ini_next(ini, "fluid", NULL);
    const Entry *hydraulic = find_anywhere(ini, KEYS_OF_WATER_ALONE);
    const Entry *oil = find_anywhere(ini, KEYS_OF_OIL), *gravity = section_find(section, "gravity");
    if (oil && hydraulic)
        entry_fail(hydraulic, "is for a case of water alone, but '%s' (%s) is for one with oil",
                   oil->key->name, oil->place);
    if (oil || (gravity && !hydraulic))
        return false;
    if (gravity)
        entry_fail(gravity, "is not for a case of water alone, whose heads include its weight");
    if (!hydraulic)
        note("%s: has no 'oil_viscosity', so it holds water alone", ini->name);

    const Entry *given = section_find(section, "water_density");
    double density = value_number(given, WATER_DENSITY);
    if (density == 0)
        entry_fail(given, "must be positive");
    *fluid = (Fluid){.specific_weight = density * GRAVITY, .relperm = RELPERM_COREY};
    fluid->viscosity[WATER] = fluid->viscosity[OIL] =
        value_number(section_find(section, "water_viscosity"), WATER_VISCOSITY);
    for (int p = 0; p < PHASES; p++) {
        fluid->density[p] = density;
        fluid->volume_factor[p] = fluid->endpoint[p] = fluid->exponent[p] = 1;
    }
    return true;
}

double hydraulic_factor(const Entry *entry, const Fluid *fluid)
{
    if (spelling_is_listed(entry->key->name, KEYS_OF_HEADS))
        return fluid->specific_weight;
    return spelling_is_listed(entry->key->name, KEYS_OF_CONDUCTIVITY)
               ? fluid_unit_conductivity(fluid)
               : 1;
}

const Entry *find_either(const Section *section, const char *key, const char *twin)
{
    return entry_either(section_find(section, key), section_find(section, twin));
}

/* The porosity of all active cells, or 0 if they may differ in it. */
static double common_porosity(const Section *rock, const Case *setup)
{
    const Entry *entry = find_either(rock, "porosity", "porosity_file");
    if (!entry || entry->key->path || setup->rock.of[NET_TO_GROSS].store)
        return 0;
    double porosity = value_number(entry, 0);
    for (const Region *r = setup->regions; r < setup->regions + setup->region_count; r++)
        if (r->sets[POROSITY] && r->value[POROSITY] != 0 && r->value[POROSITY] != porosity)
            return 0;
    return porosity >= setup->min_porosity ? porosity : 0;
}

/* Ss = rho g porosity c. A model has one compressibility c, so the porosity must be uniform. */
double storage_compressibility(const Ini *ini, const Entry *storage, const Case *setup)
{
    const Entry *water = section_find(ini_next(ini, "fluid", NULL), "water_compressibility");
    if (water)
        entry_fail(water, "cannot be given beside 'specific_storage' (%s), which includes it",
                   storage->place);
    double porosity = common_porosity(ini_next(ini, "rock", NULL), setup);
    if (porosity == 0)
        entry_fail(storage, "needs one porosity in all active cells; otherwise give "
                            "'compressibility', which is Ss / (density x g x porosity)");
    return value_number(storage, 0) / (setup->model.fluid.specific_weight * porosity);
}
