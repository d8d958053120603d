/* With a cell's holding H at the start, and z the decay's rate times the step,
 *
 *     (H (z + w) + the inflows) c = H w c_old + the inflows x their concentrations,
 *
 * where w = z / (e^z - 1). That is exact both for decay alone and for a steady flow, and c is a
 * mean of what was there and what has come. */
#include "transport/tracer_upwind.h"

#include "base/memory.h"
#include "base/team.h"
#include "solvers/bicgstab.h"

#include <math.h>
#include <string.h>

enum { MOST_MIXING_PASSES = 50 };

/* Of the largest concentration. A cell without water counts as having a trace of its pores. */
static const double TOLERANCE = 1e-13, MIXED = 1e-10, TRACE = 1e-14;

typedef struct {
    const WaterMoved *flow;
    const Feeds *feeds;
    UpwindSystem system;
    double *right, *tolerance; /* fields */
    double *moved;             /* slots, of this rank */
} Mixing;

static double concentration_in(const Mixing *mixing, int tracer, int account)
{
    const WaterMoved *flow = mixing->flow;
    return feed_of(mixing->feeds, tracer, account,
                   model_mean_dose(&flow->state->model, tracer, account, flow->start,
                                   flow->start + flow->length));
}

/* Collective. Returns the largest concentration that there is, or that enters. */
static double set_rows(const Mixing *mixing, int tracer, const double *old)
{
    const WaterMoved *flow = mixing->flow;
    const State *state = flow->state;
    const UpwindSystem *system = &mixing->system;
    double z = flow->decays ? state->model.tracers[tracer].decay * flow->length : 0,
           weight = z > 0 ? z / expm1(z) : 1, largest = 0;
    for (const Cell *c = system->order; c < system->order + system->count; c++) {
        double holding =
            flow->water[*c] + sorbed_volume(state, tracer, *c) + TRACE * state->pore_volume[*c];
        system->diagonal[*c] = holding * (z + weight);
        mixing->right[*c] = holding * weight * old[*c];
        for (int k = system->adjacency->first[*c]; k < system->adjacency->first[*c + 1]; k++)
            system->diagonal[*c] -= system->entry[k];
        largest = greater(largest, old[*c]);
    }
    for (const SourceTerm *t = flow->terms; t < flow->terms + flow->term_count; t++)
        if (t->end == INLET) {
            double concentration = concentration_in(mixing, tracer, t->account);
            system->diagonal[t->cell] += t->rate;
            mixing->right[t->cell] += t->rate * concentration;
            largest = greater(largest, concentration);
        }
    return team_largest(largest);
}

static void solve(const Mixing *mixing, int tracer, const double *old, double *concentration)
{
    const WaterMoved *flow = mixing->flow;
    const Model *model = &flow->state->model;
    const UpwindSystem *system = &mixing->system;
    double largest = set_rows(mixing, tracer, old);
    if (largest == 0)
        return;
    for (const Cell *c = system->order; c < system->order + system->count; c++)
        mixing->tolerance[*c] = TOLERANCE * largest * system->diagonal[*c];
    if (!bicgstab_solve(system, mixing->right, mixing->tolerance, concentration))
        note_once("warning: %s: the solve for the tracer %s has not converged", model->name,
                  model->tracer_names[tracer]);
    for (const Cell *c = system->order; c < system->order + system->count; c++)
        concentration[*c] = clamp(concentration[*c], 0, largest);
    for (const SourceTerm *t = flow->terms; t < flow->terms + flow->term_count; t++)
        mixing->moved[tracer_slot(model, tracer, t->account, t->end)] +=
            t->rate * (t->end == INLET ? concentration_in(mixing, tracer, t->account)
                                       : concentration[t->cell]);
}

/* Collective. Returns the largest change of a feed. */
static double mix_bores(const Mixing *mixing)
{
    const WaterMoved *flow = mixing->flow;
    int accounts = model_accounts(&flow->state->model);
    double(*water)[LINE_ENDS] = allocate(accounts, sizeof *water), change = 0;
    for (const SourceTerm *t = flow->terms; t < flow->terms + flow->term_count; t++)
        water[t->account][t->end] += t->rate;
    team_sum(*water, (int64_t)accounts * LINE_ENDS);
    for (int a = 0; a < accounts && mixing->feeds; a++)
        change = greater(change, feeds_mix(mixing->feeds, a, water[a], mixing->moved));
    free(water);
    return change;
}

void tracers_upwind(const WaterMoved *flow, const Feeds *feeds, double *concentration,
                    double *moved)
{
    const State *state = flow->state;
    const Domain *domain = &state->domain;
    int64_t size = domain->size, slots = tracer_slots(&state->model);
    Adjacency adjacency = adjacency_create(domain, flow->volume);
    double *fields = domain_fields(domain, 3), *old = concentration_copy(state, concentration);
    Mixing mixing = {flow,
                     feeds,
                     {.domain = domain,
                      .adjacency = &adjacency,
                      .diagonal = fields,
                      .entry = allocate(adjacency.first[size], sizeof(double))},
                     fields + size,
                     fields + 2 * size,
                     allocate(slots, sizeof(double))};
    Cell *order = cells_in_flow_order(domain, &adjacency, flow->volume, state->porosity,
                                      &mixing.system.count);
    mixing.system.order = order;
    for (int k = 0; k < adjacency.first[size]; k++)
        mixing.system.entry[k] =
            lesser(neighbour_outflow(&adjacency.neighbour[k], flow->volume), 0);
    mix_bores(&mixing);
    for (int pass = 0; pass == 0 || (mix_bores(&mixing) > MIXED && pass < MOST_MIXING_PASSES);
         pass++) {
        memset(mixing.moved, 0, slots * sizeof(double));
        for (int k = 0; k < state->model.tracer_count; k++)
            solve(&mixing, k, old + k * size, concentration + k * size);
        team_sum(mixing.moved, slots);
    }
    for (int64_t i = 0; moved && i < slots; i++)
        moved[i] += mixing.moved[i];
    void *arrays[] = {fields, old, order, mixing.system.entry, mixing.moved};
    for (int i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
    adjacency_free(&adjacency);
}
