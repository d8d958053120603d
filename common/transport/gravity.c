/* Water and oil passing each other in a grid of boxes, along (rho_w - rho_o) K g. */
/* K g jumps with the rock and has no stream tubes, so the flux is kept in conservation form. Along
 * a grid line, with x the pore volume, S_t + (k G(S))_x = 0, where G is the gravity flux and
 * k = area (rho_w - rho_o) (K g)_axis. Front tracking solves that exactly, jumps of k included.
 *
 * Where K g points along an axis, the grid lines are the gravity lines. An oblique gravity line is
 * followed as a staircase: axis by axis, in substeps that move the waves a cell or so. */
#include "transport/countercurrent.h"

#include "base/memory.h"
#include "base/numbers.h"

#include "base/team.h"
#include "fronts/flux_functions.h"
#include "fronts/front_tracking.h"
#include "grid/connections.h"
#include "grid/scatter.h"
#include "transport/layers.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { BATCH_CELLS = 1 << 16, MOST_SUBSTEPS = 200 };
enum { PORES, SCALE };

typedef struct {
    const State *state;
    FluxFunction flux;
    Fronts *fronts;
    double (*rock[AXES])[2]; /* per cell: pore volume and k; null where k is 0 throughout */
    double *saturation;
    double *const *passed; /* the water through the faces, if it is wanted */
    Distribution *distribution;
    int side; /* the layers of a cell across any axis */
} Settling;

/* Sets up an axis, and returns how many cells a second its waves cross, in the mean. */
static double prepare_axis(Settling *settling, int a)
{
    const State *state = settling->state;
    const Fluid *fluid = &state->model.fluid;
    double(*rock)[2] = allocate(state->domain.size, sizeof *rock), sums[2] = {0};
    for (Walk w = walk_cells(&state->domain); walk_next(&w);) {
        double pull = 0;
        for (int b = 0; b < AXES; b++)
            if (state->permeability[a][b])
                pull += state->permeability[a][b][w.cell] * fluid->gravity[b];
        rock[w.cell][PORES] = state->pore_volume[w.cell];
        rock[w.cell][SCALE] = (fluid->density[WATER] - fluid->density[OIL]) * pull *
                              grid_area(&state->model.grid, a, w.at);
        sums[PORES] += rock[w.cell][PORES];
        sums[SCALE] += fabs(rock[w.cell][SCALE]);
    }
    team_sum(sums, 2);
    if (sums[SCALE] == 0) {
        free(rock);
        return 0;
    }
    settling->rock[a] = rock;
    return settling->flux.fastest * sums[SCALE] / sums[PORES];
}

/* Replaces the saturations of the layers of one grid line by their changes. Nothing passes a place
 * where k is 0 or changes its sign, so the line falls into closed columns; those that run backward
 * are turned. */
static void settle_line(Settling *settling, double (*rock)[2], double *values, int n, double length,
                        double *work)
{
    int side = settling->side;
    int64_t room = (int64_t)side * n;
    double *width = work, *scale = work + room, *saturation = scale + room,
           *gain = saturation + room;
    for (int first = 0, end = 1; first < n; first = end++) {
        double sign = (rock[first][SCALE] > 0) - (rock[first][SCALE] < 0);
        while (end < n && rock[end][SCALE] * sign > 0)
            end++;
        Tube tube = {.kind = TUBE_COLUMN,
                     .count = side * (end - first),
                     .width = width,
                     .saturation = saturation,
                     .scale = scale};
        int origin = sign > 0 ? side * first : side * end - 1, step = sign > 0 ? 1 : -1;
        bool mixed = false; /* some water lies above some oil */
        for (int i = 0; i < tube.count; i++) {
            int layer = origin + step * i;
            width[i] = rock[layer / side][PORES] / side;
            scale[i] = rock[layer / side][SCALE] * sign;
            saturation[i] = values[layer];
            mixed = mixed || saturation[i] != saturation[0] ||
                    flux_at(&settling->flux, saturation[i]).value > 0;
            gain[i] = 0;
        }
        if (mixed && sign != 0 && tube.count > 1) {
            fronts_start(settling->fronts, &tube, length);
            fronts_advance(settling->fronts, length);
            fronts_gain(settling->fronts, gain);
        }
        for (int i = 0; i < tube.count; i++)
            values[origin + step * i] = gain[i] == 0 ? 0 : gain[i] / width[i];
    }
}

/* Lists the cells of `count` grid lines along an axis, from line number `first`. */
static void list_cells(const Grid *grid, int a, int64_t first, int64_t count, GlobalCell *cells)
{
    int b = a == X ? Y : X, c = a == Z ? Y : Z, at[AXES];
    for (int64_t line = first; line < first + count; line++) {
        at[b] = (int)(line % grid->n[b]);
        at[c] = (int)(line / grid->n[b]);
        for (at[a] = 0; at[a] < grid->n[a]; at[a]++)
            *cells++ = grid_index(grid, at);
    }
}

/* The bounds that the exact solution keeps in a cell. Compression can have taken some of its
 * levels out of the mobile range, though its mean is within. */
static void find_bounds(const Settling *settling, Cell cell, double bounds[2])
{
    const Distribution *distribution = settling->distribution;
    fluid_mobile_range(&settling->state->model.fluid, bounds);
    bounds[0] = lesser(bounds[0], settling->saturation[cell]);
    bounds[1] = greater(bounds[1], settling->saturation[cell]);
    if (!distribution_is_uniform(distribution, cell)) {
        bounds[0] = lesser(bounds[0], distribution->range[cell]);
        bounds[1] = greater(bounds[1], distribution->range[distribution->cells + cell]);
    }
}

/* The layers' saturations of every cell, in a new array. */
static double *layers_across(const Settling *settling, int a)
{
    const Domain *domain = &settling->state->domain;
    if (settling->side == 1)
        return duplicate(settling->saturation, domain->size, sizeof(double));
    double *saturations = domain_fields(domain, settling->side);
    Layers layers = {.axis = a, .count = settling->side};
    for (Walk w = walk_cells(domain); walk_next(&w);) {
        layers_find(&layers, settling->distribution, w.cell, settling->saturation[w.cell]);
        memcpy(saturations + (int64_t)settling->side * w.cell, layers.saturation,
               settling->side * sizeof(double));
    }
    return saturations;
}

static void apply_changes(Settling *settling, int a, const double *changes)
{
    double mobile[2];
    fluid_mobile_range(&settling->state->model.fluid, mobile);
    Ruler ruler = ruler_for(mobile);
    Layers layers = {.axis = a, .count = settling->side};
    for (Walk w = walk_cells(&settling->state->domain); walk_next(&w);) {
        const double *change = changes + (int64_t)settling->side * w.cell;
        double sum = 0, bounds[2];
        bool any = false;
        for (int k = 0; k < settling->side; k++) {
            sum += change[k];
            any |= change[k] != 0;
        }
        if (!any)
            continue;
        find_bounds(settling, w.cell, bounds);
        double *saturation = &settling->saturation[w.cell];
        if (settling->side > 1) {
            layers_find(&layers, settling->distribution, w.cell, *saturation);
            layers_change(&layers, change, bounds, ruler, settling->distribution, w.cell);
        }
        *saturation = clamp(*saturation + sum / settling->side, bounds[0], bounds[1]);
    }
}

/* Sets the water that has passed the high side of each cell of a grid line, from the changes of its
 * layers. */
static void sum_passed(double (*rock)[2], const double *changes, int n, int side, double *passed)
{
    double sum = 0;
    for (int i = 0; i < n; i++) {
        for (int k = 0; k < side; k++)
            sum -= changes[(int64_t)i * side + k] * rock[i][PORES] / side;
        passed[i] = sum = i + 1 < n && rock[i][SCALE] * rock[i + 1][SCALE] > 0 ? sum : 0;
    }
}

static void add_passed(const Settling *settling, int a, double *passed)
{
    const Domain *domain = &settling->state->domain;
    domain_exchange(domain, passed, 1);
    for (Walk w = walk_inner_faces(domain, a); walk_next(&w);)
        settling->passed[a][w.cell] += passed[w.cell - domain->stride[a]];
}

/* The ranks take whole grid lines in turn, a batch at a time. */
static void settle_axis(Settling *settling, int a, double length)
{
    const Domain *domain = &settling->state->domain;
    int n = domain->grid->n[a];
    int64_t lines = grid_cells(domain->grid) / n;
    int64_t each = fewer(BATCH_CELLS / n, lines / team_size()) + 1;
    GlobalCell *cells = allocate(each * n, sizeof *cells);
    int side = settling->side;
    double(*rock)[2] = allocate(each * n, sizeof *rock);
    double *values = allocate(each * n * side, sizeof *values);
    double *work = allocate(4 * (int64_t)n * side, sizeof *work);
    double *layers = layers_across(settling, a), *change = domain_fields(domain, side);
    double *passed = settling->passed[a] ? domain_fields(domain, 1) : NULL,
           *listed = allocate(each * n, sizeof *listed);
    Scatter scatter = {.domain = domain};
    for (int64_t round = 0; round < lines; round += each * team_size()) {
        int64_t first = fewer(round + each * team_rank(), lines),
                count = fewer(each, lines - first);
        list_cells(domain->grid, a, first, count, cells);
        scatter_plan(&scatter, cells, count * n);
        scatter_fetch(&scatter, *settling->rock[a], 2, *rock);
        scatter_fetch(&scatter, layers, side, values);
        for (int64_t i = 0; i < count; i++)
            settle_line(settling, rock + i * n, values + i * n * side, n, length, work);
        scatter_add(&scatter, values, side, change);
        for (int64_t i = 0; i < count && passed; i++)
            sum_passed(rock + i * n, values + i * n * side, n, side, listed + i * n);
        if (passed)
            scatter_add(&scatter, listed, 1, passed);
    }
    if (passed)
        add_passed(settling, a, passed);
    apply_changes(settling, a, change);
    scatter_free(&scatter);
    free(passed);
    free(listed);
    free(change);
    free(layers);
    free(work);
    free(values);
    free(rock);
    free(cells);
}

void gravity_step(const State *state, double length, double *saturation, Distribution *distribution,
                  double *const passed[FAMILIES])
{
    Settling settling = {.state = state,
                         .flux = gravity_flux(&state->model.fluid),
                         .saturation = saturation,
                         .distribution = distribution,
                         .passed = passed,
                         .side = distribution->range ? model_subgrid(&state->model).side : 1};

    settling.fronts = fronts_create(&settling.flux);

    /* The error of the staircase comes from the axes other than the fastest. */
    double sum = 0, fastest = 0;
    for (int a = 0; a < AXES; a++) {
        double crossings = grid_is_active(&state->model.grid, a) ? prepare_axis(&settling, a) : 0;
        sum += crossings;
        fastest = greater(fastest, crossings);
    }
    int substeps = (int)clamp(ceil((sum - fastest) * length - 1e-6), 1, MOST_SUBSTEPS);
    for (int substep = 0; substep < substeps; substep++)
        for (int k = 0; k < AXES; k++) {
            int a = substep % 2 ? AXES - 1 - k : k;
            if (settling.rock[a])
                settle_axis(&settling, a, length / substeps);
        }
    for (int a = 0; a < AXES; a++)
        free(settling.rock[a]);

    fronts_free(settling.fronts);
}
