/* A table in a text file: titles and remarks, then perhaps a header and a row of units, and then
 * rows of data. Empty rows and comments may stand anywhere. */
#ifndef INPUT_TEXT_ROWS_H
#define INPUT_TEXT_ROWS_H

#include "input/text/heading.h"
#include "input/text/row.h"

typedef struct {
    Text *text;
    Row row;    /* the current row of data; it has no items after the last */
    Row header; /* has no items if there is none */
    Row units;  /* likewise */
    int titles; /* rows above the data, other than comments */
    bool commas_separate;
} Rows;

/* Opens the file before its first line. */
Rows *rows_open(const char *path, const char *name);
void rows_close(Rows *rows);

/* Moves to the first row of data: one with a value under the header, or one that `is_data` accepts.
 * The header is the last row above it with a name of the table, or a comment with two. */
void rows_find_data(Rows *rows, const Heading *table, bool (*is_data)(const Row *row));

/* Moves to the next row, and returns false after the last. */
bool rows_next(Rows *rows);

/* How many items of a row are names of the table. */
int rows_count_names(const Row *row, const Heading *table);

/* The row of the table that a column's heading names, or -1, and the column's unit. */
int rows_heading(const Rows *rows, int column, const Heading *table, char unit[UNIT_SIZE]);

/* Why an item of the current row is not a number, with its place; a new string. */
char *rows_fault(const Rows *rows, int column);

/* An item of the current row. Fails if it is not a number. */
double rows_number(const Rows *rows, int column);

/* Fails with "FILE:LINE: " of one of the rows, and the cause. */
_Noreturn void rows_fail(const Rows *rows, const Row *row, const char *format, ...) PRINTF_LIKE(3);

#endif
