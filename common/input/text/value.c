#include "input/text/value.h"

#include "base/memory.h"
#include "base/number_text.h"
#include "input/text/spelling.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const char *text_of(const Entry *entry)
{
    const char *text = entry->value + strspn(entry->value, " ,");
    if (!*text)
        entry_fail(entry, "has no value");
    return text;
}

static void refuse_ambiguous_commas(const Entry *entry)
{
    for (const char *word = entry->value; *(word += strspn(word, " "));) {
        size_t length = strcspn(word, " ");
        if (number_commas_are_ambiguous(word, length))
            entry_fail(entry, "'%.*s' %s", (int)length, word, number_comma_advice);
        word += length;
    }
}

/* Reads the numbers into a new array, and sets `rest` to the text after them. */
static double *scan_numbers(const Entry *entry, int limit, int *count, const char **rest)
{
    const char *next = text_of(entry);
    double *values = NULL;
    int64_t capacity = 0;
    *count = 0;
    do {
        int64_t repeat;
        double value;
        const char *end = number_scan(number_scan_repeat(next, &repeat), &value);
        if (!end || starts_number(*end) || *end == '*')
            entry_fail(entry, "'%.*s' is not a number", (int)strcspn(next, " "), next);
        if (repeat > limit - *count)
            entry_fail(entry, "takes at most %d number%s", limit, limit > 1 ? "s" : "");
        values = reserve(values, &capacity, *count + repeat, sizeof value);
        while (repeat-- > 0)
            values[(*count)++] = value;
        next = end + strspn(end, " ,");
    } while (starts_number(*next) && !units_is_reciprocal(next));
    *rest = next;
    return values;
}

double value_unit(const Entry *entry, const char *unit)
{
    Quantity quantity = entry->key->quantity;
    double factor = units_factor(unit, quantity);
    if (factor > 0)
        return factor;
    for (const char *c = unit; (c = strchr(c, ' ')); c++)
        if (is_digit(c[1]))
            entry_fail(entry, "cannot read '%.60s': one unit follows the last number", unit);
    if (quantity == PURE_NUMBER)
        entry_fail(entry, "takes no unit, but has '%.60s'", unit);
    entry_fail(entry, "%s", units_complaint(unit, quantity));
}

static void check_range(const Entry *entry, double value)
{
    const Key *key = entry->key;
    const char *space = key->quantity == PURE_NUMBER ? "" : " ";
    const char *si = key->quantity == PURE_NUMBER ? "" : units_si(key->quantity);
    if (value <= 0 && key->least > 0)
        entry_fail(entry, "must be positive, not %.10g%s%s", value, space, si);
    if (value < 0 && key->least == 0)
        entry_fail(entry, "must not be negative, but is %.10g%s%s", value, space, si);
    if (value > 1 && key->most == 1)
        entry_fail(entry, "is %.10g, outside the range 0 to 1; a percentage needs the unit %%",
                   value);
    if (value < key->least || value > key->most)
        entry_fail(entry, "is %.10g%s%s, past the limits of %.10g to %.10g", value, space, si,
                   key->least, key->most);
}

/* Warns of a magnitude that suggests a wrong unit. The margin is wider if a unit was written. */
static void warn_if_unusual(const Entry *entry, double size, bool has_unit)
{
    const Key *key = entry->key;
    double margin = has_unit ? 1e4 : 1;
    if (key->usual[1] == 0 || size == 0 ||
        (size >= key->usual[0] / margin && size <= key->usual[1] * margin))
        return;
    note("%s: warning: %s is %g %s, which is unusually %s; %s %s", entry->place, key->name, size,
         units_si(key->quantity), size > key->usual[1] ? "large" : "small",
         has_unit ? "check its unit, usually" : "a number without a unit is SI, so add one such as",
         units_examples(key->quantity));
}

double *value_list(const Entry *entry, int limit, int *count)
{
    refuse_ambiguous_commas(entry);
    const char *unit;
    double *values = scan_numbers(entry, limit, count, &unit);
    double factor = value_unit(entry, unit), largest = 0;
    for (int i = 0; i < *count; i++) {
        values[i] *= factor;
        check_range(entry, values[i]);
        largest = fmax(largest, fabs(values[i]));
    }
    warn_if_unusual(entry, largest, *unit);
    return values;
}

static void check_count(const Entry *entry, int least, int most, int count)
{
    if (count < least)
        entry_fail(entry, "needs %s%d numbers, but has %d", least < most ? "at least " : "", least,
                   count);
}

int value_numbers(const Entry *entry, int least, int most, double *values)
{
    int count;
    double *list = value_list(entry, most, &count);
    check_count(entry, least, most, count);
    memcpy(values, list, count * sizeof *list);
    free(list);
    return count;
}

double value_number(const Entry *entry, double otherwise)
{
    if (entry)
        value_numbers(entry, 1, 1, &otherwise);
    return otherwise;
}

int *value_whole_list(const Entry *entry, int limit, int *count)
{
    /* Among whole numbers a comma separates, unless spaces do. */
    if (strchr(entry->value, ' '))
        refuse_ambiguous_commas(entry);
    const char *rest;
    double *list = scan_numbers(entry, limit, count, &rest);
    if (*rest)
        entry_fail(entry, "takes whole numbers with spaces between, but has '%.60s'", rest);
    int *values = allocate(*count, sizeof *values);
    for (int i = 0; i < *count; i++) {
        check_range(entry, list[i]);
        if (list[i] != floor(list[i]) || fabs(list[i]) > INT_MAX)
            entry_fail(entry, "%.10g is not a whole number", list[i]);
        values[i] = (int)list[i];
    }
    free(list);
    return values;
}

int value_wholes(const Entry *entry, int least, int most, int *values)
{
    int count, *list = value_whole_list(entry, most, &count);
    check_count(entry, least, most, count);
    memcpy(values, list, count * sizeof *list);
    free(list);
    return count;
}

void value_range(const Entry *entry, double range[2])
{
    if (entry && value_numbers(entry, 2, 2, range) && range[0] > range[1])
        entry_fail(entry, "the lower end of the range must come first");
}

static const char *scan_index(const Entry *entry, const char *text, int count, int *index)
{
    char *end;
    long number = strtol(text, &end, 10);
    if (!is_digit(text[strspn(text, " ")]))
        entry_fail(entry, "expected a number or a range such as 1-35, not '%.60s'", entry->value);
    if (number < 1 || number > count)
        entry_fail(entry, "%ld is outside the grid's 1 to %d", number, count);
    *index = (int)number;
    return end + strspn(end, " ");
}

bool *value_selection(const Entry *entry, int count)
{
    const char *const en_dash = "\xe2\x80\x93";
    bool *chosen = allocate(count, sizeof *chosen);
    for (const char *next = text_of(entry); *(next += strspn(next, " ,"));) {
        int first, last;
        next = scan_index(entry, next, count, &first);
        size_t dash = strncmp(next, en_dash, strlen(en_dash)) == 0 ? strlen(en_dash) : *next == '-';
        last = first;
        if (dash)
            next = scan_index(entry, next + dash, count, &last);
        if (last < first)
            entry_fail(entry, "the range %d-%d must rise", first, last);
        memset(chosen + first - 1, true, (size_t)(last - first + 1) * sizeof *chosen);
    }
    return chosen;
}

int value_choice(const Entry *entry, const char *const *choices, int otherwise)
{
    if (!entry)
        return otherwise;
    return spelling_find(text_of(entry), choices, sizeof *choices, entry->place, entry->key->name);
}

int value_choices(const Entry *entry, const char *const *choices)
{
    int bits = 0;
    char *words = format_text("%s", text_of(entry)), *rest;
    for (char *word = strtok_r(words, " ,", &rest); word; word = strtok_r(NULL, " ,", &rest))
        bits |= 1 << spelling_find(word, choices, sizeof *choices, entry->place, entry->key->name);
    free(words);
    return bits;
}

double value_number_or_none(const Entry *entry, double none)
{
    return strcasecmp(entry->value, "none") == 0 ? none : value_number(entry, 0);
}
