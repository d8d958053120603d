#include "io/writer.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/scratch.h"
#include "base/team.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <mpi.h>
#include <netcdf.h>
#include <netcdf_par.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/statvfs.h>
#include <unistd.h>

enum { COPY_BYTES = 1 << 19, LAYOUTS = 16 };

static bool disk_is_full(const char *path)
{
    char *folder = format_text("%.*s/", (int)(strrchr(path, '/') - path), path);
    struct statvfs disk;
    bool full = statvfs(folder, &disk) == 0 && disk.f_blocks > 0 && disk.f_bavail == 0;
    free(folder);
    return full;
}

void sink_check(const Sink *sink, int status, const char *what)
{
    if (status == NC_NOERR)
        return;
    /* HDF5 hides the system's reason, which is the one that a user can act on. MPI does not
     * even leave it in errno. */
    int reason = errno;
    if (disk_is_full(sink->scratch))
        reason = ENOSPC;
    bool no_room = reason == ENOSPC || reason == EFBIG || reason == EDQUOT;
    fail("%s: cannot write %s: %s", sink->target ? sink->target : sink->scratch, what,
         no_room ? strerror(reason) : nc_strerror(status));
}

static void check_system(const Sink *sink, bool succeeded)
{
    sink_check(sink, succeeded ? NC_NOERR : errno, "the file");
}

/* The library turns a backslash into a slash, so such a folder is named by a descriptor, which
 * stays open. */
static void avoid_backslashes(char name[PATH_MAX])
{
    if (!strchr(name, '\\'))
        return;
    char *folder = format_text("%s", name), *slash = strrchr(folder, '/');
    *slash = '\0';
    snprintf(name, PATH_MAX, "/proc/self/fd/%d/%s", open(folder, O_RDONLY), slash + 1);
    free(folder);
}

Sink sink_create(const char *path)
{
    Sink sink = {.target = is_standard_stream(path) ? NULL : format_text("%s", path)};
    char name[PATH_MAX] = "";
    if (team_rank() == 0) {
        sink.scratch = scratch_create(path);
        strncpy(name, sink.scratch, sizeof name - 1);
    }
    team_broadcast(name, sizeof name);
    if (team_rank() != 0) {
        sink.scratch = format_text("%s", name);
        scratch_adopt(sink.scratch);
    }
    return sink;
}

/* Has the library start the file, on rank 0 alone or on all ranks. Returns the name that it has. */
static char *begin(Sink *sink, bool together)
{
    /* The library must make the file anew: ext4 flushes a truncated one when it is closed. */
    if (team_rank() == 0)
        remove(sink->scratch);
    if (together)
        team_total(0);
    char name[PATH_MAX];
    snprintf(name, sizeof name, "%s", sink->scratch);
    avoid_backslashes(name);
    errno = 0;
    int mode = NC_NETCDF4 | NC_NOCLOBBER, before;
    sink_check(sink,
               together ? nc_create_par(name, mode, MPI_COMM_WORLD, MPI_INFO_NULL, &sink->id)
                        : nc_create(name, mode, &sink->id),
               "the file");
    sink_check(sink, nc_set_fill(sink->id, NC_NOFILL, &before), "the file");
    return format_text("%s", name);
}

/* Closes the library's file, with only zeros in it. A variable gets a place with its first value.
 */
static Map survey(const Sink *sink, const char *name)
{
    static const size_t origin[NC_MAX_VAR_DIMS];
    int count;
    sink_check(sink, nc_enddef(sink->id), "the header");
    sink_check(sink, nc_inq_nvars(sink->id, &count), "the header");
    for (int v = 0; v < count; v++)
        sink_check(sink, nc_put_var1(sink->id, v, origin, &(int64_t){0}), "the header");
    Map map = map_create(sink->id, name);
    sink_check(sink, nc_close(sink->id), "the file");
    return map;
}

/* The map that is kept for a key. A new one is empty, and takes the place of that which has gone
 * unused for longest, so never of an open file's. */
static Map *recall(const char *key, bool *known)
{
    static struct {
        char *key;
        Map map;
        int64_t used;
    } kept[LAYOUTS];
    static int64_t calls;
    int place = 0;
    *known = false;
    for (int i = 0; i < LAYOUTS && !*known; i++) {
        *known = kept[i].key && strcmp(kept[i].key, key) == 0;
        place = *known || kept[i].used < kept[place].used ? i : place;
    }
    kept[place].used = ++calls;
    if (!*known) {
        free(kept[place].key);
        kept[place].key = format_text("%s", key);
        map_free(&kept[place].map);
    }
    return &kept[place].map;
}

static void open_mapped(Sink *sink, Map *map)
{
    sink->map = map;
    sink->descriptor = open(sink->scratch, O_RDWR);
    check_system(sink, sink->descriptor >= 0);
    if (team_rank() == 0)
        check_system(sink, map->frame ? map_write_frame(map, sink->descriptor)
                                      : map_read_frame(map, sink->descriptor));
}

void sink_lay_out(Sink *sink, const char *key, void (*define)(const Sink *, const void *),
                  const void *context)
{
    bool known;
    Map *map = recall(key, &known);
    if (!known && team_rank() == 0 && (team_size() == 1 || team_on_one_machine())) {
        char *name = begin(sink, false);
        define(sink, context);
        *map = survey(sink, name);
        free(name);
    }
    if (!known)
        map_share(map);
    if (map_is_whole(map)) {
        open_mapped(sink, map);
        return;
    }
    free(begin(sink, team_size() > 1));
    define(sink, context);
    sink_check(sink, nc_enddef(sink->id), "the header");
}

void sink_publish(Sink *sink)
{
    if (sink->map)
        check_system(sink, close(sink->descriptor) == 0);
    else
        sink_check(sink, nc_close(sink->id), "the file");
    team_total(0); /* every rank has written its part */
    if (team_rank() == 0)
        scratch_publish(sink->scratch, sink->target);
    else
        scratch_release(sink->scratch, false);
    team_total(0); /* and may now open the file by its name */
    free(sink->target);
}

int sink_dimension(const Sink *sink, const char *name, int64_t length)
{
    int id;
    if (nc_inq_dimid(sink->id, name, &id) != NC_NOERR)
        sink_check(sink, nc_def_dim(sink->id, name, (size_t)length, &id), name);
    return id;
}

int sink_variable(const Sink *sink, const char *name, int type, int rank, const int *dimensions)
{
    int id;
    sink_check(sink, nc_def_var(sink->id, name, type, rank, dimensions, &id), name);
    return id;
}

void sink_write(const Sink *sink, int variable, const size_t *start, const size_t *count,
                const void *values)
{
    if (sink->map) {
        const Place *place = map_place(sink->map, variable);
        check_system(sink, place_write(place, sink->descriptor, start, count, values));
        return;
    }
    int rank;
    char name[NC_MAX_NAME + 1];
    sink_check(sink, nc_inq_var(sink->id, variable, name, NULL, &rank, NULL, NULL), "a variable");
    for (int d = 0; d < rank; d++)
        if (count[d] == 0)
            return;
    sink_check(sink, nc_put_vara(sink->id, variable, start, count, values), name);
}

void sink_copy_attributes(const Sink *sink, int to, const Input *source, int from)
{
    int count;
    input_check(source, nc_inq_varnatts(source->id, from, &count), "the attributes");
    for (int i = 0; i < count; i++) {
        char name[NC_MAX_NAME + 1];
        input_check(source, nc_inq_attname(source->id, from, i, name), "the attributes");
        sink_check(sink, nc_copy_att(source->id, from, name, sink->id, to), name);
    }
}

/* A variable of the source. Parallel HDF5 cannot write texts of varying length, so those become
 * rows of `width` letters. */
typedef struct {
    char name[NC_MAX_NAME + 1];
    nc_type type;
    int rank, dimension[NC_MAX_VAR_DIMS];
    size_t length[NC_MAX_VAR_DIMS + 1];
    int64_t total;
    char *letters;
    size_t width;
} Original;

static void flatten_texts(Original *original, const Input *source, int from)
{
    char **texts = allocate(original->total, sizeof *texts);
    input_check(source, nc_get_var_string(source->id, from, texts), original->name);
    original->width = 1;
    for (int64_t i = 0; i < original->total; i++)
        if (texts[i] && strlen(texts[i]) > original->width)
            original->width = strlen(texts[i]);
    original->letters = allocate(original->total, original->width);
    for (int64_t i = 0; i < original->total; i++)
        if (texts[i])
            memcpy(original->letters + i * original->width, texts[i], strlen(texts[i]));
    nc_free_string((size_t)original->total, texts);
    free(texts);
    original->length[original->rank] = original->width;
}

static Original describe(const Input *source, int from)
{
    Original original = {.total = 1};
    input_check(source,
                nc_inq_var(source->id, from, original.name, &original.type, &original.rank,
                           original.dimension, NULL),
                "a variable");
    if (original.type > NC_MAX_ATOMIC_TYPE || original.rank >= NC_MAX_VAR_DIMS)
        fail("%s: '%s' has a user-defined type, which cannot be carried along", source->name,
             original.name);
    for (int d = 0; d < original.rank; d++) {
        input_check(source, nc_inq_dimlen(source->id, original.dimension[d], &original.length[d]),
                    original.name);
        original.total *= (int64_t)original.length[d];
    }
    if (original.type == NC_STRING)
        flatten_texts(&original, source, from);
    return original;
}

void sink_copy_definition(const Sink *sink, const Input *source, int from)
{
    Original original = describe(source, from);
    int ids[NC_MAX_VAR_DIMS];
    for (int d = 0; d < original.rank; d++) {
        char name[NC_MAX_NAME + 1];
        size_t length;
        input_check(source, nc_inq_dimname(source->id, original.dimension[d], name), original.name);
        ids[d] = sink_dimension(sink, name, (int64_t)original.length[d]);
        sink_check(sink, nc_inq_dimlen(sink->id, ids[d], &length), name);
        if (length != original.length[d])
            fail("%s: '%s' lies on dimension '%s', whose length this stage changes", source->name,
                 original.name, name);
    }
    if (!original.letters) {
        int to = sink_variable(sink, original.name, original.type, original.rank, ids);
        sink_copy_attributes(sink, to, source, from);
        return;
    }
    char *letters = format_text("letters_%zu", original.width);
    ids[original.rank] = sink_dimension(sink, letters, (int64_t)original.width);
    int to = sink_variable(sink, original.name, NC_CHAR, original.rank + 1, ids);
    sink_check(sink, nc_put_att_text(sink->id, to, "_Encoding", strlen("utf-8"), "utf-8"), letters);
    sink_check(sink, nc_put_att_text(sink->id, to, "units", 1, "1"), letters);
    free(letters);
    free(original.letters);
}

void sink_copy_values(const Sink *sink, int to, const Input *source, int from, Crew crew)
{
    size_t start[NC_MAX_VAR_DIMS] = {0}, count[NC_MAX_VAR_DIMS] = {0};
    Original original = describe(source, from);
    if (original.letters && crew.member == 0)
        sink_write(sink, to, start, original.length, original.letters);
    free(original.letters);
    if (original.type == NC_STRING || original.total == 0)
        return;

    /* A block is whole along the fast dimensions, and is cut along the next slower one. */
    size_t bytes;
    input_check(source, nc_inq_type(source->id, original.type, NULL, &bytes), original.name);
    int64_t blocks = 1;
    size_t extent[NC_MAX_VAR_DIMS] = {0};
    for (int d = original.rank - 1; d >= 0; d--) {
        int64_t fitting = blocks > 1 || bytes > COPY_BYTES ? 1 : (int64_t)(COPY_BYTES / bytes);
        extent[d] = (size_t)fewer(fitting, (int64_t)original.length[d]);
        bytes *= extent[d];
        blocks *= (int64_t)((original.length[d] + extent[d] - 1) / extent[d]);
    }
    void *buffer = reserve(NULL, &(int64_t){0}, (int64_t)bytes, 1);
    for (int64_t block = (crew.member + to) % crew.size; block < blocks; block += crew.size) {
        size_t rest = (size_t)block;
        for (int d = original.rank - 1; d >= 0; d--) {
            size_t along = (original.length[d] + extent[d] - 1) / extent[d];
            start[d] = rest % along * extent[d];
            count[d] = (size_t)fewer((int64_t)extent[d], (int64_t)(original.length[d] - start[d]));
            rest /= along;
        }
        input_values(source, from, start, count, buffer, original.name);
        sink_write(sink, to, start, count, buffer);
    }
    free(buffer);
}
