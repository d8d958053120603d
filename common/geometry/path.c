#include "geometry/path.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "geometry/reconstruct.h"
#include "state/transmissibility.h"

#include <math.h>
#include <stdlib.h>

/* Systematic sampling: marks lie at equal steps along the running sum of the weights. */
typedef struct {
    double step, passed;
    int64_t marks;
} Sampler;

/* The number of marks that fall on the next item. */
static int64_t sampler_take(Sampler *sampler, double weight)
{
    sampler->passed += weight;
    int64_t before = sampler->marks;
    if (sampler->step > 0)
        sampler->marks = (int64_t)(sampler->passed / sampler->step + 0.5);
    return sampler->marks - before;
}

/* Sets the paths' count and weights, and returns their lines' numbers in a new array. */
static int64_t *choose_lines(const Input *input, int64_t most, Paths *paths)
{
    int64_t total = lines_in(input);
    double *rate = input_array(input, "line_rate", total);
    Sampler sampler = {0};
    for (int64_t i = 0; i < total; i++)
        sampler.step += rate[i] / (double)most;
    int64_t *chosen = allocate(fewer(total, most), sizeof *chosen);
    paths->item = allocate(fewer(total, most), sizeof(Path));
    for (int64_t i = 0; i < total && paths->count < most; i++) {
        double weight =
            total <= most ? rate[i] : (double)sampler_take(&sampler, rate[i]) * sampler.step;
        if (total <= most || weight > 0) {
            chosen[paths->count] = i;
            paths->item[paths->count++].weight = weight;
        }
    }
    free(rate);
    return chosen;
}

/* All that a flow needs of a state, whose file and model stay the caller's. */
static State *borrow_state(const Input *input, const Model *model)
{
    State *state = duplicate(&(State){(Input *)input, .model = *model}, 1, sizeof *state);
    cells_read(state);
    state->source = field_read_optional(input, &state->domain, "source");
    return state;
}

static void return_state(State *state)
{
    free(state->source);
    free(state->depth);
    free(state->pore_volume);
    free(state->porosity);
    domain_free(&state->domain);
    free(state);
}

/* Turns a line's segments into points: the coarser the grid, the more for each cell. A segment's
 * first point is left out where it repeats the last one, that is, unless the line jumps. */
static void place_points(const Geometry *geometry, const LineSegment *segments, int64_t count,
                         Path *path)
{
    const double points_across = 200, most_pieces = 10, least_jump = 1e-3;
    const int *n = geometry->grid->n;
    int pieces = (int)clamp(points_across / greater(n[X], greater(n[Y], n[Z])), 1, most_pieces);
    PathPoint *point = path->points = allocate(count * (pieces + 1), sizeof *point);
    double time = 0;
    for (const LineSegment *segment = segments; segment < segments + count; segment++) {
        for (int piece = 0; piece <= pieces; piece++) {
            double fraction = (double)piece / pieces, place[AXES];
            for (int a = 0; a < AXES; a++)
                place[a] = segment_position(segment, a, fraction);
            point->time = time + fraction * segment->time;
            point->cell = grid_index(geometry->grid, segment->at);
            geometry_point(geometry, segment->at, place, point->at);
            point += piece > 0 || segment == segments ||
                     distance_between(point->at, point[-1].at) > least_jump;
        }
        time += segment->time;
    }
    path->count = point - path->points;
}

/* Makes the path of line i of a batch, which is line `number` of the file. */
static void make_path(const Flow *flow, const Geometry *geometry, const Lines *lines, int64_t i,
                      int64_t number, Path *path)
{
    int64_t first = lines->first[i], count = lines->first[i + 1] - first;
    LineSegment *segments = allocate(count, sizeof *segments);
    for (int64_t s = 0; s < count; s++) {
        segments[s].time = lines->time_of_flight[first + s];
        grid_position(geometry->grid, lines->cell[first + s], segments[s].at);
    }
    path->rate = lines->rate[i];
    path->inlet = lines->inlet[i];
    path->outlet = lines->outlet[i];
    segments_reconstruct(flow, geometry, number, segments, count);
    segment_join_well(flow->model, path->inlet, INLET, segments);
    segment_join_well(flow->model, path->outlet, OUTLET, segments + count - 1);
    place_points(geometry, segments, count, path);
    free(segments);
}

Paths paths_read(const Input *input, const Model *model, const Geometry *geometry, int64_t most)
{
    const int64_t nearby = 512; /* lines this close together are read in one piece */
    Paths paths = {0};
    int64_t *chosen = choose_lines(input, most, &paths), from = 0;
    State *state = borrow_state(input, model);
    Flow flow = flow_read(input, state_pore_space(state));
    Lines lines = {0};
    for (int64_t p = 0; p < paths.count; p++) {
        if (p == 0 || chosen[p] >= from + lines.count) {
            int64_t last = p;
            from = chosen[p];
            while (last + 1 < paths.count && chosen[last + 1] < from + nearby)
                last++;
            lines_read(&lines, input, model, from, chosen[last] + 1);
        }
        make_path(&flow, geometry, &lines, chosen[p] - from, chosen[p], &paths.item[p]);
    }
    lines_free(&lines);
    flow_free(&flow);
    return_state(state);
    free(chosen);
    return paths;
}

/* Orders the lines of one inlet side by side: by the direction in which they leave a well, and
 * otherwise by where they start, as seen from the middle of the grid. */
static double bearing(const Path *path, const Model *model, const double middle[AXES], int normal)
{
    const double *start = path->points[0].at;
    double offset[2];
    for (int a = 0, i = 0; a < AXES; a++)
        if (a != normal)
            offset[i++] = model_account_is_bore(model, path->inlet) && normal == Z
                              ? path->points[1].at[a] - start[a]
                              : start[a] - middle[a];
    return atan2(offset[1], offset[0]);
}

static int by_inlet_and_bearing(const void *first, const void *second)
{
    const Path *a = first, *b = second;
    if (a->inlet != b->inlet)
        return a->inlet - b->inlet;
    return (a->bearing > b->bearing) - (a->bearing < b->bearing);
}

void paths_thin(Paths *paths, const Model *model, const Geometry *geometry, int normal,
                int64_t most)
{
    int64_t count = paths->count;
    if (count <= most)
        return;
    const Grid *grid = &model->grid;
    double middle[AXES];
    for (int a = 0; a < AXES; a++)
        middle[a] = 0.5 * (grid->face[a][0] + grid->face[a][grid->n[a]]);
    if (geometry->pillar)
        geometry_centre(geometry, (int[]){grid->n[X] / 2, grid->n[Y] / 2, grid->n[Z] / 2}, middle);
    Sampler sampler = {0};
    for (int64_t p = 0; p < count; p++) {
        paths->item[p].bearing = bearing(&paths->item[p], model, middle, normal);
        sampler.step += paths->item[p].weight / (double)most;
    }
    qsort(paths->item, (size_t)count, sizeof(Path), by_inlet_and_bearing);
    paths->count = 0;
    for (int64_t p = 0; p < count; p++) {
        Path path = paths->item[p];
        path.weight = (double)sampler_take(&sampler, path.weight) * sampler.step;
        if (path.weight > 0)
            paths->item[paths->count++] = path;
        else
            free(path.points);
    }
}

void paths_free(Paths *paths)
{
    for (int64_t p = 0; p < paths->count; p++) {
        free(paths->item[p].points);
        free(paths->item[p].name);
    }
    free(paths->item);
}
