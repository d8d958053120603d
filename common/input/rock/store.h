/* An array of doubles in a temporary file, so that it may be larger than the memory. */
#ifndef INPUT_ROCK_STORE_H
#define INPUT_ROCK_STORE_H

#include <stdint.h>

/* A good number of values to move at a time. */
enum { STORE_BLOCK = 1 << 15 };

typedef struct Store Store;

/* An array of unlimited length, filled with `value`. It takes room only as far as it is written. */
Store *store_create(double value);

/* Null is allowed. */
void store_free(Store *store);

/* These copy `count` values, from the index `first` on. */
void store_write(Store *store, int64_t first, int64_t count, const double *values);
void store_read(const Store *store, int64_t first, int64_t count, double *values);

#endif
