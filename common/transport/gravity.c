/* K g jumps with the rock and has no stream tubes, so the flux is kept in conservation form. Along
 * a grid line, with x the pore volume, S_t + (k G(S))_x = 0, where G is the gravity flux and
 * k = area (rho_w - rho_o) (K g)_axis. Front tracking solves that exactly, jumps of k included.
 *
 * Where K g points along an axis, the grid lines are the gravity lines. An oblique gravity line is
 * followed as a staircase: axis by axis, in substeps that move the waves a cell or so. */
#include "transport/gravity.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/stopwatch.h"
#include "base/team.h"
#include "fronts/fronts.h"
#include "grid/route.h"
#include "fronts/fluxes.h"

#include <math.h>
#include <stdlib.h>

enum { BATCH_CELLS = 1 << 16, MOST_SUBSTEPS = 200 };
enum { PORES, SCALE };

typedef struct {
    const State *state;
    Flux flux;
    Fronts *fronts;
    double (*rock[AXES])[2]; /* per cell: pore volume and k; null where k is 0 throughout */
    double *saturation;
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
        rock[w.cell][PORES] = state_pore_volume(state, w.cell, w.at);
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

/* Replaces the saturations of one grid line by their changes. Nothing passes a place where k is 0
 * or changes its sign, so the line falls into closed columns; those that run backward are turned.
 */
static void settle_line(Settling *settling, double (*rock)[2], double *values, int n, double length,
                        double *work)
{
    double *width = work, *scale = work + n, *saturation = scale + n, *gain = saturation + n;
    for (int first = 0, end = 1; first < n; first = end++) {
        double sign = (rock[first][SCALE] > 0) - (rock[first][SCALE] < 0);
        while (end < n && rock[end][SCALE] * sign > 0)
            end++;
        Tube tube = {TUBE_COLUMN, end - first, width, saturation, scale, 0};
        int origin = sign > 0 ? first : end - 1, step = sign > 0 ? 1 : -1;
        bool mixed = false; /* some water lies above some oil */
        for (int i = 0; i < tube.count; i++) {
            width[i] = rock[origin + step * i][PORES];
            scale[i] = rock[origin + step * i][SCALE] * sign;
            saturation[i] = values[origin + step * i];
            mixed = mixed || saturation[i] != saturation[0] ||
                    flux_at(&settling->flux, saturation[i]).value > 0;
            gain[i] = 0;
        }
        if (mixed && tube.count > 1) {
            fronts_start(settling->fronts, &tube, length);
            fronts_advance(settling->fronts, length);
            fronts_gain(settling->fronts, gain, 1);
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

/* Holds rounding within the bounds that the exact solution keeps. */
static void apply_changes(Settling *settling, const double *change)
{
    double range[2], *saturation = settling->saturation;
    fluid_mobile_range(&settling->state->model.fluid, range);
    for (Cell c = 0; c < settling->state->domain.size; c++)
        saturation[c] = clamp(saturation[c] + change[c], lesser(saturation[c], range[0]),
                              greater(saturation[c], range[1]));
}

/* The ranks take whole grid lines in turn, a batch at a time. */
static void settle_axis(Settling *settling, int a, double length)
{
    const Domain *domain = &settling->state->domain;
    int n = domain->grid->n[a];
    int64_t lines = grid_cells(domain->grid) / n;
    int64_t each = fewer(BATCH_CELLS / n, lines / team_size()) + 1;
    GlobalCell *cells = allocate(each * n, sizeof *cells);
    double(*rock)[2] = allocate(each * n, sizeof *rock),
    *values = allocate(each * n, sizeof *values);
    double *work = allocate(4 * (int64_t)n, sizeof *work), *change = domain_fields(domain, 1);
    Route route = {.domain = domain};
    for (int64_t round = 0; round < lines; round += each * team_size()) {
        int64_t first = fewer(round + each * team_rank(), lines),
                count = fewer(each, lines - first);
        list_cells(domain->grid, a, first, count, cells);
        route_plan(&route, cells, count * n);
        route_fetch(&route, *settling->rock[a], 2, *rock);
        route_fetch(&route, settling->saturation, 1, values);
        for (int64_t i = 0; i < count; i++)
            settle_line(settling, rock + i * n, values + i * n, n, length, work);
        route_add(&route, values, 1, change);
    }
    apply_changes(settling, change);
    route_free(&route);
    free(change);
    free(work);
    free(values);
    free(rock);
    free(cells);
}

void gravity_step(const State *state, double length, double *saturation, double *rate)
{
    const char *phase = stopwatch_switch("gravity");
    Settling settling = {
        .state = state, .flux = gravity_flux(&state->model.fluid), .saturation = saturation};
    double *before = duplicate(saturation, state->domain.size, sizeof *before);
    settling.fronts = fronts_create(&settling.flux);

    /* The error of the staircase comes from the axes other than the fastest. */
    double sum = 0, fastest = 0;
    for (int a = 0; a < AXES; a++) {
        double crossings = grid_is_active(&state->model.grid, a) ? prepare_axis(&settling, a) : 0;
        sum += crossings;
        fastest = greater(fastest, crossings);
    }
    int substeps = (int)clamp(ceil((sum - fastest) * length - 1e-6), 1, MOST_SUBSTEPS);
    for (int substep = 0; substep < substeps && length > 0; substep++)
        for (int k = 0; k < AXES; k++) {
            int a = substep % 2 ? AXES - 1 - k : k;
            if (settling.rock[a])
                settle_axis(&settling, a, length / substeps);
        }
    for (int a = 0; a < AXES; a++)
        free(settling.rock[a]);
    for (Cell c = 0; rate && length > 0 && c < state->domain.size; c++)
        rate[c] += (saturation[c] - before[c]) / length;
    free(before);
    fronts_free(settling.fronts);
    stopwatch_switch(phase);
}
