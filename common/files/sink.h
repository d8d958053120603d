/* An open netCDF-4 file that all ranks write: the layer under output.h. Every call is collective.
 */
#ifndef FILES_SINK_H
#define FILES_SINK_H

#include "files/input.h"

typedef struct {
    char *target;  /* null for standard output */
    char *scratch; /* where the file grows */
    int id;        /* the netCDF library's */
} Sink;

Sink sink_create(const char *path);

/* Closes the file and gives it its name. */
void sink_publish(Sink *sink);

/* Fails with the library's message unless `status` is success. */
void sink_check(const Sink *sink, int status, const char *what);

/* The id of a dimension, which is defined with this length if it is new. */
int sink_dimension(const Sink *sink, const char *name, int64_t length);

/* Defines a variable that is stored in one piece and not prefilled, and returns its id. */
int sink_variable(const Sink *sink, const char *name, int type, int rank, const int *dimensions);

/* Writes this rank's block of a variable, in the variable's own type. */
void sink_write(const Sink *sink, int variable, const size_t *start, const size_t *count,
                const void *values);

/* Copy from another file: the attributes of a variable or of the file, a variable's definition
 * (returning its id here), and its values, which the ranks share out in bounded blocks. */
void sink_copy_attributes(const Sink *sink, int to, const Input *source, int from);
int sink_copy_definition(const Sink *sink, const Input *source, int from);
void sink_copy_values(const Sink *sink, int to, const Input *source, int from);

#endif
