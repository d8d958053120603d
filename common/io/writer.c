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

void writer_check(const Writer *writer, int status, const char *what)
{
    if (status == NC_NOERR)
        return;
    /* HDF5 hides the system's reason, which is the one that a user can act on. MPI does not
     * even leave it in errno. */
    int reason = errno;
    if (disk_is_full(writer->scratch))
        reason = ENOSPC;
    bool no_room = reason == ENOSPC || reason == EFBIG || reason == EDQUOT;
    fail("%s: cannot write %s: %s", writer->target ? writer->target : writer->scratch, what,
         no_room ? strerror(reason) : nc_strerror(status));
}

static void check_system(const Writer *writer, bool succeeded)
{
    writer_check(writer, succeeded ? NC_NOERR : errno, "the file");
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

Writer writer_create(const char *path)
{
    Writer writer = {.target = is_standard_stream(path) ? NULL : format_text("%s", path)};
    char name[PATH_MAX] = "";
    if (team_rank() == 0) {
        writer.scratch = scratch_create(path);
        strncpy(name, writer.scratch, sizeof name - 1);
    }
    team_broadcast(name, sizeof name);
    if (team_rank() != 0) {
        writer.scratch = format_text("%s", name);
        scratch_adopt(writer.scratch);
    }
    return writer;
}

/* Has the library start the file, on rank 0 alone or on all ranks. Returns the name that it has. */
static char *begin(Writer *writer, bool together)
{
    /* The library must make the file anew: ext4 flushes a truncated one when it is closed. */
    if (team_rank() == 0)
        remove(writer->scratch);
    if (together)
        team_total(0);
    char name[PATH_MAX];
    snprintf(name, sizeof name, "%s", writer->scratch);
    avoid_backslashes(name);
    errno = 0;
    int mode = NC_NETCDF4 | NC_NOCLOBBER, before;
    writer_check(writer,
                 together ? nc_create_par(name, mode, MPI_COMM_WORLD, MPI_INFO_NULL, &writer->id)
                          : nc_create(name, mode, &writer->id),
                 "the file");
    writer_check(writer, nc_set_fill(writer->id, NC_NOFILL, &before), "the file");
    return format_text("%s", name);
}

/* Closes the library's file, with only zeros in it. A variable gets a place with its first value.
 */
static Map survey(const Writer *writer, const char *name)
{
    static const size_t origin[NC_MAX_VAR_DIMS];
    int count;
    writer_check(writer, nc_enddef(writer->id), "the header");
    writer_check(writer, nc_inq_nvars(writer->id, &count), "the header");
    for (int v = 0; v < count; v++)
        writer_check(writer, nc_put_var1(writer->id, v, origin, &(int64_t){0}), "the header");
    Map map = map_create(writer->id, name);
    writer_check(writer, nc_close(writer->id), "the file");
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

static void open_mapped(Writer *writer, Map *map)
{
    writer->map = map;
    writer->descriptor = open(writer->scratch, O_RDWR);
    check_system(writer, writer->descriptor >= 0);
    if (team_rank() == 0)
        check_system(writer, map->frame ? map_write_frame(map, writer->descriptor)
                                        : map_read_frame(map, writer->descriptor));
}

void writer_lay_out(Writer *writer, const char *key, void (*define)(const Writer *, const void *),
                    const void *context)
{
    bool known;
    Map *map = recall(key, &known);
    if (!known && team_rank() == 0 && (team_size() == 1 || team_on_one_machine())) {
        char *name = begin(writer, false);
        define(writer, context);
        *map = survey(writer, name);
        free(name);
    }
    if (!known)
        map_share(map);
    if (map_is_whole(map)) {
        open_mapped(writer, map);
        return;
    }
    free(begin(writer, team_size() > 1));
    define(writer, context);
    writer_check(writer, nc_enddef(writer->id), "the header");
}

void writer_publish(Writer *writer)
{
    if (writer->map)
        check_system(writer, close(writer->descriptor) == 0);
    else
        writer_check(writer, nc_close(writer->id), "the file");
    team_total(0); /* every rank has written its part */
    if (team_rank() == 0)
        scratch_publish(writer->scratch, writer->target);
    else
        scratch_release(writer->scratch, false);
    team_total(0); /* and may now open the file by its name */
    free(writer->target);
}

int writer_dimension(const Writer *writer, const char *name, int64_t length)
{
    int id;
    if (nc_inq_dimid(writer->id, name, &id) != NC_NOERR)
        writer_check(writer, nc_def_dim(writer->id, name, (size_t)length, &id), name);
    return id;
}

int writer_variable(const Writer *writer, const char *name, int type, int rank,
                    const int *dimensions)
{
    int id;
    writer_check(writer, nc_def_var(writer->id, name, type, rank, dimensions, &id), name);
    return id;
}

void writer_write(const Writer *writer, int variable, const size_t *start, const size_t *count,
                  const void *values)
{
    if (writer->map) {
        const Place *place = map_place(writer->map, variable);
        check_system(writer, place_write(place, writer->descriptor, start, count, values));
        return;
    }
    int rank;
    char name[NC_MAX_NAME + 1];
    writer_check(writer, nc_inq_var(writer->id, variable, name, NULL, &rank, NULL, NULL),
                 "a variable");
    for (int d = 0; d < rank; d++)
        if (count[d] == 0)
            return;
    writer_check(writer, nc_put_vara(writer->id, variable, start, count, values), name);
}

void writer_copy_attributes(const Writer *writer, int to, const Input *parent, int from)
{
    int count;
    input_check(parent, nc_inq_varnatts(parent->id, from, &count), "the attributes");
    for (int i = 0; i < count; i++) {
        char name[NC_MAX_NAME + 1];
        input_check(parent, nc_inq_attname(parent->id, from, i, name), "the attributes");
        writer_check(writer, nc_copy_att(parent->id, from, name, writer->id, to), name);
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

static void flatten_texts(Original *original, const Input *parent, int from)
{
    char **texts = allocate(original->total, sizeof *texts);
    input_check(parent, nc_get_var_string(parent->id, from, texts), original->name);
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

static Original describe(const Input *parent, int from)
{
    Original original = {.total = 1};
    input_check(parent,
                nc_inq_var(parent->id, from, original.name, &original.type, &original.rank,
                           original.dimension, NULL),
                "a variable");
    if (original.type > NC_MAX_ATOMIC_TYPE || original.rank >= NC_MAX_VAR_DIMS)
        fail("%s: '%s' has a user-defined type, which cannot be carried along", parent->name,
             original.name);
    for (int d = 0; d < original.rank; d++) {
        input_check(parent, nc_inq_dimlen(parent->id, original.dimension[d], &original.length[d]),
                    original.name);
        original.total *= (int64_t)original.length[d];
    }
    if (original.type == NC_STRING)
        flatten_texts(&original, parent, from);
    return original;
}

void writer_copy_definition(const Writer *writer, const Input *parent, int from)
{
    Original original = describe(parent, from);
    int ids[NC_MAX_VAR_DIMS];
    for (int d = 0; d < original.rank; d++) {
        char name[NC_MAX_NAME + 1];
        size_t length;
        input_check(parent, nc_inq_dimname(parent->id, original.dimension[d], name), original.name);
        ids[d] = writer_dimension(writer, name, (int64_t)original.length[d]);
        writer_check(writer, nc_inq_dimlen(writer->id, ids[d], &length), name);
        if (length != original.length[d])
            fail("%s: '%s' lies on dimension '%s', whose length this stage changes", parent->name,
                 original.name, name);
    }
    if (!original.letters) {
        int to = writer_variable(writer, original.name, original.type, original.rank, ids);
        writer_copy_attributes(writer, to, parent, from);
        return;
    }
    char *letters = format_text("letters_%zu", original.width);
    ids[original.rank] = writer_dimension(writer, letters, (int64_t)original.width);
    int to = writer_variable(writer, original.name, NC_CHAR, original.rank + 1, ids);
    writer_check(writer, nc_put_att_text(writer->id, to, "_Encoding", strlen("utf-8"), "utf-8"),
                 letters);
    writer_check(writer, nc_put_att_text(writer->id, to, "units", 1, "1"), letters);
    free(letters);
    free(original.letters);
}

void writer_copy_values(const Writer *writer, int to, const Input *parent, int from, Crew crew)
{
    size_t start[NC_MAX_VAR_DIMS] = {0}, count[NC_MAX_VAR_DIMS] = {0};
    Original original = describe(parent, from);
    if (original.letters && crew.member == 0)
        writer_write(writer, to, start, original.length, original.letters);
    free(original.letters);
    if (original.type == NC_STRING || original.total == 0)
        return;

    /* A block is whole along the fast dimensions, and is cut along the next slower one. */
    size_t bytes;
    input_check(parent, nc_inq_type(parent->id, original.type, NULL, &bytes), original.name);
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
        input_values(parent, from, start, count, buffer, original.name);
        writer_write(writer, to, start, count, buffer);
    }
    free(buffer);
}
