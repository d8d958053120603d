#include "rock/rock.h"

#include "base/memory.h"
#include "base/number_text.h"
#include "eclipse/arrays.h"
#include "eclipse/keyword_file.h"
#include "rock/bare_numbers.h"
#include "rock/netcdf_rock.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>

const char *const property_name[PROPERTIES] = {
    "permeability_xx", "permeability_yy", "permeability_zz", "permeability_xy", "permeability_xz",
    "permeability_yz", "porosity",        "saturation",      "net_to_gross",    "active"};

/* Bare numbers may have a title too, but no other word follows them. */
static bool has_keywords(const char *path, const char *name)
{
    Tokens *tokens = tokens_open(path, name);
    if (tokens_next(tokens) == TOKEN_END)
        fail("%s: holds no data", name);
    bool keywords = isalpha((unsigned char)*tokens->word);
    if (keywords && keyword_find(tokens->word).kind == KEYWORD_UNKNOWN) {
        text_skip_line(tokens->text);
        bool numbers = false;
        while (tokens_next(tokens) != TOKEN_END && starts_number(*tokens->word))
            numbers = true;
        keywords = !numbers || tokens->kind != TOKEN_END;
    }
    tokens_close(tokens);
    return keywords;
}

Rock rock_read(const char *path, const char *name, const Layout *layout, Property wanted)
{
    if (netcdf_rock_recognises(path))
        return netcdf_rock_read(path, name, layout, wanted);
    return has_keywords(path, name) ? eclipse_read_rock(path, name, layout)
                                    : bare_numbers_read(path, name, layout, wanted);
}

void rock_free(Rock *rock)
{
    for (int p = 0; p < PROPERTIES; p++) {
        store_free(rock->of[p].store);
        free(rock->of[p].origin);
    }
}

Values *rock_define(Rock *rock, Property property, double value, char *origin)
{
    Values *values = &rock->of[property];
    store_free(values->store);
    free(values->origin);
    *values = (Values){.store = store_create(value), .unit = property > KYZ};
    values->origin = origin;
    return values;
}

const char *property_fault(Property property, double value)
{
    if (isnan(value))
        return "is missing (NaN, a fill value or never given)";
    if (property >= KXY && property <= KYZ)
        return fabs(value) > 1e100 ? "is out of range" : NULL;
    if (value < 0)
        return "is negative";
    if (property == ACTIVE)
        return value == 0 || value == 1 ? NULL : "is neither 0 nor 1";
    if (property == POROSITY || property == SATURATION)
        return value > 1 ? "is above 1, and must be a fraction, not a percentage" : NULL;
    return value > 1e100 ? "is out of range" : NULL;
}
