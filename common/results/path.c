#include "results/path.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "results/cell_field.h"
#include "results/passage.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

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

/* Reads the chosen lines' passages, one line after another, and counts them in each path. */
static Passage *read_passages(const Input *input, const Model *model, const int64_t *chosen,
                              Paths *paths, int64_t *total)
{
    const int64_t nearby = 512; /* lines this close together are read in one piece */
    Lines lines = {0};
    int64_t capacity = 0, from = 0;
    Passage *passages = reserve(NULL, &capacity, 1, sizeof *passages);
    for (int64_t p = 0; p < paths->count; p++) {
        if (p == 0 || chosen[p] >= from + lines.count) {
            int64_t last = p;
            from = chosen[p];
            while (last + 1 < paths->count && chosen[last + 1] < from + nearby)
                last++;
            lines_read(&lines, input, model, from, chosen[last] + 1);
        }
        int64_t i = chosen[p] - from;
        Path *path = &paths->item[p];
        path->rate = lines.rate[i];
        path->inlet = lines.inlet[i];
        path->outlet = lines.outlet[i];
        path->count = lines.first[i + 1] - lines.first[i];
        passages = reserve(passages, &capacity, *total + path->count, sizeof *passages);
        for (int64_t s = lines.first[i]; s < lines.first[i + 1]; s++) {
            passages[*total] = (Passage){.time = lines.time[s]};
            grid_position(&model->grid, lines.cell[s], passages[(*total)++].at);
        }
    }
    lines_free(&lines);
    return passages;
}

/* Reads the fluxes a layer at a time, and only for the layers that the lines visit. */
static void read_speeds(const Input *input, const Grid *grid, Passage *passages, int64_t count)
{
    /* Each layer's passages form a list, counted from 1 so that 0 ends it. */
    int64_t *head = allocate(grid->n[Z], sizeof *head), *next = allocate(count, sizeof *next);
    for (int64_t s = 0; s < count; s++) {
        next[s] = head[passages[s].at[Z]];
        head[passages[s].at[Z]] = s + 1;
    }
    for (int k = 0; k < grid->n[Z]; k++) {
        if (!head[k])
            continue;
        CellBox layer = cell_box_layer(grid, Z, k), faces;
        double *porosity = cell_field_read(input, "porosity", layer);
        for (int axis = 0; axis < AXES; axis++) {
            if (!grid_is_active(grid, axis))
                continue;
            double *flux = cell_field_fluxes(input, axis, layer, &faces);
            for (int64_t s = head[k]; s; s = next[s - 1]) {
                Passage *passage = &passages[s - 1];
                int at[AXES] = {passage->at[X], passage->at[Y], k};
                double pore_volume = porosity[cell_box_index(layer, at)] * grid_volume(grid, at);
                for (int side = 0; side < 2 && pore_volume > 0; side++, at[axis]++)
                    passage->speed[axis][side] = flux[cell_box_index(faces, at)] / pore_volume;
            }
            free(flux);
        }
        free(porosity);
    }
    free(next);
    free(head);
}

static const Well *well_of(const Model *model, int account)
{
    int well = account - model->boundary_count;
    return well >= 0 && well < model->well_count ? &model->wells[well] : NULL;
}

/* In the cell of a well that it starts or ends at, a line runs straight from or to the bore. */
static void join_wells(const Model *model, const Path *path, Passage *first, Passage *last)
{
    for (int axis = X; axis <= Y; axis++) {
        if (well_of(model, path->inlet)) {
            first->entry[axis] = 0.5;
            memset(first->speed[axis], 0, sizeof first->speed[axis]);
        }
        if (well_of(model, path->outlet)) {
            last->exit[axis] = 0.5;
            memset(last->speed[axis], 0, sizeof last->speed[axis]);
        }
    }
}

/* Turns a path's passages into points: the coarser the grid, the more for each cell. */
static void place_points(const Grid *grid, const Passage *passages, Path *path)
{
    const double points_across = 200, most_pieces = 10;
    double longest = greater(grid->n[X], greater(grid->n[Y], grid->n[Z]));
    int pieces = (int)clamp(points_across / longest, 1, most_pieces);
    PathPoint *point = path->points = allocate(path->count * pieces + 1, sizeof *point);
    double time = 0;
    for (int64_t s = 0; s < path->count; s++) {
        const Passage *passage = &passages[s];
        for (int piece = s > 0; piece <= pieces; piece++, point++) {
            double fraction = (double)piece / pieces;
            point->time = time + fraction * passage->time;
            for (int a = 0; a < AXES; a++)
                point->at[a] =
                    grid->face[a][passage->at[a]] +
                    passage_position(passage, a, fraction) * grid_width(grid, a, passage->at[a]);
        }
        time += passage->time;
    }
    path->count = point - path->points;
}

Paths paths_read(const Input *input, const Model *model, int64_t most)
{
    Paths paths = {0};
    int64_t total = 0, *chosen = choose_lines(input, most, &paths);
    Passage *passages = read_passages(input, model, chosen, &paths, &total), *first = passages;
    read_speeds(input, &model->grid, passages, total);
    for (Path *path = paths.item; path < paths.item + paths.count; path++) {
        Passage *end = first + path->count;
        for (int axis = 0; axis < AXES; axis++) {
            /* Lines along one row of cells are spread over it. */
            double guess = hash_fraction((uint64_t)(chosen[path - paths.item] * AXES + axis));
            passages_locate(first, path->count, axis,
                            grid_is_active(&model->grid, axis) ? guess : 0.5);
        }
        join_wells(model, path, first, end - 1);
        place_points(&model->grid, first, path);
        first = end;
    }
    free(passages);
    free(chosen);
    return paths;
}

typedef struct {
    Path path;
    double bearing;
} Ranked;

/* Orders the lines of one inlet side by side: by the direction in which they leave a well, and
 * otherwise by where they start, as seen from the middle of the grid. */
static double bearing(const Path *path, const Model *model, int normal)
{
    const Grid *grid = &model->grid;
    const double *start = path->points[0].at;
    double offset[2];
    for (int a = 0, i = 0; a < AXES; a++)
        if (a != normal)
            offset[i++] = well_of(model, path->inlet) && normal == Z
                              ? path->points[1].at[a] - start[a]
                              : start[a] - 0.5 * (grid->face[a][0] + grid->face[a][grid->n[a]]);
    return atan2(offset[1], offset[0]);
}

static int compare_ranked(const void *first, const void *second)
{
    const Ranked *a = first, *b = second;
    if (a->path.inlet != b->path.inlet)
        return a->path.inlet - b->path.inlet;
    return (a->bearing > b->bearing) - (a->bearing < b->bearing);
}

void paths_thin(Paths *paths, const Model *model, int normal, int64_t most)
{
    int64_t count = paths->count;
    if (count <= most)
        return;
    Ranked *ranked = allocate(count, sizeof *ranked);
    Sampler sampler = {0};
    for (int64_t p = 0; p < count; p++) {
        ranked[p] = (Ranked){paths->item[p], bearing(&paths->item[p], model, normal)};
        sampler.step += paths->item[p].weight / (double)most;
    }
    qsort(ranked, (size_t)count, sizeof *ranked, compare_ranked);
    paths->count = 0;
    for (int64_t p = 0; p < count; p++) {
        Path path = ranked[p].path;
        path.weight = (double)sampler_take(&sampler, path.weight) * sampler.step;
        if (path.weight > 0)
            paths->item[paths->count++] = path;
        else
            free(path.points);
    }
    free(ranked);
}

void paths_free(Paths *paths)
{
    for (int64_t p = 0; p < paths->count; p++)
        free(paths->item[p].points);
    free(paths->item);
}
