#include "particles/tracking.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "geometry/reconstruct.h"
#include "particles/well_cell.h"
#include "trace/particle.h"

#include <stdlib.h>
#include <string.h>

const char *const weak_sinks_names[] = {"split", "stop", "pass", NULL};

/* A path has so many straight pieces in each cell. */
enum { PIECES = 4 };

/* A particle is taken to go round in circles after so many times the length of the grid's edges. */
enum { MOST_CROSSINGS = 100 };

Tracking tracking_create(Flow *flow, const Geometry *geometry, int heading, WeakSinks weak_sinks)
{
    if (flow->whole && !flow->whole->subfaces.first)
        flow->whole->subfaces = subfaces_find(flow->domain, flow->whole->flux);
    Tracking tracking = {flow_whole(flow), geometry, heading, weak_sinks, NULL};
    tracking.reach = allocate(tracking.flow->term_count, sizeof(double));
    for (int t = 0; t < tracking.flow->term_count; t++)
        tracking.reach[t] = NAN;
    return tracking;
}

void tracking_free(Tracking *tracking)
{
    free(tracking->reach);
}

/* A journey that is under way. */
typedef struct {
    const Tracking *tracking;
    Journey journey;
    double until;
    Particle particle; /* as steer() knows it */
    Path *path;
    int64_t allocated;
} Traveller;

static void add_point(Traveller *traveller, Location location, double time)
{
    const double least_gap = 1e-6; /* m */
    const Geometry *geometry = traveller->tracking->geometry;
    Path *path = traveller->path;
    path->points = reserve(path->points, &traveller->allocated, path->count + 1, sizeof(PathPoint));
    PathPoint *point = &path->points[path->count];
    *point = (PathPoint){.time = time, .cell = grid_index(geometry->grid, location.at)};
    geometry_point(geometry, location.at, location.place, point->at);
    path->count += path->count == 0 || time > point[-1].time ||
                   distance_between(point->at, point[-1].at) > least_gap;
}

/* Moves along a segment, and returns whether there was time to reach its end. */
static bool travel(Traveller *traveller, const LineSegment *segment, const WellCell *well)
{
    Journey *journey = &traveller->journey;
    double whole = well_cell_true_time(well, segment->time);
    double time = lesser(whole, traveller->until - journey->time);
    for (int piece = traveller->path ? 0 : PIECES; piece <= PIECES; piece++) {
        double spent = time * piece / PIECES;
        if (piece == PIECES && time == whole) {
            memcpy(journey->end.place, segment->exit, sizeof segment->exit);
        } else if (spent > 0) {
            double fraction = lesser(well_cell_pollock_time(well, spent) / segment->time, 1);
            for (int a = 0; a < AXES; a++)
                journey->end.place[a] = segment_position(segment, a, fraction);
        }
        if (traveller->path)
            add_point(traveller, journey->end, journey->time + spent);
    }
    journey->time = time == whole ? journey->time + time : traveller->until;
    return time == whole;
}

/* The account of the strongest sink on a face of a cell, or inside it for NO_FACE; otherwise -1.
 * Wells do not count. */
static int find_sink(const Tracking *tracking, Cell cell, int face)
{
    const Flow *flow = tracking->flow;
    const SourceTerm *found = NULL;
    for (const SourceTerm *t = flow->terms + flow_first_source_term(flow, cell);
         t < flow->terms + flow->term_count && t->cell == cell; t++)
        if (t->face == face && t->end == tracking->heading &&
            !model_account_is_bore(flow->model, t->account) && (!found || t->rate > found->rate))
            found = t;
    return found ? found->account : -1;
}

static bool finish(Traveller *traveller, Fate fate, int account)
{
    traveller->journey.fate = fate;
    traveller->journey.account = account;
    return false;
}

/* The subface by which a particle leaves, and its place beyond as if that had the side to itself.
 * Its name is NO_FACE if there is no way out. In a cell with NNCs the choice is that of the
 * streamlines; if that is not Pollock's exit, the segment takes the cell's mean time. */
static Subface find_way_out(Traveller *traveller, LineSegment *segment, int exit,
                            double beyond[AXES])
{
    const Flow *flow = traveller->tracking->flow;
    Cell cell = traveller->particle.cell;
    memcpy(beyond, segment->exit, sizeof segment->exit);
    if (!subfaces_are_listed(&flow->subfaces, cell)) {
        if (exit == NO_FACE)
            return (Subface){.name = NO_FACE};
        beyond[exit / 2] = !(exit % 2);
        return subface_of_face(flow->domain, flow->flux, cell, exit);
    }
    double residence = flow->pore_volume[cell] / flow->throughput[cell];
    float time = (float)(segment->time / residence), pollock_time = time;
    float position[AXES] = {(float)beyond[X], (float)beyond[Y], (float)beyond[Z]};
    Subface subface;
    steer(&(Steering){.flow = flow}, &traveller->particle, exit, &subface, &time, position);
    if (time != pollock_time && subface.name != NO_FACE)
        segment_stop(segment, residence);
    for (int a = 0; a < AXES; a++)
        beyond[a] = position[a];
    return subface;
}

/* Returns whether the cell beyond the subface is in the grid. */
static bool cross(Traveller *traveller, Subface subface, const double beyond[AXES])
{
    const Flow *flow = traveller->tracking->flow;
    Particle *particle = &traveller->particle;
    Location next = {.place = {beyond[X], beyond[Y], beyond[Z]}};
    domain_position(flow->domain, subface.beyond, next.at);
    if (!domain_owns(flow->domain, next.at))
        return finish(traveller, FATE_BOUNDARY,
                      find_sink(traveller->tracking, particle->cell, subface.name));
    particle->cell = subface.beyond;
    particle->subface = subface.name;
    particle->moves++;
    if (subfaces_are_listed(&flow->subfaces, particle->cell)) {
        float position[AXES] = {(float)beyond[X], (float)beyond[Y], (float)beyond[Z]};
        steer_entry(flow, particle, position);
        for (int a = 0; a < AXES; a++)
            next.place[a] = position[a];
    }
    traveller->journey.end = next;
    return true;
}

/* Takes a particle through its cell, and returns whether it goes on. */
static bool pass_cell(Traveller *traveller)
{
    const Tracking *tracking = traveller->tracking;
    LineSegment segment = {0};
    memcpy(segment.at, traveller->journey.end.at, sizeof segment.at);
    memcpy(segment.entry, traveller->journey.end.place, sizeof segment.entry);
    segment_set_speeds(tracking->flow, tracking->heading == OUTLET ? 1 : -1, &segment);
    int exit = segment_find_exit(&segment);

    bool taken;
    WellCell well = well_cell_enter(tracking, &segment, exit, &taken);
    if (taken)
        return travel(traveller, &segment, &well) ? finish(traveller, FATE_WELL, well.term->account)
                                                  : finish(traveller, FATE_TIME, -1);
    int sink = find_sink(tracking, traveller->particle.cell, NO_FACE);
    if (sink >= 0 && (exit == NO_FACE || tracking->weak_sinks == WEAK_STOP))
        return finish(traveller, FATE_SINK, sink);

    double beyond[AXES];
    Subface subface = find_way_out(traveller, &segment, exit, beyond);
    if (subface.name == NO_FACE)
        return finish(traveller, FATE_STAGNANT, -1);
    well.lead = well.approach < 0 ? segment.time : well.lead;
    return travel(traveller, &segment, &well) ? cross(traveller, subface, beyond)
                                              : finish(traveller, FATE_TIME, -1);
}

Journey track(const Tracking *tracking, Location start, double until, Path *path)
{
    const Grid *grid = tracking->geometry->grid;
    uint64_t key = hash_bytes(HASH_OF_NOTHING, start.at, sizeof start.at);
    Traveller traveller = {tracking,
                           {start, 0, FATE_CIRCLING, -1},
                           until,
                           {.random_key = hash_bytes(key, start.place, sizeof start.place),
                            .cell = domain_cell(tracking->flow->domain, start.at),
                            .heading = tracking->heading,
                            .stage = STAGE_SEED}, /* so that steer() leaves the sinks to us */
                           path,
                           0};
    int64_t most_moves = MOST_CROSSINGS * ((int64_t)grid->n[X] + grid->n[Y] + grid->n[Z]);
    while (traveller.particle.moves < most_moves && pass_cell(&traveller))
        ;
    if (path) {
        add_point(&traveller, traveller.journey.end, traveller.journey.time);
        path->inlet = tracking->heading == INLET ? traveller.journey.account : -1;
        path->outlet = tracking->heading == OUTLET ? traveller.journey.account : -1;
    }
    return traveller.journey;
}
