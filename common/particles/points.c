#include "particles/points.h"

#include "base/memory.h"
#include "input/text/data_table.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* What a column may hold. The first are X, Y and Z. */
enum { ELEVATION = AXES, INDEX, NAME = INDEX + AXES, NUMBER, COLUMNS };

static const Heading headings[COLUMNS + 1] = {
    [X] = {"x xcoord* xloc* easting east", LENGTH},
    [Y] = {"y ycoord* yloc* northing north", LENGTH},
    [Z] = {"z zcoord* zloc* depth tvd", LENGTH},
    [ELEVATION] = {"elevation elev", LENGTH},
    [INDEX + X] = {"i ix", PURE_NUMBER},
    [INDEX + Y] = {"j iy jy", PURE_NUMBER},
    [INDEX + Z] = {"k iz layer", PURE_NUMBER},
    [NAME] = {"name label point pointname particle particlename well wellname site location",
              PURE_NUMBER},
    [NUMBER] = {"id no number pointid particleid wellid", PURE_NUMBER}};

typedef struct {
    int column[COLUMNS]; /* or -1 */
    double unit[INDEX];  /* m */
} Columns;

static bool is_data(const Row *row)
{
    return row->values > row->words && row->values > 1;
}

static void take_heading(const DataTable *table, int column, Columns *columns)
{
    char unit[UNIT_SIZE];
    const char *text = row_field(&table->header, column);
    int kind = data_table_heading(table, column, headings, unit);
    if (kind < 0)
        return;
    if (columns->column[kind] >= 0 && kind < NAME)
        fail_at_header(table, "the columns '%.60s' and '%.60s' name the same quantity",
                       row_field(&table->header, columns->column[kind]), text);
    if (columns->column[kind] < 0)
        columns->column[kind] = column;
    if (kind < INDEX && (columns->unit[kind] = units_factor(unit, LENGTH)) == 0)
        fail_at_header(table, "the column '%.60s': %s", text, units_complaint(unit, LENGTH));
}

/* Without a header, a row has perhaps a name, and then x, y and perhaps the depth. */
static void guess_columns(const DataTable *table, Columns *columns)
{
    const Row *row = &table->row;
    int first = !row->starts_with_value;
    if (table->titles > 0 || row->filled - first > AXES)
        fail_at_row(table, "the columns need a header that names them, such as 'name,x,y,z'");
    columns->column[NAME] = first - 1;
    for (int a = 0; a < row->filled - first; a++)
        columns->column[a] = first + a;
    note("%s: has no header, so its numbers are taken for %s, in metres", table->text->name,
         columns->column[Z] < 0 ? "x and y" : "x, y and the depth");
}

/* Coordinates have precedence over the numbers of cells. */
static void check_columns(const DataTable *table, const Grid *grid, Columns *columns)
{
    int *column = columns->column;
    int64_t line = table->header.filled > 0 ? table->header.line : table->row.line;
    if (column[Z] >= 0 && column[ELEVATION] >= 0)
        fail_at_header(table, "has both a depth and an elevation; keep one");
    if (column[ELEVATION] >= 0) {
        column[Z] = column[ELEVATION];
        columns->unit[Z] = -columns->unit[ELEVATION];
    }
    bool by_cell = column[X] < 0 && column[Y] < 0 && column[INDEX + X] >= 0;
    if (by_cell && column[Z] >= 0)
        fail_at_header(table, "a depth needs x and y beside it; i and j take a layer");
    for (int a = 0; a < AXES; a++) {
        if (!by_cell && (a != Z || column[Z] >= 0))
            column[INDEX + a] = -1;
        bool needed = grid_is_active(grid, a) || (grid->corner_point && a != Z && !by_cell);
        if (needed && column[a] < 0 && column[INDEX + a] < 0)
            fail_at_line(table->text->name, line, "needs a column %s",
                         a == Z    ? "'z', 'depth', 'elevation' or 'layer'"
                         : a == X  ? "'x', or 'i' for cells"
                         : by_cell ? "'j'"
                                   : "'y'");
    }
}

/* The first column names the points if no other does, and if it has no known heading. */
static Columns find_columns(const DataTable *table, const Grid *grid)
{
    Columns columns = {.unit = {1, 1, 1, 1}};
    for (int kind = 0; kind < COLUMNS; kind++)
        columns.column[kind] = -1;
    for (int column = 0; column < table->header.filled; column++)
        take_heading(table, column, &columns);
    char unit[UNIT_SIZE];
    if (table->header.filled == 0)
        guess_columns(table, &columns);
    else if (columns.column[NAME] < 0)
        columns.column[NAME] = columns.column[NUMBER] >= 0 ? columns.column[NUMBER]
                               : data_table_heading(table, 0, headings, unit) < 0 ? 0
                                                                                  : -1;
    check_columns(table, grid, &columns);
    return columns;
}

/* The position of a cell along an axis, from 0. Without a column it is 0. */
static int read_index(const DataTable *table, int column, const Grid *grid, int axis)
{
    double index = column < 0 ? 1 : data_table_number(table, column);
    if (index != floor(index) || index < 1 || index > grid->n[axis])
        fail_at_row(table, "column %d: '%.60s' is none of the grid's cells along %s, 1 to %d",
                    column + 1, row_field(&table->row, column), axis_name[axis], grid->n[axis]);
    return (int)index - 1;
}

static StartingPoint read_point(const DataTable *table, const Columns *columns,
                                const Locator *locator)
{
    const Grid *grid = locator->geometry->grid;
    const int *column = columns->column;
    StartingPoint start = {.line = table->row.line, .in_grid = true};
    for (int a = 0; a < AXES; a++) {
        start.location.at[a] = read_index(table, column[INDEX + a], grid, a);
        start.location.place[a] = 0.5;
    }
    geometry_centre(locator->geometry, start.location.at, start.point);
    if (column[INDEX + X] >= 0)
        return start;
    for (int a = 0; a < AXES; a++)
        if (column[a] >= 0)
            start.point[a] = columns->unit[a] * data_table_number(table, column[a]);
    int layer = column[Z] < 0 ? start.location.at[Z] : -1;
    start.in_grid = locate(locator, start.point, layer, &start.location);
    if (layer >= 0) {
        double middle[AXES];
        geometry_point(locator->geometry, start.location.at, start.location.place, middle);
        start.point[Z] = start.in_grid ? middle[Z] : NAN;
    }
    return start;
}

/* Spreadsheets that write semicolons may also write 1.300 for 1300. Such a number is in doubt until
 * another shows that the point is a decimal one. */
typedef struct {
    char *complaint;
    bool cleared;
} Doubt;

static void weigh_points(const DataTable *table, const Columns *columns, Doubt *doubt)
{
    for (int a = 0; a < AXES && table->row.delimiter == ';'; a++) {
        const char *field =
            columns->column[a] < 0 ? "" : row_field(&table->row, columns->column[a]);
        const char *digits = field + strspn(field, "+-"), *point = strchr(digits, '.');
        if (!point)
            continue;
        doubt->cleared |=
            point == digits || point - digits > 3 || *digits == '0' || strlen(point) != 4;
        if (!doubt->complaint)
            doubt->complaint = line_message(table->text->name, table->row.line,
                                            "'%s' may have a decimal point or a thousands "
                                            "separator; add a last 0, or drop the point",
                                            field);
    }
}

StartingPoints starting_points_read(const char *path, const Locator *locator)
{
    DataTable *table = data_table_open(path, path);
    data_table_find_data(table, headings, is_data);
    if (table->row.count == 0)
        fail("%s: holds no points", table->text->name);
    Columns columns = find_columns(table, locator->geometry->grid);
    int width = table->header.filled > 0 ? table->header.count : table->row.filled;
    StartingPoints points = {.file = format_text("%s", table->text->name)};
    int64_t allocated = 0;
    Doubt doubt = {0};
    do {
        if (table->row.filled > width)
            fail_at_row(table,
                        "has %d fields for %d columns; write numbers with a decimal point, "
                        "and put a name that holds a comma or a space in quotes",
                        table->row.filled, width);
        weigh_points(table, &columns, &doubt);
        StartingPoint start = read_point(table, &columns, locator);
        const char *name =
            columns.column[NAME] < 0 ? "" : row_field(&table->row, columns.column[NAME]);
        if (*encoding_advice(name))
            fail_at_row(table, "cannot read the name '%.60s'%s", name, encoding_advice(name));
        start.name = *name ? format_text("%s", name) : format_text("%" PRId64, points.count + 1);
        points.item = reserve(points.item, &allocated, points.count + 1, sizeof start);
        points.item[points.count++] = start;
    } while (data_table_next(table));
    if (doubt.complaint && !doubt.cleared)
        fail("%s", doubt.complaint);
    free(doubt.complaint);
    data_table_close(table);
    return points;
}

void starting_points_free(StartingPoints *points)
{
    for (int64_t p = 0; p < points->count; p++)
        free(points->item[p].name);
    free(points->item);
    free(points->file);
}
