#include "input/text/unpack.h"

#include "base/message.h"
#include "base/scratch.h"

#include <archive.h>
#include <archive_entry.h>
#include <errno.h>
#include <locale.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <zlib.h>

enum { BUFFER = 1 << 16 };

/* libarchive presents a file that is no zip archive as one with a single, "raw" member. A failure
 * to open the file shows when a member is looked for. */
static struct archive *open_archive(const char *path)
{
    struct archive *archive = archive_read_new();
    archive_read_support_filter_xz(archive);
    archive_read_support_filter_gzip(archive);
    archive_read_support_filter_bzip2(archive);
    archive_read_support_filter_zstd(archive);
    archive_read_support_format_zip(archive);
    archive_read_support_format_raw(archive);
    archive_read_support_format_empty(archive);
    archive_read_open_filename(archive, path, BUFFER);
    return archive;
}

/* Moves on to the file of this name or, for null, to the next that is not hidden. libarchive gives
 * names in the thread's locale, and warns of one that it cannot convert. */
static bool find_member(struct archive *archive, const char *member)
{
    locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0), usual = uselocale(utf8);
    struct archive_entry *entry;
    bool found = false;
    while (!found) {
        int status = archive_read_next_header(archive, &entry);
        if (status != ARCHIVE_OK && status != ARCHIVE_WARN)
            break;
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

bool unpack_is_packed(const char *path)
{
    struct archive *archive = open_archive(path);
    find_member(archive, NULL);
    bool plain = archive_filter_code(archive, 0) == ARCHIVE_FILTER_NONE &&
                 (archive_format(archive) & ARCHIVE_FORMAT_BASE_MASK) != ARCHIVE_FORMAT_ZIP;
    archive_read_free(archive);
    return !plain;
}

bool unpack_has_member(const char *path, const char *member)
{
    struct archive *archive = open_archive(path);
    bool found = find_member(archive, member) && archive_format(archive) == ARCHIVE_FORMAT_ZIP;
    archive_read_free(archive);
    return found;
}

/* libarchive does not compare gzip's checksum, so zlib reads the file once more to check it. */
static bool gzip_is_intact(const char *path)
{
    char buffer[BUFFER];
    gzFile file = gzopen(path, "rb");
    int count = 1;
    while (count > 0)
        count = gzread(file, buffer, sizeof buffer);
    return gzclose(file) == Z_OK && count == 0;
}

char *unpack(const char *path, const char *member, const char *name)
{
    char buffer[BUFFER], *scratch = scratch_create(NULL);
    FILE *target = fopen(scratch, "wb");
    struct archive *archive = open_archive(path);
    la_ssize_t count = find_member(archive, member) ? 0 : -1;
    while (target && count >= 0 && (count = archive_read_data(archive, buffer, BUFFER)) > 0)
        if (fwrite(buffer, 1, (size_t)count, target) != (size_t)count)
            break;
    if (!target || count > 0 || fclose(target) != 0)
        fail("%s: cannot unpack: cannot write to the temporary folder: %s", name, strerror(errno));
    bool gzip = archive_filter_code(archive, 0) == ARCHIVE_FILTER_GZIP;
    if (count < 0 || (gzip && !gzip_is_intact(path)))
        fail("%s: cannot unpack: truncated or damaged", name);
    if (!member && find_member(archive, NULL))
        fail("%s: cannot unpack: it holds several files; unpack it and name one of them", name);
    archive_read_free(archive);
    return scratch;
}
