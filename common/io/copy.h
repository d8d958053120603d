/* Copying what a stage passes on from its input to its output, whoever has put it there. */
#ifndef IO_COPY_H
#define IO_COPY_H

#include "io/input.h"
#include "io/writer.h"

/* The global attributes. */
void copy_settings(const Writer *writer, const Input *input);

/* A variable's dimensions, type and attributes. */
void copy_definition(const Writer *writer, const Input *input, const Stored *stored);

/* Its values, into the variable with the id `to`. Parallel writers take its blocks in turn. */
void copy_values(const Writer *writer, int to, const Input *input, const Stored *stored);

#endif
