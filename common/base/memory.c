#define _GNU_SOURCE /* NOLINT: for madvise and vasprintf */
#include "base/memory.h"

#include <inttypes.h>
#include <limits.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#if defined(__GLIBC__) && defined(MADV_HUGEPAGE)
#include <malloc.h>

static char *advised; /* the heap has been given huge pages up to here */

static void advise_heap(void)
{
    char *top = advised ? sbrk(0) : NULL;
    if (top > advised) {
        advised -= (uintptr_t)advised % (size_t)sysconf(_SC_PAGESIZE);
        madvise(advised, (size_t)(top - advised), MADV_HUGEPAGE);
        advised = top;
    }
}

/* The heap grows in large steps, which cost nothing until they are touched. Under a limit on the
 * address space they would. */
void memory_keep_pages(void)
{
    struct rlimit space, data;
    if (getrlimit(RLIMIT_AS, &space) != 0 || space.rlim_cur != RLIM_INFINITY ||
        getrlimit(RLIMIT_DATA, &data) != 0 || data.rlim_cur != RLIM_INFINITY)
        return;
    mallopt(M_MMAP_MAX, 0);
    mallopt(M_TRIM_THRESHOLD, -1);
    mallopt(M_TOP_PAD, 1 << 30);
    advised = sbrk(0);
    void *volatile first_step = malloc(1 << 20);
    advise_heap();
    free(first_step);
}
#else
static void advise_heap(void)
{
}

void memory_keep_pages(void)
{
}
#endif

static _Noreturn void out_of_memory(int64_t count, size_t size)
{
    fail("out of memory: cannot get %.0f MiB; use more ranks or a smaller model",
         (double)count * (double)size / (1 << 20));
}

static size_t bytes_for(int64_t count, size_t size)
{
    if (count < 0 || (size > 0 && (uint64_t)count > PTRDIFF_MAX / size))
        out_of_memory(count, size);
    return count > 0 && size > 0 ? (size_t)count * size : 1;
}

static void *checked(void *memory, int64_t count, size_t size)
{
    if (!memory)
        out_of_memory(count, size);
    advise_heap();
    return memory;
}

void *allocate(int64_t count, size_t size)
{
    return checked(calloc(bytes_for(count, size), 1), count, size);
}

void *allocate_unset(int64_t count, size_t size)
{
    return checked(malloc(bytes_for(count, size)), count, size);
}

void *reserve(void *items, int64_t *allocated, int64_t count, size_t size)
{
    if (items && count <= *allocated)
        return items;
    int64_t grown = *allocated + *allocated / 2 + 16;
    *allocated = count > grown ? count : grown;
    return checked(realloc(items, bytes_for(*allocated, size)), *allocated, size);
}

void *duplicate(const void *items, int64_t count, size_t size)
{
    void *copy = allocate_unset(count, size);
    if (count > 0)
        memcpy(copy, items, (size_t)count * size);
    return copy;
}

char *format_text(const char *format, ...)
{
    char *text;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    if (length < 0)
        fail("out of memory");
    return text;
}

void set_text(char **text, const char *part)
{
    if (!part)
        return;
    free(*text);
    *text = format_text("%s", part);
}

void extend_text(char **text, const char *part)
{
    if (!part)
        return;
    char *longer = *text ? format_text("%s, %s", *text, part) : format_text("%s", part);
    free(*text);
    *text = longer;
}

int narrow(int64_t count, const char *what)
{
    if (count > INT_MAX)
        fail("%" PRId64 " %s are more than the limit of %d", count, what, INT_MAX);
    return (int)count;
}
