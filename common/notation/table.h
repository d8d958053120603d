/* Writing tables: as CSV, or lined up for people. A table is built in memory, cell by cell. */
#ifndef NOTATION_TABLE_H
#define NOTATION_TABLE_H

#include "base/tool.h"

#include <stdint.h>

/* Start from {.separator = ','} for CSV, or a space for plain columns. */
typedef struct {
    char separator;
    const Words *units; /* those wanted, in a table for people; otherwise null */
    char *text;         /* null while the table is empty */
    int64_t length, capacity;
    char *remark; /* a line below a table for people, or null */
} Table;

/* A table whose columns line up, whose names are bare, and whose quantities have three digits in
 * the wanted or the customary units. The words must outlive it. */
Table table_for_people(const Words *units);

/* Adds a cell to the current row, as it is. Text that comes from a user needs table_name(). */
void table_word(Table *table, const char *word);

/* Adds a user's text. In CSV it is quoted, and an apostrophe goes before what a spreadsheet would
 * take for a formula. */
void table_name(Table *table, const char *name);

/* Adds a number with as many digits as it takes to read it back exactly. NaN leaves a gap. */
void table_number(Table *table, double value);

/* These add a heading with its unit, and a value in that unit. Both take the SI unit as unit_for()
 * does. Other tables than those for people get the value as it is. */
void table_heading(Table *table, const char *title, const char *si);
void table_quantity(Table *table, double value, const char *si);

/* The same with so many digits, in the place of three. */
void table_rounded(Table *table, double value, const char *si, int digits);

typedef struct {
    const char *name;       /* for programs */
    const char *title, *si; /* for people */
} TableColumn;

/* Adds the names or the headings of some columns. */
void table_columns(Table *table, const TableColumn *columns, int count);

void table_end_row(Table *table);

/* Ends the row with this text, which it frees. */
void table_take_line(Table *table, char *line);

/* Adds a sentence to the remark, unless it is there or the table is not for people. */
void table_remark(Table *table, const char *sentence);

/* Empties a table. */
void table_discard(Table *table);

/* Writes the table, whole or not at all, and frees it. A null path or "-" is standard output. */
void table_publish(Table *table, const char *path);

#endif
