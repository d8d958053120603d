#include "input/text/heading.h"

#include "input/text/spelling.h"
#include "input/text/text.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST_NAME = 40 };

/* Compares letters and digits only. Letters beyond ASCII count, so that φ is a name, but invalid
 * characters do not: they may be the no-break spaces of Windows-1252. */
static int find_name(const Heading *table, const char *text, size_t length)
{
    char name[LONGEST_NAME + 1] = "";
    for (size_t i = 0, kept = 0; i < length && kept < LONGEST_NAME; i++)
        if (strncmp(text + i, INVALID_CHARACTER, strlen(INVALID_CHARACTER)) == 0)
            i += strlen(INVALID_CHARACTER) - 1;
        else if (isalnum((unsigned char)text[i]) || (unsigned char)text[i] > '~')
            name[kept++] = (char)tolower((unsigned char)text[i]);
    for (int row = 0; table[row].names; row++)
        if (spelling_is_listed(name, table[row].names))
            return row;
    return -1;
}

void heading_unit(const char *text, char unit[UNIT_SIZE])
{
    text += strspn(text, " ([-=");
    text += text[0] == '1' && strchr(")]", text[1]);
    snprintf(unit, UNIT_SIZE, "%.*s", (int)strcspn(text, ")]"), text);
}

int heading_find(const Heading *table, const char *text, char unit[UNIT_SIZE])
{
    size_t length = strcspn(text, "([%");
    heading_unit(text + length, unit);
    int row = find_name(table, text, length);
    if (row >= 0 || text[length])
        return row;

    /* Without brackets, the last word may be a unit, as in perm_x_mD. */
    while (length > 0 && !strchr(" _/,", text[length - 1]))
        length--;
    heading_unit(text + length, unit);
    row = find_name(table, text, length);
    if (row >= 0 && units_factor(unit, table[row].quantity) > 0)
        return row;
    *unit = '\0';
    return -1;
}
