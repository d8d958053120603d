#include "trace/solenoidal.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/stopwatch.h"
#include "base/team.h"
#include "solvers/bicgstab.h"

#include <math.h>
#include <stdlib.h>

/* Of a cell's flow, plus a little of the largest. A guess need not be quite as good. */
static const double TOLERANCE = 1e-7, OF_LARGEST = 1e-3, SLACK_OF_GUESS = 10;

/* The equations for the reach toward one end. */
typedef struct {
    const Flow *whole;
    int end;
} Search;

/* An aquifer takes back only water, which no line can. */
static bool is_for_lines(const Flow *whole, const Terminal *terminal)
{
    const Model *model = &whole->state->model;
    return terminal->end == INLET || !model_account_well(model, terminal->account) ||
           model_account_is_bore(model, terminal->account);
}

/* The reach of each account, in a new array. A bore with cross-flow passes on that of the cells at
 * its other end, and only the rest is its own. Either part may be left out. */
static double *reach_of_accounts(const Search *search, const double *cells, bool own)
{
    const Flow *whole = search->whole;
    const Model *model = &whole->state->model;
    double *reach = allocate(model_accounts(model), sizeof *reach);
    for (const Terminal *t = whole->terminals;
         cells && t < whole->terminals + whole->terminal_count; t++)
        reach[t->account] += t->end != search->end ? t->rate * cells[t->cell] : 0;
    team_sum(reach, model_accounts(model));
    for (int account = 0; account < model_accounts(model); account++) {
        double near = whole->total[account][search->end], far = whole->total[account][!search->end];
        if (model_account_is_bore(model, account) && near > 0)
            reach[account] = (reach[account] + own * greater(near - far, 0)) / greater(near, far);
        else
            reach[account] = own;
    }
    return reach;
}

static void add_terminals(const Search *search, const double *reach, double sign, double *field)
{
    const Flow *whole = search->whole;
    for (const Terminal *t = whole->terminals; t < whole->terminals + whole->terminal_count; t++)
        if (t->end == search->end && is_for_lines(whole, t))
            field[t->cell] += sign * t->rate * reach[t->account];
}

static void add_cross_flow(const void *context, const double *x, double *product)
{
    double *reach = reach_of_accounts(context, x, false);
    add_terminals(context, reach, -1, product);
    free(reach);
}

/* Each cell's flow: what enters it or what leaves, whichever is more. */
static double *flows_of(const Flow *whole, const Contacts *contacts)
{
    int64_t size = whole->domain->size;
    double *passing = domain_fields(whole->domain, LINE_ENDS);
    for (const Terminal *t = whole->terminals; t < whole->terminals + whole->terminal_count; t++)
        passing[t->end * size + t->cell] += t->rate;
    for (Cell c = 0; c < size; c++) {
        for (int k = contacts->first[c]; k < contacts->first[c + 1]; k++) {
            double outflow = contact_outflow(&contacts->contact[k], whole->flux);
            passing[(outflow > 0) * size + c] += fabs(outflow);
        }
        passing[c] = greater(passing[c], passing[size + c]);
    }
    return passing;
}

static void find_reach(Coupled system, const Search *search, const double *tolerance, double *reach)
{
    const Domain *domain = system.domain;
    const Contacts *contacts = system.contacts;
    for (int k = 0; k < contacts->first[domain->size]; k++)
        system.entry[k] = lesser((search->end == INLET ? 1 : -1) *
                                     contact_outflow(&contacts->contact[k], search->whole->flux),
                                 0);
    const Model *model = &search->whole->state->model;
    for (int account = 0; account < model_accounts(model); account++)
        if (model_account_is_bore(model, account) && search->whole->total[account][INLET] > 0 &&
            search->whole->total[account][OUTLET] > 0)
            system.add_rest = add_cross_flow;
    system.context = search;
    double *right = domain_fields(domain, 1), *own = reach_of_accounts(search, NULL, true);
    add_terminals(search, own, 1, right);
    coupled_solve(&system, right, tolerance, reach);
    for (Cell c = 0; c < domain->size; c++)
        reach[c] = clamp(reach[c], 0, 1);
    free(own);
    free(right);
}

static void find_both_reaches(Flow *flow, bool guessed)
{
    const Flow *whole = flow->whole;
    const Domain *domain = flow->domain;
    Contacts contacts = contacts_find(domain, whole->flux);
    Coupled system = {.domain = domain,
                      .contacts = &contacts,
                      .diagonal = flows_of(whole, &contacts),
                      .entry = allocate(contacts.first[domain->size], sizeof(double))};
    Cell *order = contacts_in_order(domain, &contacts, whole->flux, system.diagonal, &system.count);
    system.order = order;
    double *tolerance = domain_fields(domain, 1);
    for (Cell c = 0; c < domain->size; c++)
        tolerance[c] = (guessed ? SLACK_OF_GUESS : 1) * TOLERANCE *
                       (system.diagonal[c] + OF_LARGEST * whole->largest);
    for (int end = INLET; end <= OUTLET; end++) {
        find_reach(system, &(Search){whole, end}, tolerance, flow->reach[end]);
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
    contacts_free(&contacts);
}

void split_flow(Flow *flow)
{
    const char *phase = stopwatch_switch("split");
    const Flow *whole = flow->whole;
    const Domain *domain = flow->domain;
    bool guessed = flow->reach[INLET] && flow->reach[OUTLET];
    for (int end = INLET; end <= OUTLET; end++)
        flow->reach[end] = flow->reach[end] ? flow->reach[end] : domain_fields(domain, 1);
    find_both_reaches(flow, guessed);
    domain_ways(domain, flow->flux);
    for (LinkWalk l = walk_links(domain); link_next(&l);) {
        double flux = whole->flux[l.way][l.place];
        flow->flux[l.way][l.place] =
            flux * flow->reach[INLET][l.cell[flux < 0]] * flow->reach[OUTLET][l.cell[flux >= 0]];
    }
    double *of_account[LINE_ENDS];
    for (int end = INLET; end <= OUTLET; end++)
        of_account[end] = reach_of_accounts(&(Search){whole, end}, flow->reach[end], true);
    flow->terminal_count = whole->terminal_count;
    flow->terminals = duplicate(whole->terminals, whole->terminal_count, sizeof(Terminal));
    for (Terminal *t = flow->terminals; t < flow->terminals + flow->terminal_count; t++) {
        t->rate *=
            is_for_lines(whole, t) * of_account[t->end][t->account] * flow->reach[!t->end][t->cell];
        if (t->face != NO_FACE)
            flow->flux[t->face / 2][t->cell + t->face % 2 * domain->stride[t->face / 2]] =
                (t->face % 2 == t->end ? 1 : -1) * t->rate;
    }
    free(of_account[INLET]);
    free(of_account[OUTLET]);
    stopwatch_switch(phase);
}
