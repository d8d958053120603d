/* A CSV file with one row of column names, held in memory: the summary of a run, for example. */
#ifndef INPUT_TEXT_CSV_H
#define INPUT_TEXT_CSV_H

#include "input/text/row.h"

typedef struct {
    char *name; /* for messages */
    int columns;
    int64_t rows; /* without the header */
    Row *row;     /* the header, and then those rows */
} CsvTable;

/* Reads a file, or the summary.csv in a folder; "-" is standard input. Fails without any rows. */
CsvTable csv_read(const char *path);

/* The same for a file, and for a text in memory, which messages call by this name. */
CsvTable csv_read_as(const char *file, const char *name);
CsvTable csv_of_text(const char *text, const char *name);
void csv_free(CsvTable *csv);

/* The text of a cell. Row -1 is the header. */
const char *csv_text(const CsvTable *csv, int64_t row, int column);

/* The number in a cell, or NaN if it is empty. Fails for any other text. */
double csv_number(const CsvTable *csv, int64_t row, int column);

/* The index of a named column. If there is none, the first returns -1 and the second fails. */
int csv_find(const CsvTable *csv, const char *name);
int csv_column(const CsvTable *csv, const char *name);

/* What stands between a prefix and a suffix in a column's name, as a new string, or null. The
 * owner of "well_P1_pressure_Pa" is the well P1. */
char *csv_owner(const CsvTable *csv, int column, const char *prefix, const char *suffix);

/* Interpolates a column linearly, where the column `rising` (the time, say) has the value `at`. A
 * column that `is_mean` over the interval before each row is a step function. The result is NaN
 * outside the rows, by more than the rounding of single precision. */
double csv_at(const CsvTable *csv, int column, int rising, double at, bool is_mean);

#endif
