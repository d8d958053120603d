/* Reading netCDF files, of any format. Each rank opens the file and reads its own parts, so no
 * call is collective. Whatever is read is checked against the catalogue: dimensions, units,
 * missing values and range. Anything wrong fails with the file's and the variable's name. */
#ifndef IO_INPUT_H
#define IO_INPUT_H

#include "io/catalogue.h"

#include <stdint.h>

typedef struct {
    char *name;     /* for messages */
    int version;    /* of the format in which it is stored */
    int id;         /* the netCDF library's */
    int patch;      /* that of what upgrade.h has added, or the same id if it has added nothing */
    int descriptor; /* by which the library knows a file whose name it cannot take, or -1 */
} Input;

/* Opens a file or a pipe; null or "-" is standard input. */
Input *input_open(const char *path);
void input_close(Input *input);

/* A variable, and the library's ids for it. */
typedef struct {
    int file, id;
    char name[NAME_SIZE];
} Stored;

/* Finds a variable, or lists them all from a cursor of 0. Both return whether there is one. */
bool input_find(const Input *input, const char *variable, Stored *stored);
bool input_next(const Input *input, int *cursor, Stored *stored);

bool input_has(const Input *input, const char *variable);

/* The length of a dimension, or 0 if the file has none of that name. */
int64_t input_length(const Input *input, const char *dimension);

/* Fails unless the dimension has this length. */
void input_expect_length(const Input *input, const char *dimension, int64_t length);

/* Reads a block of a variable into an array of its storage type. */
void input_block(const Input *input, const char *variable, const int64_t *start,
                 const int64_t *count, void *values);

/* The same for a variable that is not in the catalogue: as doubles, with NaN for missing values. */
void input_foreign_block(const Input *input, const char *variable, int rank, const int64_t *start,
                         const int64_t *count, double *values);

/* Reads a whole variable, which must hold `count` values, into an array of its storage type. */
void input_read(const Input *input, const char *variable, int64_t count, void *values);

/* The same, into a new array. With a count of 0 the variable need not exist. */
void *input_array(const Input *input, const char *variable, int64_t count);

/* A variable without dimensions. */
double input_scalar(const Input *input, const char *variable);

/* The same for one that may be absent. */
static inline double input_scalar_or(const Input *input, const char *variable, double otherwise)
{
    return input_has(input, variable) ? input_scalar(input, variable) : otherwise;
}

/* The `count` texts of a variable of names, as a new array of new strings. */
char **input_names(const Input *input, const char *variable, int count);

/* A text attribute as a new string, or null. A null variable means the file's own attributes. */
char *input_text(const Input *input, const char *variable, const char *attribute);

bool input_has_setting(const Input *input, const char *attribute);

/* A global attribute that must be a number from `least` to `most`. */
double input_setting(const Input *input, const char *attribute, double least, double most);

/* A global attribute that must be one of the null-ended `choices`; returns its index. */
int input_choice(const Input *input, const char *attribute, const char *const *choices);

/* Fails with the netCDF library's message unless `status` is success. */
void input_check(const Input *input, int status, const char *what);

/* The name of the first variable or global attribute that only one file has, or that is not the
 * same in both, as a new string; null if there is none. Doubles may differ by `tolerance` of their
 * size. Names in the null-ended list `ignored` are passed over. */
char *first_difference(const Input *a, const Input *b, const char *const *ignored,
                       double tolerance);

/* The fewest bytes that can hold an open classic file's header and data; 0 for other formats. */
double classic_least_size(int file);

#endif
