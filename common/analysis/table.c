#include "analysis/table.h"

#include "base/memory.h"
#include "base/scratch.h"

#include <ctype.h>
#include <errno.h>
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void put(Table *table, char letter)
{
    table->text = reserve(table->text, &table->capacity, table->length + 2, 1);
    table->text[table->length++] = letter;
    table->text[table->length] = '\0';
}

void table_word(Table *table, const char *word)
{
    if (table->length > 0 && table->text[table->length - 1] != '\n')
        put(table, table->separator);
    while (*word)
        put(table, *word++);
}

void table_name(Table *table, const char *name)
{
    bool formula = *name && (strchr("=+-@", *name) || (unsigned char)*name <= ' ');
    table_word(table, formula ? "\"'" : "\"");
    for (; *name; name++) {
        if (*name == '"')
            put(table, '"');
        put(table, (char)(iscntrl((unsigned char)*name) ? ' ' : *name));
    }
    put(table, '"');
}

void table_number(Table *table, double value)
{
    char text[32] = "";
    for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG && !isnan(value); digits++) {
        snprintf(text, sizeof text, "%.*g", digits, value == 0 ? 0 : value);
        if (strtod(text, NULL) == value)
            break;
    }
    table_word(table, text);
}

void table_end_row(Table *table)
{
    put(table, '\n');
}

void table_publish(Table *table, const char *path)
{
    char *scratch = is_standard_stream(path) ? NULL : scratch_create(path);
    FILE *stream = scratch ? fopen(scratch, "w") : stdout;
    if (!stream || fputs(table->text ? table->text : "", stream) == EOF ||
        (scratch ? fclose(stream) : fflush(stream)) != 0)
        fail("%s: cannot write: %s", scratch ? path : "standard output", strerror(errno));
    if (scratch)
        scratch_publish(scratch, path);
    free(table->text);
    *table = (Table){.separator = table->separator};
}
