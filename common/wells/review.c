#include "wells/review.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/team.h"
#include "wells/regulation.h"
#include "wells/tubing.h"

#include <math.h>
#include <stdlib.h>

enum { WITHIN_LIMITS = -1 };

/* A completion, as every rank needs it. */
typedef struct {
    double conductance, share;
    double shut_in; /* the bottom-hole pressure at which it passes nothing */
} Inlet;

/* What the events say of a well. */
typedef struct {
    Event last;     /* of the whole well */
    double changed; /* when it, or a completion, was last closed or tested */
    int tests;
} Standing;

typedef struct {
    Wells *wells;
    const Model *model;
    const Control *scheduled;
    const Inlet *inlets;
    double time;
} Review;

static Event event_of(const Review *review, int w, int completion, int regime, int cause)
{
    return (Event){review->time, w, completion, regime, -1, cause, 0, review->scheduled[w].injects};
}

/* The first limit that a flow passes, and by which value. It is at the surface, over the whole
 * time. */
static Event verdict_on(const Review *review, int w, const double flow[PHASES], int first, int end)
{
    const Control *control = &review->scheduled[w];
    double oil = flow[OIL] / control->uptime, water = flow[WATER] / control->uptime;
    double ratio = review->model->wells[w].gas_ratio, gas = ratio * oil;
    const double value[ECONOMIC_LIMITS] = {oil,
                                           gas,
                                           oil + water,
                                           water > 0 ? water / (oil + water) : 0,
                                           oil > 0 ? ratio : 0,
                                           ratio > 0 ? water / greater(gas, 1e-30) : 0};
    Event event = event_of(review, w, -1, REGIME_SHUT, WITHIN_LIMITS);
    for (int i = end - 1; i >= first; i--) {
        double limit = control->economics.limit[i];
        if (limit > 0 && (i < MOST_CUT ? value[i] < limit : value[i] > limit)) {
            event.cause = i;
            event.value = value[i];
        }
    }
    return event;
}

static bool in_one_lump(const Model *model, int i, int j)
{
    return i == j || (model->completions[i].lump > 0 &&
                      model->completions[i].lump == model->completions[j].lump);
}

/* What a completion's lump would give under one drawdown, at the surface. */
static void lump_flow(const Review *review, int i, double flow[PHASES])
{
    const Model *model = review->model;
    const Well *well = &model->wells[model->completions[i].well];
    flow[WATER] = flow[OIL] = 0;
    for (int j = well->first; j < well->first + well->count; j++)
        for (int p = 0; p < PHASES && in_one_lump(model, i, j); p++)
            flow[p] += review->inlets[j].conductance *
                       (p == WATER ? review->inlets[j].share : 1 - review->inlets[j].share) /
                       model->fluid.volume_factor[p];
}

/* What a well's open completions would give at its pressure limits, and if asked within those on
 * its rates. Returns whether they would give anything. */
static bool well_flow(const Review *review, int w, bool within_rates, double flow[PHASES])
{
    const Model *model = review->model;
    const Well *well = &model->wells[w];
    double conductance = 0, water = 0, shut_in = 0;
    for (int i = well->first; i < well->first + well->count; i++) {
        double own = review->wells->closed[i] ? 0 : review->inlets[i].conductance;
        conductance += own;
        water += own * review->inlets[i].share;
        shut_in += own * review->inlets[i].shut_in;
    }
    Wells as_open = *review->wells;
    as_open.own = (Control *)review->scheduled;
    as_open.yield[w].conductance = conductance;
    double cut = conductance > 0 ? water / conductance : 0;
    Potential potential = conductance > 0
                              ? tubing_potential(&as_open, model, w, shut_in / conductance, cut)
                              : (Potential){0};
    double rate = potential.lifts ? potential.rate : 0;
    if (control_has_rate(&as_open.own[w]) && (within_rates || rate >= UNBOUNDED))
        rate = lesser(rate,
                      wells_allowance_by(&as_open, model, &as_open.own[w], cut, &(int){0}).value);
    for (int p = 0; p < PHASES; p++)
        flow[p] = rate * wells_measure(&as_open, model, w, p, cut).value;
    return rate > 0;
}

static void close_well(const Review *review, Event event)
{
    const Control *control = &review->scheduled[event.well];
    bool stops =
        control->closure == CLOSURE_STOP && !control->one_way && event.cause != CAUSE_NO_COMPLETION;
    event.regime = stops ? REGIME_STOPPED : REGIME_SHUT;
    journal_add(&review->wells->journal, event);
}

/* Closes the wettest lump, and if the remedy says so all that lie beyond it. */
static void work_over(const Review *review, Event event, Remedy remedy)
{
    const Model *model = review->model;
    const Well *well = &model->wells[event.well];
    bool *closed = review->wells->closed, any_left = false;
    int worst = -1;
    double wettest = -1, flow[PHASES];
    for (int i = well->first; i < well->first + well->count; i++) {
        lump_flow(review, i, flow);
        if (!closed[i] && review->inlets[i].conductance > 0 &&
            flow[WATER] > wettest * (flow[WATER] + flow[OIL])) {
            wettest = flow[WATER] / (flow[WATER] + flow[OIL]);
            worst = i;
        }
    }
    for (int i = well->first; i < well->first + well->count; i++) {
        if (closed[i] || review->inlets[i].conductance == 0)
            continue;
        closed[i] = in_one_lump(model, worst, i) || (remedy == REMEDY_BELOW && i > worst);
        any_left |= !closed[i];
        event.completion = i;
        if (closed[i])
            journal_add(&review->wells->journal, event);
    }
    if (!any_left)
        close_well(review, event_of(review, event.well, -1, REGIME_SHUT, CAUSE_NO_COMPLETION));
}

/* `flow` is the well's mean since the last review. */
static void check_limits(const Review *review, int w, const double flow[PHASES])
{
    const Economics *economics = &review->scheduled[w].economics;
    double rates[PHASES] = {flow[WATER], flow[OIL]};
    if (economics->by_potential)
        well_flow(review, w, false, rates);
    Event low = verdict_on(review, w, rates, LEAST_OIL, MOST_CUT),
          wet = verdict_on(review, w, flow, MOST_CUT, ECONOMIC_LIMITS);
    if (low.cause != WITHIN_LIMITS)
        close_well(review, low);
    else if (wet.cause != WITHIN_LIMITS && economics->remedy == REMEDY_WELL)
        close_well(review, wet);
    else if (wet.cause != WITHIN_LIMITS && economics->remedy != REMEDY_NONE)
        work_over(review, wet, economics->remedy);
}

/* Opens the closed completions of a well that are within its limits on ratios, and returns whether
 * there were any. */
static bool test_completions(const Review *review, int w)
{
    const Well *well = &review->model->wells[w];
    bool any = false;
    for (int i = well->first; i < well->first + well->count; i++) {
        double flow[PHASES];
        lump_flow(review, i, flow);
        if (review->wells->closed[i] &&
            verdict_on(review, w, flow, MOST_CUT, ECONOMIC_LIMITS).cause == WITHIN_LIMITS) {
            review->wells->closed[i] = false;
            journal_add(&review->wells->journal, event_of(review, w, i, REGIME_OPEN, CAUSE_TEST));
            any = true;
        }
    }
    return any;
}

static void test_well(const Review *review, int w, int reason, Event last)
{
    const Economics *economics = &review->scheduled[w].economics;
    bool passes = reason != TEST_PHYSICAL && test_completions(review, w);
    if (reason != TEST_COMPLETIONS) {
        double flow[PHASES];
        passes = well_flow(review, w, !economics->by_potential, flow);
        int end = economics->remedy == REMEDY_NONE ? MOST_CUT : ECONOMIC_LIMITS;
        passes &= reason == TEST_PHYSICAL ||
                  verdict_on(review, w, flow, LEAST_OIL, end).cause == WITHIN_LIMITS;
    }
    Event failed = event_of(review, w, -1, last.regime, CAUSE_FAILED_TEST);
    failed.group = last.group;
    if (!passes)
        journal_add(&review->wells->journal, failed);
    else if (reason != TEST_COMPLETIONS)
        journal_add(&review->wells->journal, event_of(review, w, -1, REGIME_OPEN, CAUSE_TEST));
}

static Standing *standings_of(const Review *review)
{
    const Journal *journal = &review->wells->journal;
    Standing *standings = allocate(review->model->well_count, sizeof *standings);
    for (const Event *e = journal->events; e < journal->events + journal->event_count; e++) {
        Standing *standing = &standings[e->well];
        bool tested = e->cause == CAUSE_TEST || e->cause == CAUSE_FAILED_TEST;
        standing->tests += tested && e->time > standing->changed &&
                           e->time >= review->scheduled[e->well].test.since;
        if (tested || e->regime >= REGIME_STOPPED)
            standing->changed = e->time;
        if (e->completion < 0)
            standing->last = *e;
    }
    return standings;
}

/* Why a well, or a part of it, is closed, as one of the reasons for a test; or 0. */
static int closing_of(const Review *review, int w)
{
    const Wells *wells = review->wells;
    const Well *well = &review->model->wells[w];
    if (wells->own[w].mode != review->scheduled[w].mode ||
        wells->own[w].rate != review->scheduled[w].rate)
        return TEST_ECONOMIC;
    if (wells->mode[w] == WELL_SHUT || wells->mode[w] == WELL_KEPT_STOPPED)
        return TEST_PHYSICAL;
    bool any = false;
    for (int i = well->first; i < well->first + well->count; i++)
        any |= wells->closed[i];
    return any ? TEST_COMPLETIONS : 0;
}

static void review_well(const Review *review, int w, const Standing *standing, Streams *volume)
{
    const Model *model = review->model;
    const Journal *journal = &review->wells->journal;
    const Control *control = &review->scheduled[w];
    int reason = closing_of(review, w), events = journal->event_count;
    bool has_flowed = standing->last.regime < REGIME_OPEN &&
                      model_is_before(model, control->economics.opened, review->time);
    if ((reason == 0 || reason == TEST_COMPLETIONS) && has_flowed && !control->injects &&
        control_has_economics(control) && journal->review_volume &&
        journal->review_time < review->time) {
        const double *before = journal->review_volume[w];
        double period = review->time - journal->review_time;
        check_limits(
            review, w,
            (double[]){[WATER] = (volume[w][WATER_PRODUCED] - before[WATER_PRODUCED]) / period,
                       [OIL] = (volume[w][OIL_PRODUCED] - before[OIL_PRODUCED]) / period});
    }
    if (events == journal->event_count && control->test.reasons & reason &&
        !model_is_before(model, review->time, standing->changed + control->test.interval) &&
        (control->test.most == 0 || standing->tests < control->test.most))
        test_well(review, w, reason, standing->last);
}

static Inlet *inlets_of(const Wells *wells, const Model *model, const double *pressure)
{
    Inlet *inlets = allocate(model->completion_count, sizeof *inlets);
    for (const Perforation *p = wells->perforations;
         p < wells->perforations + wells->count + wells->blocked; p++)
        inlets[p->completion] = (Inlet){p->conductance, p->share, pressure[p->cell] - p->head};
    team_sum((double *)inlets,
             model->completion_count * (int64_t)(sizeof *inlets / sizeof(double)));
    return inlets;
}

static void act(Wells *wells, const Model *model, const Conditions *conditions, Streams *volume)
{
    Control *scheduled = model_controls(model);
    Inlet *inlets = inlets_of(wells, model, conditions->pressure);
    Review review = {wells, model, scheduled, inlets, conditions->time};
    Standing *standings = standings_of(&review);
    Journal *journal = &wells->journal;
    int first = journal->event_count;
    for (int w = 0; w < model->well_count; w++)
        if (scheduled[w].mode != CONTROL_SHUT)
            review_well(&review, w, &standings[w], volume);
    if (journal->event_count > first)
        wells_follow_events(wells, model, scheduled);
    for (const Event *e = journal->events + first; e < journal->events + journal->event_count; e++)
        if (e->completion < 0 && e->cause != CAUSE_FAILED_TEST)
            wells_reopen(wells, e->well);
    if (journal->event_count > first)
        wells_block_shut(wells, model);
    free(standings);
    free(inlets);
    free(scheduled);
}

static bool holds_guide_rates(const Wells *wells, const Model *model)
{
    const GuideFormula *formula = &wells->groups->formula;
    return model->group_count > 0 && formula->measure < LIMITS &&
           (formula->interval > 0 || formula->never_rising);
}

static void renew_guide_rates(Wells *wells, const Model *model, const Conditions *conditions)
{
    const GuideFormula *formula = &wells->groups->formula;
    Journal *journal = &wells->journal;
    double *shut_in = inflow_shut_in_pressures(wells, model, conditions->pressure, 0);
    double *cut = allocate(model->well_count, sizeof *cut), *held = journal->guide_rate;
    for (int w = 0; w < model->well_count; w++)
        cut[w] = wells->yield[w].cut;
    Offer *offers = offers_at(wells, model, shut_in, cut);
    double *rate = journal->guide_rate = groups_formula_rates(wells, model, offers);
    bool due =
        !held || !model_is_before(model, conditions->time, journal->guide_time + formula->interval);
    for (int i = 0; held && i < model->well_count + model->group_count; i++)
        if (held[i] > 0 && rate[i] > 0) {
            double change = due ? formula->damping * (rate[i] - held[i]) : 0;
            rate[i] = held[i] + (formula->never_rising ? lesser(change, 0) : change);
        }
    journal->guide_time = due ? conditions->time : journal->guide_time;
    free(held);
    free(offers);
    free(cut);
    free(shut_in);
}

void wells_review(Wells *wells, const State *state, const Conditions *conditions, Streams *volume)
{
    const Model *model = &state->model;
    Journal *journal = &wells->journal;
    bool limits = false, tests = false,
         holds = holds_guide_rates(wells, model) && conditions->pressure;
    for (int w = 0; w < model->well_count; w++) {
        limits |= control_has_economics(&wells->own[w]);
        tests |= wells->own[w].test.reasons != 0;
    }
    if ((limits || tests || holds) && conditions->pressure) {
        double *pressure = duplicate(wells->pressure, model->well_count, sizeof *pressure);
        inflow_evaluate(wells, state, conditions);
        free(wells->pressure); /* the aquifers keep theirs */
        wells->pressure = pressure;
        act(wells, model, conditions, volume);
    }
    if (holds) {
        renew_guide_rates(wells, model, conditions);
    } else {
        free(journal->guide_rate);
        journal->guide_rate = NULL;
    }
    free(journal->review_volume);
    journal->review_volume = limits ? duplicate(volume, model->well_count, sizeof *volume) : NULL;
    journal->review_time = conditions->time;
}
