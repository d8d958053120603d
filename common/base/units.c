/* UDUNITS would do the algebra, but it reads its XML database at every start, lacks the field's
 * symbols and insists on letter case. */
#include "base/units.h"

#include "base/memory.h"
#include "base/number_text.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <strings.h>

enum { BASES = 3 }; /* powers of the metre, the kilogram and the second */

static const struct {
    const char *name, *si, *examples;
    int power[BASES];
} quantities[] = {
    [PURE_NUMBER] = {"a pure number", "1", "%", {0, 0, 0}},
    [LENGTH] = {"length", "m", "ft or cm", {1, 0, 0}},
    [DURATION] = {"time", "s", "day or year", {0, 0, 1}},
    [PERMEABILITY] = {"permeability", "m2", "mD or D", {2, 0, 0}},
    [PRESSURE] = {"pressure", "Pa", "bar, psi or MPa", {-1, 1, -2}},
    [PRESSURE_GRADIENT] = {"pressure gradient", "Pa/m", "bar/m or psi/ft", {-2, 1, -2}},
    [VISCOSITY] = {"viscosity", "Pa s", "cP", {-1, 1, -1}},
    [DENSITY] = {"density", "kg/m3", "lb/ft3 or g/cm3", {-3, 1, 0}},
    [VELOCITY] = {"velocity", "m/s", "m/day or ft/day", {1, 0, -1}},
    [ACCELERATION] = {"acceleration", "m/s2", "ft/s2", {1, 0, -2}},
    [FLOW_RATE] = {"flow rate", "m3/s", "m3/day or bbl/day", {3, 0, -1}},
    [VOLUME] = {"volume", "m3", "bbl", {3, 0, 0}},
    [COMPRESSIBILITY] = {"compressibility", "1/Pa", "1/bar or 1/psi", {1, -1, 2}},
    [SPECIFIC_STORAGE] = {"specific storage", "1/m", "1/ft", {-1, 0, 0}},
    [CONCENTRATION] = {"concentration", "kg/m3", "mg/L", {-3, 1, 0}},
    [SPECIFIC_VOLUME] = {"volume over mass", "m3/kg", "L/kg or mL/g", {3, -1, 0}},
};

#define INCH 0.0254
#define POUND 0.45359237
#define BARREL (42 * 231 * INCH * INCH * INCH)
#define DAY 86400.0

typedef struct {
    const char *names;
    double factor;
    int power[BASES];
    Quantity only; /* if not PURE_NUMBER, the one quantity in which the names mean this */
    bool cased;
} Unit;

/* The first match counts. Where the letter case does not tell milli from mega, or darcy from day,
 * the quantity does. */
static const Unit units[] = {
    {"mPa", 1e-3, {-1, 1, -2}, .cased = true},
    {"MPa", 1e6, {-1, 1, -2}, .cased = true},
    {"ML Ml", 1e3, {3, 0, 0}, .cased = true},
    {"mpa", 1e-3, {-1, 1, -2}, .only = VISCOSITY},
    {"D darcy darcys darcies", 1e3 * MILLIDARCY, {2, 0, 0}, .only = PERMEABILITY},
    {"mD mdarcy millidarcy millidarcys millidarcies", MILLIDARCY, .power = {2, 0, 0}},
    {"uD µD μD microdarcy", 1e-3 * MILLIDARCY, .power = {2, 0, 0}},
    {"nD nanodarcy", 1e-6 * MILLIDARCY, .power = {2, 0, 0}},
    {"m metre metres meter meters", 1, .power = {1, 0, 0}},
    {"km", 1e3, .power = {1, 0, 0}},
    {"cm", 1e-2, .power = {1, 0, 0}},
    {"mm", 1e-3, .power = {1, 0, 0}},
    {"um µm μm", 1e-6, .power = {1, 0, 0}},
    {"ft foot feet", 12 * INCH, .power = {1, 0, 0}},
    {"in inch inches", INCH, .power = {1, 0, 0}},
    {"sm rm", 1, {1, 0, 0}, .only = FLOW_RATE}, /* sm3 and rm3: a case has no volume factors */
    {"bbl bbls barrel barrels stb rb", BARREL, .power = {3, 0, 0}},
    {"bpd", BARREL / DAY, .power = {3, 0, -1}},
    {"L litre litres liter liters", 1e-3, .power = {3, 0, 0}},
    {"mL cc", 1e-6, .power = {3, 0, 0}},
    {"s sec second seconds", 1, .power = {0, 0, 1}},
    {"min minute minutes", 60, .power = {0, 0, 1}},
    {"h hr hour hours", 3600, .power = {0, 0, 1}},
    {"d day days", DAY, .power = {0, 0, 1}},
    {"week weeks", 7 * DAY, .power = {0, 0, 1}},
    {"month months", 365.25 / 12 * DAY, .power = {0, 0, 1}},
    {"y yr year years", 365.25 * DAY, .power = {0, 0, 1}},
    {"kg", 1, .power = {0, 1, 0}},
    {"g", 1e-3, .power = {0, 1, 0}},
    {"mg", 1e-6, .power = {0, 1, 0}},
    {"ug µg μg", 1e-9, .power = {0, 1, 0}},
    {"ng", 1e-12, .power = {0, 1, 0}},
    {"lb lbm lbs", POUND, .power = {0, 1, 0}},
    {"Pa pascal pascals", 1, .power = {-1, 1, -2}},
    {"kPa", 1e3, .power = {-1, 1, -2}},
    {"mpa megapascal", 1e6, .power = {-1, 1, -2}},
    {"bar bars bara barsa", 1e5, .power = {-1, 1, -2}},
    {"atm", 101325, .power = {-1, 1, -2}},
    {"psi psia", 9.80665 * POUND / (INCH * INCH), .power = {-1, 1, -2}},
    {"cP centipoise mPas", 1e-3, .power = {-1, 1, -1}},
    {"P poise", 0.1, .power = {-1, 1, -1}},
    {"Pas", 1, .power = {-1, 1, -1}},
    {"% percent", 0.01, .power = {0, 0, 0}},
    {"fraction frac dimensionless", 1, .power = {0, 0, 0}},
};

static const Unit *find_unit(const char *word, size_t length, Quantity quantity)
{
    for (const Unit *unit = units; unit < units + COUNT_OF(units); unit++) {
        if (unit->only != PURE_NUMBER && unit->only != quantity)
            continue;
        for (const char *name = unit->names; *name; name += strspn(name, " ")) {
            if (strcspn(name, " ") == length &&
                (unit->cased ? strncmp : strncasecmp)(name, word, length) == 0)
                return unit;
            name += strcspn(name, " ");
        }
    }
    return NULL;
}

/* Moves past `mark` if the text starts with it. */
static bool take(const char **text, const char *mark)
{
    bool found = strncmp(*text, mark, strlen(mark)) == 0;
    *text += found ? strlen(mark) : 0;
    return found;
}

/* Reads the power in "m3", "m^3", "m**3", "m³" or "s-1". */
static int take_power(const char **text)
{
    if (take(text, "²"))
        return 2;
    if (take(text, "³"))
        return 3;
    const char *next = *text;
    if (!take(&next, "^"))
        take(&next, "**");
    int sign = take(&next, "-") ? -1 : 1;
    if (!is_digit(*next))
        return 1;
    *text = next + 1;
    return sign * (*next - '0');
}

/* What to write in place of a unit that means different things to different people, or null. */
static const char *ambiguity(const char *unit, Quantity quantity)
{
    bool capitals = true;
    for (const char *c = unit; *c; c++)
        capitals &= !islower((unsigned char)*c);
    if (quantity != FLOW_RATE && quantity != VOLUME)
        return NULL;
    if (strncmp(unit, "ML", 2) == 0 && capitals)
        return "in capitals it may be millilitres or megalitres; write mL/min or ML/day";
    const char *rest = unit + strspn(unit, "M");
    if (rest > unit && (rest[0] == 'm' || rest - unit > 1 || strchr("bBsSrR", rest[0])) && rest[0])
        return "M may be a thousand or a million; write the number out, as in 2e6 m3/day";
    if (strncasecmp(unit, "gp", 2) == 0 || strncasecmp(unit, "gal", 3) == 0)
        return "gallons differ; 1 gpm is 5.451 m3/day in US gallons, and 6.546 in imperial ones";
    return NULL;
}

bool units_is_reciprocal(const char *text)
{
    return text[0] == '1' && text[1 + strspn(text + 1, " ")] == '/';
}

/* A unit's size in SI and its powers of the base units. The size is 0 if a word is unknown. */
static Unit parse(const char *text, Quantity quantity)
{
    Unit whole = {.factor = 1};
    text += units_is_reciprocal(text);
    while (*(text += strspn(text, " \t.*-"))) {
        if (take(&text, "·"))
            continue;
        int sign = take(&text, "/") ? -1 : 1;
        text += strspn(text, " \t");
        const char *word = text;
        if (!take(&text, "µ"))
            take(&text, "μ");
        while (isalpha((unsigned char)*text) || *text == '%')
            text++;
        const Unit *found = find_unit(word, (size_t)(text - word), quantity);
        if (!found)
            return (Unit){0};
        int exponent = sign * take_power(&text);
        whole.factor *= pow(found->factor, exponent);
        for (int b = 0; b < BASES; b++)
            whole.power[b] += exponent * found->power[b];
    }
    return whole;
}

double units_factor(const char *unit, Quantity quantity)
{
    const size_t most_letters = 100;
    unit += strspn(unit, " \t");
    if (!*unit || (quantity == PURE_NUMBER && strcasecmp(unit, "v/v") == 0))
        return 1;
    if (strlen(unit) > most_letters || ambiguity(unit, quantity))
        return 0;
    Unit found = parse(unit, quantity);
    bool fits = memcmp(found.power, quantities[quantity].power, sizeof found.power) == 0;
    return fits && isfinite(found.factor) ? found.factor : 0;
}

bool units_agree(const char *found, const char *si)
{
    Unit a = parse(found + (*found == '1'), PURE_NUMBER), b = parse(si + (*si == '1'), PURE_NUMBER);
    return a.factor == 1 && memcmp(a.power, b.power, sizeof a.power) == 0;
}

char *units_complaint(const char *unit, Quantity quantity)
{
    const char *cause = ambiguity(unit + strspn(unit, " \t"), quantity);
    if (cause)
        return format_text("'%.60s' is ambiguous: %s", unit, cause);
    bool conductivity = quantity == PERMEABILITY && units_factor(unit, VELOCITY) > 0;
    return format_text("'%.60s' is not a unit of %s, such as %s, %s%s", unit,
                       quantities[quantity].name, units_si(quantity), units_examples(quantity),
                       conductivity
                           ? "; a hydraulic conductivity of 1 m/day, for water at 20 C, is "
                             "a permeability of 1.20 D; a case of water alone takes 'conductivity'"
                           : "");
}

const char *units_si(Quantity quantity)
{
    return quantities[quantity].si;
}

const char *units_examples(Quantity quantity)
{
    return quantities[quantity].examples;
}

bool units_parse_time(const char *text, double *seconds)
{
    const char *unit = number_scan(text + strspn(text, " "), seconds);
    double factor = unit ? units_factor(unit, DURATION) : 0;
    if (factor == 0)
        return false;
    *seconds *= factor;
    return isfinite(*seconds);
}
