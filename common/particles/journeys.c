/* The particles of a user's points, and the tables of their ends and their paths. */
#include "particles/study.h"

#include "base/memory.h"
#include "notation/notation.h"
#include "particles/points.h"

#include <inttypes.h>
#include <stdlib.h>

enum { MOST_WARNINGS = 20 };

static const char *const fate_names[FATES] = {"well",     "boundary", "sink",     "time",
                                              "stagnant", "circling", "inactive", "outside"};

/* clang-format off */
static const TableColumn
    NAME[] = {{"name", "Name", "1"}},
    POINT[] = {{"time_s", "Time", "s"}, {"x_m", "x", "m"}, {"y_m", "y", "m"}, {"z_m", "Depth", "m"},
               {"i", "i", "1"}, {"j", "j", "1"}, {"k", "k", "1"}},
    END[] = {{"reason", "Reason", "1"}, {"account", "At", "1"}, {"length_m", "Length", "m"}},
    START[] = {{"start_x_m", "", "m"}, {"start_y_m", "", "m"}, {"start_z_m", "", "m"}},
    RING[] = {{"ring", "Ring", "1"}};
/* clang-format on */

void table_coordinate(Table *table, double value)
{
    char text[NUMBER_SIZE];
    if (table->units && isfinite(value)) {
        decimal_text(value, 2, text);
        table_word(table, text);
    } else {
        table_number(table, value);
    }
}

/* A negative cell is none. */
static void add_point(Table *table, const Grid *grid, PathPoint point)
{
    int at[AXES];
    grid_position(grid, point.cell, at);
    table_rounded(table, point.time, "s", 4);
    for (int a = 0; a < AXES; a++)
        table_coordinate(table, point.at[a]);
    for (int a = 0; a < AXES; a++)
        table_number(table, point.cell < 0 ? NAN : (double)at[a] + 1);
}

void paths_tabulate(Table *table, const Paths *paths, const Grid *grid)
{
    bool rings = paths->kind == PATHS_OUTLINES;
    table_columns(table, NAME, 1);
    table_columns(table, RING, rings);
    table_columns(table, POINT, COUNT_OF(POINT));
    table_end_row(table);
    for (int64_t p = 0; p < paths->count; p++)
        for (int64_t i = 0; i < paths->item[p].count; i++) {
            table_name(table, paths->item[p].name);
            if (rings)
                table_number(table, (double)p + 1);
            add_point(table, grid, paths->item[p].points[i]);
            table_end_row(table);
        }
}

static double length_of(const Path *path)
{
    double length = 0;
    for (int64_t i = 1; i < path->count; i++)
        length += distance_between(path->points[i - 1].at, path->points[i].at);
    return length;
}

static void add_end(Table *table, const Model *model, const StartingPoint *start, Journey journey,
                    const Path *path)
{
    PathPoint end = {{start->point[X], start->point[Y], start->point[Z]},
                     NAN,
                     start->in_grid ? grid_index(&model->grid, start->location.at) : -1};
    table_name(table, start->name);
    table_word(table, fate_names[journey.fate]);
    table_name(table, journey.account < 0 ? "" : model_account_name(model, journey.account));
    table_rounded(table, path->count > 0 ? length_of(path) : NAN, "m", 4);
    add_point(table, &model->grid, path->count > 0 ? path->points[path->count - 1] : end);
    for (int a = 0; a < AXES && !table->units; a++)
        table_number(table, start->point[a]);
    table_end_row(table);
}

/* Why a particle cannot leave its point, as a new string; or null. */
static char *obstacle(const Flow *flow, const StartingPoint *start)
{
    if (!start->in_grid)
        return format_text("lies outside the grid");
    const int *at = start->location.at;
    Cell cell = domain_cell(flow->domain, at);
    if (flow->pore_volume[cell] > 0 && flow->throughput[cell] > 0)
        return NULL;
    return format_text("lies in the cell (%d, %d, %d), %s", at[X] + 1, at[Y] + 1, at[Z] + 1,
                       flow->pore_volume[cell] > 0 ? "in which nothing flows"
                                                   : "which is inactive");
}

static void warn_of_obstacles(const Flow *flow, const StartingPoints *points)
{
    int64_t count = 0, inside = 0;
    for (const StartingPoint *start = points->item; start < points->item + points->count; start++) {
        char *cause = obstacle(flow, start);
        if (cause && ++count <= MOST_WARNINGS)
            note("%s:%" PRId64 ": warning: the point '%.60s' %s", points->file, start->line,
                 start->name, cause);
        inside += start->in_grid;
        free(cause);
    }
    if (count > MOST_WARNINGS)
        note("%s: warning: %" PRId64 " more points cannot move; --table lists them", points->file,
             count - MOST_WARNINGS);
    if (inside == 0)
        fail("%s: no point lies in the grid; check the units and the origin, and that z is depth",
             points->file);
}

Paths follow_points(const Tracking *tracking, const Input *input, const char *file, double until,
                    Table *ends)
{
    const Model *model = tracking->flow->model;
    bool *active = active_cells_read(input, &model->grid);
    Locator locator = locator_create(tracking->geometry, active);
    StartingPoints points = starting_points_read(file, &locator);
    warn_of_obstacles(tracking->flow, &points);

    table_columns(ends, NAME, 1);
    table_columns(ends, END, COUNT_OF(END));
    table_columns(ends, POINT, COUNT_OF(POINT));
    table_columns(ends, START, ends->units ? 0 : AXES);
    table_end_row(ends);
    Paths paths = {allocate(points.count, sizeof(Path)), points.count,
                   tracking->heading == OUTLET ? PATHS_FORWARD : PATHS_BACKWARD};
    for (int64_t p = 0; p < points.count; p++) {
        const StartingPoint *start = &points.item[p];
        Path *path = &paths.item[p];
        *path = (Path){.inlet = -1, .outlet = -1, .name = format_text("%s", start->name)};
        Journey journey = {.fate = start->in_grid ? FATE_INACTIVE : FATE_OUTSIDE, .account = -1};
        if (start->in_grid && active[grid_index(&model->grid, start->location.at)])
            journey = track(tracking, start->location, until, path);
        add_end(ends, model, start, journey, path);
    }
    starting_points_free(&points);
    locator_free(&locator);
    free(active);
    return paths;
}
