/* A simulator's result files: the reports that they have, and their arrays by name. */
#ifndef ECLIPSE_FOREIGN_RESULT_FILES_H
#define ECLIPSE_FOREIGN_RESULT_FILES_H

#include "eclipse/deck_units.h"
#include "eclipse/records.h"

typedef struct {
    char name[WORD_SIZE + 1];
    int64_t place;
} ArrayPlace;

/* The arrays of a file, or of one report. Each is read only when it is asked for. */
typedef struct {
    Records records;
    ArrayPlace *places;
    int64_t count;
    char *title; /* for messages */
} ResultArrays;

ResultArrays arrays_open(const char *stem, const char *suffix);
void arrays_close(ResultArrays *arrays);
bool arrays_have(const ResultArrays *arrays, const char *name);

/* Makes the first array of this name the current one of the records, or fails. */
const Records *arrays_load(ResultArrays *arrays, const char *name);

/* The same as new numbers, times a unit. There must be at least `count`. */
double *arrays_numbers(ResultArrays *arrays, const char *name, int64_t count, double unit);

/* An item of INTEHEAD, or 0 if that is too short to have it. */
int arrays_header(ResultArrays *arrays, int item);
const DeckUnits *arrays_units(ResultArrays *arrays);

typedef struct {
    int number;
    double date;      /* s after the start of 1970 */
    int64_t from, to; /* its bytes in its file */
} ReportPlace;

typedef struct {
    char *stem; /* of all the files */
    bool unified;
    ReportPlace *reports;
    int64_t count, allocated;
} Restarts;

/* Finds the reports of STEM.UNRST or of STEM.X0000 and so on, whichever were written later. The
 * name may have the extension of any file of the run. Fails if there are none. */
Restarts restarts_find(const char *name);
void restarts_free(Restarts *restarts);

/* The report at a date, or at a time after `start`. Fails with the dates that there are. */
const ReportPlace *restarts_at(const Restarts *restarts, const char *wanted, double start);

ResultArrays restarts_open(const Restarts *restarts, const ReportPlace *report);

bool result_file_exists(const char *stem, const char *suffix);

#endif
