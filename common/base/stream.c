#include "base/stream.h"

#include "base/memory.h"
#include "base/scratch.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

static _Noreturn void fail_to_write(const Stream *stream)
{
    fail("%s: cannot write: %s",
         is_standard_stream(stream->target) ? "standard output" : stream->target, strerror(errno));
}

Stream stream_create(const char *path)
{
    Stream stream = {.target = format_text("%s", path ? path : "-")};
    stream.scratch = scratch_create(stream.target);
    stream.file = fopen(stream.scratch, "wb");
    if (!stream.file)
        fail_to_write(&stream);
    return stream;
}

void stream_close(Stream *stream)
{
    if (ferror(stream->file) || fclose(stream->file) != 0)
        fail_to_write(stream);
    stream->file = NULL;
}

void stream_publish(Stream *stream)
{
    scratch_publish(stream->scratch, stream->target);
    free(stream->target);
}
