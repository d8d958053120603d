#include "io/encoding.h"

#include <math.h>
#include <netcdf.h>
#include <string.h>
#include <strings.h>

int attribute_numbers(int file, int variable, const char *name, int most, double *numbers)
{
    size_t length;
    bool present = nc_inq_attlen(file, variable, name, &length) == NC_NOERR &&
                   length <= (size_t)most &&
                   nc_get_att_double(file, variable, name, numbers) == NC_NOERR;
    return present ? (int)length : 0;
}

/* What the library leaves where nothing was written. */
static double default_fill(nc_type type)
{
    static const double fills[] = {[NC_BYTE] = NC_FILL_BYTE,
                                   [NC_UBYTE] = NC_FILL_UBYTE,
                                   [NC_SHORT] = NC_FILL_SHORT,
                                   [NC_USHORT] = NC_FILL_USHORT,
                                   [NC_INT] = NC_FILL_INT,
                                   [NC_UINT] = NC_FILL_UINT,
                                   [NC_INT64] = (double)NC_FILL_INT64,
                                   [NC_UINT64] = (double)NC_FILL_UINT64,
                                   [NC_FLOAT] = (double)NC_FILL_FLOAT,
                                   [NC_DOUBLE] = NC_FILL_DOUBLE};
    return type <= NC_UINT64 ? fills[type] : NAN;
}

static double wrap_of(int file, int variable, nc_type type)
{
    char letters[8] = "", *text = NULL;
    size_t length;
    if (nc_inq_attlen(file, variable, "_Unsigned", &length) != NC_NOERR || length >= sizeof letters)
        return 0;
    if (nc_get_att_text(file, variable, "_Unsigned", letters) != NC_NOERR && length == 1)
        nc_get_att_string(file, variable, "_Unsigned", &text);
    bool is_unsigned = strcasecmp(text ? text : letters, "true") == 0;
    nc_free_string(1, &text);
    int bits = type == NC_BYTE ? 8 : type == NC_SHORT ? 16 : type == NC_INT ? 32 : 64;
    return is_unsigned && type != NC_FLOAT && type != NC_DOUBLE ? ldexp(1, bits) : 0;
}

/* An attribute may be more precise than its variable, or have its sign. */
static double as_stored(const Encoding *encoding, nc_type type, double number)
{
    if (type == NC_FLOAT && fabs(number) < 1e38)
        return (float)number;
    return number < 0 ? number + encoding->wrap : number;
}

/* The conventions want the range of the packed integers, but real numbers mean that of values. */
static void read_limits(int file, int variable, nc_type type, const char *name, int first,
                        int count, Encoding *encoding)
{
    double limit[2];
    nc_type own;
    if (attribute_numbers(file, variable, name, count, limit) != count ||
        nc_inq_atttype(file, variable, name, &own) != NC_NOERR)
        return;
    bool unpacked = (own == NC_FLOAT || own == NC_DOUBLE) && type != NC_FLOAT && type != NC_DOUBLE;
    for (int i = 0; i < count; i++)
        if (unpacked)
            encoding->valid[(first + i) ^ (encoding->scale < 0)] =
                round((limit[i] - encoding->offset) / encoding->scale);
        else
            encoding->valid[first + i] = as_stored(encoding, type, limit[i]);
}

/* Most variables have just these, and asking for each of the others by name takes far longer. */
static bool is_only_described(int file, int variable)
{
    int count;
    char name[NC_MAX_NAME + 1];
    bool only = nc_inq_varnatts(file, variable, &count) == NC_NOERR;
    for (int i = 0; only && i < count; i++)
        only = nc_inq_attname(file, variable, i, name) == NC_NOERR &&
               (strcmp(name, "units") == 0 || strcmp(name, "long_name") == 0);
    return only;
}

int encoding_read(int file, int variable, Encoding *encoding)
{
    nc_type type;
    int status = nc_inq_vartype(file, variable, &type);
    if (status != NC_NOERR)
        return status;
    *encoding = (Encoding){.missing = {default_fill(type)},
                           .missing_count = 1,
                           .valid = {-INFINITY, INFINITY},
                           .scale = 1};
    if (is_only_described(file, variable))
        return NC_NOERR;
    encoding->wrap = wrap_of(file, variable, type);
    encoding->missing[0] = NAN;
    attribute_numbers(file, variable, "scale_factor", 1, &encoding->scale);
    attribute_numbers(file, variable, "add_offset", 1, &encoding->offset);
    read_limits(file, variable, type, "valid_min", 0, 1, encoding);
    read_limits(file, variable, type, "valid_max", 1, 1, encoding);
    read_limits(file, variable, type, "valid_range", 0, 2, encoding);

    /* Bytes have so few values that the default fill is data if it is unsigned or called valid. */
    attribute_numbers(file, variable, "_FillValue", 1, encoding->missing);
    bool all_count = (type == NC_BYTE || type == NC_UBYTE) &&
                     (encoding->wrap > 0 || isfinite(encoding->valid[1]));
    if (isnan(encoding->missing[0]) && !all_count)
        encoding->missing[0] = default_fill(type);
    encoding->missing_count =
        1 + attribute_numbers(file, variable, "missing_value", MOST_MISSING, encoding->missing + 1);
    for (int i = 0; i < encoding->missing_count; i++)
        encoding->missing[i] = as_stored(encoding, type, encoding->missing[i]);
    size_t listed = 0;
    nc_inq_attlen(file, variable, "missing_value", &listed);
    return listed > MOST_MISSING ? NC_EMAXATTS : NC_NOERR;
}

double encoding_value(const Encoding *encoding, double stored)
{
    stored += stored < 0 ? encoding->wrap : 0;
    bool missing = stored < encoding->valid[0] || stored > encoding->valid[1];
    for (int i = 0; i < encoding->missing_count; i++)
        missing |= stored == encoding->missing[i];
    return missing ? NAN : stored * encoding->scale + encoding->offset;
}

bool encoding_is_plain(const Encoding *encoding)
{
    return encoding->wrap == 0 && encoding->missing_count == 1 && encoding->scale == 1 &&
           encoding->offset == 0;
}
