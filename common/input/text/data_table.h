/* A user's table of data, read one row at a time: titles, then perhaps a header and a row of units,
 * and then the data. Empty rows and comments may stand anywhere. */
#ifndef INPUT_TEXT_DATA_TABLE_H
#define INPUT_TEXT_DATA_TABLE_H

#include "input/text/heading.h"
#include "input/text/row.h"

typedef struct {
    Text *text;
    Row row;    /* the current row of data; it has no fields after the last */
    Row header; /* has no fields if there is none */
    Row units;  /* likewise */
    int titles; /* rows above the data, other than comments */
    RowSyntax syntax;
} DataTable;

/* Opens the file before its first line. Messages call it `name`. */
DataTable *data_table_open(const char *path, const char *name);
void data_table_close(DataTable *table);

/* Moves to the first row of data: one with a value under the header, or one that `is_data` accepts.
 * The header is the last row above it with one of the `headings`, or a comment with two. */
void data_table_find_data(DataTable *table, const Heading *headings,
                          bool (*is_data)(const Row *row));

/* Moves to the next row, and returns false after the last. */
bool data_table_next(DataTable *table);

/* How many fields of a row are among the `headings`. */
int row_count_names(const Row *row, const Heading *headings);

/* The index in `headings` of a column's heading, or -1, and the column's unit. */
int data_table_heading(const DataTable *table, int column, const Heading *headings,
                       char unit[UNIT_SIZE]);

/* Why a field of the current row is not a number, with file and line, as a new string. */
char *data_table_fault(const DataTable *table, int column);

/* A field of the current row. Fails if it is not a number. */
double data_table_number(const DataTable *table, int column);

/* Fail with a message about the line of the header, or of the current row. */
#define fail_at_header(table, ...)                                                                 \
    fail_at_line((table)->text->name, (table)->header.line, __VA_ARGS__)
#define fail_at_row(table, ...) fail_at_line((table)->text->name, (table)->row.line, __VA_ARGS__)

#endif
