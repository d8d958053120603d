#include "transport/feeds.h"

#include "base/memory.h"
#include "base/team.h"

#include <math.h>

static void share_bores(const Feeds *feeds, const State *state, const Flow *flow)
{
    const Flow *whole = flow->whole;
    int64_t accounts = model_accounts(feeds->model), tracers = feeds->model->tracer_count;
    double *weight = allocate(accounts, sizeof *weight);
    for (const SourceTerm *t = whole->terms; t < whole->terms + whole->term_count; t++) {
        double water = t->end == OUTLET ? t->rate * state->saturation[t->cell] : 0;
        weight[t->account] += water;
        for (int64_t k = 0; k < tracers; k++)
            feeds->around[t->account * tracers + k] +=
                water * state->concentration[k * state->domain.size + t->cell];
    }
    team_sum(weight, accounts);
    team_sum(feeds->around, accounts * tracers);
    for (int a = 0; a < accounts; a++) {
        double net = whole->total[a][INLET] - whole->total[a][OUTLET],
               of_lines = flow->total[a][INLET] - flow->total[a][OUTLET];
        feeds->fresh[a] = net > 0 ? net / (greater(of_lines, 0) + greater(net - of_lines, 0)) : 0;
        for (int64_t k = 0; k < tracers && weight[a] > 0; k++)
            feeds->around[a * tracers + k] /= weight[a];
    }
    free(weight);
}

Feeds feeds_create(const State *state, const Flow *flow)
{
    const Model *model = &state->model;
    int64_t accounts = model_accounts(model);
    Feeds feeds = {.model = model,
                   .dosed = allocate(accounts, sizeof(double)),
                   .fresh = allocate(accounts, sizeof(double)),
                   .around = allocate(accounts * model->tracer_count, sizeof(double)),
                   .mixed = allocate(accounts * model->tracer_count, sizeof(double))};
    for (int a = 0; a < accounts; a++)
        feeds.dosed[a] = feeds.fresh[a] = 1;
    if (flow && flow->whole)
        share_bores(&feeds, state, flow);
    for (int a = 0; a < accounts; a++)
        feeds_mix(&feeds, a, (double[]){[INLET] = 1, [OUTLET] = 0}, NULL);
    return feeds;
}

void feeds_free(Feeds *feeds)
{
    free(feeds->dosed);
    free(feeds->fresh);
    free(feeds->around);
    free(feeds->mixed);
}

double feeds_mix(const Feeds *feeds, int account, const double water[LINE_ENDS],
                 const double *moved)
{
    const Model *model = feeds->model;
    if (!model_account_is_bore(model, account) || !(water[INLET] > 0))
        return 0;
    double all = greater(water[INLET], water[OUTLET]), surplus = 1 - water[OUTLET] / all,
           change = 0;
    feeds->dosed[account] = surplus * feeds->fresh[account];
    for (int k = 0; k < model->tracer_count; k++) {
        int64_t i = (int64_t)account * model->tracer_count + k;
        double mixed = (surplus - feeds->dosed[account]) * feeds->around[i] +
                       (moved ? moved[tracer_slot(model, k, account, OUTLET)] / all : 0);
        change = greater(change, fabs(mixed - feeds->mixed[i]) / (mixed + feeds->mixed[i] + 1e-30));
        feeds->mixed[i] = mixed;
    }
    return change;
}
