#include "input/rock/store.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/scratch.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct Store {
    double fill;    /* the value of what has not been written */
    int64_t length; /* of the file, in values */
    int descriptor; /* -1 before the first write */
};

Store *store_create(double value)
{
    return duplicate(&(Store){.fill = value, .descriptor = -1}, 1, sizeof(Store));
}

void store_free(Store *store)
{
    if (store && store->descriptor >= 0)
        close(store->descriptor);
    free(store);
}

static _Noreturn void fail_to(const char *verb)
{
    fail("cannot %s a temporary file: %s; TMPDIR names its folder", verb, strerror(errno));
}

static void write_values(Store *store, int64_t first, int64_t count, const double *values)
{
    int64_t bytes = count * (int64_t)sizeof *values, offset = first * (int64_t)sizeof *values;
    for (int64_t done = 0, more; done < bytes; done += more)
        if ((more = pwrite(store->descriptor, (const char *)values + done, (size_t)(bytes - done),
                           offset + done)) <= 0)
            fail_to("write");
    if (first + count > store->length)
        store->length = first + count;
}

void store_write(Store *store, int64_t first, int64_t count, const double *values)
{
    if (store->descriptor < 0) {
        char *name = scratch_create(NULL);
        if ((store->descriptor = open(name, O_RDWR)) < 0)
            fail_to("open");
        scratch_release(name, true);
    }
    while (store->length < first) {
        int64_t gap = fewer(first - store->length, STORE_BLOCK);
        double *filled = allocate(gap, sizeof *filled);
        store_read(store, store->length, gap, filled);
        write_values(store, store->length, gap, filled);
        free(filled);
    }
    write_values(store, first, count, values);
}

void store_read(const Store *store, int64_t first, int64_t count, double *values)
{
    int64_t held = first < store->length ? fewer(count, store->length - first) : 0;
    size_t bytes = (size_t)held * sizeof *values;
    if (held > 0 &&
        pread(store->descriptor, values, bytes, first * (int64_t)sizeof *values) != (ssize_t)bytes)
        fail_to("read");
    for (int64_t i = held; i < count; i++)
        values[i] = store->fill;
}
