#define _GNU_SOURCE /* NOLINT: for fallocate */
#include "io/map.h"

#include "base/memory.h"
#include "base/team.h"

#include <errno.h>
#include <fcntl.h>
#include <hdf5.h>
#include <netcdf.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool is_native(hid_t data, nc_type type)
{
    const hid_t native[] = {[NC_BYTE] = H5T_NATIVE_SCHAR,  [NC_UBYTE] = H5T_NATIVE_UCHAR,
                            [NC_SHORT] = H5T_NATIVE_SHORT, [NC_USHORT] = H5T_NATIVE_USHORT,
                            [NC_INT] = H5T_NATIVE_INT,     [NC_UINT] = H5T_NATIVE_UINT,
                            [NC_INT64] = H5T_NATIVE_LLONG, [NC_UINT64] = H5T_NATIVE_ULLONG,
                            [NC_FLOAT] = H5T_NATIVE_FLOAT, [NC_DOUBLE] = H5T_NATIVE_DOUBLE};
    hid_t stored = H5Dget_type(data);
    bool same = type == NC_CHAR || H5Tequal(stored, native[type]) > 0;
    H5Tclose(stored);
    return same;
}

static Place locate(int id, int variable, hid_t file)
{
    Place place = {0};
    char name[NC_MAX_NAME + 1];
    int dimensions[NC_MAX_VAR_DIMS];
    nc_type type;
    if (nc_inq_var(id, variable, name, &type, &place.rank, dimensions, NULL) != NC_NOERR ||
        type > NC_UINT64 || place.rank > COUNT_OF(place.length))
        return place;
    nc_inq_type(id, type, NULL, &place.width);
    size_t size = place.width;
    for (int d = 0; d < place.rank; d++) {
        nc_inq_dimlen(id, dimensions[d], &place.length[d]);
        size *= place.length[d];
    }
    hid_t data = H5Dopen2(file, name, H5P_DEFAULT);
    if (data < 0)
        return place;
    haddr_t offset = H5Dget_offset(data);
    if (offset != HADDR_UNDEF && H5Dget_storage_size(data) == size && is_native(data, type))
        place.span = (Span){(int64_t)offset, (int64_t)size};
    H5Dclose(data);
    return place;
}

Map map_create(int id, const char *path)
{
    Map map = {0};
    hid_t file = H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT);
    if (file < 0)
        return map;
    nc_inq_nvars(id, &map.count);
    map.places = allocate(map.count, sizeof *map.places);
    for (int v = 0; v < map.count; v++)
        map.places[v] = locate(id, v, file);
    H5Fclose(file);
    return map;
}

void map_free(Map *map)
{
    free(map->places);
    free(map->frame);
    free(map->gaps);
    *map = (Map){0};
}

void map_share(Map *map)
{
    team_broadcast(&map->count, sizeof map->count);
    if (!map->places)
        map->places = allocate(map->count, sizeof *map->places);
    team_broadcast(map->places, map->count * sizeof *map->places);
}

const Place *map_place(const Map *map, int variable)
{
    return variable < map->count && map->places[variable].span.size > 0 ? &map->places[variable]
                                                                        : NULL;
}

bool map_is_whole(const Map *map)
{
    for (int v = 0; v < map->count; v++)
        if (!map_place(map, v))
            return false;
    return map->count > 0;
}

typedef enum { READING, WRITING } Way;

static bool move(Way way, int file, Span span, char *bytes)
{
    for (int64_t done = 0, more; done < span.size; done += more) {
        size_t left = (size_t)(span.size - done);
        more = way == WRITING ? pwrite(file, bytes + done, left, span.offset + done)
                              : pread(file, bytes + done, left, span.offset + done);
        if (more == 0)
            errno = EIO;
        if (more <= 0 && errno != EINTR)
            return false;
        more = more > 0 ? more : 0;
    }
    return true;
}

static bool move_frame(Way way, const Map *map, int file, char *frame)
{
    for (int i = 0; i <= map->count; frame += map->gaps[i++].size)
        if (!move(way, file, map->gaps[i], frame))
            return false;
    return true;
}

static int64_t frame_size(const Map *map)
{
    int64_t size = 0;
    for (int i = 0; i <= map->count; i++)
        size += map->gaps[i].size;
    return size;
}

static int compare_spans(const void *first, const void *second)
{
    int64_t a = ((const Span *)first)->offset, b = ((const Span *)second)->offset;
    return (a > b) - (a < b);
}

/* Fails if the places overlap or pass the file's end. */
static bool find_gaps(Map *map)
{
    Span *spans = map->gaps = allocate(map->count + 1, sizeof *spans);
    for (int v = 0; v < map->count; v++)
        spans[v] = map->places[v].span;
    qsort(spans, (size_t)map->count, sizeof *spans, compare_spans);
    spans[map->count].offset = map->size;
    for (int64_t i = 0, end = 0; i <= map->count; i++) {
        Span taken = spans[i];
        spans[i] = (Span){end, taken.offset - end};
        end = taken.offset + taken.size;
        if (spans[i].size < 0) {
            errno = EIO;
            return false;
        }
    }
    return true;
}

bool map_read_frame(Map *map, int file)
{
    struct stat status;
    if (fstat(file, &status) != 0)
        return false;
    map->size = status.st_size;
    if (!find_gaps(map))
        return false;
    map->frame = allocate(frame_size(map), 1);
    return move_frame(READING, map, file, map->frame);
}

/* Blocks that are set aside at once are faster to fill. A file system need not offer that. */
bool map_write_frame(const Map *map, int file)
{
#ifdef __linux__
    if (fallocate(file, 0, 0, map->size) != 0 && errno == ENOSPC)
        return false;
#endif
    return ftruncate(file, map->size) == 0 && move_frame(WRITING, map, file, map->frame);
}

bool map_fits(const Map *map, int file)
{
    struct stat status;
    if (fstat(file, &status) != 0 || status.st_size != map->size)
        return false;
    char *frame = allocate(frame_size(map), 1);
    bool same = move_frame(READING, map, file, frame) &&
                memcmp(frame, map->frame, (size_t)frame_size(map)) == 0;
    free(frame);
    return same;
}

/* A block lies in runs, which are whole along all but the first of the dimensions from `cut` on. */
static bool move_block(Way way, const Place *place, int file, const size_t *start,
                       const size_t *count, char *values)
{
    int cut = place->rank > 0 ? place->rank - 1 : 0;
    while (cut > 0 && count[cut] == place->length[cut])
        cut--;
    size_t runs = 1, run = place->width;
    for (int d = 0; d < place->rank; d++) {
        *(d < cut ? &runs : &run) *= count[d];
        if (count[d] > 0 && start[d] + count[d] > place->length[d]) {
            errno = EINVAL;
            return false;
        }
    }
    for (size_t r = 0; r < runs && run > 0; r++) {
        size_t offset = 0, stride = place->width, rest = r;
        for (int d = place->rank - 1; d >= 0; stride *= place->length[d--]) {
            size_t along = d < cut ? count[d] : 1;
            offset += (start[d] + rest % along) * stride;
            rest /= along;
        }
        Span span = {place->span.offset + (int64_t)offset, (int64_t)run};
        if (!move(way, file, span, values + r * run))
            return false;
    }
    return true;
}

bool place_read(const Place *place, int file, const size_t *start, const size_t *count,
                void *values)
{
    return move_block(READING, place, file, start, count, values);
}

bool place_write(const Place *place, int file, const size_t *start, const size_t *count,
                 const void *values)
{
    return move_block(WRITING, place, file, start, count, (char *)values);
}
