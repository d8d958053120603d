/* Every variable of the file format, in one table that drives writing, checking and dropping. */
#ifndef IO_CATALOGUE_H
#define IO_CATALOGUE_H

#include <stdbool.h>
#include <stddef.h>

enum { FORMAT_VERSION = 3, MOST_DIMENSIONS = 4, NAME_SIZE = 257 };

/* How a variable is stored, and also the C type of the arrays that are read and written. */
typedef enum { AS_DOUBLE, AS_FLOAT, AS_INT, AS_INT64, AS_NAMES, AS_BYTE, AS_SHORT } Storage;

/* The stages that a variable outlives. A stage keeps the levels below its own. */
typedef enum {
    LEVEL_STATE,     /* carried from step to step */
    LEVEL_PRESSURE,  /* carried too, but replaced together by every solve */
    LEVEL_VELOCITY,  /* from sf-bdm */
    LEVEL_LINES,     /* from sf-trace */
    LEVEL_DIAGNOSIS, /* from sf-diagnose */
} Level;

typedef struct {
    const char *name;
    const char *dimensions; /* separated by spaces, the slowest first */
    const char *units;
    const char *meaning;
    double least, most;
    Level level;
    Storage storage;
} Variable;

/* The entry of that name, or null. */
const Variable *catalogue_find(const char *name);

/* The entry of that name, which must exist. */
const Variable *catalogue_get(const char *name);

/* Splits the variable's dimensions into `names`, and returns their number. */
int variable_dimensions(const Variable *variable, char names[MOST_DIMENSIONS][NAME_SIZE]);

int storage_type(Storage storage); /* the netCDF library's */
size_t storage_size(Storage storage);

#endif
