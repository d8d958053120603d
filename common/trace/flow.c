#include "trace/flow.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/tally.h"
#include "base/team.h"
#include "io/field.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The largest imbalance of a cell, as a share of the flow. Single precision passes. */
static const double BALANCED = 1e-5;

/* The share of a cell's fluid that a step may move in a fluid that counts as at rest. */
static const double AT_REST = 1e-7;

/* Lines that would carry less than this share of a compressible flow are not worth tracing. */
static const double SLIGHT = 1e-6;

static const char *const carried_name[LINE_ENDS] = {"fed_share", "drained_share"};

double flow_negligible(const Flow *flow, Cell cell)
{
    double renewal = flow->pore_volume[cell] / flow->step;
    return 1e-14 * greater(flow->largest, renewal);
}

static void add_source_term(Flow *flow, int64_t *allocated, Cell cell, int face, int account,
                            double inflow)
{
    if (inflow == 0)
        return;
    flow->terms = reserve(flow->terms, allocated, flow->term_count + 1, sizeof(SourceTerm));
    flow->terms[flow->term_count++] =
        (SourceTerm){cell, face, account, inflow > 0 ? INLET : OUTLET, fabs(inflow)};
}

static void add_perforations(Flow *flow, int64_t *allocated, const double *rate)
{
    const Model *model = flow->model;
    for (int i = 0; i < model->completion_count; i++) {
        const Completion *completion = &model->completions[i];
        if (domain_owns(flow->domain, completion->at))
            add_source_term(flow, allocated, domain_cell(flow->domain, completion->at), NO_FACE,
                            model->boundary_count + completion->well, rate[i]);
    }
}

static int compare_source_terms(const void *first, const void *second)
{
    const SourceTerm *a = first, *b = second;
    if (a->cell != b->cell)
        return a->cell - b->cell;
    if (a->face != b->face)
        return a->face - b->face;
    return a->account != b->account ? a->account - b->account : a->end - b->end;
}

static void find_source_terms(Flow *flow, const double *source, const double *completion_rate)
{
    int rest = model_accounts(flow->model) - 1;
    int64_t allocated = 0;
    flow->terms = reserve(NULL, &allocated, 1, sizeof(SourceTerm));
    for (int face = 0; face < FACES; face++)
        for (Walk w = walk_side(flow->domain, face / 2, face % 2);
             flow->flux[face / 2] && walk_next(&w);) {
            double inflow = -subface_of_face(flow->domain, flow->flux, w.cell, face).outflow;
            int b = inflow == 0 ? -1 : boundary_at(flow->model, w.at, face / 2, face % 2);
            add_source_term(flow, &allocated, w.cell, face, b < 0 ? rest : b, inflow);
        }
    for (Walk w = walk_cells(flow->domain); source && walk_next(&w);)
        add_source_term(flow, &allocated, w.cell, NO_FACE, rest, source[w.cell]);
    add_perforations(flow, &allocated, completion_rate);
    qsort(flow->terms, (size_t)flow->term_count, sizeof(SourceTerm), compare_source_terms);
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
    for (int i = 0; i < 2 * domain->nnc_count; i++) {
        Cell cell = domain->nncs[i / 2].cell[i % 2];
        net[cell] += (i % 2 ? 1 : -1) * flow->flux[NNC][i / 2];
        gross[cell] += fabs(flow->flux[NNC][i / 2]);
    }
    for (const SourceTerm *t = flow->terms; t < flow->terms + flow->term_count; t++)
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
        double pores = flow->pore_volume[w.cell];
        moving += flow->throughput[w.cell] * flow->step > AT_REST * pores;
    }
    return team_total(moving) == 0;
}

static void bring_to_rest(Flow *flow)
{
    connection_values_free(flow->flux);
    domain_connection_values(flow->domain, flow->flux);
    memset(flow->throughput, 0, flow->domain->size * sizeof(double));
    flow->largest = flow->term_count = 0;
}

static void check_balance(Flow *flow, const double *net)
{
    double inflow = 0, worst = 0;
    for (int t = 0; t < flow->term_count; t++)
        inflow += flow->terms[t].end == INLET ? flow->terms[t].rate : 0;
    team_sum(&inflow, 1);
    double scale = greater(inflow, flow->largest);
    Walk culprit = {0};
    for (Walk w = walk_cells(flow->domain); walk_next(&w);) {
        double error = flow->pore_volume[w.cell] > 0 ? fabs(net[w.cell]) : flow->throughput[w.cell];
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
         flow->model->name, culprit.at[X] + 1, culprit.at[Y] + 1, culprit.at[Z] + 1,
         flow->pore_volume[culprit.cell] == 0 ? "is inactive but passes"
         : net[culprit.cell] > 0              ? "gains"
                                              : "loses",
         worst, worst / scale);
}

/* Removes the flow into inactive cells and through negligible source terms. It is only rounding,
 * and a line must not follow it. */
static void close_leaks(Flow *flow)
{
    const Domain *domain = flow->domain;
    const double *pores = flow->pore_volume;
    for (int a = 0; a < AXES; a++)
        for (Walk w = walk_faces(domain, a); flow->flux[a] && walk_next(&w);)
            if ((w.at[a] < domain->grid->n[a] && pores[w.cell] == 0) ||
                (w.at[a] > 0 && pores[w.cell - domain->stride[a]] == 0))
                flow->flux[a][w.cell] = 0;
    for (int i = 0; i < 2 * domain->nnc_count; i++)
        if (pores[domain->nncs[i / 2].cell[i % 2]] == 0)
            flow->flux[NNC][i / 2] = 0;
    int kept = 0;
    for (const SourceTerm *t = flow->terms; t < flow->terms + flow->term_count; t++) {
        if (pores[t->cell] > 0 && t->rate > flow_negligible(flow, t->cell))
            flow->terms[kept++] = *t;
        else if (t->face != NO_FACE)
            flow->flux[t->face / 2][t->cell + t->face % 2 * domain->stride[t->face / 2]] = 0;
    }
    flow->term_count = kept;
}

static void sum_accounts(Flow *flow)
{
    int64_t accounts = model_accounts(flow->model);
    Tally *tally = allocate(2 * accounts, sizeof *tally);
    for (const SourceTerm *t = flow->terms; t < flow->terms + flow->term_count; t++)
        tally_add(&tally[2 * t->account + t->end], t->rate / flow->largest);
    team_sum_counts(tally->digit, 2 * accounts * TALLY_DIGITS);
    flow->total = allocate(accounts, sizeof *flow->total);
    for (int64_t i = 0; i < 2 * accounts; i++)
        flow->total[i / 2][i % 2] = tally_value(&tally[i]) * flow->largest;
    free(tally);
}

/* The flow that lines can carry, which takes over the whole and its first guess of the shares. */
static Flow solenoidal_part(Flow whole)
{
    Flow flow = {.model = whole.model,
                 .domain = whole.domain,
                 .pore_volume = whole.pore_volume,
                 .step = whole.step,
                 .carried = {whole.carried[INLET], whole.carried[OUTLET]}};
    whole.carried[INLET] = whole.carried[OUTLET] = NULL;
    flow.whole = duplicate(&whole, 1, sizeof whole);
    split_flow(&flow);
    free(measure_cells(&flow));
    close_leaks(&flow);
    if (is_noise(&flow) || flow.largest < SLIGHT * whole.largest)
        bring_to_rest(&flow);
    sum_accounts(&flow);
    return flow;
}

/* `flow` has only its fluxes, and any carried shares. */
static Flow complete(Flow flow, PoreSpace pores, const double *completion_rate)
{
    bool stores = model_is_compressible(pores.model);
    flow.model = pores.model;
    flow.domain = pores.domain;
    flow.pore_volume = pores.volume;
    flow.step = model_step_length(flow.model);
    find_source_terms(&flow, pores.source, completion_rate);
    double *net = measure_cells(&flow);
    if (!stores)
        check_balance(&flow, net);
    free(net);
    close_leaks(&flow);
    sum_accounts(&flow);
    if (stores)
        flow = solenoidal_part(flow);
    flow.subfaces = subfaces_find(flow.domain, flow.flux);
    return flow;
}

Flow flow_create(PoreSpace pores, double *const flux[FAMILIES], const double *completion_rate)
{
    return complete((Flow){.flux = {flux[X], flux[Y], flux[Z], flux[NNC]}}, pores, completion_rate);
}

Flow flow_read(const Input *input, PoreSpace pores)
{
    const Model *model = pores.model;
    Flow flow = {0};
    for (int a = 0; a < AXES; a++)
        if (grid_is_active(&model->grid, a))
            flow.flux[a] = field_read(input, pores.domain, flux_name[a], 1);
        else
            free(field_read_optional(input, pores.domain, flux_name[a])); /* must be zeros */
    flow.flux[NNC] = nncs_read(input, pores.domain, "connection_flux");
    for (int end = INLET; end <= OUTLET && model_is_compressible(model); end++)
        flow.carried[end] = field_read_optional(input, pores.domain, carried_name[end]);
    double *completion_rate = input_array(input, "completion_rate", model->completion_count);
    flow = complete(flow, pores, completion_rate);
    free(completion_rate);
    return flow;
}

void flow_write_split(Output *output, const Flow *flow)
{
    for (int end = INLET; end <= OUTLET; end++)
        field_write_optional(output, flow->domain, carried_name[end], flow->carried[end]);
}

static void release(Flow *flow)
{
    connection_values_free(flow->flux);
    subfaces_free(&flow->subfaces);
    free(flow->throughput);
    free(flow->terms);
    free(flow->total);
}

void flow_free(Flow *flow)
{
    release(flow);
    if (flow->whole)
        release(flow->whole);
    free(flow->whole);
    free(flow->carried[INLET]);
    free(flow->carried[OUTLET]);
    *flow = (Flow){0};
}

int flow_first_source_term(const Flow *flow, Cell cell)
{
    int low = 0, high = flow->term_count;
    while (low < high) {
        int middle = low + (high - low) / 2;
        if (flow->terms[middle].cell < cell)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}
