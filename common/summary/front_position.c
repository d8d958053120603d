/* How far the water front has come. */
#include "summary/stored_state.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "exact/buckley_leverett.h"

#include <math.h>
#include <stdlib.h>

enum { INTERVALS = 1024, MOST_PIECES = 64 };

/* A front without a shock, or with a small one, is followed at this share of the whole rise. */
static const double LEAST_JUMP = 0.1;

/* A box, in m from the grid's first corner, so that files with another datum can share it. */
typedef struct {
    double low[AXES], high[AXES];
} Extent;

typedef struct {
    Extent *extents;
    int64_t count, allocated;
    int64_t near;      /* to the last cell, and so likely to the next */
    double saturation; /* the highest that enters */
} Inlets;

static Extent extent_of(const Grid *grid, const int at[AXES])
{
    Extent extent;
    for (int a = 0; a < AXES; a++) {
        extent.low[a] = grid->face[a][at[a]] - grid->face[a][0];
        extent.high[a] = grid->face[a][at[a] + 1] - grid->face[a][0];
    }
    return extent;
}

/* The squared distance from an inlet to the nearest point of a box from `low` to `high`.
 * With the two corners swapped it is that to the farthest. */
static double squared_gap(const Extent *inlet, const double low[AXES], const double high[AXES])
{
    double sum = 0;
    for (int a = 0; a < AXES; a++) {
        double gap = greater(low[a] - inlet->high[a], inlet->low[a] - high[a]);
        sum += gap > 0 ? gap * gap : 0;
    }
    return sum;
}

/* The extents from number `first` on are the pieces of one inlet. Widens a piece that the new
 * extent touches, or the last that there is room for, or else starts a new piece. */
static void add_extent(Inlets *inlets, int64_t first, Extent extent)
{
    for (int64_t i = first; i < inlets->count; i++) {
        Extent *old = &inlets->extents[i];
        if (squared_gap(old, extent.low, extent.high) > 0 && i + 1 < first + MOST_PIECES)
            continue;
        for (int a = 0; a < AXES; a++) {
            old->low[a] = lesser(old->low[a], extent.low[a]);
            old->high[a] = greater(old->high[a], extent.high[a]);
        }
        return;
    }
    inlets->extents =
        reserve(inlets->extents, &inlets->allocated, inlets->count + 1, sizeof extent);
    inlets->extents[inlets->count++] = extent;
}

static void add_boundary(Inlets *inlets, const Model *model, int boundary)
{
    const Grid *grid = &model->grid;
    for (int outer = 0; outer < 2 * AXES; outer++) {
        if (!(model->boundaries[boundary].sides >> outer & 1))
            continue;
        int axis = outer / 2, side = outer % 2, b = (axis + 1) % AXES, c = (axis + 2) % AXES;
        int at[AXES];
        int64_t first = inlets->count;
        at[axis] = side * (grid->n[axis] - 1);
        for (at[c] = 0; at[c] < grid->n[c]; at[c]++)
            for (at[b] = 0; at[b] < grid->n[b]; at[b]++) {
                if (boundary_at(model, at, axis, side) != boundary)
                    continue;
                Extent face = extent_of(grid, at);
                face.low[axis] = face.high[axis] = side ? face.high[axis] : face.low[axis];
                add_extent(inlets, first, face);
            }
    }
}

static void add_well(Inlets *inlets, const Model *model, const Well *well)
{
    int64_t first = inlets->count;
    for (int i = well->first; i < well->first + well->count; i++)
        if (completion_is_open(&model->completions[i]))
            add_extent(inlets, first, extent_of(&model->grid, model->completions[i].at));
}

static void add_sources(Inlets *inlets, const StoredState *flood)
{
    int64_t first = inlets->count;
    for (Scan s = stored_state_scan(flood, "source"); scan_next(&s);)
        if (s.value > 0)
            add_extent(inlets, first, extent_of(&flood->model.grid, s.at));
}

/* A boundary or a well is an inlet if more water has entered through it than has left. */
static Inlets find_inlets(const StoredState *flood)
{
    const Model *model = &flood->model;
    Inlets inlets = {0};
    for (int account = 0; account < model_accounts(model); account++) {
        const double *volume = flood->ledger.volume[account];
        int well = account - model->boundary_count;
        int64_t before = inlets.count;
        if (well == model->well_count) {
            if (flood->ledger.last_step > 0 && input_has(flood->input, "source"))
                add_sources(&inlets, flood);
        } else if (volume[WATER_INJECTED] > volume[WATER_PRODUCED]) {
            if (well < 0)
                add_boundary(&inlets, model, account);
            else
                add_well(&inlets, model, &model->wells[well]);
        }
        if (inlets.count > before)
            inlets.saturation = greater(inlets.saturation, model_inlet_saturation(model, account));
    }
    return inlets;
}

static double jump_of(const Fluid *fluid, double initial, double inlet)
{
    Displacement displacement = displacement_create(fluid, initial, inlet, INTERVALS);
    double behind = displacement.envelope[displacement.envelope_count > 1].saturation;
    displacement_free(&displacement);
    return greater(behind - initial, LEAST_JUMP * (inlet - initial));
}

/* The distance from the nearest inlet to the front in a cell that has made `share` of the jump.
 * Returns 0 early if that cannot exceed `to_beat`. */
static double front_distance(Inlets *inlets, const Extent *cell, double share, double to_beat)
{
    double distance = INFINITY;
    for (int64_t i = 0; i < inlets->count; i++) {
        int64_t next = (inlets->near + i) % inlets->count;
        const Extent *inlet = &inlets->extents[next];
        double farthest = squared_gap(inlet, cell->high, cell->low);
        if (farthest <= to_beat * to_beat) {
            inlets->near = next;
            return 0;
        }
        double nearest = squared_gap(inlet, cell->low, cell->high);
        distance = lesser(distance, share * sqrt(farthest) + (1 - share) * sqrt(nearest));
    }
    return distance;
}

double front_position(const StoredState *stored, const StoredState *flood)
{
    if (flood->bare || isnan(flood->ledger.initial_water) || flood->model.grid.corner_point ||
        flood->model.rock_type_count > 0)
        return NAN;
    Inlets inlets = find_inlets(flood);
    double initial = flood->ledger.initial_water * flood->model.fluid.volume_factor[WATER] /
                     flood->pore_volume,
           position = 0;
    if (inlets.saturation > initial + DETECTION_THRESHOLD) {
        double jump = jump_of(&flood->model.fluid, initial, inlets.saturation);
        for (Scan s = stored_state_scan(stored, "saturation"); scan_next(&s);) {
            if (s.value < initial + 0.5 * jump || s.pore_volume == 0)
                continue;
            Extent cell = extent_of(&stored->model.grid, s.at);
            double share = lesser((s.value - initial) / jump, 1);
            position = greater(position, front_distance(&inlets, &cell, share, position));
        }
    }
    free(inlets.extents);
    return position;
}
