/* An array of doubles in a temporary file, so that it may be larger than the memory. */
#ifndef INPUT_ROCK_DISK_ARRAY_H
#define INPUT_ROCK_DISK_ARRAY_H

#include <stdint.h>

/* A good number of values to move at a time. */
enum { DISK_BLOCK = 1 << 15 };

typedef struct DiskArray DiskArray;

/* An array of unlimited length, filled with `value`. It takes room only as far as it is written. */
DiskArray *disk_array_create(double value);

/* Null is allowed. */
void disk_array_free(DiskArray *array);

/* These copy `count` values, from the index `first` on. */
void disk_array_write(DiskArray *array, int64_t first, int64_t count, const double *values);
void disk_array_read(const DiskArray *array, int64_t first, int64_t count, double *values);

#endif
