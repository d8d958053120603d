/* With a and b each cell's upwind gain of water by the flow that the step used and by that of its
 * end,
 *
 *     error = (sum |a - b| + split) / (sum |a| / 2 + sum |b| / 2 + floor).
 *
 * `split` is the water that the outlets take although gravity would have drawn it away from them,
 * or the other way round. The floor spares a fluid that hardly moves.
 *
 * In rough rock a passing front shifts flow between neighbouring cells, by a share that hardly
 * falls with the step. In three dimensions that does less harm than more steps would, so a - b is
 * first summed over blocks of cells, and what cancels there counts only in part. In two, fronts are
 * sharp enough to gain from those steps. */
#include "stepping/estimate.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/stopwatch.h"
#include "base/team.h"
#include "model/traits.h"

#include <math.h>
#include <stdlib.h>

/* The floor is a share of the pore volume in a step, or less if a report's inflow is small. */
static const double FLOOR = 1e-3, LOWEST_FLOOR = 1e-5, SHARE_OF_INFLOW = 0.5;

/* The same for the change of the rates, which counts more, since it goes straight into the totals.
 */
static const double FLOOR_OF_RATES = 3e-4, WEIGHT_OF_RATES = 2, WEIGHT_OF_MISS = 4;

/* An axis is cut into at most so many blocks. */
enum { BLOCKS = 16 };
static const double WEIGHT_WITHIN_BLOCKS = 0.25;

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

static void add_links(const Gains *gains, const Response *response)
{
    for (LinkWalk l = walk_links(gains->flow->domain); link_next(&l);) {
        double used = gains->flow->flux[l.way][l.place], change = response->flux[l.way][l.place];
        add_inflow(gains, l.cell[0], gains->fraction[l.cell[1]], -used, -change);
        add_inflow(gains, l.cell[1], gains->fraction[l.cell[0]], used, change);
    }
}

static void add_outer_faces(const Gains *gains, const Response *response, int face)
{
    const Flow *flow = gains->flow;
    const Model *model = &flow->state->model;
    for (Walk w = walk_side(flow->domain, face / 2, face % 2); walk_next(&w);) {
        double used = -gate_of_face(flow->domain, flow->flux, w.cell, face).outflow;
        double change = -gate_of_face(flow->domain, response->flux, w.cell, face).outflow;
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
    const State *state = gains->flow->state;
    for (const Perforation *p = wells->perforations; p < wells->perforations + wells->count; p++)
        if (state->model.wells[p->well].injects)
            add_inflow(gains, p->cell, 1, wells->completion_rate[p->completion],
                       response->completion_rate[p->completion]);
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

static double sum_by_blocks(const Domain *domain, const double *field)
{
    const int *n = domain->grid->n;
    int64_t blocks[AXES] = {fewer(n[X], BLOCKS), fewer(n[Y], BLOCKS), fewer(n[Z], BLOCKS)};
    double *sums = allocate(blocks[X] * blocks[Y] * blocks[Z], sizeof *sums);
    for (Walk w = walk_cells(domain); walk_next(&w);) {
        int64_t block = 0;
        for (int a = 0; a < AXES && field[w.cell] != 0; a++)
            block = block * blocks[a] + w.at[a] * blocks[a] / n[a];
        sums[block] += field[w.cell];
    }
    return sum_of_sizes(sums, blocks[X] * blocks[Y] * blocks[Z]);
}

/* Also adds each outlet's part to its cell in `misplaced`. */
static double split_of(const Gains *gains, const double *advected, double *misplaced)
{
    const Flow *flow = gains->flow;
    int accounts = model_accounts(&flow->state->model);
    double *of_account = allocate(accounts, sizeof *of_account);
    for (const Terminal *t = flow->terminals; t < flow->terminals + flow->terminal_count; t++)
        if (t->end == OUTLET) {
            double taken = cell_share(flow->state, t->cell, advected[t->cell]).value;
            double excess = t->rate * (taken - gains->fraction[t->cell]);
            of_account[t->account] += excess;
            misplaced[t->cell] += fabs(excess);
        }
    return sum_of_sizes(of_account, accounts);
}

static Estimate compare(const Gains *gains, const double *advected)
{
    enum { DIFFERENCE, ACTIVITY, SUMS };
    const Flow *flow = gains->flow;
    double *misplaced = domain_fields(flow->domain, 1), sums[SUMS] = {0};
    for (Walk w = walk_cells(flow->domain); walk_next(&w);) {
        const double *gain = gains->gain[w.cell];
        misplaced[w.cell] = gain[USED] - gain[REVISED];
        sums[ACTIVITY] += 0.5 * (fabs(gain[USED]) + fabs(gain[REVISED]));
    }
    double broad = grid_dimension(flow->domain->grid) == AXES
                       ? sum_by_blocks(flow->domain, misplaced)
                       : INFINITY;
    for (Walk w = walk_cells(flow->domain); walk_next(&w);)
        sums[DIFFERENCE] += misplaced[w.cell] = fabs(misplaced[w.cell]);
    team_sum(sums, SUMS);
    double difference = clamp(broad, WEIGHT_WITHIN_BLOCKS * sums[DIFFERENCE], sums[DIFFERENCE]);
    double split = split_of(gains, advected, misplaced), scale = sums[ACTIVITY] + floor_of(flow);
    Estimate estimate = {.error = (difference + split) / scale};
    find_worst(flow->domain, misplaced, estimate.at);
    free(misplaced);
    return estimate;
}

/* By how much a producer's rate would have differed, had its cut been known. That counts for less
 * once the step is a small part of the run, since the lines' noise does not shrink with the step.
 */
static double miss_of(const Wells *wells, const Model *model, int w, const Streams moved,
                      double step)
{
    if (wells->mode[w] != WELL_ON_RATE || model->wells[w].injects || !(wells->rate[w] < 0))
        return 0;
    double miss = fabs(wells_allowance(wells, model, w, water_cut(moved)).value + wells->rate[w]);
    return WEIGHT_OF_MISS * lesser(miss, -wells->rate[w]) * step / (step + 0.25 * model->time);
}

/* Storage, and limits on the phases, change what passes the outlets even where no water moves. */
static Estimate compare_rates(const Solved *solved, const Flow *flow, const Response *response,
                              Streams *moved)
{
    const Model *model = &solved->state->model;
    const Wells *wells = solved->wells;
    double *change = domain_fields(flow->domain, 1), sums[2] = {0};
    double *of_well = allocate(model->well_count, sizeof *of_well);
    for (int i = 0; i < model->completion_count; i++)
        of_well[model->completions[i].well] += response->completion_rate[i];
    Wells weighed = wells_copy(wells, model);
    medium_weigh_wells(solved->medium, solved->state, NULL, &weighed);
    for (int w = 0; w < model->well_count; w++)
        of_well[w] =
            fabs(of_well[w]) +
            miss_of(&weighed, model, w, moved[model->boundary_count + w], solved->medium->step);
    wells_free(&weighed);
    for (const Perforation *p = wells->perforations; p < wells->perforations + wells->count; p++)
        change[p->cell] = of_well[p->well];
    for (const Terminal *t = flow->terminals; t < flow->terminals + flow->terminal_count; t++) {
        if (t->face != NO_FACE)
            sums[0] += change[t->cell] =
                fabs(gate_of_face(flow->domain, response->flux, t->cell, t->face).outflow);
        sums[1] += t->rate;
    }
    team_sum(sums, 2);
    for (int w = 0; w < model->well_count; w++)
        sums[0] += of_well[w];
    double floor = FLOOR_OF_RATES * state_pores(solved->state) / solved->medium->step;
    Estimate estimate = {.error = WEIGHT_OF_RATES * sums[0] / (sums[1] + floor)};
    find_worst(flow->domain, change, estimate.at);
    free(of_well);
    free(change);
    return estimate;
}

Estimate estimate_step(const Solved *solved, const Flow *flow, const double *advected,
                       const double *reached, Streams *moved)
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
        gains.fraction[c] = state->porosity[c] > 0 ? cell_share(state, c, reached[c]).value : 0;
    for (int face = 0; face < FACES; face++)
        if (flow->flux[face / 2])
            add_outer_faces(&gains, &response, face);
    add_links(&gains, &response);
    add_sources(&gains, solved->wells, &response);
    Estimate estimate = compare(&gains, advected);
    if (state->capacity || model_has_limits(&state->model)) {
        Estimate of_rates = compare_rates(solved, flow, &response, moved);
        estimate = of_rates.error > estimate.error ? of_rates : estimate;
    }

    free(gains.gain);
    free(gains.fraction);
    response_free(&response);
    stopwatch_switch(phase);
    return estimate;
}
