/* Where the values lie in a netCDF-4 file. They can then be read and written without the library,
 * whose work on a small file is mostly that on its frame: all the bytes that are not values. Files
 * with the same frame have the same dimensions, variables and attributes. */
#ifndef IO_MAP_H
#define IO_MAP_H

#include "io/catalogue.h"

#include <stdint.h>

typedef struct {
    int64_t offset, size; /* bytes */
} Span;

/* The span is empty unless the variable lies in one piece, as it would in memory. */
typedef struct {
    Span span;
    int rank;
    size_t width, length[MOST_DIMENSIONS + 1]; /* bytes of a value; values along each dimension */
} Place;

typedef struct FileMap {
    int count;
    Place *places; /* by the library's ids */

    /* Null and 0 before map_read_frame(). */
    char *frame;
    Span *gaps; /* where its count + 1 pieces lie */
    int64_t size;
} Map;

/* The places in a file that the library has open under this id. */
Map map_create(int id, const char *path);
void map_free(Map *map);

/* Collective. Gives every rank the places that rank 0 has. */
void map_share(Map *map);

/* A variable's place, or null if it has none. */
const Place *map_place(const Map *map, int variable);

/* Whether there are variables, and each has a place. */
bool map_is_whole(const Map *map);

/* The rest take a file's descriptor, and those that return false for a failure set errno. */
bool map_read_frame(Map *map, int file);
bool map_write_frame(const Map *map, int file);
bool map_fits(const Map *map, int file);

bool place_read(const Place *place, int file, const size_t *start, const size_t *count,
                void *values);
bool place_write(const Place *place, int file, const size_t *start, const size_t *count,
                 const void *values);

#endif
