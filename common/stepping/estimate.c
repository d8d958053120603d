/* With a and b each cell's upwind gain of water by the flow that the step used and by that of its
 * end,
 *
 *     error = (sum |a - b| + split) / (sum |a| / 2 + sum |b| / 2 + floor).
 *
 * `split` is the water that the outlets take although gravity would have drawn it away from them,
 * or the other way round. The floor spares a fluid that hardly moves. */
#include "stepping/estimate.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/stopwatch.h"
#include "base/team.h"

#include <math.h>
#include <stdlib.h>

/* The floor is a share of the pore volume in a step, or less if a report's inflow is small. */
static const double FLOOR = 1e-3, LOWEST_FLOOR = 1e-5, SHARE_OF_INFLOW = 0.5;

/* The response is solved to this share of the tolerance. */
static const double ACCURACY = 0.02;

enum { USED, REVISED, FLOWS };

typedef struct {
    const Flow *flow;
    double *fraction;      /* of water, in each cell */
    double (*gain)[FLOWS]; /* m3/s */
} Gains;

static void add_inflow(const Gains *gains, Cell cell, double fraction, double used, double change)
{
    double wetter = fraction - gains->fraction[cell];
    gains->gain[cell][USED] += greater(used, 0) * wetter;
    gains->gain[cell][REVISED] += greater(used + change, 0) * wetter;
}

static void add_faces(const Gains *gains, const Response *response, int face)
{
    const Flow *flow = gains->flow;
    const Model *model = &flow->state->model;
    int a = face / 2, side = face % 2;
    Cell across = flow_across(flow, face), offset = side ? across : 0;
    double inward = side ? -1 : 1;
    for (Walk w = walk_cells(flow->domain); walk_next(&w);) {
        double fraction = gains->fraction[w.cell + across];
        if (w.at[a] == side * (model->grid.n[a] - 1)) {
            int b = boundary_at(model, w.at, a, side);
            fraction = b < 0 ? 1 : fractional_flow(&model->fluid, model->boundaries[b].saturation);
        }
        add_inflow(gains, w.cell, fraction, inward * flow->flux[a][w.cell + offset],
                   inward * response->flux[a][w.cell + offset]);
    }
}

/* What a producer passes back into the rock counts as the cell's own fluid. */
static void add_sources(const Gains *gains, const Wells *wells, const Response *response)
{
    const State *state = gains->flow->state;
    for (const Perforation *p = wells->perforations; p < wells->perforations + wells->count; p++) {
        int64_t place = (int64_t)p->well * state->model.grid.n[Z] + p->layer;
        if (state->model.wells[p->well].injects)
            add_inflow(gains, p->cell, 1, wells->layer_rate[place], response->layer_rate[place]);
    }
    for (Walk w = walk_cells(&state->domain); state->source && walk_next(&w);)
        add_inflow(gains, w.cell, 1, state->source[w.cell], 0);
}

static double floor_of(const Flow *flow)
{
    const Model *model = &flow->state->model;
    double pores = state_pores(flow->state), inflow = 0;
    for (int account = 0; account < model_accounts(model); account++)
        inflow += flow->total[account][INLET];
    double volume =
        inflow > 0 ? SHARE_OF_INFLOW * inflow * greater(model->report, model->time) : INFINITY;
    return clamp(volume, LOWEST_FLOOR * pores, FLOOR * pores) /
           (model_next_time(model, 0) - model->time);
}

/* The first cell of any rank with the largest value. */
static void find_worst(const Domain *domain, const double *field, int at[AXES])
{
    double largest = 0, cell = INFINITY;
    for (Walk w = walk_cells(domain); walk_next(&w);)
        largest = greater(largest, field[w.cell]);
    largest = team_largest(largest);
    for (Walk w = walk_cells(domain); isinf(cell) && walk_next(&w);)
        if (!(field[w.cell] < largest))
            cell = (double)grid_index(domain->grid, w.at);
    team_min(&cell, 1);
    grid_position(domain->grid, (GlobalCell)cell, at);
}

static Estimate compare(const Gains *gains, const double *advected)
{
    const Flow *flow = gains->flow;
    const Fluid *fluid = &flow->state->model.fluid;
    double *misplaced = domain_fields(flow->domain, 1), sums[2] = {0};
    for (const Terminal *t = flow->terminals; t < flow->terminals + flow->terminal_count; t++)
        if (t->end == OUTLET)
            misplaced[t->cell] += t->rate * fabs(fractional_flow(fluid, advected[t->cell]) -
                                                 gains->fraction[t->cell]);
    for (Walk w = walk_cells(flow->domain); walk_next(&w);) {
        const double *gain = gains->gain[w.cell];
        misplaced[w.cell] += fabs(gain[USED] - gain[REVISED]);
        sums[0] += misplaced[w.cell];
        sums[1] += 0.5 * (fabs(gain[USED]) + fabs(gain[REVISED]));
    }
    team_sum(sums, 2);
    Estimate estimate = {.error = sums[0] / (sums[1] + floor_of(flow))};
    find_worst(flow->domain, misplaced, estimate.at);
    free(misplaced);
    return estimate;
}

Estimate estimate_step(const Solved *solved, const Flow *flow, const double *advected,
                       const double *reached)
{
    const char *phase = stopwatch_switch("estimate");
    const State *state = solved->state;
    Medium revised = medium_revise(solved->medium, state, reached);
    Response response =
        response_solve(solved, &revised, ACCURACY * greater(state->model.tolerance, 1e-6));
    medium_free(&revised);

    Gains gains = {.flow = flow,
                   .fraction = domain_fields(&state->domain, 1),
                   .gain = allocate(state->domain.size, sizeof *gains.gain)};
    for (Cell c = 0; c < state->domain.size; c++)
        gains.fraction[c] = fractional_flow(&state->model.fluid, reached[c]);
    for (int face = 0; face < FACES; face++)
        if (flow->flux[face / 2])
            add_faces(&gains, &response, face);
    add_sources(&gains, solved->wells, &response);
    Estimate estimate = compare(&gains, advected);

    free(gains.gain);
    free(gains.fraction);
    response_free(&response);
    stopwatch_switch(phase);
    return estimate;
}
