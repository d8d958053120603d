/* An output that is written through stdio, and appears whole or not at all. */
#ifndef BASE_STREAM_H
#define BASE_STREAM_H

#include <stdio.h>

typedef struct {
    FILE *file;
    char *target, *scratch;
} Stream;

/* A null path or "-" is standard output. */
Stream stream_create(const char *path);

/* Ends the writing, and fails if any of it went wrong. */
void stream_close(Stream *stream);

/* Gives a closed stream's file its final name, and frees the stream. */
void stream_publish(Stream *stream);

#endif
