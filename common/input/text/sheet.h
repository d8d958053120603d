/* A CSV file with a header, held in memory. */
#ifndef INPUT_TEXT_SHEET_H
#define INPUT_TEXT_SHEET_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    char *name; /* for messages */
    int columns;
    int64_t rows;  /* without the header */
    char *text;    /* every cell, each ended by a zero */
    int64_t *cell; /* where each starts in the text, row by row from the header on */
    int64_t *line; /* in the file, of each row from the header on */
} Sheet;

/* Reads a file, or the summary.csv in a folder; "-" is standard input. Fails without any rows. */
Sheet sheet_read(const char *path);
void sheet_free(Sheet *sheet);

/* The text of a cell. Row -1 is the header. */
const char *sheet_text(const Sheet *sheet, int64_t row, int column);

/* The number in a cell, or NaN if it is empty. Fails for any other text. */
double sheet_number(const Sheet *sheet, int64_t row, int column);

/* The column of that name: the first gives -1 if there is none, and the second fails. */
int sheet_find(const Sheet *sheet, const char *name);
int sheet_column(const Sheet *sheet, const char *name);

/* What stands between a prefix and a suffix in a column's name, in a new string; or null. */
char *sheet_owner(const Sheet *sheet, int column, const char *prefix, const char *suffix);

/* A column's value where another, which rises, has the value `at`: linear between the rows, or that
 * of the next row if `is_mean`. It is NaN outside them, beyond the rounding of single precision. */
double sheet_at(const Sheet *sheet, int column, int rising, double at, bool is_mean);

#endif
