/* The vocabulary of case files. The ranges lie within those of the file format. */
#include "input/case/sections.h"

#include <string.h>

#define ANY .least = -1e30, .most = 1e30
#define NOT_NEGATIVE .least = 0, .most = 1e30
#define POSITIVE .least = 1e-30, .most = 1e30
#define FRACTION PURE_NUMBER, .least = 0, .most = 1
#define COUNT PURE_NUMBER, .least = 1, .most = MOST_CELLS_ON_AXIS
#define WORDS .quantity = PURE_NUMBER
#define PATH .path = true
#define WELL_RATE FLOW_RATE, NOT_NEGATIVE, .usual = {0, 1}, .timed = true

#define OF_TRACER "concentration", CONCENTRATION, NOT_NEGATIVE, .of_subject = true

#define USUAL_PRESSURE .usual = {2e4, 1e9}
#define USUAL_CAPILLARY .usual = {50, 1e8}
#define SLIGHT COMPRESSIBILITY, .least = 0, .most = 1e-3, .usual = {1e-13, 1e-7}
#define CONDUCTIVITY VELOCITY, ANY, .usual = {1e-14, 0.5}
#define USUAL_PERMEABILITY .usual = {LEAST_USUAL_PERMEABILITY, MOST_USUAL_PERMEABILITY}

/* clang-format off */
#define RANGES \
    {"x", LENGTH, ANY}, \
    {"y", LENGTH, ANY}, \
    {"z", LENGTH, ANY}

#define CURVES \
    {"relperm", WORDS}, \
    {"exponents", PURE_NUMBER, .least = 1, .most = 100}, \
    {"lambda", PURE_NUMBER, .least = 0.02, .most = 1e30}, \
    {"residuals", FRACTION}, \
    {"endpoints", PURE_NUMBER, POSITIVE}, \
    {"table_file", PATH}, \
    {"capillary_unit", .quantity = PRESSURE}, \
    {"capillary_pressure", PRESSURE, NOT_NEGATIVE, USUAL_CAPILLARY}, \
    {"capillary_exponent", PURE_NUMBER, .least = 1, .most = 100}, \
    {"entry_pressure", PRESSURE, NOT_NEGATIVE, USUAL_CAPILLARY}

static const Key grid[] = {
    {"cells", COUNT},
    {"spacing", LENGTH, POSITIVE},
    {"size", LENGTH, POSITIVE},
    {"dx", LENGTH, POSITIVE},
    {"dy", LENGTH, POSITIVE},
    {"dz", LENGTH, POSITIVE},
    {"layers", WORDS},
    {"refine", COUNT},
    {0}};

static const Key rock[] = {
    {"permeability", PERMEABILITY, ANY, USUAL_PERMEABILITY},
    {"permeability_file", PATH},
    {"permeability_unit", .quantity = PERMEABILITY},
    {"conductivity", CONDUCTIVITY},
    {"conductivity_file", PATH},
    {"conductivity_unit", .quantity = VELOCITY},
    {"porosity", FRACTION},
    {"porosity_file", PATH},
    {"min_porosity", FRACTION},
    {"factor_file", PATH},
    {"compressibility", SLIGHT},
    {"specific_storage", SPECIFIC_STORAGE, .least = 0, .most = 0.5},
    {0}};

static const Key fluid[] = {
    {"water_viscosity", VISCOSITY, POSITIVE, .usual = {1e-6, 0.1}},
    {"oil_viscosity", VISCOSITY, POSITIVE, .usual = {1e-6, 0.5}},
    CURVES,
    {"water_density", DENSITY, NOT_NEGATIVE, .usual = {100, 2e4}},
    {"oil_density", DENSITY, NOT_NEGATIVE, .usual = {100, 2e4}},
    {"gravity", ACCELERATION, ANY, .usual = {0, 30}},
    {"water_compressibility", SLIGHT},
    {"oil_compressibility", SLIGHT},
    {"reference_pressure", PRESSURE, ANY, USUAL_PRESSURE},
    {0}};

static const Key initial[] = {
    {OF_TRACER},
    {"saturation", FRACTION},
    {"saturation_file", PATH},
    {"pressure", PRESSURE, ANY, USUAL_PRESSURE},
    {"head", LENGTH, ANY},
    {"depth", LENGTH, ANY},
    {0}};

static const Key region[] = {
    RANGES,
    {"normal", PURE_NUMBER, ANY},
    {"band", LENGTH, ANY},
    {"point", LENGTH, ANY},
    {"permeability", PERMEABILITY, ANY, USUAL_PERMEABILITY},
    {"conductivity", CONDUCTIVITY},
    {"porosity", FRACTION},
    {"saturation", FRACTION},
    {"source", FLOW_RATE, ANY, .usual = {0, 1}},
    {OF_TRACER},
    CURVES,
    {0}};

static const Key boundary[] = {
    {"side", WORDS},
    RANGES,
    {"pressure", PRESSURE, ANY, USUAL_PRESSURE},
    {"pressure_gradient", PRESSURE_GRADIENT, ANY},
    {"head", LENGTH, ANY},
    {"head_gradient", PURE_NUMBER, ANY},
    {"outflow", VELOCITY, ANY, .usual = {0, 0.05}},
    {OF_TRACER, .timed = true},
    {"saturation", FRACTION},
    {0}};

static const Key well[] = {
    {"type", WORDS},
    {"cell", COUNT},
    {"layers", WORDS},
    {"perforations", COUNT},
    {"direction", WORDS},
    {"path", LENGTH, ANY},
    {"rate", WELL_RATE},
    {"water_rate", WELL_RATE},
    {"oil_rate", WELL_RATE},
    {"pressure", PRESSURE, ANY, USUAL_PRESSURE, .timed = true},
    {"head", LENGTH, ANY, .timed = true},
    {"status", .timed = true},
    {OF_TRACER, .timed = true},
    {"radius", LENGTH, POSITIVE, .usual = {0, 1}},
    {"skin", PURE_NUMBER, ANY},
    {"depth", LENGTH, ANY},
    {"group", WORDS},
    {"guide_rate", WELL_RATE},
    {"min_oil_rate", WELL_RATE},
    {"max_water_cut", FRACTION, .timed = true},
    {"workover", .timed = true},
    {"test_interval", DURATION, POSITIVE, .timed = true},
    {0}};

static const Key group[] = {
    {"group", WORDS},
    {"oil_rate", WELL_RATE},
    {"water_rate", WELL_RATE},
    {"liquid_rate", WELL_RATE},
    {"reservoir_rate", WELL_RATE},
    {"injection_rate", WELL_RATE},
    {"reinjection", PURE_NUMBER, NOT_NEGATIVE, .usual = {0, 10}, .timed = true},
    {"voidage_replacement", PURE_NUMBER, NOT_NEGATIVE, .usual = {0, 10}, .timed = true},
    {"guide_rate", WELL_RATE},
    {0}};

static const Key tracer[] = {
    {"half_life", DURATION, POSITIVE},
    {"retardation", PURE_NUMBER, .least = 1, .most = 1e12},
    {"distribution_coefficient", SPECIFIC_VOLUME, .least = 0, .most = 1e6, .usual = {0, 0.1}},
    {"bulk_density", DENSITY, .least = 0, .most = 1e5, .usual = {100, 2e4}},
    {"source_concentration", CONCENTRATION, NOT_NEGATIVE, .timed = true},
    {0}};

static const Key prices[] = {
    {"oil", PURE_NUMBER, NOT_NEGATIVE},
    {"water", PURE_NUMBER, NOT_NEGATIVE},
    {"injection", PURE_NUMBER, NOT_NEGATIVE},
    {"discount", FRACTION},
    {0}};

static const Key observed[] = {
    {"file", PATH},
    {"start", WORDS},
    {0}};

static const Key chokes[] = {
    {"file", PATH},
    {0}};

/* These two get the numbers of method_settings too. */
static Key timing[4 + MOST_SETTINGS] = {
    {"step", DURATION, POSITIVE},
    {"report", DURATION, POSITIVE},
    {"end", DURATION, NOT_NEGATIVE, .usual = {2500, 1e13}}};

static Key method[7 + MOST_SETTINGS] = {
    {"pressure", WORDS},
    {"order", PURE_NUMBER, .least = 1, .most = 2},
    {"penalty", PURE_NUMBER, POSITIVE},
    {"transport", WORDS},
    {"directions", WORDS},
    {"reach", WORDS}};

static const SectionKind sections[] = {
    {"grid", grid, 0},
    {"rock", rock, 0},
    {"fluid", fluid, 0},
    {"initial", initial, 0},
    {"region", region, MOST_REGIONS},
    {"boundary", boundary, MOST_BOUNDARIES},
    {"well", well, MOST_WELLS},
    {"group", group, MOST_GROUPS - 1},
    {"tracer", tracer, MOST_TRACERS},
    {"prices", prices, 0},
    {"observed", observed, 0},
    {"chokes", chokes, 0},
    {"time", timing, 0},
    {"method", method, 0},
    {0}};
/* clang-format on */

const SectionKind *case_sections(void)
{
    for (const Setting *s = method_settings; s->key; s++) {
        Key *key = strcmp(s->section, "time") == 0 ? timing : method;
        while (key->name && key->name != s->key)
            key++;
        *key = s->is_pressure ? (Key){s->key, PRESSURE, s->least, s->most, .usual = {100, 1e7}}
                              : (Key){s->key, PURE_NUMBER, s->least, .most = s->most};
    }
    return sections;
}
