#include "input/text/data_file.h"

#include "base/memory.h"
#include "base/scratch.h"
#include "input/text/unpack.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

char *path_beside(const char *origin, const char *name)
{
    const char *slash = name[0] == '/' ? NULL : strrchr(origin, '/');
    return format_text("%.*s%s", slash ? (int)(slash + 1 - origin) : 0, origin, name);
}

/* Opens a member of a zip archive or, if `member` is null, the file itself. */
static DataFile *open_member(const char *path, const char *member)
{
    struct stat status;
    int descriptor = open(path, O_RDONLY);
    if (descriptor < 0 && (errno == ENOENT || errno == ENOTDIR))
        return NULL;
    if (descriptor < 0 || fstat(descriptor, &status) != 0)
        fail("%s: cannot open: %s", path, strerror(errno));
    if (!S_ISREG(status.st_mode) && !S_ISFIFO(status.st_mode))
        fail("%s: is a %s, not a file", path, S_ISDIR(status.st_mode) ? "folder" : "device");
    DataFile *file = allocate(1, sizeof *file);
    file->name = member ? format_text("%s/%s", path, member) : format_text("%s", path);
    if (S_ISFIFO(status.st_mode))
        path = file->scratch = scratch_spool(descriptor, path);
    close(descriptor);
    if (unpack_is_packed(path)) {
        char *unpacked = unpack(path, member, file->name);
        if (file->scratch)
            scratch_release(file->scratch, true);
        file->scratch = unpacked;
    }
    file->content = file->scratch ? file->scratch : file->name;
    return file;
}

DataFile *data_file_open(const char *path)
{
    const char *const endings[] = {"", ".xz", ".gz", ".bz2", ".zst", ".zip"};
    DataFile *file = NULL;
    for (int i = 0; i < COUNT_OF(endings) && !file; i++) {
        char *candidate = format_text("%s%s", path, endings[i]);
        file = open_member(candidate, NULL);
        free(candidate);
    }
    return file;
}

static int is_zip(const struct dirent *entry)
{
    const char *ending = strrchr(entry->d_name, '.');
    return ending && strcasecmp(ending, ".zip") == 0;
}

static DataFile *open_in_archive(const char *archive, const char *name)
{
    return unpack_has_member(archive, name) ? open_member(archive, name) : NULL;
}

DataFile *data_file_search(const char *folder, const char *name)
{
    char *path = format_text("%s/%s", folder, name);
    DataFile *file = data_file_open(path);
    free(path);
    if (file)
        return file;
    struct dirent **archives;
    int count = scandir(folder, &archives, is_zip, alphasort);
    if (count < 0)
        return open_in_archive(folder, name);
    for (int i = 0; i < count; i++) {
        path = format_text("%s/%s", folder, archives[i]->d_name);
        file = file ? file : open_in_archive(path, name);
        free(path);
        free(archives[i]);
    }
    free(archives);
    return file;
}

void data_file_close(DataFile *file)
{
    if (file->scratch)
        scratch_release(file->scratch, true);
    free(file->name);
    free(file);
}
