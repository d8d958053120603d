/* Splitting one row of a table into fields. Quotes may enclose a field, as in CSV files. */
#ifndef INPUT_TEXT_ROW_H
#define INPUT_TEXT_ROW_H

#include "input/text/text.h"

#include <stddef.h>

/* In bytes, except in ROW_CSV. Only a list of bare numbers has longer lines. */
enum { LONGEST_ROW = 1 << 14 };

typedef enum {
    /* Semicolons, tabs or commas separate fields, or else spaces, which always separate numbers.
     * "--", "#", "!", "%" and "/" start a comment. A word such as 100,50 stays one field. */
    ROW_FREE,
    /* The same under a header with commas, where 100,50 is two fields. */
    ROW_COMMAS,
    /* Only the delimiter separates fields, and there are no comments. The delimiter is found in the
     * first line that is read into a Row, and kept. Fields are left as text. */
    ROW_CSV
} RowSyntax;

typedef struct {
    int start;     /* of its text in Row.letters */
    double number; /* NaN if it is not one */
} RowField;

/* Start from {0}, and release with row_free(). */
typedef struct {
    int64_t line;
    char delimiter;
    bool is_comment; /* the whole line is one, and the fields are its words */
    bool too_long;   /* fields are missing, as the line is past the limit */
    int count;       /* of fields */
    int filled;      /* the same, without the empty ones at the end */
    int values;      /* fields that are numbers or stand for one, such as NaN, #N/A and 0,5 */
    int words;       /* other fields that are not empty */
    bool starts_with_value;
    RowField *fields;
    char *letters; /* the text of each field, ended by a zero */
    int64_t length, letter_capacity, field_capacity;
} Row;

/* Replaces the row with the text's next one, and returns false if there is none. */
bool row_read(Row *row, Text *text, RowSyntax syntax);

/* Adds a copy of a field, without the blanks around it. */
void row_add(Row *row, const char *field, size_t length);

void row_free(Row *row);

/* The text of a field; empty past the last. */
static inline const char *row_field(const Row *row, int column)
{
    return column < row->count ? row->letters + row->fields[column].start : "";
}

/* The number in a field; NaN if it holds anything else, and past the last. */
double row_number(const Row *row, int column);

/* Whether two rows have the same columns, apart from empty ones at the end. */
bool row_fits(const Row *row, const Row *other);

#endif
