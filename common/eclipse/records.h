/* The binary files that Flow writes: a sequence of named arrays, each as big-endian Fortran
 * records. Whatever is malformed fails with the file's name. */
#ifndef ECLIPSE_RECORDS_H
#define ECLIPSE_RECORDS_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

enum { WORD_SIZE = 8, MARKER_SIZE = 4, HEADER_SIZE = 16 };

/* The items in one record. */
enum { MOST_NUMBERS = 1000, MOST_LABELS = 105 };

typedef struct {
    FILE *file;
    char *path;
    char name[WORD_SIZE + 1], type[5]; /* of the current array */
    int count, item_size;
    unsigned char *bytes;
    int64_t capacity;
} Records;

/* Opens the file whose name is `stem` followed by `suffix`. */
Records records_open(const char *stem, const char *suffix);
void records_close(Records *records);

/* Reads on to the next array of this name, or of any if that is null. Returns whether there is one.
 */
bool records_find(Records *records, const char *name);

/* Places are bytes from the start of the file. The second function reads only the heading of the
 * array at a place, and returns that of the next, which is beyond `end` if the array is cut short.
 */
void records_seek(Records *records, int64_t place);
int64_t records_pass(Records *records, int64_t place, int64_t end);

/* An item of the current array, which must hold numbers. */
double records_number(const Records *records, int index);

/* An item of the current array, which must hold words, without its trailing spaces. */
void records_word(const Records *records, int index, char word[WORD_SIZE + 1]);

typedef enum { RECORD_WHOLE, RECORD_REAL, RECORD_DOUBLE, RECORD_FLAG, RECORD_MARK } RecordType;

/* The longest text that readers take. */
typedef struct {
    char text[78];
} Label;

/* Writes an array, converting its values to the type. A mark has none. */
void records_put(FILE *file, const char *name, RecordType type, const double *values,
                 int64_t count);

/* Writes an array of words, or of longer texts if any needs it. */
void records_put_labels(FILE *file, const char *name, const Label *labels, int count);

#endif
