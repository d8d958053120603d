/* The error of a step: how differently the water would move, had the flow been that of the step's
 * end. It is a share of the water that does move. */
/* With a and b each cell's upwind gain of water by the flow that the step used and by that of its
 * end,
 *
 *     error = (sum |a - b| + split + remixing) / (sum |a| / 2 + sum |b| / 2 + floor).
 *
 * `split` is the water that the outlets take although gravity would have drawn it away from them,
 * or the other way round. `remixing` is what bores with cross-flow would now pass on otherwise. The
 * floor spares a fluid that hardly moves.
 *
 * In rough rock a passing front shifts flow between neighbouring cells, by a share that hardly
 * falls with the step. In three dimensions that does less harm than more steps would, so a - b is
 * first summed over blocks of cells, and what cancels there counts only in part. In two, fronts are
 * sharp enough to gain from those steps. */
#include "step/judge.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/team.h"
#include "state/cell_props.h"

#include <math.h>
#include <stdlib.h>

/* The floor is a share of the pore volume in a step, or less if a report's inflow is small. */
static const double FLOOR = 1e-3, LOWEST_FLOOR = 1e-5, SHARE_OF_INFLOW = 0.5;

static const double WEIGHT_WITHIN_BLOCKS = 0.25;

enum { USED, REVISED, FLOWS };

typedef struct {
    const State *state;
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

static void add_connections(const Gains *gains, const Response *response)
{
    for (ConnectionWalk l = walk_connections(gains->flow->domain); connection_next(&l);) {
        double used = gains->flow->flux[l.family][l.place],
               change = response->flux[l.family][l.place];
        add_inflow(gains, l.cell[0], gains->fraction[l.cell[1]], -used, -change);
        add_inflow(gains, l.cell[1], gains->fraction[l.cell[0]], used, change);
    }
}

static void add_outer_faces(const Gains *gains, const Response *response, int face)
{
    const Flow *flow = gains->flow;
    const Model *model = flow->model;
    for (Walk w = walk_side(flow->domain, face / 2, face % 2); walk_next(&w);) {
        double used = -subface_of_face(flow->domain, flow->flux, w.cell, face).outflow;
        double change = -subface_of_face(flow->domain, response->flux, w.cell, face).outflow;
        if (used == 0 && change == 0)
            continue;
        int b = boundary_at(model, w.at, face / 2, face % 2);
        add_inflow(gains, w.cell,
                   b < 0 ? 1 : fractional_flow(&model->fluid, model->boundaries[b].saturation),
                   used, change);
    }
}

/* What a producer passes back into the rock counts as the cell's own fluid. */
static void add_sources(const Gains *gains, const Wells *wells, const Response *response)
{
    const State *state = gains->state;
    for (const Perforation *p = wells->perforations; p < wells->perforations + wells->count; p++)
        if (state->model.wells[p->well].injects)
            add_inflow(gains, p->cell, 1, wells->completion_rate[p->completion],
                       response->completion_rate[p->completion]);
    for (Walk w = walk_cells(&state->domain); state->source && walk_next(&w);)
        add_inflow(gains, w.cell, 1, state->source[w.cell], 0);
}

static double floor_of(const State *state, const Flow *flow, double period)
{
    const Model *model = flow->model;
    double pores = state_total_pores(state), inflow = 0;
    for (int account = 0; account < model_accounts(model); account++)
        inflow += flow->total[account][INLET];
    double volume = inflow > 0 ? SHARE_OF_INFLOW * inflow * greater(period, model->time) : INFINITY;
    return clamp(volume, LOWEST_FLOOR * pores, FLOOR * pores) / flow->step;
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

/* Collective. Sums the ranks' values, and then their sizes. Frees the array. */
static double sum_of_sizes(double *values, int64_t count)
{
    double total = 0;
    team_sum(values, count);
    for (int64_t i = 0; i < count; i++)
        total += fabs(values[i]);
    free(values);
    return total;
}

/* Infinite if each block is a cell. */
static double sum_by_blocks(const State *state, const double *field)
{
    const double *edge = state->model.method.block;
    if (edge[X] * edge[Y] * edge[Z] == 1)
        return INFINITY;
    int64_t blocks[AXES];
    for (int a = 0; a < AXES; a++)
        blocks[a] =
            (int64_t)((state->domain.active[1][a] - state->domain.active[0][a]) / edge[a]) + 1;
    double *sums = allocate(blocks[X] * blocks[Y] * blocks[Z], sizeof *sums);
    for (Walk w = walk_cells(&state->domain); walk_next(&w);) {
        if (state->porosity[w.cell] == 0)
            continue;
        int64_t block = 0;
        for (int a = 0; a < AXES; a++)
            block = block * blocks[a] + (int64_t)((w.at[a] - state->domain.active[0][a]) / edge[a]);
        sums[block] += field[w.cell];
    }
    return sum_of_sizes(sums, blocks[X] * blocks[Y] * blocks[Z]);
}

/* Also adds each outlet's part to its cell in `misplaced`. */
static double split_of(const Gains *gains, const double *advected, double *misplaced)
{
    const Flow *flow = gains->flow;
    int accounts = model_accounts(flow->model);
    double *of_account = allocate(accounts, sizeof *of_account);
    for (const SourceTerm *t = flow->terms; t < flow->terms + flow->term_count; t++)
        if (t->end == OUTLET) {
            double taken = cell_fractional_flow(gains->state, t->cell, advected[t->cell]).value;
            double excess = t->rate * (taken - gains->fraction[t->cell]);
            of_account[t->account] += excess;
            misplaced[t->cell] += fabs(excess);
        }
    return sum_of_sizes(of_account, accounts);
}

/* A bore with cross-flow gives the rock one mixture for the whole step. This is the water by which
 * that differs from the end's, m3/s. */
static double remixing_of(const Gains *gains)
{
    const Flow *flow = gains->flow;
    const State *state = gains->state;
    int accounts = model_accounts(flow->model);
    double *of_account = allocate(accounts, sizeof *of_account);
    for (const SourceTerm *t = flow->terms; t < flow->terms + flow->term_count; t++)
        if (t->end == OUTLET && model_account_is_bore(flow->model, t->account)) {
            const double *total = flow->total[t->account];
            double first = cell_fractional_flow(state, t->cell, state->saturation[t->cell]).value;
            of_account[t->account] += lesser(total[INLET] / total[OUTLET], 1) * t->rate * 0.5 *
                                      (gains->fraction[t->cell] - first);
        }
    return sum_of_sizes(of_account, accounts);
}

static Estimate compare(const Gains *gains, const double *advected, double period)
{
    enum { DIFFERENCE, ACTIVITY, SUMS };
    const Flow *flow = gains->flow;
    double *misplaced = domain_fields(flow->domain, 1), sums[SUMS] = {0};
    for (Walk w = walk_cells(flow->domain); walk_next(&w);) {
        const double *gain = gains->gain[w.cell];
        misplaced[w.cell] = gain[USED] - gain[REVISED];
        sums[ACTIVITY] += 0.5 * (fabs(gain[USED]) + fabs(gain[REVISED]));
    }
    double broad = sum_by_blocks(gains->state, misplaced);
    for (Walk w = walk_cells(flow->domain); walk_next(&w);)
        sums[DIFFERENCE] += misplaced[w.cell] = fabs(misplaced[w.cell]);
    team_sum(sums, SUMS);
    double difference = clamp(broad, WEIGHT_WITHIN_BLOCKS * sums[DIFFERENCE], sums[DIFFERENCE]);
    double split = split_of(gains, advected, misplaced),
           scale = sums[ACTIVITY] + floor_of(gains->state, flow, period);
    Estimate estimate = {.error = (difference + split + remixing_of(gains)) / scale};
    find_worst(flow->domain, misplaced, estimate.at);
    free(misplaced);
    return estimate;
}

/* The largest share by which the end's mobilities change the drawdown of a well on rate. */
static double swing_of(const Step *step, const Response *response)
{
    const Model *model = &step->state->model;
    const Wells *wells = &step->solution.wells;
    double swing = 0;
    for (int w = 0; w < model->well_count; w++)
        if (wells->mode[w] == WELL_ON_RATE && wells->rate[w] != 0 && response->conductance[w] > 0)
            swing =
                greater(swing, fabs(log(response->conductance[w] / wells->yield[w].conductance)));
    return swing;
}

Estimate estimate_step(const Step *step, const Response *response)
{
    const State *state = step->state;
    const Flow *flow = flow_whole(&step->flow);
    const double *reached = step->advance.end.saturation;
    Gains gains = {.state = state,
                   .flow = flow,
                   .fraction = domain_fields(&state->domain, 1),
                   .gain = allocate(state->domain.size, sizeof *gains.gain)};
    for (Cell c = 0; c < state->domain.size; c++)
        gains.fraction[c] =
            state->porosity[c] > 0 ? cell_fractional_flow(state, c, reached[c]).value : 0;
    for (int face = 0; face < FACES; face++)
        if (flow->flux[face / 2])
            add_outer_faces(&gains, response, face);
    add_connections(&gains, response);
    add_sources(&gains, &step->solution.wells, response);
    Estimate estimate = compare(&gains, step->advected, step->stepper.period);
    estimate.swing = swing_of(step, response);
    free(gains.gain);
    free(gains.fraction);
    return estimate;
}
