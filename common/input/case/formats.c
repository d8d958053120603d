#include "input/case/formats.h"

#include "input/grdecl/keyword_file.h"
#include "input/rock/columns.h"
#include "input/rock/netcdf_rock.h"

/* GSLIB's names of variables may be keywords, and a keyword looks like the heading of a column. */
Rock rock_read(const char *path, const char *name, const Layout *layout, Property wanted)
{
    if (netcdf_rock_recognises(path))
        return netcdf_rock_read(path, name, layout, wanted);
    if (!gslib_recognises(path, name) && eclipse_recognises_rock(path, name))
        return eclipse_read_rock(path, name, layout);
    if (columns_recognises(path, name, layout))
        return columns_read(path, name, layout, wanted);
    return bare_numbers_read(path, name, layout, wanted);
}

RelpermTable table_read(const char *path, const char *name)
{
    RelpermTable table = eclipse_recognises_table(path, name) ? eclipse_read_table(path, name)
                                                              : relperm_table_read(path, name);
    if (!table.rows)
        fail("%s: holds no SWOF table", name);
    return table;
}
