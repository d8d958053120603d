#include "io/writer.h"

#include "base/mail.h"
#include "base/memory.h"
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

bool writer_is_parallel(void)
{
    return team_size() > 1 && !team_on_one_machine();
}

char *writer_share_scratch(char *scratch)
{
    char name[PATH_MAX] = "";
    if (scratch)
        strncpy(name, scratch, sizeof name - 1);
    team_broadcast(name, sizeof name);
    if (!scratch)
        scratch_adopt(scratch = format_text("%s", name));
    return scratch;
}

void writer_publish_scratch(char *scratch, const char *target)
{
    team_total(0); /* every rank has written its part */
    if (team_rank() == 0)
        scratch_publish(scratch, target);
    else
        scratch_release(scratch, false);
}

Writer writer_create(const char *path)
{
    Writer writer = {.target = is_standard_stream(path) ? NULL : format_text("%s", path),
                     .has_file = team_rank() == 0 || writer_is_parallel()};
    /* The library must make the file anew: ext4 flushes a truncated one on closing. */
    if (team_rank() == 0)
        remove(writer.scratch = scratch_create(path));
    writer.scratch = writer_share_scratch(writer.scratch);
    if (!writer.has_file)
        return writer;
    char name[PATH_MAX] = "";
    strncpy(name, writer.scratch, sizeof name - 1);
    avoid_backslashes(name);
    errno = 0;
    int mode = NC_NETCDF4 | NC_NOCLOBBER;
    writer_check(&writer,
                 writer_is_parallel()
                     ? nc_create_par(name, mode, MPI_COMM_WORLD, MPI_INFO_NULL, &writer.id)
                     : nc_create(name, mode, &writer.id),
                 "the file");
    writer_check(&writer, nc_set_fill(writer.id, NC_NOFILL, &(int){0}), "the file");
    return writer;
}

void writer_publish(Writer *writer)
{
    if (writer->has_file)
        writer_check(writer, nc_close(writer->id), "the file");
    writer_publish_scratch(writer->scratch, writer->target);
    team_total(0); /* every rank may now open the file by its name */
    free(writer->target);
}

int writer_dimension(const Writer *writer, const char *name, int64_t length)
{
    int id;
    if (nc_inq_dimid(writer->id, name, &id) != NC_NOERR)
        writer_check(writer, nc_def_dim(writer->id, name, (size_t)length, &id), name);
    return id;
}

void writer_text(const Writer *writer, int variable, const char *attribute, const char *text)
{
    writer_check(writer, nc_put_att_text(writer->id, variable, attribute, strlen(text), text),
                 attribute);
}

void writer_setting(const Writer *writer, const char *attribute, double value)
{
    nc_type type = value > -1e9 && value < 1e9 && value == (int)value ? NC_INT : NC_DOUBLE;
    writer_check(writer, nc_put_att_double(writer->id, NC_GLOBAL, attribute, type, 1, &value),
                 attribute);
}

int writer_define(const Writer *writer, const char *name, int type, int rank, const int *dimensions)
{
    int id;
    writer_check(writer, nc_def_var(writer->id, name, type, rank, dimensions, &id), name);
    return id;
}

int writer_variable(const Writer *writer, const Variable *variable, int rank, const int *dimensions)
{
    int id =
        writer_define(writer, variable->name, storage_type(variable->storage), rank, dimensions);
    writer_text(writer, id, "units", variable->units);
    writer_text(writer, id, "long_name", variable->meaning);
    if (strcmp(variable->name, "z") == 0 || strcmp(variable->name, "z_face") == 0)
        writer_text(writer, id, "positive", "down");
    if (variable->storage == AS_NAMES)
        writer_text(writer, id, "_Encoding", "utf-8");
    return id;
}

void writer_write(const Writer *writer, int variable, const size_t *start, const size_t *count,
                  const void *values)
{
    int status = nc_put_vara(writer->id, variable, start, count, values);
    char name[NAME_SIZE] = "a variable";
    if (status != NC_NOERR)
        nc_inq_varname(writer->id, variable, name);
    writer_check(writer, status, name);
}

void writer_write_blocks(const Writer *writer, int variable, FileBlock own, const void *values)
{
    if (writer->has_file && own.bytes > 0)
        writer_write(writer, variable, own.start, own.count, values);
    if (team_size() == 1 || writer_is_parallel())
        return;
    Mail mail = mail_create(sizeof(size_t));
    int64_t words = (int64_t)((sizeof own + own.bytes - 1) / sizeof(size_t)) + 1, count;
    if (!writer->has_file && own.bytes > 0) {
        FileBlock *sent = mail_post(&mail, 0, words);
        *sent = own;
        memcpy(sent + 1, values, own.bytes);
    }
    size_t *received = mail_deliver(&mail, &count);
    for (const size_t *next = received; next < received + count;) {
        const FileBlock *block = (const FileBlock *)next;
        writer_write(writer, variable, block->start, block->count, block + 1);
        next += (sizeof own + block->bytes - 1) / sizeof(size_t) + 1;
    }
    free(received);
    mail_free(&mail);
}
