/* A netCDF-4 file that all ranks write, through MPI-IO if they are several: the layer under
 * output.h. Every call but writer_write() is collective. */
#ifndef IO_WRITER_H
#define IO_WRITER_H

#include "io/catalogue.h"

#include <stdint.h>

typedef struct {
    char *target;  /* null for standard output */
    char *scratch; /* where the file grows */
    int id;        /* the netCDF library's */
} Writer;

Writer writer_create(const char *path);

/* Closes the file and gives it its name. */
void writer_publish(Writer *writer);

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

/* Writes this rank's block of a variable, in the variable's own type. */
void writer_write(const Writer *writer, int variable, const size_t *start, const size_t *count,
                  const void *values);

#endif
