#include "base/number_text.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"

const char *const number_comma_advice =
    "has a decimal comma or a thousands separator; write numbers as 1234.5, with spaces between";

static const char *scan_whole(const char *text, int64_t most, int64_t *value)
{
    for (*value = 0; is_digit(*text); text++)
        *value = fewer(*value * 10 + (*text - '0'), most);
    return text;
}

static const char *scan_exponent(const char *text, bool has_point, int64_t *exponent)
{
    bool marked = *text == 'e' || *text == 'E' || *text == 'd' || *text == 'D';
    const char *sign = text + marked;
    const char *digits = sign + (*sign == '-' || *sign == '+');
    *exponent = 0;
    if (!is_digit(*digits) || !(marked || (has_point && strspn(digits, DIGITS) == 3)))
        return text;
    const char *end = scan_whole(digits, INT32_MAX, exponent);
    *exponent *= *sign == '-' ? -1 : 1;
    return end;
}

const char *number_scan(const char *text, double *value)
{
    static const double power_of_ten[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                          1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                          1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    const char *start = text + (*text == '-' || *text == '+');
    const char *next = start, *point = NULL;
    double whole = 0;
    for (; is_digit(*next) || (*next == '.' && !point); next++)
        if (*next == '.')
            point = next;
        else
            whole = whole * 10 + (*next - '0');
    if (next - start == (point != NULL))
        return NULL;
    int64_t exponent;
    const char *end = scan_exponent(next, point != NULL, &exponent);
    int64_t shift = exponent - (point ? next - point - 1 : 0);

    /* Where both factors are exact, one operation rounds correctly (Clinger's fast path). */
    if (whole < 0x1p52 && llabs(shift) < COUNT_OF(power_of_ten)) {
        *value = shift < 0 ? whole / power_of_ten[-shift] : whole * power_of_ten[shift];
    } else {
        char *plain = format_text("%.*se%d", narrow(next - start, "digits"), start, (int)exponent);
        *value = strtod(plain, NULL);
        free(plain);
    }
    if (*text == '-' && *value != 0)
        *value = -*value;
    return isfinite(*value) ? end : NULL;
}

const char *number_scan_repeat(const char *text, int64_t *repeat)
{
    const char *star = scan_whole(text, (int64_t)1 << 48, repeat);
    if (*star == '*' && *repeat > 0)
        return star + 1;
    *repeat = 1;
    return text;
}

/* Skips groups such as ",000", and counts them and those among them that start with a zero. */
static const char *skip_groups(const char *text, char mark, int *groups, int *padded)
{
    for (*groups = *padded = 0; *text == mark && strspn(text + 1, DIGITS) == 3; text += 4) {
        *groups += *groups < 2;
        *padded |= text[1] == '0';
    }
    return text;
}

bool number_commas_are_ambiguous(const char *word, size_t length)
{
    const char *end = word + length;
    while (end > word && end[-1] == ',')
        end--;
    int64_t repeat;
    word = number_scan_repeat(word, &repeat);
    word += *word == '-' || *word == '+';
    size_t leading = strspn(word, DIGITS);
    if (leading == 0 || word + leading >= end)
        return false;

    /* A row such as 100,200,300 is taken for a list. */
    int groups, padded;
    const char *rest = skip_groups(word + leading, ',', &groups, &padded);
    if (groups > 0 && leading <= 3 && (rest >= end || !memchr(rest, ',', (size_t)(end - rest))))
        return groups == 1 || leading < 3 || padded;

    rest = skip_groups(word + leading, '.', &groups, &padded);
    if (rest >= end || *rest != ',' || !is_digit(rest[1]) || (groups > 0 && *word == '0'))
        return false;
    return rest + 1 + strcspn(rest + 1, ",.") >= end;
}

size_t number_error_length(const char *text)
{
    if (text[0] != '#' || text[1] < 'A' || text[1] > 'Z')
        return 0;
    size_t length = 1 + strspn(text + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ_/0");
    bool exclaims = text[length] == '!' || text[length] == '?';
    length += exclaims;

    /* Only the error of a missing value has no such mark: #N/A, and #NV or #I/T in translation. */
    bool missing = (length == 4 && text[2] == '/') || (length == 3 && !strncmp(text, "#NV", 3));
    return (exclaims || missing) && strchr(" \t\n,;", text[length]) ? length : 0;
}
