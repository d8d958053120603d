#include "io/drafts.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/scratch.h"
#include "base/stopwatch.h"
#include "base/team.h"

#include <errno.h>
#include <fcntl.h>
#include <netcdf.h>
#include <stdlib.h>
#include <string.h>
#include <sys/sendfile.h>
#include <unistd.h>

enum { BLOCK_BYTES = 1 << 20 };

static void discard(Draft *draft)
{
    if (draft->writer.has_file)
        nc_close(draft->writer.id);
    if (draft->writer.scratch)
        close(draft->input.descriptor);
    free(draft->writer.target);
    free(draft->writer.scratch);
    *draft = (Draft){0};
}

bool drafts_choose(Drafts *drafts, uint64_t layout)
{
    int place = 0;
    while (place + 1 < MOST_DRAFTS && drafts->draft[place].layout != layout)
        place++;
    Draft chosen = drafts->draft[place];
    memmove(drafts->draft + 1, drafts->draft, place * sizeof chosen);
    drafts->draft[0] = chosen;
    return chosen.layout == layout;
}

void drafts_adopt(Drafts *drafts, uint64_t layout, Writer writer)
{
    Draft *draft = &drafts->draft[0];
    discard(draft);
    *draft = (Draft){layout, writer, {writer.target, FORMAT_VERSION, writer.id, writer.id, -1}};
    team_total(0); /* the file is there */
    if ((draft->input.descriptor = open(writer.scratch, O_RDONLY)) < 0)
        writer_check(&writer, errno, "the file");
    team_total(0); /* and needs its name no more */
    draft->writer.scratch = format_text("%s", writer.scratch);
    scratch_release(writer.scratch, writer.has_file);
}

const Input *drafts_name(Drafts *drafts, const char *path)
{
    Draft *draft = &drafts->draft[0];
    set_text(&draft->writer.target, path);
    draft->input.name = draft->writer.target;
    return draft->writer.has_file ? &draft->input : NULL;
}

/* Finding memory for a file's new pages takes longer than filling them. Only one process can write
 * to a file at a time, but all can ask for its pages. */
static bool copy_block(int from, int to, off_t start, off_t end)
{
    if (team_size() > 1)
        posix_fadvise(to, start, end - start, POSIX_FADV_WILLNEED);
    bool sound = lseek(to, start, SEEK_SET) == start;
    while (sound && start < end) /* within the kernel, which spares one copy of the bytes */
        sound = sendfile(to, from, &start, (size_t)(end - start)) > 0;
    return sound;
}

/* Some file systems make room by writing zeros, so that must come before any rank's part. */
static char *scratch_with_room(const Draft *draft)
{
    const Writer *writer = &draft->writer;
    writer_check(writer, nc_sync(writer->id), "the file");
    char *scratch = scratch_create(writer->target);
    int file = open(scratch, O_WRONLY);
    errno = posix_fallocate(file, 0, lseek(draft->input.descriptor, 0, SEEK_END));
    if (errno != 0 || close(file) != 0)
        writer_check(writer, errno, "the file");
    return scratch;
}

void drafts_save(Drafts *drafts)
{
    const Draft *draft = &drafts->draft[0];
    const Writer *writer = &draft->writer;
    const char *phase = stopwatch_switch("files");
    char *scratch = writer_share_scratch(writer->has_file ? scratch_with_room(draft) : NULL);
    int from = draft->input.descriptor, to = open(scratch, O_WRONLY);
    off_t size = lseek(from, 0, SEEK_END), share = size / team_size() + 1;
    bool sound = to >= 0;
    for (off_t start = share * team_rank(), end = fewer(start + share, size); sound && start < end;
         start += BLOCK_BYTES)
        sound = copy_block(from, to, start, fewer(start + BLOCK_BYTES, end));
    if (!sound || close(to) != 0)
        writer_check(writer, errno, "the file");
    writer_publish_scratch(scratch, writer->target);
    stopwatch_switch(phase);
}

void drafts_free(Drafts *drafts)
{
    for (int i = 0; i < MOST_DRAFTS; i++)
        discard(&drafts->draft[i]);
}
