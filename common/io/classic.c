/* The classic netCDF formats, whose library reads zeros past the end of a truncated file. */
#include "io/input.h"

#include <math.h>
#include <netcdf.h>
#include <string.h>

/* The header's counts take `word` bytes, its tags and types take 4, and all is padded to 4. */
static double padded(double bytes)
{
    return 4 * ceil(bytes / 4);
}

static double type_size(int file, nc_type type)
{
    size_t size = 0;
    nc_inq_type(file, type, NULL, &size);
    return (double)size;
}

static double attributes_size(int file, int variable, double word)
{
    int count = 0;
    nc_inq_varnatts(file, variable, &count);
    double bytes = 4 + word;
    for (int i = 0; i < count; i++) {
        char name[NC_MAX_NAME + 1] = "";
        nc_type type = NC_CHAR;
        size_t length = 0;
        nc_inq_attname(file, variable, i, name);
        nc_inq_att(file, variable, name, &type, &length);
        bytes += 4 + 2 * word + padded((double)strlen(name)) +
                 padded((double)length * type_size(file, type));
    }
    return bytes;
}

double classic_least_size(int file)
{
    int format = 0, dimensions = 0, variables = 0, unlimited = -1;
    nc_inq_format(file, &format);
    if (format != NC_FORMAT_CLASSIC && format != NC_FORMAT_64BIT_OFFSET && format != NC_FORMAT_CDF5)
        return 0;
    double word = format == NC_FORMAT_CDF5 ? 8 : 4;
    double offset = format == NC_FORMAT_CLASSIC ? 4 : 8;
    nc_inq(file, &dimensions, &variables, NULL, &unlimited);
    double bytes = 12 + 3 * word + attributes_size(file, NC_GLOBAL, word);
    char name[NC_MAX_NAME + 1] = "";
    for (int d = 0; d < dimensions; d++) {
        nc_inq_dimname(file, d, name);
        bytes += 2 * word + padded((double)strlen(name));
    }
    double padding = 0; /* the last variable's may be left out */
    for (int v = 0; v < variables; v++) {
        nc_type type = NC_CHAR;
        int rank = 0, ids[NC_MAX_VAR_DIMS];
        nc_inq_var(file, v, name, &type, &rank, ids, NULL);
        double data = type_size(file, type);
        for (int d = 0; d < rank; d++) {
            size_t length = 0;
            nc_inq_dimlen(file, ids[d], &length);
            data *= (double)length;
        }
        bytes += padding + (3 + rank) * word + 4 + offset + padded((double)strlen(name)) +
                 attributes_size(file, v, word) + data;
        padding = rank > 0 && ids[0] == unlimited ? 0 : padded(data) - data;
    }
    return bytes;
}
