#include "input/text/unpack.h"

#include "base/memory.h"

#include <archive.h>
#include <archive_entry.h>
#include <errno.h>
#include <locale.h>
#include <lzma.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>
#include <zlib.h>

enum { BUFFER = 1 << 16, XZ_THREADS_MEMORY = 96 << 20 };

typedef enum { NOT_PACKED, XZ, GZIP, ZIP, OTHER_PACKING } Packing;

struct Unpacking {
    FILE *from, *to;
    Packing packing;
    char *member;
    char *fault; /* only the main thread may fail() */
    pthread_t thread;
};

static Packing packing_of(const char *path)
{
    static const struct {
        const char *magic;
        Packing packing;
    } kinds[] = {{"\3757zXZ", XZ},
                 {"PK\3\4", ZIP},
                 {"\37\213", GZIP},
                 {"BZh", OTHER_PACKING},
                 {"\50\265\57\375", OTHER_PACKING}};
    char start[8] = "";
    FILE *file = fopen(path, "rb");
    if (!file)
        return NOT_PACKED;
    size_t length = fread(start, 1, sizeof start, file);
    fclose(file);
    for (int i = 0; i < COUNT_OF(kinds) && length > 0; i++)
        if (memcmp(start, kinds[i].magic, strlen(kinds[i].magic)) == 0)
            return kinds[i].packing;
    return NOT_PACKED;
}

bool unpack_is_packed(const char *path)
{
    return packing_of(path) != NOT_PACKED;
}

static bool emit(Unpacking *unpacking, const void *bytes, size_t count)
{
    if (fwrite(bytes, 1, count, unpacking->to) != count)
        unpacking->fault = format_text("cannot write to the temporary folder: %s", strerror(errno));
    return !unpacking->fault;
}

/* libarchive reads xz too, but on one core. liblzma decodes a file's blocks side by side. */
static void unpack_xz(Unpacking *unpacking)
{
    uint8_t in[BUFFER], out[BUFFER];
    lzma_stream stream = LZMA_STREAM_INIT;
#if LZMA_VERSION >= 50040000
    lzma_mt options = {.flags = LZMA_CONCATENATED,
                       .threads = lzma_cputhreads() > 1 ? lzma_cputhreads() : 1,
                       .memlimit_threading = XZ_THREADS_MEMORY,
                       .memlimit_stop = UINT64_MAX};
    lzma_ret status = lzma_stream_decoder_mt(&stream, &options);
#else
    lzma_ret status = lzma_stream_decoder(&stream, UINT64_MAX, LZMA_CONCATENATED);
#endif
    lzma_action action = LZMA_RUN;
    while (status == LZMA_OK && !unpacking->fault) {
        if (stream.avail_in == 0 && action == LZMA_RUN) {
            stream.next_in = in;
            stream.avail_in = fread(in, 1, sizeof in, unpacking->from);
            action = stream.avail_in > 0 ? LZMA_RUN : LZMA_FINISH;
        }
        stream.next_out = out;
        stream.avail_out = sizeof out;
        status = lzma_code(&stream, action);
        emit(unpacking, out, sizeof out - stream.avail_out);
    }
    if (status != LZMA_STREAM_END && !unpacking->fault)
        unpacking->fault =
            format_text("%s", status == LZMA_MEM_ERROR ? "out of memory" : "truncated or damaged");
    lzma_end(&stream);
}

/* libarchive reads gzip too, but does not compare its checksum. */
static void unpack_gzip(Unpacking *unpacking)
{
    char buffer[BUFFER];
    gzFile file = gzdopen(dup(fileno(unpacking->from)), "rb");
    int count = file ? 1 : -1;
    while (count > 0 && (count = gzread(file, buffer, sizeof buffer)) > 0)
        if (!emit(unpacking, buffer, (size_t)count))
            count = 0;
    if ((gzclose(file) != Z_OK || count < 0) && !unpacking->fault)
        unpacking->fault = format_text("truncated or damaged");
}

static struct archive *open_archive(FILE *file, Packing packing)
{
    struct archive *archive = archive_read_new();
    if (packing == ZIP) {
        archive_read_support_format_zip(archive);
    } else {
        archive_read_support_filter_bzip2(archive);
        archive_read_support_filter_zstd(archive);
        archive_read_support_format_raw(archive);
    }
    archive_read_open_FILE(archive, file); /* a failure shows at the first header */
    return archive;
}

/* Moves on to the file of this name or, for null, to the next that is not hidden. libarchive gives
 * names in the thread's locale, and warns of one that it cannot convert. */
static bool find_member(struct archive *archive, const char *member)
{
    locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0), usual = uselocale(utf8);
    struct archive_entry *entry;
    bool found = false;
    for (int status;
         !found && ((status = archive_read_next_header(archive, &entry)) == ARCHIVE_OK ||
                    status == ARCHIVE_WARN);) {
        const char *path = archive_entry_pathname(entry);
        const char *name = !path ? "" : strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
        found = archive_entry_filetype(entry) == AE_IFREG &&
                (member ? strcasecmp(name, member) == 0 : name[0] != '.');
    }
    uselocale(usual);
    if (utf8)
        freelocale(utf8);
    return found;
}

bool unpack_has_member(const char *path, const char *member)
{
    FILE *file = packing_of(path) == ZIP ? fopen(path, "rb") : NULL;
    if (!file)
        return false;
    struct archive *archive = open_archive(file, ZIP);
    bool found = find_member(archive, member);
    archive_read_free(archive);
    fclose(file);
    return found;
}

static void unpack_archive(Unpacking *unpacking)
{
    char buffer[BUFFER];
    struct archive *archive = open_archive(unpacking->from, unpacking->packing);
    la_ssize_t count = find_member(archive, unpacking->member) ? 1 : -1;
    while (count > 0 && (count = archive_read_data(archive, buffer, sizeof buffer)) > 0)
        if (!emit(unpacking, buffer, (size_t)count))
            count = 0;
    if (count < 0)
        unpacking->fault = format_text("truncated or damaged");
    else if (!unpacking->fault && !unpacking->member && find_member(archive, NULL))
        unpacking->fault = format_text("it holds several files; unpack it and name one of them");
    archive_read_free(archive);
}

static void *run(void *context)
{
    Unpacking *unpacking = context;
    if (unpacking->packing == XZ)
        unpack_xz(unpacking);
    else if (unpacking->packing == GZIP)
        unpack_gzip(unpacking);
    else
        unpack_archive(unpacking);
    return NULL;
}

Unpacking *unpack_start(const char *path, const char *member, const char *target)
{
    Unpacking *unpacking = allocate(1, sizeof *unpacking);
    *unpacking = (Unpacking){.from = fopen(path, "rb"),
                             .to = fopen(target, "r+b"),
                             .packing = packing_of(path),
                             .member = member ? format_text("%s", member) : NULL};
    int error = unpacking->from && unpacking->to ? 0 : errno;
    if (!error) {
        setvbuf(unpacking->to, NULL, _IONBF, 0);
        error = pthread_create(&unpacking->thread, NULL, run, unpacking);
    }
    if (error)
        fail("%s: cannot unpack: %s", path, strerror(error));
    return unpacking;
}

void unpack_finish(Unpacking *unpacking, const char *name)
{
    pthread_join(unpacking->thread, NULL);
    if (unpacking->fault)
        fail("%s: cannot unpack: %s", name, unpacking->fault);
    fclose(unpacking->from);
    fclose(unpacking->to);
    free(unpacking->member);
    free(unpacking);
}
