/* The parts of VTK's XML files. Arrays are binary, in base64, so that a file stays valid XML. */
#ifndef VTK_VTK_XML_H
#define VTK_VTK_XML_H

#include <stdint.h>
#include <stdio.h>

typedef enum { VTK_FLOAT64, VTK_UINT8, VTK_INT32, VTK_INT64, VTK_STRING } VtkType;

/* An array that is being written. */
typedef struct {
    FILE *file;
    VtkType type;
    unsigned char held[3 * 1024]; /* not yet encoded */
    size_t held_count;
} VtkArray;

/* Starts and ends a file of a type such as "PolyData". */
void vtk_begin_file(FILE *file, const char *type);
void vtk_end_file(FILE *file, const char *type);

/* An array of `tuples` times `components` values, which are then given in any number of runs. */
void vtk_begin_array(VtkArray *array, FILE *file, const char *name, VtkType type, int components,
                     int64_t tuples);
void vtk_add(VtkArray *array, const void *values, int64_t count);
void vtk_end_array(VtkArray *array);

/* These write a whole array of numbers, and of texts. */
void vtk_numbers(FILE *file, const char *name, const double *values, int components,
                 int64_t tuples);
void vtk_texts(FILE *file, const char *name, const char *const *texts, int count);

#endif
