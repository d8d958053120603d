#include "input/rock/disk_array.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/scratch.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct DiskArray {
    double fill;    /* the value of what has not been written */
    int64_t length; /* of the file, in values */
    int descriptor; /* -1 before the first write */
};

DiskArray *disk_array_create(double value)
{
    return duplicate(&(DiskArray){.fill = value, .descriptor = -1}, 1, sizeof(DiskArray));
}

void disk_array_free(DiskArray *array)
{
    if (array && array->descriptor >= 0)
        close(array->descriptor);
    free(array);
}

static _Noreturn void fail_to(const char *verb)
{
    fail("cannot %s a temporary file: %s; TMPDIR names its folder", verb, strerror(errno));
}

static void write_values(DiskArray *array, int64_t first, int64_t count, const double *values)
{
    int64_t bytes = count * (int64_t)sizeof *values, offset = first * (int64_t)sizeof *values;
    for (int64_t done = 0, more; done < bytes; done += more)
        if ((more = pwrite(array->descriptor, (const char *)values + done, (size_t)(bytes - done),
                           offset + done)) <= 0)
            fail_to("write");
    if (first + count > array->length)
        array->length = first + count;
}

void disk_array_write(DiskArray *array, int64_t first, int64_t count, const double *values)
{
    if (array->descriptor < 0) {
        char *name = scratch_create(NULL);
        if ((array->descriptor = open(name, O_RDWR)) < 0)
            fail_to("open");
        scratch_release(name, true);
    }
    while (array->length < first) {
        int64_t gap = fewer(first - array->length, DISK_BLOCK);
        double *filled = allocate(gap, sizeof *filled);
        disk_array_read(array, array->length, gap, filled);
        write_values(array, array->length, gap, filled);
        free(filled);
    }
    write_values(array, first, count, values);
}

void disk_array_read(const DiskArray *array, int64_t first, int64_t count, double *values)
{
    int64_t held = first < array->length ? fewer(count, array->length - first) : 0;
    size_t bytes = (size_t)held * sizeof *values;
    if (held > 0 &&
        pread(array->descriptor, values, bytes, first * (int64_t)sizeof *values) != (ssize_t)bytes)
        fail_to("read");
    for (int64_t i = held; i < count; i++)
        values[i] = array->fill;
}
