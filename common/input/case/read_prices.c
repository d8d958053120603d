/* The section [prices]. */
#include "base/memory.h"
#include "base/number_text.h"
#include "input/case/sections.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* Of a value such as "60 USD/bbl" or "8 % per year": an entry for what comes before the divisor,
 * whose text is new, and holds the divisor too. */
static Entry split(const Entry *entry, const char **divisor)
{
    Entry amount = *entry;
    amount.value = format_text("%s", entry->value);
    char *mark = strchr(amount.value, '/'), *word = strstr(amount.value, " per ");
    char *end = mark ? mark : word ? word : amount.value + strlen(amount.value);
    *divisor = mark ? mark + 1 : word ? word + strlen(" per ") : "";
    *divisor += strspn(*divisor, " ");
    while (end > amount.value && end[-1] == ' ')
        end--;
    *end = '\0';
    return amount;
}

/* All prices are in one currency, so its name says nothing. A multiple of it, as in M$, would. */
static void cut_currency(char *value)
{
    static const char *const signs[] = {"$", "€", "£", "¥"};
    const char *end = number_scan(value, &(double){0});
    char *name = value + (end ? end + strspn(end, " ") - value : 0);
    bool known = strlen(name) == 3 && strspn(name, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") == 3 &&
                 units_factor(name, VOLUME) == 0;
    for (int i = 0; i < COUNT_OF(signs); i++)
        known |= strcmp(name, signs[i]) == 0;
    if (known)
        *name = '\0';
}

/* Per m3. */
static double read_price(const Entry *entry)
{
    if (!entry)
        return 0;
    const char *unit;
    Entry amount = split(entry, &unit);
    cut_currency(amount.value);
    const char *rest = number_scan(amount.value, &(double){0});
    if (rest && rest[strspn(rest, " ")] && !starts_number(rest[strspn(rest, " ,")]))
        entry_fail(entry, "cannot read '%.60s': write a price as in 380, 380 /m3 or 60 USD/bbl",
                   entry->value);
    double volume = units_factor(strcasecmp(unit, "sm3") == 0 ? "m3" : unit, VOLUME);
    if (volume == 0)
        entry_fail(entry, "%s", units_complaint(unit, VOLUME));
    double price = value_number(&amount, 0) / volume;
    free(amount.value);
    return price;
}

static double read_discount(const Entry *entry)
{
    if (!entry)
        return 0;
    const char *period;
    Entry share = split(entry, &period);
    if (*period && units_factor(period, DURATION) != units_factor("year", DURATION))
        entry_fail(entry, "is per year, not per '%.60s'", period);
    double discount = value_number(&share, 0);
    free(share.value);
    return discount;
}

Prices read_prices(const Ini *ini)
{
    const Section *section = ini_next(ini, "prices", NULL);
    return (Prices){.given = section->count > 0,
                    .oil = read_price(section_find(section, "oil")),
                    .water = read_price(section_find(section, "water")),
                    .injection = read_price(section_find(section, "injection")),
                    .discount = read_discount(section_find(section, "discount"))};
}
