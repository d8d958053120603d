#include "analysis/table.h"

#include "base/memory.h"
#include "base/scratch.h"
#include "base/stream.h"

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
    const char *text = table->text ? table->text : "";
    if (!is_standard_stream(path)) {
        Stream stream = stream_create(path);
        fputs(text, stream.file);
        stream_close(&stream);
        stream_publish(&stream);
    } else if (fputs(text, stdout) == EOF || fflush(stdout) != 0) {
        fail("standard output: cannot write: %s", strerror(errno));
    }
    free(table->text);
    *table = (Table){.separator = table->separator};
}
