/* A netCDF-4 file that all ranks write: the layer under output.h. Ranks on one machine write the
 * values straight to their places, and others through the library and MPI-IO. */
#ifndef IO_WRITER_H
#define IO_WRITER_H

#include "io/input.h"
#include "io/map.h"

typedef struct {
    char *target;   /* null for standard output */
    char *scratch;  /* where the file grows */
    int id;         /* the netCDF library's */
    const Map *map; /* null while the library has the file */
    int descriptor; /* with a map */
} Writer;

/* Collective, as are the next two. */
Writer writer_create(const char *path);

/* Makes the file ready for its values. It calls define(writer, context) on the ranks that need to,
 * which are none if this process has lately made a file with the same `key`. So the key must tell
 * all that is defined. Variables get their ids in that order, from 0. */
void writer_lay_out(Writer *writer, const char *key, void (*define)(const Writer *, const void *),
                    const void *context);

/* Closes the file and gives it its name. */
void writer_publish(Writer *writer);

/* Fails with the library's message unless `status` is success. */
void writer_check(const Writer *writer, int status, const char *what);

/* The id of a dimension, which is defined with this length if it is new. */
int writer_dimension(const Writer *writer, const char *name, int64_t length);

/* Defines a variable that is stored in one piece and not prefilled, and returns its id. */
int writer_variable(const Writer *writer, const char *name, int type, int rank,
                    const int *dimensions);

/* Writes this rank's block of a variable, in the variable's own type. */
void writer_write(const Writer *writer, int variable, const size_t *start, const size_t *count,
                  const void *values);

/* The ranks that share some work, and this one's number among them. */
typedef struct {
    int member, size;
} Crew;

/* Copy from another file: the attributes of a variable or of the file, a variable's definition,
 * and its values, which a crew shares out in bounded blocks. */
void writer_copy_attributes(const Writer *writer, int to, const Input *parent, int from);
void writer_copy_definition(const Writer *writer, const Input *parent, int from);
void writer_copy_values(const Writer *writer, int to, const Input *parent, int from, Crew crew);

#endif
