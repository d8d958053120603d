/* A netCDF-4 file that is being written: the layer under output.h. On one machine rank 0 has the
 * file, and the others send it their values. Otherwise all ranks have it, through MPI-IO. */
#ifndef IO_WRITER_H
#define IO_WRITER_H

#include "io/catalogue.h"
#include "io/input.h"

#include <stdint.h>

typedef struct {
    char *target;  /* null for standard output */
    char *scratch; /* where the file grows */
    bool has_file;
    int id; /* the netCDF library's */
} Writer;

/* Whether all ranks have the file. */
bool writer_is_parallel(void);

/* Collective. Publishing closes the file and gives it its name. */
Writer writer_create(const char *path);
void writer_publish(Writer *writer);

/* Collective. Gives the other ranks, which pass null, the name of a scratch file of rank 0. The
 * second publishes it. */
char *writer_share_scratch(char *scratch);
void writer_publish_scratch(char *scratch, const char *target);

typedef struct {
    size_t start[MOST_DIMENSIONS + 1], count[MOST_DIMENSIONS + 1];
    size_t bytes;
} FileBlock;

/* Collective. Writes each rank's block of a variable, which may be empty. */
void writer_write_blocks(const Writer *writer, int variable, FileBlock own, const void *values);

/* The rest is for the ranks that have the file. */

/* Fails with the library's message unless `status` is success. */
void writer_check(const Writer *writer, int status, const char *what);

/* An attribute of a variable or of the file, and a number that is an attribute of the file. */
void writer_text(const Writer *writer, int variable, const char *attribute, const char *text);
void writer_setting(const Writer *writer, const char *attribute, double value);

/* The id of a dimension, which is defined with this length if it is new. */
int writer_dimension(const Writer *writer, const char *name, int64_t length);

/* Define a variable and return its id: any one, or one of the catalogue with its attributes. */
int writer_define(const Writer *writer, const char *name, int type, int rank,
                  const int *dimensions);
int writer_variable(const Writer *writer, const Variable *variable, int rank,
                    const int *dimensions);

/* Writes a block of a variable, in the variable's own type. */
void writer_write(const Writer *writer, int variable, const size_t *start, const size_t *count,
                  const void *values);

/* These copy what a stage passes on from its input. First the global attributes. */
void copy_settings(const Writer *writer, const Input *input);

/* A variable's dimensions, type and attributes. */
void copy_definition(const Writer *writer, const Input *input, const Stored *stored);

/* Its values, into the variable with the id `to`. Parallel writers take its blocks in turn. */
void copy_values(const Writer *writer, int to, const Input *input, const Stored *stored);

#endif
