#include "input/rock/column_map.h"

#include "base/memory.h"

#include <inttypes.h>
#include <stdlib.h>

static const Heading conductivity_names[] = {{"conductivity hydraulicconductivity hk", VELOCITY},
                                             {0}};

/* Whether a column headed "k" is the layer's index, and not a permeability. It is if another column
 * is a permeability. Beside i or j it also is, unless it is the only property of a single layer. */
static bool k_is_layer(const int *names, int count, int column, const Layout *layout)
{
    bool indexed = false, permeability = false, property = false;
    for (int c = 0; c < count; c++) {
        if (names[c] == NAME_INDEX + Z)
            return false;
        indexed |= names[c] == NAME_INDEX + X || names[c] == NAME_INDEX + Y;
        permeability |=
            names[c] == KXX || names[c] == NAME_ISOTROPIC || (names[c] == NAME_K && c > column);
        property |= names[c] >= 0 && names[c] < PROPERTIES;
    }
    return permeability || (indexed && (property || layout->n[Z] > 1));
}

static void map_column(ColumnMap *map, const DataTable *table, int column, int name,
                       const char *unit, const Layout *layout)
{
    const Row *header = &table->header;
    map->isotropic |= name == NAME_ISOTROPIC;
    name = name == NAME_ISOTROPIC ? KXX : name;
    if (map->column[name] >= 0)
        fail_at_header(table, "the columns '%.60s' and '%.60s' name the same quantity",
                       row_field(header, map->column[name]), row_field(header, column));
    map->column[name] = column;
    if (!*unit || name >= NAME_INDEX)
        return;
    map->unit[name] = name_unit(name, unit, layout);
    if (map->unit[name] == 0)
        fail_at_header(table, "the column '%.60s': %s", row_field(header, column),
                       units_complaint(unit, name_quantity(name, layout)));
}

/* If no heading names a property and just one is unknown, that column is the wanted property. */
static void adopt_unknown(const DataTable *table, int *names, Property wanted)
{
    const Row *header = &table->header;
    int unknown = 0, last = 0;
    for (int c = 0; c < header->filled; c++) {
        if (names[c] >= 0 && names[c] <= NAME_ISOTROPIC)
            return;
        if (names[c] < 0 && *row_field(header, c))
            unknown++, last = c;
    }
    if (unknown != 1)
        return;
    names[last] = wanted == KXX ? NAME_ISOTROPIC : (int)wanted;
    note("%s:%" PRId64 ": taking the column '%.60s' for the %s%s", table->text->name, header->line,
         row_field(header, last), wanted == KXX ? "permeability" : property_name[wanted],
         encoding_advice(row_field(header, last)));
}

static void note_unknown(const DataTable *table, const int *names)
{
    const Row *header = &table->header;
    char *list = NULL;
    for (int c = 0; c < header->filled; c++)
        if (names[c] < 0 && *row_field(header, c)) {
            char *quoted = format_text("'%.40s'", row_field(header, c));
            extend_text(&list, quoted);
            free(quoted);
        }
    if (list)
        note("%s:%" PRId64 ": skipping columns with unknown names: %.400s%s", table->text->name,
             header->line, list, encoding_advice(list));
    free(list);
}

ColumnMap column_map_read(const DataTable *table, const Layout *layout, Property wanted)
{
    int count = table->header.filled, *names = allocate(count, sizeof *names);
    char unit[UNIT_SIZE];
    for (int c = 0; c < count; c++)
        names[c] = data_table_heading(table, c, rock_names, unit);
    for (int c = 0; c < count; c++)
        if (names[c] == NAME_K) {
            data_table_heading(table, c, rock_names, unit);
            bool has_unit = *unit && name_unit(KXX, unit, layout) > 0;
            names[c] =
                !has_unit && k_is_layer(names, count, c, layout) ? NAME_INDEX + Z : NAME_ISOTROPIC;
        }
    for (int c = 0; c < count && layout->unit_conductivity > 0; c++)
        if (names[c] < 0 && data_table_heading(table, c, conductivity_names, unit) >= 0)
            names[c] = NAME_ISOTROPIC;
    adopt_unknown(table, names, wanted);
    note_unknown(table, names);

    ColumnMap map = {0};
    for (int name = 0; name < NAMES; name++)
        map.column[name] = -1;
    for (int c = 0; c < count; c++)
        if (names[c] >= 0) {
            data_table_heading(table, c, rock_names, unit);
            map_column(&map, table, c, names[c], unit, layout);
        }
    free(names);
    return map;
}
