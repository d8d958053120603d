/* The pressure through one step of the transport.
 *
 * It settles in days, and fronts move in years. So where fluid can be stored it takes steps of its
 * own, by backward Euler, in the forecast mobility. The mean of their flows conserves as each does.
 */
#include "pressure/solution.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/stopwatch.h"
#include "pressure/truncation.h"
#include "wells/review.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_ITERATIONS = 8, MOST_OPENINGS = 100 };

/* A step aims at SAFETY of the length that its error allows. None is shorter than a share of the
 * time between the reports. */
static const double SAFETY = 0.8, DEEPEST_CUT = 0.2, GROWTH = 10, SHORTEST = 1e-3;

/* A report within a step is interpolated. If a well has switched in that step, its error counts as
 * AT_A_BEND tolerances. The nonlinear fluids add BETWEEN_ENDS of the linearisation's error at the
 * end. */
static const double AT_A_BEND = 4, BETWEEN_ENDS = 0.5;

/* Steps within this factor share their multigrid. After each change of rate the same few lengths
 * come again, so several are kept. */
static const double ALIKE = 1.6;
enum { MOST_KEPT = 4 };

/* An account whose net flow is below this share of its gross flow is taken to flow evenly. */
static const double BALANCED = 1e-3;

/* The end of one of the pressure's steps. */
typedef struct {
    double time;
    Pressure pressure;
    Coefficients coeffs; /* at that pressure */
    Wells wells;
    Velocity velocity;
    Inflows inflows;
} Instant;

/* An equation that has been solved, and the length of step for which its multigrid was made. */
typedef struct {
    PressureEquation *equation;
    double length;
} Solved;

typedef struct {
    const State *state;
    HierarchyCache *cache;
    double start, end;
    Instant now;
    Accumulation held;
    double *injected;         /* as in the coefficients */
    Solved solved[MOST_KEPT]; /* the last comes first */
    double changed;           /* the start, or the last change of a control since */
    double trusted;           /* a length of step that passes without an error test, or 0 */
    int report;               /* the next one; the last is the end */

    /* Sums over the steps so far. */
    Solution mean;
    double *passed, *gross; /* m3 through each account: net, and in size */
    double *water;          /* of the latter, by each well's expected share */
} March;

static void instant_free(Instant *instant)
{
    pressure_free(&instant->pressure);
    coefficients_free(&instant->coeffs);
    wells_free(&instant->wells);
    velocity_free(&instant->velocity);
    inflows_free(&instant->inflows);
}

static double report_time(const March *march, int report)
{
    const Model *model = &march->state->model;
    return report < 0                             ? march->start
           : report < march->mean.transient.count ? model->inner_reports[report]
                                                  : march->end;
}

static double report_period(const March *march)
{
    return report_time(march, march->report) - report_time(march, march->report - 1);
}

static void forget_equations(March *march, int first, int end)
{
    for (int i = first; i < end; i++) {
        if (march->solved[i].equation)
            equation_free(march->solved[i].equation);
        march->solved[i] = (Solved){0};
    }
}

/* Puts a new equation first, with the multigrid of a like one if there is such. */
static void take_equation(March *march, PressureEquation *equation, double length)
{
    Solved *solved = march->solved;
    int like = 0;
    while (like < MOST_KEPT && !(fabs(log(solved[like].length / length)) < log(ALIKE)))
        like++;
    if (like < MOST_KEPT) {
        system_inherit(&equation->system, &solved[like].equation->system);
        length = solved[like].length;
    }
    like = (int)fewer(like, MOST_KEPT - 1);
    forget_equations(march, like, like + 1);
    memmove(solved + 1, solved, like * sizeof *solved);
    *solved = (Solved){equation, length};
    if (march->changed == march->start)
        forget_equations(march, 1, MOST_KEPT);
}

/* Solves once, with these coefficients. */
static void solve_instant(March *march, const Coefficients *coeffs, bool guessed, Instant *instant)
{
    PressureEquation *equation = equation_create(march->state, coeffs, march->cache);
    take_equation(march, equation, coeffs->length);
    equation_solve(equation, &instant->wells, &instant->pressure, guessed);
    velocity_free(&instant->velocity);
    instant->velocity = /* sf-bdm finds the moments of a steady flow, if they are wanted */
        (model_stores_fluid(&march->state->model) ? velocity_project : velocity_of_faces)(
            &equation->scheme, instant->pressure.modes, instant->pressure.remainder);
    if (coeffs->storage)
        pressure_absorb_remainder(&instant->pressure, &march->state->domain);
}

static bool modes_differ(const March *march, const Instant *next)
{
    return memcmp(march->now.wells.mode, next->wells.mode,
                  march->state->model.well_count * sizeof(WellMode)) != 0;
}

/* The error of a step's length. One that is no longer than the trusted length passes. */
static double length_error(const March *march, const Substep *step, const Instant *next)
{
    if (modes_differ(march, next))
        return step->left < 0 ? AT_A_BEND : truncation_error(step);
    double passing = march->trusted > 0
                         ? pow(SAFETY * (next->time - march->now.time) / march->trusted, 2)
                         : INFINITY;
    return march->trusted >= march->end - march->start ? passing
                                                       : lesser(truncation_error(step), passing);
}

/* Newton's method for the storage, and Picard's for the rest. The upstream cells call for one
 * repeat at most: where the flow is too weak to matter, they need not ever settle. Returns the
 * error. A step that is too long anyway is given up, unless it must stand. */
static double try_step(March *march, Instant *next, bool must_accept)
{
    const State *state = march->state;
    Instant *now = &march->now;
    next->pressure = pressure_create(state, now->pressure.modes, now->pressure.count);
    next->wells = wells_copy(&now->wells, &state->model);
    wells_retry(&next->wells, &state->model, now->time);
    accumulation_hold_back(&march->held, state, &next->wells);
    double report = report_time(march, march->report), error = 0, misfit = INFINITY, bend = 0;
    for (int i = 0; i < MOST_ITERATIONS && misfit > 1 && (error <= 1 || must_accept); i++) {
        Instant *guess = i > 0 ? next : now;
        coefficients_set_step(&guess->coeffs, state, now->time, next->time - now->time);
        memcpy(guess->coeffs.injected, march->injected, state->model.well_count * sizeof(double));
        accumulation_store(&march->held, &guess->inflows, state, &guess->coeffs);
        bool guessed = i > 0 || now->time > march->start || state->previous.pressure;
        solve_instant(march, &guess->coeffs, guessed, next);
        PressureEquation *equation = march->solved->equation;
        inflows_free(&next->inflows);
        next->inflows = inflows_of(&equation->scheme, &next->velocity, &next->wells);

        const char *phase = stopwatch_switch("error");
        Substep step = {equation,
                        &next->wells,
                        now->wells.mode,
                        &next->inflows,
                        now->pressure.modes,
                        next->pressure.modes,
                        report_period(march),
                        report - next->time};
        error = greater(length_error(march, &step, next), sharing_error(&step));
        Coefficients reached = {0};
        if (error <= 1 || must_accept) {
            reached = coefficients_follow(&now->coeffs, state, next->pressure.modes);
            misfit = linearisation_error(&step, &march->held, &reached);
            misfit =
                greater(misfit, scheme_threshold_misfit(&equation->scheme, next->pressure.modes));
            if (i == 0) {
                bend = step.left < 0 ? BETWEEN_ENDS * misfit : 0;
                misfit = greater(misfit, scheme_upwind_misfit(&equation->scheme, &reached));
            }
        }
        error = greater(error, bend);
        stopwatch_switch(phase);
        coefficients_free(&next->coeffs);
        next->coeffs = reached;
    }
    return error <= 1 && misfit > 1 ? INFINITY : error;
}

static void interpolate(const double *from, const double *to, double share, int64_t count,
                        double *between)
{
    for (int64_t i = 0; i < count; i++)
        between[i] = share < 1 ? from[i] + share * (to[i] - from[i]) : to[i];
}

static void note_report(March *march, const Instant *next)
{
    const Instant *now = &march->now;
    const Model *model = &march->state->model;
    Transient *transient = &march->mean.transient;
    int64_t row = march->report, size = march->state->domain.size, wells = model->well_count;
    int accounts = model_accounts(model);
    double elapsed = report_time(march, march->report) - now->time;
    double share = elapsed / (next->time - now->time);
    interpolate(now->pressure.modes, next->pressure.modes, share, size,
                transient->pressure + row * size);
    interpolate(now->wells.pressure, next->wells.pressure, share, wells,
                transient->well_pressure + row * wells);
    memcpy(transient->well_mode + row * wells, next->wells.mode, wells * sizeof(WellMode));
    for (int a = 0; a < accounts; a++)
        transient->progress[row * accounts + a] =
            march->passed[a] + elapsed * next->inflows.account[a];
}

static void keep_step(March *march, Instant *next)
{
    const State *state = march->state;
    const Model *model = &state->model;
    double length = next->time - march->now.time, weight = length / (march->end - march->start);
    for (; march->report < march->mean.transient.count &&
           report_time(march, march->report) <= next->time;
         march->report++)
        note_report(march, next);
    velocity_add(&march->mean.velocity, &state->domain, &next->velocity, weight);
    for (int i = 0; i < model->completion_count; i++)
        march->mean.wells.completion_rate[i] += weight * next->wells.completion_rate[i];
    for (int a = 0; a < model_accounts(model); a++) {
        march->passed[a] += length * next->inflows.account[a];
        march->gross[a] += length * fabs(next->inflows.account[a]);
    }
    for (int w = 0; w < model->well_count; w++) {
        double volume = length * next->inflows.account[model->boundary_count + w];
        march->mean.wells.rate[w] += weight * next->wells.rate[w];
        march->injected[w] += volume / model->fluid.volume_factor[WATER];
        march->water[w] += fabs(volume) * next->wells.yield[w].share;
    }
    accumulation_advance(&march->held, &next->inflows, state, length);
    wells_record(&next->wells, model, march->now.time);
    next->pressure.iterations += march->now.pressure.iterations;
    instant_free(&march->now);
    march->now = *next;
}

/* A step of about this length divides the time until the next report evenly, or ends at a later
 * one. It passes no change of a control, and the first after one passes no report, since it may
 * start with a jump. */
static double end_of_step(const March *march, double length)
{
    double now = march->now.time, end = report_time(march, march->report);
    double count = ceil((end - now) / length - 1e-9);
    if (count > 1)
        return now + (end - now) / count;
    for (int r = march->report + 1;
         now > march->changed && r <= march->mean.transient.count &&
         report_time(march, r) <= now + length && !model_changes_at(&march->state->model, end);
         r++)
        end = report_time(march, r);
    return end;
}

/* For the next length. A transient only fades, so an accepted step is not followed by a shorter.
 * One that fails is about as long as its transient, and its error then falls only as its length
 * does. */
static double factor_for(double error)
{
    return error <= 1 ? clamp(SAFETY / sqrt(error + 1e-300), 1, GROWTH)
                      : clamp(1 / error, DEEPEST_CUT, SAFETY);
}

/* The forecast makes the mobilities jump at the start of the transport's step, which the real ones
 * do not, so the transient that follows needs no short steps. Until a control or a well's mode
 * changes, the length that the last step has proposed is therefore trusted. */
static void take_steps(March *march)
{
    const Model *model = &march->state->model;
    if (!model_changes_at(model, march->start) &&
        !journal_acts_now(&march->now.wells.journal, model))
        march->trusted = march->state->previous.pressure_step;
    double wanted = march->trusted > 0 ? march->trusted : INFINITY;
    while (march->now.time < march->end) {
        double shortest = SHORTEST * report_period(march);
        Instant next = {.time = end_of_step(march, greater(wanted, shortest))};
        double length = next.time - march->now.time;
        bool must_accept = length <= (1 + 1e-6) * shortest;
        double error = try_step(march, &next, must_accept);
        if (error > 1 || modes_differ(march, &next))
            march->trusted = 0;
        wanted = greater(length * factor_for(error), march->trusted);
        if (error <= 1 || must_accept)
            keep_step(march, &next);
        else
            instant_free(&next);
        if (march->now.time > march->changed && march->now.time < march->end &&
            model_changes_at(model, march->now.time)) {
            wells_retune(&march->now.wells, model, march->changed = march->now.time);
            march->trusted = 0;
            wanted = INFINITY;
        }
    }
    march->mean.pressure_step = wanted;
}

/* Turns the volumes that have passed into shares of the step's, which never fall. */
static void finish_progress(const March *march)
{
    const Transient *transient = &march->mean.transient;
    int64_t accounts = model_accounts(&march->state->model);
    for (int a = 0; a < accounts; a++) {
        bool own = fabs(march->passed[a]) > BALANCED * march->gross[a];
        double before = 0;
        for (int r = 0; r < transient->count; r++) {
            double *progress = &transient->progress[r * accounts + a];
            double by_time = (report_time(march, r) - march->start) / (march->end - march->start);
            before = *progress = own ? clamp(*progress / march->passed[a], before, 1) : by_time;
        }
    }
}

static void march_through(March *march)
{
    const State *state = march->state;
    const Model *model = &state->model;
    Instant *now = &march->now;
    Solution *mean = &march->mean;
    double due = greater(state->previous.leftover_time, march->end);
    mean->leftover_time = greater(due, march->end + (march->end - march->start));
    mean->transient = transient_create(state, model->inner_report_count);
    mean->wells = wells_copy(&now->wells, model);
    now->inflows = inflows_forecast(state, &now->coeffs);
    march->held = accumulation_create(state, &now->coeffs, due);
    march->injected = duplicate(now->coeffs.injected, model->well_count, sizeof(double));
    march->passed = allocate(model_accounts(model), sizeof(double));
    march->gross = allocate(model_accounts(model), sizeof(double));
    march->water = allocate(model->well_count, sizeof(double));

    take_steps(march);

    finish_progress(march);
    memcpy(now->wells.rate, mean->wells.rate, model->well_count * sizeof(double));
    memcpy(now->wells.completion_rate, mean->wells.completion_rate,
           model->completion_count * sizeof(double));
    for (int w = 0; w < model->well_count; w++)
        if (march->gross[model->boundary_count + w] > 0)
            now->wells.yield[w].share =
                lesser(march->water[w] / march->gross[model->boundary_count + w], 1);
    wells_free(&mean->wells);
    velocity_free(&now->velocity);
    inflows_free(&now->inflows);
    accumulation_free(&march->held);
    void *arrays[] = {march->injected, march->passed, march->gross, march->water};
    for (int i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
}

/* Where nothing is stored, only the upstream cells and the threshold pressures call for more than
 * one solve. */
static void solve_steadily(March *march)
{
    const State *state = march->state;
    Instant *now = &march->now;
    solve_instant(march, &now->coeffs, state->previous.pressure, now);
    for (int i = 0; !state_is_plain(state); i++) {
        const Scheme *scheme = &march->solved->equation->scheme;
        bool held = scheme_threshold_misfit(scheme, now->pressure.modes) <= 1;
        if (held && i > 0)
            return;
        Coefficients reached = coefficients_follow(&now->coeffs, state, now->pressure.modes);
        if (held && scheme_upwind_misfit(scheme, &reached) <= 1) {
            coefficients_free(&reached);
            return;
        }
        if (i == MOST_OPENINGS)
            fail("%s: at %g s the threshold pressures keep opening and closing", state->model.name,
                 march->start);
        forget_equations(march, 0, MOST_KEPT);
        coefficients_free(&now->coeffs);
        now->coeffs = reached;
        solve_instant(march, &now->coeffs, true, now);
    }
}

Solution pressure_advance(const State *state, HierarchyCache *cache)
{
    const Model *model = &state->model;
    const PreviousStep *previous = &state->previous;
    March march = {.state = state,
                   .cache = cache,
                   .start = model->time,
                   .end = model_next_time(model, 0),
                   .changed = model->time,
                   .now = {.time = model->time,
                           .pressure = pressure_create(state, previous->pressure, previous->modes),
                           .coeffs = coefficients_forecast(state, previous->pressure),
                           .wells = wells_create(state, model_order(model))}};
    wells_review(&march.now.wells, state,
                 &(Conditions){state->saturation, previous->pressure, march.now.coeffs.injected,
                               march.start, march.end - march.start},
                 previous->well_volume);
    if (model_stores_fluid(model)) {
        march_through(&march);
    } else {
        solve_steadily(&march);
        wells_record(&march.now.wells, model, march.start);
        march.mean.velocity = march.now.velocity;
    }
    forget_equations(&march, 0, MOST_KEPT);
    march.mean.pressure = march.now.pressure;
    march.mean.coeffs = march.now.coeffs;
    march.mean.wells = march.now.wells;
    return march.mean;
}
