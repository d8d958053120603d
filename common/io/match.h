/* Whether two files hold the same data. */
#ifndef IO_MATCH_H
#define IO_MATCH_H

#include "io/input.h"

/* The name of the first variable or global attribute that only one file has, or that is not the
 * same in both, as a new string; null if there is none. Doubles may differ by `tolerance` of their
 * size. Names in the null-ended list `ignored` are passed over. */
char *first_difference(const Input *a, const Input *b, const char *const *ignored,
                       double tolerance);

#endif
