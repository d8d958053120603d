#include "wells/regulation.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "wells/inflow.h"
#include "wells/tubing.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_ROUNDS = 30 };

/* The shares by which a well's rate and a group's may be off. An error in the injection adds up in
 * the field's pressure. */
static const double OF_WELL = 5e-3, OF_GROUP[ROLES] = {1e-3, 1e-4}, WORTH_A_WARNING = 100;

static bool may_flow(const Wells *wells, const Model *model, int w)
{
    return wells->mode[w] != WELL_SHUT && wells->mode[w] != WELL_KEPT_STOPPED &&
           !well_is_aquifer(&model->wells[w]);
}

/* The potential is infinite before a first solve, and for a well without a pressure limit. Their
 * conductances or their rates then stand in for it. */
Offer *offers_at(const Wells *wells, const Model *model, const double *shut_in, const double *cut)
{
    const double some_drawdown = 1e6;
    Offer *offers = allocate(model->well_count, sizeof *offers);
    for (int w = 0; w < model->well_count; w++) {
        const Control *own = &wells->own[w];
        Offer *offer = &offers[w];
        offer->cut = clamp(cut[w], 0, 1);
        if (!may_flow(wells, model, w))
            continue;
        offer->capacity = offer->potential =
            tubing_potential(wells, model, w, shut_in[w], offer->cut).rate;
        int binding;
        double allowed = wells_allowance_by(wells, model, own, offer->cut, &binding).value;
        if (control_has_rate(own) && (binding != REGIME_RATE || own->rate < UNBOUNDED))
            offer->capacity = lesser(offer->capacity, allowed);
        if (offer->potential >= UNBOUNDED)
            offer->potential = own->mode == CONTROL_RATE
                                   ? offer->capacity
                                   : some_drawdown * wells->yield[w].conductance;
    }
    return offers;
}

Offer *offers_as_solved(const Wells *wells, const Model *model)
{
    Offer *offers = allocate(model->well_count, sizeof *offers);
    for (int w = 0; w < model->well_count; w++) {
        offers[w].rate = may_flow(wells, model, w)
                             ? greater((wells->own[w].injects ? 1 : -1) * wells->rate[w], 0)
                             : 0;
        offers[w].cut = wells->yield[w].cut;
    }
    return offers;
}

static Offer *plan(const Wells *wells, const Model *model, const double *known)
{
    Offer *offers = offers_at(wells, model, known, known + model->well_count);
    groups_share_out(wells, model, offers);
    return offers;
}

/* Each well also gets the mode that it is expected to end in, which saves solves. */
static void apply(Regulator *regulator, Wells *wells, const Model *model)
{
    Offer *offers = plan(wells, model, regulator->known);
    for (int w = 0; w < model->well_count; w++) {
        if (!may_flow(wells, model, w))
            continue;
        Potential potential = tubing_potential(wells, model, w, regulator->known[w], offers[w].cut);
        potential.pressure = regulator->dead[w] ? potential.idle : potential.pressure;
        wells_tighten(wells, w, offers[w].bound, potential.pressure);
        wells->governor[w] = offers[w].governor;
        const Control *control = &wells->control[w];
        wells->mode[w] = regulator->dead[w] ? WELL_STOPPED : wells->mode[w];
        if (control->mode == CONTROL_RATE ||
            (wells->mode[w] == WELL_STOPPED && potential.rate == 0))
            continue;
        bool on_pressure =
            control->mode == CONTROL_PRESSURE || offers[w].rate >= (1 - 1e-9) * potential.rate;
        wells->mode[w] = on_pressure ? WELL_ON_PRESSURE : WELL_ON_RATE;
        wells->pressure[w] = on_pressure ? control->pressure : wells->pressure[w];
    }
    free(offers);
}

static bool is_needed(const Wells *wells, const Model *model)
{
    bool any = false;
    for (int w = 0; w < model->well_count; w++)
        any |= wells->own[w].thp > 0 && wells->own[w].mode != CONTROL_SHUT;
    for (int i = 0; i < model->group_count * ROLES; i++)
        any |= group_has_limits(&wells->groups[i / ROLES], i % ROLES);
    return any;
}

/* Where nothing is stored, the last step's pressure tells nothing, and any flow replaces its own
 * voidage. The search then starts from wells that are wide open, and so finds the largest. */
Regulator regulator_start(Wells *wells, const Model *model, const double *pressure, double datum)
{
    int count = model->well_count;
    if (!pressure || !is_needed(wells, model))
        return (Regulator){0};
    Regulator regulator = {.known = inflow_shut_in_pressures(wells, model, pressure, datum),
                           .dead = allocate(count, sizeof(bool)),
                           .modes = allocate(count, sizeof(WellMode)),
                           .anderson.size = 2 * count};
    regulator.known =
        reserve(regulator.known, &(int64_t){count}, 2 * (int64_t)count, sizeof(double));
    for (int w = 0; w < count; w++) {
        regulator.known[w] =
            wells->regulated || model_is_compressible(model) ? regulator.known[w] : NAN;
        regulator.known[count + w] = wells->yield[w].cut;
    }
    apply(&regulator, wells, model);
    wells->regulated = true;
    return regulator;
}

/* How far the solved rates are from those that the solve itself calls for, in tolerances. */
static double misfit_of(const Wells *wells, const Model *model, const double *found)
{
    Offer *wanted = plan(wells, model, found), *solved = offers_as_solved(wells, model);
    double misfit = 0, largest = NO_FLOW;
    for (int w = 0; w < model->well_count; w++)
        largest = greater(largest, solved[w].rate);
    for (int w = 0; w < model->well_count; w++)
        misfit = greater(misfit, fabs(wanted[w].rate - solved[w].rate) /
                                     (OF_WELL * (solved[w].rate + 0.01 * largest)));
    double *planned = groups_excess(wells, model, wanted),
           *excess = groups_excess(wells, model, solved);
    for (int i = 0; i < model->group_count * ROLES; i++)
        if (greater(planned[i], excess[i]) > -OF_GROUP[i % ROLES])
            misfit = greater(misfit, fabs(excess[i] - planned[i]) / OF_GROUP[i % ROLES]);
    free(planned);
    free(excess);
    free(wanted);
    free(solved);
    return misfit;
}

/* The weights make rates of the changes: of a well's potential as a share of itself, and of its
 * cut. A change of the modes makes another problem, so the past is then forgotten. */
static void advance(Regulator *regulator, const Wells *wells, const Model *model,
                    const double *found)
{
    int count = model->well_count;
    double *weight = allocate(2 * (int64_t)count, sizeof *weight);
    bool blind = false;
    for (int w = 0; w < count; w++) {
        double rate = may_flow(wells, model, w) ? fabs(wells->rate[w]) : 0;
        weight[w] = lesser(rate / (fabs(found[w] - wells->control[w].pressure) + 1),
                           wells->yield[w].conductance);
        weight[count + w] = rate;
        blind |= isnan(regulator->known[w]);
    }
    if (memcmp(regulator->modes, wells->mode, count * sizeof(WellMode)) != 0)
        regulator->anderson.count = 0;
    memcpy(regulator->modes, wells->mode, count * sizeof(WellMode));
    if (blind)
        memcpy(regulator->known, found, 2 * (size_t)count * sizeof *found);
    else
        anderson_advance(&regulator->anderson, regulator->known, found, weight);
    free(weight);
}

/* A well that cannot lift its fluid may be able to once it is choked and its cells have recovered.
 * So it is given up only when the rounds have settled. Returns whether any has been. */
static bool give_up_wells(Regulator *regulator, const Wells *wells, const Model *model,
                          double *found)
{
    bool any = false;
    for (int w = 0; w < model->well_count; w++)
        if (may_flow(wells, model, w) && !wells->own[w].injects && !regulator->dead[w] &&
            !tubing_potential(wells, model, w, found[w], clamp(found[model->well_count + w], 0, 1))
                 .lifts) {
            any = regulator->dead[w] = true;
            regulator->known[w] = found[w] = 0;
            regulator->anderson.count = 0;
        }
    return any;
}

bool regulator_adjust(Regulator *regulator, Wells *wells, const Model *model)
{
    int count = model->well_count;
    if (!regulator->known || regulator->rounds > MOST_ROUNDS)
        return false;
    double *found = allocate(2 * (int64_t)count, sizeof *found);
    for (int w = 0; w < count; w++) {
        double conductance = wells->yield[w].conductance;
        found[w] = regulator->dead[w] ? regulator->known[w]
                   : conductance > 0  ? wells->pressure[w] - wells->rate[w] / conductance
                                      : 0;
        found[count + w] = regulator->dead[w] ? regulator->known[count + w] : wells->yield[w].cut;
    }
    double misfit = misfit_of(wells, model, found);
    bool gives_up = (misfit <= 1 || regulator->rounds == MOST_ROUNDS / 2) &&
                    give_up_wells(regulator, wells, model, found);
    bool adjusts = (misfit > 1 || gives_up) && regulator->rounds++ < MOST_ROUNDS;
    if (adjusts) {
        advance(regulator, wells, model, found);
        apply(regulator, wells, model);
    }
    wells->unsettled = !adjusts && misfit > WORTH_A_WARNING;
    free(found);
    return adjusts;
}

double regulator_shift(const Wells *wells, const Model *model, const double *pressure)
{
    double *shut_in = inflow_shut_in_pressures(wells, model, pressure, 0), moved = 0,
           flow = NO_FLOW;
    Offer *solved = offers_as_solved(wells, model);
    double *cut = allocate(model->well_count, sizeof *cut);
    for (int w = 0; w < model->well_count; w++)
        cut[w] = solved[w].cut;
    Offer *other = offers_at(wells, model, shut_in, cut);
    groups_share_out(wells, model, other);
    for (int w = 0; w < model->well_count; w++) {
        bool governed = wells->governor[w] >= 0 || other[w].governor >= 0;
        moved += governed ? fabs(other[w].rate - solved[w].rate) : 0;
        flow += greater(solved[w].rate, other[w].rate);
    }
    void *arrays[] = {shut_in, solved, cut, other};
    for (int i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
    return moved / flow;
}

void regulator_free(Regulator *regulator)
{
    free(regulator->known);
    free(regulator->dead);
    free(regulator->modes);
    anderson_free(&regulator->anderson);
}
