/* [rock] and [initial]: which constant or file gives each property. */
#include "base/memory.h"
#include "input/case/sections.h"
#include "input/grdecl/keyword_file.h"
#include "input/rock/columns.h"
#include "input/rock/netcdf_rock.h"
#include "state/state.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

DataFile *open_data_file(const Ini *ini, const Entry *entry)
{
    const char *name = entry->value, *folder = getenv("SPE10");
    if (!*name)
        entry_fail(entry, "has no value");
    bool searches = folder && *folder && name[0] != '/';
    char *path = path_beside(ini->name, name);
    DataFile *file = data_file_open(path);
    if (!file && entry->override)
        file = data_file_open(name);
    if (!file && searches)
        file = data_file_search(folder, name);
    if (!file && searches)
        entry_fail(entry, "cannot find %s, nor that file in the folder SPE10=%s", path, folder);
    if (!file)
        entry_fail(entry, "cannot find %s%s", path,
                   strncmp(name, "spe_", 4) ? "" : "; set SPE10 to the folder that holds it");
    free(path);
    return file;
}

void read_tensor(const Entry *entry, const Fluid *fluid, double k[TENSOR])
{
    memset(k, 0, TENSOR * sizeof *k);
    int count = value_numbers(entry, 1, TENSOR, k);
    if (count == 1)
        k[KYY] = k[KZZ] = k[KXX];
    else if (count != AXES && count != TENSOR)
        entry_fail(entry, "needs 1, 3 or 6 numbers (k, or xx yy zz, or xx yy zz xy xz yz), not %d",
                   count);
    if (k[KXX] < 0 || k[KYY] < 0 || k[KZZ] < 0)
        entry_fail(entry, "must not be negative");
    if (!tensor_is_definite(k))
        entry_fail(entry, "the tensor xx yy zz xy xz yz is not positive definite");
    for (int p = KXX; p < TENSOR; p++)
        k[p] *= hydraulic_factor(entry, fluid);
}

/* What the case says about permeability, porosity or saturation. */
typedef struct {
    Property property;
    const char *name;
    const Entry *entry; /* a constant or a file, or null */
    DataFile *file;
    Rock read;
    Rock *rock; /* what the file holds: `read`, or that of an earlier choice of the same file */
} Choice;

enum { FOR_PERMEABILITY, FOR_POROSITY, FOR_SATURATION, CHOICES };

static const Entry *constant_or_file(const Section *section, const char *name)
{
    char *file_key = format_text("%s_file", name);
    const Entry *entry = find_either(section, name, file_key);
    free(file_key);
    return entry;
}

/* Which of the two [rock] gives, or should give. */
static const char *conductivity_or_permeability(const Section *section, const Fluid *fluid)
{
    const Entry *conductivity = constant_or_file(section, "conductivity");
    const Entry *given = entry_either(constant_or_file(section, "permeability"), conductivity);
    return given == conductivity && fluid_is_water_alone(fluid) ? "conductivity" : "permeability";
}

static Choice choose(const Ini *ini, const char *kind, const char *name, Property property)
{
    Choice choice = {property, name, .entry = constant_or_file(ini_next(ini, kind, NULL), name)};
    if (choice.entry && choice.entry->key->path)
        choice.file = open_data_file(ini, choice.entry);
    return choice;
}

/* Chooses the reader by the content, which `path` holds. Values without a name are taken for the
 * `wanted` property, where KXX stands for the tensor. GSLIB's names of variables may be keywords,
 * and a keyword looks like the heading of a column. */
static Rock rock_read(const char *path, const char *name, const Layout *layout, Property wanted)
{
    if (netcdf_rock_recognises(path))
        return netcdf_rock_read(path, name, layout, wanted);
    if (!gslib_recognises(path, name) && eclipse_recognises_rock(path, name))
        return eclipse_read_rock(path, name, layout);
    if (columns_recognises(path, name, layout))
        return columns_read(path, name, layout, wanted);
    return bare_numbers_read(path, name, layout, wanted);
}

static void read_file(Choice *choice, const Choice *first, const Layout *layout)
{
    const char *name = choice->file->name;
    for (const Choice *earlier = first; earlier < choice; earlier++)
        if (earlier->file && earlier->rock->of[choice->property].store &&
            !strcmp(earlier->file->name, name))
            choice->rock = earlier->rock;
    if (!choice->rock) {
        choice->read = rock_read(choice->file->content, name, layout, choice->property);
        choice->rock = &choice->read;
    }
    if (!choice->rock->of[choice->property].store)
        entry_fail(choice->entry, "%s holds no %s", name, choice->name);
}

static void move_values(Rock *to, Rock *from, Property property)
{
    to->of[property] = from->of[property];
    from->of[property] = (Values){0};
}

static void define_constant(Rock *rock, Property property, double value, const char *place)
{
    rock_define(rock, property, value, format_text("%s", place))->unit = 1;
}

/* A unit that the file states has precedence. Eclipse files state none, but mean mD. */
static void settle_unit(Values *values, const Rock *file, const Choice *choice, const Entry *unit,
                        const Layout *layout)
{
    bool hydraulic = layout->unit_conductivity > 0;
    if (!unit && values->unit == 0 && (file->needs_unit || hydraulic))
        entry_fail(choice->entry, "numbers without a unit need the key '%s_unit', such as %s",
                   choice->name, hydraulic ? "m/day" : "mD");
    if (unit && !*unit->value)
        entry_fail(unit, "has no value");
    double given =
        unit ? value_unit(unit, unit->value) * (hydraulic ? layout->unit_conductivity : 1) : 0;
    if (values->unit == 0)
        values->unit = unit ? given : file->usual_unit;
    else if (unit && fabs(given / values->unit - 1) > 1e-6)
        note("%s: warning: %s is not used, since %s states its own unit", unit->place,
             unit->key->name, values->origin);
}

static void take_permeability(Rock *rock, Choice *choice, const Section *section,
                              const Layout *layout, const Fluid *fluid)
{
    if (!choice->entry)
        fail("%s: [rock] needs '%s' or '%s_file'", section->place, choice->name, choice->name);
    const Entry *unit = section_find(section, layout->unit_conductivity > 0 ? "conductivity_unit"
                                                                            : "permeability_unit");
    if (choice->file) {
        rock->usual_unit = choice->rock->usual_unit;
        for (int p = KXX; p < TENSOR; p++) {
            move_values(rock, choice->rock, p);
            if (rock->of[p].store)
                settle_unit(&rock->of[p], choice->rock, choice, unit, layout);
        }
        for (int p = KYY; p <= KZZ; p++)
            if (!rock->of[p].store && grid_is_active(layout->grid, p) && !choice->rock->isotropic)
                note("%s: has no %s along %s, so that along x is used", choice->file->name,
                     choice->name, axis_name[p]);
        return;
    }
    if (unit && unit->override >= choice->entry->override)
        note("%s: warning: %s is used only for files; a constant carries its own", unit->place,
             unit->key->name);
    double k[TENSOR];
    read_tensor(choice->entry, fluid, k);
    for (int p = KXX; p < TENSOR; p++)
        if (p < AXES || k[p] != 0)
            define_constant(rock, p, k[p], choice->entry->place);
}

static void take_fraction(Rock *rock, Choice *choice, double otherwise, const char *place)
{
    if (choice->file)
        move_values(rock, choice->rock, choice->property);
    else
        define_constant(rock, choice->property, value_number(choice->entry, otherwise), place);
}

/* A table starts at the connate water, which may lie below the saturation at which water moves. */
static double connate_water(const Fluid *fluid)
{
    if (fluid_is_water_alone(fluid))
        return 1;
    return fluid->relperm == RELPERM_TABLE ? fluid->table[0].saturation : fluid->residual[WATER];
}

/* Net-to-gross and the active cells count from whichever rock file has them. */
static void take_extras(Rock *rock, Choice *choice)
{
    for (int p = NET_TO_GROSS; choice->file && p <= ACTIVE; p++)
        if (!rock->of[p].store)
            move_values(rock, choice->rock, p);
        else if (choice->rock->of[p].store)
            note("%s: warning: is not used, since %s gives the same property",
                 choice->rock->of[p].origin, rock->of[p].origin);
}

void read_rock(const Ini *ini, Case *setup)
{
    const Section *section = ini_next(ini, "rock", NULL);
    Rock *rock = &setup->rock;
    Layout layout = setup->layout;
    layout.grid = &setup->model.grid;
    const Fluid *fluid = &setup->model.fluid;
    const char *name = conductivity_or_permeability(section, fluid);
    layout.unit_conductivity =
        strcmp(name, "conductivity") == 0 ? fluid_unit_conductivity(fluid) : 0;
    setup->min_porosity = value_number(section_find(section, "min_porosity"), 0);

    /* All files are opened before any is read, so that they unpack side by side. */
    Choice choices[CHOICES] = {choose(ini, "rock", name, KXX),
                               choose(ini, "rock", "porosity", POROSITY),
                               choose(ini, "initial", "saturation", SATURATION)};
    for (int c = 0; c < CHOICES; c++)
        if (choices[c].file)
            read_file(&choices[c], choices, &layout);

    Choice *permeability = &choices[FOR_PERMEABILITY], *porosity = &choices[FOR_POROSITY];
    take_permeability(rock, permeability, section, &layout, fluid);
    if (porosity->entry)
        take_fraction(rock, porosity, 0, ini->name);
    else if (permeability->read.of[POROSITY].store)
        move_values(rock, permeability->rock, POROSITY);
    else
        fail("%s: [rock] needs 'porosity' or 'porosity_file'", section->place);
    take_fraction(rock, &choices[FOR_SATURATION], connate_water(fluid), ini->name);
    setup->connate = !choices[FOR_SATURATION].entry;
    take_extras(rock, permeability);
    take_extras(rock, porosity);

    for (int c = 0; c < CHOICES; c++) {
        rock_free(&choices[c].read);
        if (choices[c].file)
            data_file_close(choices[c].file);
    }
}
