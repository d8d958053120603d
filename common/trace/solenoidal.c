/* The part of a compressible flow that lines can carry: what runs from an inlet to an outlet.
 *
 * A cell has two `carried` shares of its flow: that which comes from inlets, and that which goes to
 * outlets. A flux times the first share of the cell behind it and the second of the cell ahead has
 * no divergence. It also keeps the direction of the flux, and is no larger. */
#include "trace/flow.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/stopwatch.h"
#include "base/team.h"
#include "solvers/bicgstab.h"

#include <math.h>
#include <stdlib.h>

/* Of a cell's flow, plus a little of the largest. A guess need not be quite as good. */
static const double TOLERANCE = 1e-7, OF_LARGEST = 1e-3, SLACK_OF_GUESS = 10;

/* The equations for the carried share toward one end. */
typedef struct {
    const Flow *whole;
    int end;
} Search;

/* An aquifer takes back only water, which no line can. */
static bool is_for_lines(const Flow *whole, const SourceTerm *term)
{
    const Model *model = whole->model;
    return term->end == INLET || !model_account_well(model, term->account) ||
           model_account_is_bore(model, term->account);
}

/* The carried share of each account, in a new array. A bore with cross-flow passes on that of the
 * cells at its other end, and only the rest is its own. Either part may be left out. */
static double *shares_of_accounts(const Search *search, const double *cells, bool own)
{
    const Flow *whole = search->whole;
    const Model *model = whole->model;
    double *carried = allocate(model_accounts(model), sizeof *carried);
    for (const SourceTerm *t = whole->terms; cells && t < whole->terms + whole->term_count; t++)
        carried[t->account] += t->end != search->end ? t->rate * cells[t->cell] : 0;
    team_sum(carried, model_accounts(model));
    for (int account = 0; account < model_accounts(model); account++) {
        double near = whole->total[account][search->end], far = whole->total[account][!search->end];
        if (model_account_is_bore(model, account) && near > 0)
            carried[account] =
                (carried[account] + own * greater(near - far, 0)) / greater(near, far);
        else
            carried[account] = own;
    }
    return carried;
}

static void add_source_terms(const Search *search, const double *carried, double sign,
                             double *field)
{
    const Flow *whole = search->whole;
    for (const SourceTerm *t = whole->terms; t < whole->terms + whole->term_count; t++)
        if (t->end == search->end && is_for_lines(whole, t))
            field[t->cell] += sign * t->rate * carried[t->account];
}

static void add_cross_flow(const void *context, const double *x, double *product)
{
    double *carried = shares_of_accounts(context, x, false);
    add_source_terms(context, carried, -1, product);
    free(carried);
}

/* Each cell's flow: what enters it or what leaves, whichever is more. */
static double *flows_of(const Flow *whole, const Adjacency *adjacency)
{
    int64_t size = whole->domain->size;
    double *passing = domain_fields(whole->domain, LINE_ENDS);
    for (const SourceTerm *t = whole->terms; t < whole->terms + whole->term_count; t++)
        passing[t->end * size + t->cell] += t->rate;
    for (Cell c = 0; c < size; c++) {
        for (int k = adjacency->first[c]; k < adjacency->first[c + 1]; k++) {
            double outflow = neighbour_outflow(&adjacency->neighbour[k], whole->flux);
            passing[(outflow > 0) * size + c] += fabs(outflow);
        }
        passing[c] = greater(passing[c], passing[size + c]);
    }
    return passing;
}

static void find_share(UpwindSystem system, const Search *search, const double *tolerance,
                       double *carried)
{
    const Domain *domain = system.domain;
    const Adjacency *adjacency = system.adjacency;
    for (int k = 0; k < adjacency->first[domain->size]; k++)
        system.entry[k] =
            lesser((search->end == INLET ? 1 : -1) *
                       neighbour_outflow(&adjacency->neighbour[k], search->whole->flux),
                   0);
    const Model *model = search->whole->model;
    for (int account = 0; account < model_accounts(model); account++)
        if (model_account_is_bore(model, account) && search->whole->total[account][INLET] > 0 &&
            search->whole->total[account][OUTLET] > 0)
            system.add_rest = add_cross_flow;
    system.context = search;
    double *right = domain_fields(domain, 1), *own = shares_of_accounts(search, NULL, true);
    add_source_terms(search, own, 1, right);
    if (!bicgstab_solve(&system, right, tolerance, carried))
        note_once("warning: %s: the split of the flow between lines and storage has not converged",
                  model->name);
    for (Cell c = 0; c < domain->size; c++)
        carried[c] = clamp(carried[c], 0, 1);
    free(own);
    free(right);
}

static void find_both_shares(Flow *flow, bool guessed)
{
    const Flow *whole = flow->whole;
    const Domain *domain = flow->domain;
    Adjacency adjacency = adjacency_create(domain, whole->flux);
    UpwindSystem system = {.domain = domain,
                           .adjacency = &adjacency,
                           .diagonal = flows_of(whole, &adjacency),
                           .entry = allocate(adjacency.first[domain->size], sizeof(double))};
    Cell *order =
        cells_in_flow_order(domain, &adjacency, whole->flux, system.diagonal, &system.count);
    system.order = order;
    double *tolerance = domain_fields(domain, 1);
    for (Cell c = 0; c < domain->size; c++)
        tolerance[c] = (guessed ? SLACK_OF_GUESS : 1) * TOLERANCE *
                       (system.diagonal[c] + OF_LARGEST * whole->largest);
    for (int end = INLET; end <= OUTLET; end++) {
        find_share(system, &(Search){whole, end}, tolerance, flow->carried[end]);
        for (int i = 0, j = system.count - 1; i < j; i++, j--) {
            Cell first = order[i];
            order[i] = order[j];
            order[j] = first;
        }
    }
    free(tolerance);
    free(order);
    free(system.entry);
    free(system.diagonal);
    adjacency_free(&adjacency);
}

void split_flow(Flow *flow)
{
    const char *phase = stopwatch_switch("split");
    const Flow *whole = flow->whole;
    const Domain *domain = flow->domain;
    bool guessed = flow->carried[INLET] && flow->carried[OUTLET];
    for (int end = INLET; end <= OUTLET; end++)
        flow->carried[end] = flow->carried[end] ? flow->carried[end] : domain_fields(domain, 1);
    find_both_shares(flow, guessed);
    domain_connection_values(domain, flow->flux);
    for (ConnectionWalk l = walk_connections(domain); connection_next(&l);) {
        double flux = whole->flux[l.family][l.place];
        flow->flux[l.family][l.place] = flux * flow->carried[INLET][l.cell[flux < 0]] *
                                        flow->carried[OUTLET][l.cell[flux >= 0]];
    }
    double *of_account[LINE_ENDS];
    for (int end = INLET; end <= OUTLET; end++)
        of_account[end] = shares_of_accounts(&(Search){whole, end}, flow->carried[end], true);
    flow->term_count = whole->term_count;
    flow->terms = duplicate(whole->terms, whole->term_count, sizeof(SourceTerm));
    for (SourceTerm *t = flow->terms; t < flow->terms + flow->term_count; t++) {
        t->rate *= is_for_lines(whole, t) * of_account[t->end][t->account] *
                   flow->carried[!t->end][t->cell];
        if (t->face != NO_FACE)
            flow->flux[t->face / 2][t->cell + t->face % 2 * domain->stride[t->face / 2]] =
                (t->face % 2 == t->end ? 1 : -1) * t->rate;
    }
    free(of_account[INLET]);
    free(of_account[OUTLET]);
    stopwatch_switch(phase);
}
