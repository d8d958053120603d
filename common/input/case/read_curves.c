/* Relative permeability and capillary pressure: those of [fluid], and the regions' rock types. */
#include "base/memory.h"
#include "base/numbers.h"
#include "input/case/sections.h"
#include "input/grdecl/keyword_file.h"
#include "input/rock/relperm_table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* A formula becomes a rock type's table in so many equal intervals. */
enum { INTERVALS = 100 };

/* Brooks and Corey's capillary pressure has no bound, so it is cut off. */
static const double LEAST_WETNESS = 0.5 / INTERVALS, MOST_OVER_ENTRY = 1000;

enum {
    COREY = 1 << RELPERM_COREY,
    BROOKS_COREY = 1 << RELPERM_BROOKS_COREY,
    TABLE = 1 << RELPERM_TABLE
};

/* The keys of one section, over those of [fluid], and the entries that count; any may be null. */
typedef struct {
    const Section *own, *fluid;
    Relperm kind;
    const Entry *residuals, *endpoints, *exponents, *lambda, *table, *unit;
    const Entry *largest, *power, *entry;
} Recipe;

/* What a section's keys choose, or else `otherwise`. */
static Relperm kind_of(const Section *section, Relperm otherwise)
{
    Relperm implied = section_find(section, "table_file")  ? RELPERM_TABLE
                      : section_find(section, "lambda")    ? RELPERM_BROOKS_COREY
                      : section_find(section, "exponents") ? RELPERM_COREY
                                                           : otherwise;
    return value_choice(section_find(section, "relperm"), relperm_names, (int)implied);
}

/* A key of these kinds of curve, a bit for each. With other curves it gets a warning. */
static const Entry *curve_key(const Recipe *recipe, const char *key, int kinds)
{
    const Entry *entry = section_find(recipe->own, key);
    if (kinds >> recipe->kind & 1)
        return entry ? entry : section_find(recipe->fluid, key);
    if (entry)
        note("%s: warning: %s is not used with relperm = %s", entry->place, key,
             relperm_names[recipe->kind]);
    return NULL;
}

static Recipe recipe_of(const Ini *ini, const Section *section)
{
    Recipe recipe = {section, .fluid = ini_next(ini, "fluid", NULL)};
    recipe.kind = kind_of(section, kind_of(recipe.fluid, RELPERM_COREY));
    recipe.residuals = curve_key(&recipe, "residuals", COREY | BROOKS_COREY);
    recipe.endpoints = curve_key(&recipe, "endpoints", COREY | BROOKS_COREY);
    recipe.exponents = curve_key(&recipe, "exponents", COREY);
    recipe.lambda = curve_key(&recipe, "lambda", BROOKS_COREY);
    recipe.table = curve_key(&recipe, "table_file", TABLE);
    recipe.unit = curve_key(&recipe, "capillary_unit", TABLE);
    recipe.largest = curve_key(&recipe, "capillary_pressure", COREY);
    recipe.power = curve_key(&recipe, "capillary_exponent", COREY);
    recipe.entry = curve_key(&recipe, "entry_pressure", BROOKS_COREY);
    if (recipe.kind == RELPERM_TABLE && !recipe.table)
        section_get(section, "table_file");
    if (recipe.power && !recipe.largest &&
        recipe.power == section_find(section, "capillary_exponent"))
        note("%s: warning: capillary_exponent is not used without capillary_pressure",
             recipe.power->place);
    return recipe;
}

/* Water's value and oil's. */
static void read_pair(const Entry *entry, double pair[PHASES], double otherwise)
{
    pair[WATER] = pair[OIL] = otherwise;
    if (entry)
        value_numbers(entry, PHASES, PHASES, pair);
}

/* The size in Pa of a table's capillary pressure, or 0 if that is left out. */
static double capillary_unit(const RelpermTable *table, const Entry *entry)
{
    if (entry && strcasecmp(entry->value, "none") == 0)
        return 0;
    double given = entry ? value_unit(entry, entry->value) : 0;
    if (!table->capillary)
        return 0;
    if (table->unit == 0 && given == 0) {
        note("%s: warning: the table's capillary pressure is ignored, since it has no unit; give "
             "capillary_unit, such as bar, or none",
             table->origin);
        return 0;
    }
    if (table->fault)
        fail("%s", table->fault);
    return table->unit > 0 ? table->unit : given;
}

/* Chooses the reader by the content, which `path` holds. */
static RelpermTable table_read(const char *path, const char *name)
{
    RelpermTable table = eclipse_recognises_table(path, name) ? eclipse_read_table(path, name)
                                                              : relperm_table_read(path, name);
    if (!table.rows)
        fail("%s: holds no SWOF table", name);
    return table;
}

static RockType read_table(const Ini *ini, const Recipe *recipe)
{
    DataFile *file = open_data_file(ini, recipe->table);
    RelpermTable table = table_read(file->content, file->name);
    data_file_close(file);
    double unit = capillary_unit(&table, recipe->unit);
    RockType type = {.rows = allocate(table.count, sizeof(RockRow)), .count = table.count};
    for (int i = 0; i < table.count; i++) {
        const RelpermRow *row = &table.rows[i];
        type.rows[i] = (RockRow){row->saturation,
                                 {row->relperm[WATER], row->relperm[OIL]},
                                 unit > 0 ? unit * table.capillary[i] : 0};
    }
    relperm_table_free(&table);
    return type;
}

static RockType tabulate(const Recipe *recipe, Fluid fluid)
{
    double largest = value_number(recipe->largest, 0), power = value_number(recipe->power, 2);
    double entry = value_number(recipe->entry, 0), range[2];
    fluid.viscosity[WATER] = fluid.viscosity[OIL] = 1;
    fluid_mobile_range(&fluid, range);
    RockType type = {.rows = allocate(INTERVALS + 1, sizeof(RockRow)), .count = INTERVALS + 1};
    for (int i = 0; i <= INTERVALS; i++) {
        RockRow *row = &type.rows[i];
        double s = (double)i / INTERVALS;
        row->saturation = (1 - s) * range[0] + s * range[1];
        fluid_mobility(&fluid, row->saturation, row->relperm, NULL);
        row->capillary =
            largest * pow(1 - s, power) +
            entry * lesser(pow(greater(s, LEAST_WETNESS), -1 / fluid.lambda), MOST_OVER_ENTRY);
    }
    return type;
}

/* Sets the fluid's formula, and returns the curves as a table. */
static RockType follow(const Ini *ini, const Recipe *recipe, Fluid *fluid)
{
    read_pair(recipe->residuals, fluid->residual, 0);
    read_pair(recipe->endpoints, fluid->endpoint, 1);
    read_pair(recipe->exponents, fluid->exponent, 2);
    fluid->lambda = value_number(recipe->lambda, 2);
    if (fluid->relperm == RELPERM_TABLE)
        return read_table(ini, recipe);
    if (fluid_fault(fluid))
        entry_fail(recipe->residuals, "%s", fluid_fault(fluid));
    return tabulate(recipe, *fluid);
}

/* Takes the type's rows. */
static int add_type(Model *model, RockType type, const Section *section)
{
    int64_t rows = type.count;
    for (int t = 0; t < model->rock_type_count; t++) {
        const RockType *other = &model->rock_types[t];
        rows += other->count;
        if (other->count == type.count &&
            memcmp(other->rows, type.rows, type.count * sizeof *type.rows) == 0) {
            free(type.rows);
            return t;
        }
    }
    const char *fault = rock_type_finish(&type);
    if (fault)
        fail("%s: [%s]: %s", section->place, section->title, fault);
    if (rows > MOST_ROWS || model->rock_type_count == MOST_REGIONS)
        fail("%s: the rock types are past the limits of %d, and of %d rows in all", section->place,
             MOST_REGIONS, MOST_ROWS);
    model->rock_types[model->rock_type_count] = type;
    return model->rock_type_count++;
}

/* Which keys these are follows from the vocabulary: regions share no others with [fluid]. */
static bool has_curves(const Ini *ini, const Section *region)
{
    for (const Key *key = ini_next(ini, "fluid", NULL)->kind->keys; key->name; key++)
        if (section_find(region, key->name))
            return true;
    return false;
}

void read_curves(const Ini *ini, Model *model)
{
    Recipe recipe = recipe_of(ini, ini_next(ini, "fluid", NULL));
    model->fluid.relperm = recipe.kind;
    RockType type = follow(ini, &recipe, &model->fluid);
    bool typed = type.rows[0].capillary != 0 || type.rows[type.count - 1].capillary != 0;
    for (const Section *region = NULL; (region = ini_next(ini, "region", region));)
        typed |= has_curves(ini, region);
    if (typed || recipe.kind == RELPERM_TABLE)
        fluid_take_table(&model->fluid, &type);
    if (typed) {
        model->rock_types = allocate(1 + ini_count(ini, "region"), sizeof type);
        add_type(model, type, recipe.own);
    } else {
        free(type.rows);
    }
}

int read_rock_type(const Ini *ini, const Section *region, Model *model)
{
    if (!has_curves(ini, region))
        return -1;
    Recipe recipe = recipe_of(ini, region);
    return add_type(model, follow(ini, &recipe, &(Fluid){.relperm = recipe.kind}), region);
}
