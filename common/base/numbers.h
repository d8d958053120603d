/* Small numeric helpers. Unlike fmin and fmax, these compile to one instruction. */
#ifndef BASE_NUMBERS_H
#define BASE_NUMBERS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

/* Compiles a loop kernel for several instruction sets; the loader picks the best one. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define VECTORISED __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define VECTORISED
#endif

static inline double lesser(double a, double b)
{
    return a < b ? a : b;
}

static inline double greater(double a, double b)
{
    return a > b ? a : b;
}

static inline double clamp(double value, double low, double high)
{
    return lesser(greater(value, low), high);
}

/* The smaller of two counts. */
static inline int64_t fewer(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static inline int compare_doubles(const void *a, const void *b)
{
    double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

/* Sorts in rising order. No value may be NaN. */
static inline void sort_numbers(double *values, int64_t count)
{
    if (count > 0)
        qsort(values, (size_t)count, sizeof *values, compare_doubles);
}

/* The last of `count` rising values, `stride` bytes apart, that is at most x; or else the first. */
static inline int last_at_most(const double *first, size_t stride, int count, double x)
{
    int low = 0;
    for (; count > 1; count -= count / 2) /* without a branch on the values */
        low += *(const double *)((const char *)first + (low + count / 2) * stride) <= x ? count / 2
                                                                                        : 0;
    return low;
}

/* The one of `count` intervals between rising `ends` that holds a value, or -1. */
static inline int interval_holding(const double *ends, int count, double value)
{
    return value >= ends[0] && value <= ends[count] ? last_at_most(ends, sizeof *ends, count, value)
                                                    : -1;
}

/* A number in (0, 1) that looks random but depends on the key alone (the SplitMix64 mixer). */
static inline double hash_fraction(uint64_t key)
{
    key += 0x9e3779b97f4a7c15U;
    key = (key ^ (key >> 30)) * 0xbf58476d1ce4e5b9U;
    key = (key ^ (key >> 27)) * 0x94d049bb133111ebU;
    key ^= key >> 31;
    return ((double)(key >> 12) + 0.5) * 0x1p-52;
}

#define HASH_OF_NOTHING UINT64_C(0xcbf29ce484222325)

/* Takes more bytes into a hash (FNV-1a). */
static inline uint64_t hash_bytes(uint64_t hash, const void *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++)
        /* NOLINTNEXTLINE(clang-analyzer-core.Undefined*): it cannot see the bytes of a struct */
        hash = (hash ^ ((const unsigned char *)bytes)[i]) * 0x100000001b3U;
    return hash;
}

#endif
