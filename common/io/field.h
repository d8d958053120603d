/* The one way to read and write a field: any variable of doubles whose last dimensions are the
 * grid's cells or faces. A further, first dimension makes it that many fields in a row. */
#ifndef IO_FIELD_H
#define IO_FIELD_H

#include "grid/domain.h"
#include "io/output.h"

/* "flux_x", "flux_y" and "flux_z". */
extern const char *const flux_name[AXES];

static inline bool input_has_fluxes(const Input *input)
{
    return input_has(input, flux_name[X]) || input_has(input, flux_name[Y]) ||
           input_has(input, flux_name[Z]);
}

/* The grid of a file, with its size and its rising faces checked. */
Grid grid_read(const Input *input);
void grid_write(Output *output, const Grid *grid);

/* Collective. Reads this rank's part of `count` fields, ghosts included, into a new array. */
double *field_read(const Input *input, const Domain *domain, const char *variable, int count);

/* The same, into fields that exist. */
void field_read_into(const Input *input, const Domain *domain, const char *variable, double *fields,
                     int count);

/* The same for one field that may be absent, which gives null. */
double *field_read_optional(const Input *input, const Domain *domain, const char *variable);

/* Has output_close() write `count` fields, which must live until then. The faces across an inert
 * axis are written as zeros, and `fields` is not used. */
void field_write(Output *output, const Domain *domain, const char *variable, const double *fields,
                 int count);

/* The same for fields that do not lie in a row. */
void field_write_each(Output *output, const Domain *domain, const char *variable,
                      const double *const *fields, int count);

/* The same for one field, which is written in multiples of `unit`. */
void field_write_in(Output *output, const Domain *domain, const char *variable, const double *field,
                    double unit);

/* The same for one field that may be null, in which case the parent's is dropped. */
void field_write_optional(Output *output, const Domain *domain, const char *variable,
                          const double *field);

/* A value for each NNC of this rank, from a variable that has one for each of the grid's. */
double *nncs_read(const Input *input, const Domain *domain, const char *variable);

/* Collective. The values are copied. */
void nncs_write(Output *output, const Domain *domain, const char *variable, const double *values);

#endif
