#include "lines/flow.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/tally.h"
#include "base/team.h"
#include "model/boundary.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The largest imbalance of a cell, as a share of the flow. Single precision passes. */
static const double BALANCED = 1e-5;

/* The share of a cell's fluid that a step may move in a fluid that counts as at rest. */
static const double AT_REST = 1e-7;

double flow_negligible(const Flow *flow, Cell cell, const int at[AXES])
{
    double renewal = state_pore_volume(flow->state, cell, at) / flow->state->model.step;
    return 1e-14 * greater(flow->largest, renewal);
}

static void add_terminal(Flow *flow, int64_t *capacity, Cell cell, int face, int account,
                         double inflow)
{
    if (inflow == 0)
        return;
    flow->terminals =
        reserve(flow->terminals, capacity, flow->terminal_count + 1, sizeof(Terminal));
    flow->terminals[flow->terminal_count++] =
        (Terminal){cell, face, account, inflow > 0 ? INLET : OUTLET, fabs(inflow)};
}

static void add_perforations(Flow *flow, int64_t *capacity, const double *rate)
{
    const Model *model = &flow->state->model;
    int layers = model->grid.n[Z];
    for (int w = 0; w < model->well_count; w++)
        for (int k = 0; k < layers; k++) {
            int at[AXES] = {model->wells[w].column[X], model->wells[w].column[Y], k};
            if (domain_owns(flow->domain, at))
                add_terminal(flow, capacity, domain_cell(flow->domain, at), NO_FACE,
                             model->boundary_count + w, rate[(int64_t)w * layers + k]);
        }
}

static int compare_terminals(const void *first, const void *second)
{
    const Terminal *a = first, *b = second;
    if (a->cell != b->cell)
        return a->cell - b->cell;
    return a->face != b->face ? a->face - b->face : a->account - b->account;
}

static void find_terminals(Flow *flow, const double *layer_rate)
{
    const State *state = flow->state;
    int rest = model_accounts(&state->model) - 1;
    int64_t capacity = 0;
    flow->terminals = reserve(NULL, &capacity, 1, sizeof(Terminal));
    for (int face = 0; face < FACES; face++)
        for (Walk w = walk_side(flow->domain, face / 2, face % 2);
             flow->flux[face / 2] && walk_next(&w);) {
            double inflow = -flow_out(flow, w.cell, face);
            int b = inflow == 0 ? -1 : boundary_at(&state->model, w.at, face / 2, face % 2);
            add_terminal(flow, &capacity, w.cell, face, b < 0 ? rest : b, inflow);
        }
    for (Walk w = walk_cells(flow->domain); state->source && walk_next(&w);)
        add_terminal(flow, &capacity, w.cell, NO_FACE, rest, state->source[w.cell]);
    add_perforations(flow, &capacity, layer_rate);
    qsort(flow->terminals, (size_t)flow->terminal_count, sizeof(Terminal), compare_terminals);
}

/* Sets the throughput, and returns a field of each cell's net inflow. */
static double *measure_cells(Flow *flow)
{
    const Domain *domain = flow->domain;
    double *net = domain_fields(domain, 1), *gross = flow->throughput = domain_fields(domain, 1);
    for (int a = 0; a < AXES; a++)
        for (Cell c = domain->first; flow->flux[a] && c < domain->end; c++) {
            double low = flow->flux[a][c], high = flow->flux[a][c + domain->stride[a]];
            net[c] += low - high;
            gross[c] += fabs(low) + fabs(high);
        }
    for (const Terminal *t = flow->terminals; t < flow->terminals + flow->terminal_count; t++)
        if (t->face == NO_FACE) {
            net[t->cell] += t->end == INLET ? t->rate : -t->rate;
            gross[t->cell] += t->rate;
        }
    domain_clear_ghosts(domain, gross, 1);
    for (Cell c = 0; c < domain->size; c++) {
        gross[c] = gross[c] > 0 ? 0.5 * (gross[c] + fabs(net[c])) : 0;
        flow->largest = greater(flow->largest, gross[c]);
    }
    flow->largest = team_largest(flow->largest);
    return net;
}

/* The fluxes of a fluid at rest are the solver's noise, which need not balance. */
static bool is_noise(const Flow *flow)
{
    int64_t moving = 0;
    for (Walk w = walk_cells(flow->domain); walk_next(&w);) {
        double pores = state_pore_volume(flow->state, w.cell, w.at);
        moving += flow->throughput[w.cell] * flow->state->model.step > AT_REST * pores;
    }
    return team_total(moving) == 0;
}

static void bring_to_rest(Flow *flow)
{
    size_t size = flow->domain->size * sizeof(double);
    for (int a = 0; a < AXES; a++)
        if (flow->flux[a])
            memset(flow->flux[a], 0, size);
    memset(flow->throughput, 0, size);
    flow->largest = flow->terminal_count = 0;
}

static void check_balance(Flow *flow, const double *net)
{
    const State *state = flow->state;
    double inflow = 0, worst = 0;
    for (int t = 0; t < flow->terminal_count; t++)
        inflow += flow->terminals[t].end == INLET ? flow->terminals[t].rate : 0;
    team_sum(&inflow, 1);
    double scale = greater(inflow, flow->largest);
    Walk culprit = {0};
    for (Walk w = walk_cells(flow->domain); walk_next(&w);) {
        double error = state->porosity[w.cell] > 0 ? fabs(net[w.cell]) : flow->throughput[w.cell];
        if (error > worst && error > BALANCED * scale) {
            worst = error;
            culprit = w;
        }
    }
    double worst_of_all = team_largest(worst);
    if (worst_of_all > 0 && is_noise(flow)) {
        bring_to_rest(flow);
        return;
    }
    if (worst < worst_of_all || worst == 0)
        return;
    fail("%s: the fluxes do not balance: the worst cell, (%d, %d, %d), %s %.3g m3/s, which is "
         "%.2g of the flow",
         state->model.name, culprit.at[X] + 1, culprit.at[Y] + 1, culprit.at[Z] + 1,
         state->porosity[culprit.cell] == 0 ? "is inactive but passes"
         : net[culprit.cell] > 0            ? "gains"
                                            : "loses",
         worst, worst / scale);
}

/* What little passes an inactive cell, or a terminal, is rounding, and must not lead a line. */
static void close_leaks(Flow *flow)
{
    const Domain *domain = flow->domain;
    const double *porosity = flow->state->porosity;
    for (int a = 0; a < AXES; a++)
        for (Walk w = walk_faces(domain, a); flow->flux[a] && walk_next(&w);)
            if ((w.at[a] < domain->grid->n[a] && porosity[w.cell] == 0) ||
                (w.at[a] > 0 && porosity[w.cell - domain->stride[a]] == 0))
                flow->flux[a][w.cell] = 0;
    int kept = 0;
    for (const Terminal *t = flow->terminals; t < flow->terminals + flow->terminal_count; t++) {
        int at[AXES];
        domain_position(domain, t->cell, at);
        if (porosity[t->cell] > 0 && t->rate > flow_negligible(flow, t->cell, at))
            flow->terminals[kept++] = *t;
        else if (t->face != NO_FACE)
            flow->flux[t->face / 2][t->cell + t->face % 2 * domain->stride[t->face / 2]] = 0;
    }
    flow->terminal_count = kept;
}

static void sum_accounts(Flow *flow)
{
    int64_t accounts = model_accounts(&flow->state->model);
    Tally *tally = allocate(2 * accounts, sizeof *tally);
    for (const Terminal *t = flow->terminals; t < flow->terminals + flow->terminal_count; t++)
        tally_add(&tally[2 * t->account + t->end], t->rate / flow->largest);
    team_sum_counts(tally->digit, 2 * accounts * TALLY_DIGITS);
    flow->total = allocate(accounts, sizeof *flow->total);
    for (int64_t i = 0; i < 2 * accounts; i++)
        flow->total[i / 2][i % 2] = tally_value(&tally[i]) * flow->largest;
    free(tally);
}

Flow flow_create(const State *state, double *const flux[AXES], const double *layer_rate)
{
    Flow flow = {.state = state, .domain = &state->domain, .flux = {flux[X], flux[Y], flux[Z]}};
    find_terminals(&flow, layer_rate);
    double *net = measure_cells(&flow);
    check_balance(&flow, net);
    free(net);
    close_leaks(&flow);
    sum_accounts(&flow);
    return flow;
}

Flow flow_read(const State *state)
{
    const Model *model = &state->model;
    double *flux[AXES] = {0};
    for (int a = 0; a < AXES; a++)
        if (grid_is_active(&model->grid, a))
            flux[a] = field_read(state->input, &state->domain, flux_name[a], 1);
        else
            free(field_read_optional(state->input, &state->domain,
                                     flux_name[a])); /* must be zeros */
    double *layer_rate = input_array(state->input, "perforation_rate",
                                     (int64_t)model->well_count * model->grid.n[Z]);
    Flow flow = flow_create(state, flux, layer_rate);
    free(layer_rate);
    return flow;
}

void flow_free(Flow *flow)
{
    for (int a = 0; a < AXES; a++)
        free(flow->flux[a]);
    free(flow->throughput);
    free(flow->terminals);
    free(flow->total);
}

int flow_first_terminal(const Flow *flow, Cell cell)
{
    int low = 0, high = flow->terminal_count;
    while (low < high) {
        int middle = low + (high - low) / 2;
        if (flow->terminals[middle].cell < cell)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}
