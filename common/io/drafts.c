#include "io/drafts.h"

#include "base/memory.h"
#include "base/scratch.h"
#include "base/stopwatch.h"

#include <errno.h>
#include <fcntl.h>
#include <netcdf.h>
#include <stdlib.h>
#include <string.h>
#include <sys/sendfile.h>
#include <unistd.h>

static void discard(Draft *draft)
{
    if (draft->writer.has_file) {
        nc_close(draft->writer.id);
        close(draft->input.descriptor);
    }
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
    if (writer.has_file && (draft->input.descriptor = open(writer.scratch, O_RDONLY)) < 0)
        writer_check(&writer, errno, "the file");
    draft->writer.scratch = format_text("%s", writer.scratch);
    scratch_release(writer.scratch, writer.has_file);
}

const Input *drafts_name(Drafts *drafts, const char *path)
{
    Draft *draft = &drafts->draft[0];
    if (!draft->writer.has_file)
        return NULL;
    set_text(&draft->writer.target, path);
    draft->input.name = draft->writer.target;
    return &draft->input;
}

void drafts_save(Drafts *drafts)
{
    Draft *draft = &drafts->draft[0];
    const char *path = draft->writer.target, *phase = stopwatch_switch("files");
    writer_check(&draft->writer, nc_sync(draft->writer.id), "the file");
    char *scratch = scratch_create(path);
    int copy = open(scratch, O_WRONLY);
    ssize_t sent = 1;
    for (off_t done = 0; sent > 0;) /* within the kernel, which spares one copy of the bytes */
        sent = sendfile(copy, draft->input.descriptor, &done, 1 << 30);
    if (sent < 0 || close(copy) != 0)
        writer_check(&draft->writer, errno, "the file");
    scratch_publish(scratch, path);
    stopwatch_switch(phase);
}

void drafts_free(Drafts *drafts)
{
    for (int i = 0; i < MOST_DRAFTS; i++)
        discard(&drafts->draft[i]);
}
