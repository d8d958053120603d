/* How a variable's stored numbers become values, and which of them stand for none, by the netCDF
 * conventions: _FillValue, missing_value, valid_range, _Unsigned, scale_factor and add_offset. */
#ifndef IO_ENCODING_H
#define IO_ENCODING_H

#include <stdbool.h>

enum { MOST_MISSING = 64 };

typedef struct {
    double wrap; /* added to a negative number that is meant as unsigned, or 0 */
    double missing[1 + MOST_MISSING]; /* the fill value comes first, and may be NaN */
    int missing_count;
    double valid[2]; /* the range of stored numbers */
    double scale, offset;
} Encoding;

/* Takes the library's ids, and returns its status. */
int encoding_read(int file, int variable, Encoding *encoding);

/* The value of a stored number, or NaN if it is missing. */
double encoding_value(const Encoding *encoding, double stored);

/* Whether each number within the valid range, but for the fill value, is its own value. */
bool encoding_is_plain(const Encoding *encoding);

/* Reads an attribute of up to `most` numbers, and returns how many it has; 0 for any other. */
int attribute_numbers(int file, int variable, const char *name, int most, double *numbers);

#endif
