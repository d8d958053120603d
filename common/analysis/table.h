/* Tables as text. One is gathered in memory, and appears whole when it is published. */
#ifndef ANALYSIS_TABLE_H
#define ANALYSIS_TABLE_H

#include <stdint.h>

/* Start from {.separator = ','} for CSV, or a space for plain columns. */
typedef struct {
    char separator;
    char *text; /* null while the table is empty */
    int64_t length, capacity;
} Table;

/* Adds words of our own to the current row, as they are. */
void table_word(Table *table, const char *word);

/* Adds a user's text, in quotes. An apostrophe goes before what could start a formula. */
void table_name(Table *table, const char *name);

/* Adds a number with as many digits as it takes to read it back exactly. NaN leaves a gap. */
void table_number(Table *table, double value);

void table_end_row(Table *table);

/* Writes the table and frees it. A null path or "-" is standard output. */
void table_publish(Table *table, const char *path);

#endif
