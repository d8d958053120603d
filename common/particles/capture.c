/* The cells and the volume of a well's capture zones, and their table. */
#include "particles/study.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "particles/zone.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* The search goes on for so many cells past the last in which it has found the zone. */
enum { SLACK = 3 };

/* The samples in each cell are multiplied until enough have hit the zone, or there are too many. */
enum { LEAST_IN_CELL = 8, ENOUGH_HITS = 20000, MOST_SAMPLES = 1000000 };

int capture_account(const Flow *flow, const char *name, int *heading)
{
    const Model *model = flow->model;
    int found = -1;
    char *names = NULL;
    for (int a = 0; a < model_accounts(model); a++)
        if (model_account_is_bore(model, a)) {
            const char *own = model_account_name(model, a);
            found = (found < 0 ? strcasecmp : strcmp)(own, name) == 0 ? a : found;
            extend_text(&names, own);
        }
    if (found < 0)
        fail("%s: has no well '%s'; it has %.400s", model->name, name, names ? names : "none");
    free(names);
    const double *total = flow_whole(flow)->total[found];
    if (fabs(total[OUTLET] - total[INLET]) <= 1e-6 * (total[OUTLET] + total[INLET]))
        fail("%s: the well %s does not flow at this time", model->name, name);
    *heading = total[OUTLET] > total[INLET] ? OUTLET : INLET;
    return found;
}

/* How many of so many evenly spread points of a cell lie in the zone. */
static int count_hits(const Zone *zone, Location location, int samples)
{
    const double step[AXES] = {0.8191725133961645, 0.6710436067037893, 0.5497004779019703};
    uint64_t key = (uint64_t)grid_index(zone->tracking->geometry->grid, location.at) * AXES;
    int hits = 0;
    for (int n = 0; n < samples; n++) {
        for (int a = 0; a < AXES; a++)
            location.place[a] = fmod(hash_fraction(key + a) + n * step[a], 1);
        hits += zone_time_at(zone, location) >= 0;
    }
    return hits;
}

/* A search against the particles' heading. */
typedef struct {
    signed char *slack; /* for each cell: how much further it may go from there */
    Cell *stack;
    int64_t count, allocated;
} Search;

static void visit(Search *search, Cell cell, int slack)
{
    if (slack <= search->slack[cell])
        return;
    search->slack[cell] = (signed char)slack;
    search->stack = reserve(search->stack, &search->allocated, search->count + 1, sizeof cell);
    search->stack[search->count++] = cell;
}

static void visit_feeders(Search *search, const Tracking *tracking, Cell cell)
{
    Subface room[FACES];
    int count;
    const Subface *subfaces = flow_subfaces(tracking->flow, cell, room, &count);
    for (const Subface *f = subfaces; f < subfaces + count; f++)
        if ((tracking->heading == OUTLET ? -f->outflow : f->outflow) > 0 &&
            domain_owns_cell(tracking->flow->domain, f->beyond))
            visit(search, f->beyond, search->slack[cell] - 1);
}

/* Sets the zone's cells and volume from so many samples in each cell, and returns their hits. */
static int64_t survey(Zone *zone, int samples)
{
    const Flow *flow = zone->tracking->flow;
    Search search = {.slack = allocate(flow->domain->size, 1)};
    for (const SourceTerm *t = flow->terms; t < flow->terms + flow->term_count; t++)
        if (t->account == zone->account && t->end == zone->tracking->heading)
            visit(&search, t->cell, SLACK + 1);
    memset(zone->near, 0, grid_cells(&flow->model->grid) * sizeof(bool));
    zone->volume = 0;
    zone->near_count = 0;
    int64_t total = 0;
    while (search.count > 0) {
        Cell cell = search.stack[--search.count];
        Location location;
        domain_position(flow->domain, cell, location.at);
        bool *near = &zone->near[grid_index(&flow->model->grid, location.at)];
        int hits = *near ? 0 : count_hits(zone, location, samples);
        zone->near_count += !*near;
        *near = true;
        zone->volume += flow->pore_volume[cell] * hits / samples;
        total += hits;
        if (hits > 0)
            search.slack[cell] = SLACK + 1;
        visit_feeders(&search, zone->tracking, cell);
    }
    free(search.stack);
    free(search.slack);
    return total;
}

static Zone zone_find(const Tracking *tracking, int account, double time)
{
    Zone zone = {tracking, account, time,
                 .near = allocate(grid_cells(tracking->geometry->grid), sizeof(bool))};
    for (int samples = LEAST_IN_CELL;; samples *= 4)
        if (survey(&zone, samples) >= ENOUGH_HITS || 4 * zone.near_count * samples > MOST_SAMPLES)
            return zone;
}

/* The rings of holes run the other way, and so count against the area. */
static void add_row(Table *table, const Zone *zone, const Path *rings, int64_t count)
{
    double area = 0, extent[2][2] = {{NAN, NAN}, {NAN, NAN}};
    for (const Path *ring = rings; ring < rings + count; ring++)
        for (const PathPoint *p = ring->points; p + 1 < ring->points + ring->count; p++) {
            area += (p->at[X] + p[1].at[X] - 2 * ring->points->at[X]) * (p[1].at[Y] - p->at[Y]) / 2;
            for (int a = X; a <= Y; a++) {
                extent[a][0] = fmin(extent[a][0], p->at[a]);
                extent[a][1] = fmax(extent[a][1], p->at[a]);
            }
        }
    const Flow *flow = zone->tracking->flow;
    table_name(table, model_account_name(flow->model, zone->account));
    table_rounded(table, zone->time, "s", 4);
    table_quantity(table, fabs(area), "m²");
    table_quantity(table, zone->volume, "m3");
    table_quantity(table, flow->total[zone->account][zone->tracking->heading] * zone->time, "m3");
    for (int i = 0; i < 4; i++)
        table_coordinate(table, extent[i / 2][i % 2]);
    table_end_row(table);
}

static double *times_of_centres(const Zone *zone)
{
    const Domain *domain = zone->tracking->flow->domain;
    double *time = domain_fields(domain, 1);
    for (Walk w = walk_cells(domain); walk_next(&w);)
        time[w.cell] =
            zone->near[grid_index(domain->grid, w.at)]
                ? zone_time_at(zone, (Location){{w.at[X], w.at[Y], w.at[Z]}, {0.5, 0.5, 0.5}})
                : -1;
    return time;
}

Paths capture_zones(const Tracking *tracking, int account, const double *times, int count,
                    Table *zones, double **capture_time)
{
    static const TableColumn columns[] = {{"name", "Well", "1"},
                                          {"time_s", "Time", "s"},
                                          {"area_m2", "Area", "m²"},
                                          {"pore_volume_m3", "Pores", "m3"},
                                          {"pumped_volume_m3", "Pumped", "m3"},
                                          {"x_min_m", "Least x", "m"},
                                          {"x_max_m", "Largest x", "m"},
                                          {"y_min_m", "Least y", "m"},
                                          {"y_max_m", "Largest y", "m"}};
    table_columns(zones, columns, COUNT_OF(columns));
    table_end_row(zones);
    if (!fluid_is_water_alone(&tracking->flow->model->fluid))
        table_remark(zones, "Volumes are in the reservoir.");
    int64_t allocated = 0;
    Paths rings = {reserve(NULL, &allocated, 1, sizeof(Path)), .kind = PATHS_OUTLINES};
    for (int t = 0; t < count; t++) {
        Zone zone = zone_find(tracking, account, times[t]);
        int64_t first = rings.count;
        zone_outline(&zone, &rings, &allocated);
        if (rings.count == first)
            note("warning: the zone of %g s is empty, or far smaller than a cell", times[t]);
        add_row(zones, &zone, rings.item + first, rings.count - first);
        if (t == count - 1)
            *capture_time = times_of_centres(&zone);
        free(zone.near);
    }
    return rings;
}
