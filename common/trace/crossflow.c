/* This is worded for the inlets. The outlets are the same with the flow reversed.
 *
 * A bore's mixture is the mean of those that feed it, weighted by their rates. These equations are
 * solved by elimination, which takes chains and loops of wells alike. Each pivot is the sum of the
 * other feeds, so nothing is subtracted (Grassmann, Taksar and Heyman's method). */
#include "trace/crossflow.h"

#include "base/memory.h"

#include <stdlib.h>

/* The lines of a stopped well balance to within this share, and the rest is no flow. */
static const double BALANCED = 1e-5;

/* The equation of a well whose fluid is not all its own. */
typedef struct {
    double *from_bore;    /* the rate from each such well, by the number of its equation */
    double *from_surface; /* and from each account */
    double from_nowhere;
    double rate_time; /* the sum of rate x time over the feeds */
} Bore;

typedef struct {
    Bore *bores;
    int *bore_of; /* for each account, or -1 */
    int count, accounts;
} Bores;

LineSummary *line_summaries_read(const Input *input, const Model *model, int64_t *count)
{
    static const char *const names[LINE_ENDS] = {"line_inlet", "line_outlet"};
    *count = lines_in(input);
    LineSummary *lines = allocate(*count, sizeof *lines);
    double *rates = input_array(input, "line_rate", *count);
    for (int end = 0; end < LINE_ENDS; end++) {
        int *accounts = input_array(input, names[end], *count);
        for (int64_t i = 0; i < *count; i++) {
            if (accounts[i] >= model_accounts(model))
                fail("%s: '%s' holds %d, which is no boundary or well", input->name, names[end],
                     accounts[i]);
            lines[i].rate = rates[i];
            lines[i].end[end] = accounts[i];
        }
        free(accounts);
    }
    free(rates);
    return lines;
}

/* Opens an equation for each well that needs one, and sets every account's own share. */
static Bores find_bores(const Model *model, const LineSummary *lines, int64_t count, int end,
                        Mixture *mixtures)
{
    int accounts = model_accounts(model);
    Bores all = {allocate(accounts, sizeof(Bore)), allocate(accounts, sizeof(int)), 0, accounts};
    double(*total)[LINE_ENDS] = allocate(accounts, sizeof *total);
    for (const LineSummary *line = lines; line < lines + count; line++)
        for (int e = 0; e < LINE_ENDS; e++)
            if (line->end[e] >= 0)
                total[line->end[e]][e] += line->rate;
    for (int a = 0; a < accounts; a++) {
        int w = a - model->boundary_count;
        double given = total[a][end], taken = total[a][!end];
        bool is_well = w >= 0 && w < model->well_count;
        bool supplies = !is_well || model->wells[w].injects == (end == INLET);
        bool mixes = is_well && given > 0 && (taken > 0 || !supplies);
        double surplus = supplies && given - taken > BALANCED * given ? given - taken : 0;
        mixtures[a].own = mixes ? surplus / given : supplies;
        all.bore_of[a] = mixes ? all.count++ : -1;
    }
    for (int a = 0; a < accounts; a++)
        if (all.bore_of[a] >= 0) {
            Bore *bore = &all.bores[all.bore_of[a]];
            bore->from_bore = allocate(all.count + accounts, sizeof(double));
            bore->from_surface = bore->from_bore + all.count;
            bore->from_surface[a] = mixtures[a].own * total[a][end];
        }
    free(total);
    return all;
}

static void add_feed(const Bores *all, const LineSummary *line, int end)
{
    int from = line->end[end], to = line->end[!end];
    if (to < 0 || all->bore_of[to] < 0)
        return;
    Bore *bore = &all->bores[all->bore_of[to]];
    bore->rate_time += line->rate * line->time;
    if (from < 0)
        bore->from_nowhere += line->rate;
    else if (all->bore_of[from] < 0)
        bore->from_surface[from] += line->rate;
    else
        bore->from_bore[all->bore_of[from]] += line->rate;
}

/* Turns a bore's rates into shares, and puts those in its place in the other equations. */
static void eliminate(const Bores *all, int k)
{
    Bore *pivot = &all->bores[k];
    int feeds = all->count + all->accounts;
    pivot->from_bore[k] = 0;
    double sum = pivot->from_nowhere;
    for (int f = 0; f < feeds; f++)
        sum += pivot->from_bore[f];
    for (int f = 0; f < feeds && sum > 0; f++)
        pivot->from_bore[f] /= sum;
    pivot->from_nowhere = sum > 0 ? pivot->from_nowhere / sum : 1;
    pivot->rate_time = sum > 0 ? pivot->rate_time / sum : 0;
    for (Bore *bore = all->bores; bore < all->bores + all->count; bore++) {
        double weight = bore->from_bore[k];
        if (weight == 0)
            continue;
        bore->from_bore[k] = 0;
        for (int f = 0; f < feeds; f++)
            bore->from_bore[f] += weight * pivot->from_bore[f];
        bore->from_nowhere += weight * pivot->from_nowhere;
        bore->rate_time += weight * pivot->rate_time;
    }
}

static void take_solution(const Bores *all, int account, Mixture *mixture)
{
    if (all->bore_of[account] < 0) {
        mixture->origins = duplicate(&(Origin){account, 1}, 1, sizeof(Origin));
        mixture->count = mixture->own > 0;
        return;
    }
    const Bore *bore = &all->bores[all->bore_of[account]];
    mixture->origins = allocate(all->accounts, sizeof(Origin));
    for (int a = 0; a < all->accounts; a++)
        if (bore->from_surface[a] > 0)
            mixture->origins[mixture->count++] = (Origin){a, bore->from_surface[a]};
    mixture->delay = bore->rate_time;
}

Mixture *mixtures_of(const Model *model, const LineSummary *lines, int64_t count, int end)
{
    Mixture *mixtures = allocate(model_accounts(model), sizeof *mixtures);
    Bores all = find_bores(model, lines, count, end, mixtures);
    for (const LineSummary *line = lines; line < lines + count; line++)
        add_feed(&all, line, end);
    for (int k = 0; k < all.count; k++)
        eliminate(&all, k);
    for (int a = 0; a < all.accounts; a++)
        take_solution(&all, a, &mixtures[a]);
    for (int k = 0; k < all.count; k++)
        free(all.bores[k].from_bore);
    free(all.bores);
    free(all.bore_of);
    return mixtures;
}

void mixtures_free(Mixture *mixtures, const Model *model)
{
    for (int a = 0; a < model_accounts(model); a++)
        free(mixtures[a].origins);
    free(mixtures);
}

int mixture_leader(const Mixture *mixture)
{
    Origin leader = {.account = -1};
    for (int i = 0; i < mixture->count; i++)
        if (mixture->origins[i].share > leader.share)
            leader = mixture->origins[i];
    return leader.account;
}
