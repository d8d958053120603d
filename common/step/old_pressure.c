/* A file does not say which release has solved for its pressure, since a stage passes on the
 * settings of the state that it was given. So each scheme is tried, and the balance decides. */
#include "step/old_pressure.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/team.h"

#include <math.h>
#include <stdlib.h>

/* An earlier scheme must balance the cells this much better than a later one. */
static const double CLEARLY = 0.01;

bool pressure_may_be_old(const State *state)
{
    return input_has(state->input, "pressure_remainder") &&
           !input_has(state->input, "pressure_tolerance");
}

static double worst_imbalance(const State *state, const Solution *solution,
                              const Velocity *velocity)
{
    const Model *model = &state->model;
    const Domain *domain = &state->domain;
    double *net = domain_fields(domain, 1), worst = 0;
    domain_add_gain(domain, velocity->flux, net);
    for (int i = 0; i < model->completion_count; i++)
        if (domain_owns(domain, model->completions[i].at))
            net[domain_cell(domain, model->completions[i].at)] +=
                solution->wells.completion_rate[i];
    for (Walk w = walk_cells(domain); walk_next(&w);)
        worst = greater(worst, fabs(net[w.cell] + (state->source ? state->source[w.cell] : 0)));
    free(net);
    return team_largest(worst);
}

/* In both earlier releases, a given outflow has passed the whole of each face. */
static Velocity project(const State *state, const Solution *solution, const Coefficients *coeffs,
                        bool whole_faces)
{
    Scheme scheme = scheme_create(state, coeffs, model_order(&state->model));
    for (BoundaryFace *f = scheme.faces; whole_faces && f < scheme.faces + scheme.face_count; f++)
        f->area = grid_area(&state->model.grid, f->axis, f->at);
    Velocity velocity =
        velocity_project(&scheme, solution->pressure.modes, solution->pressure.remainder);
    scheme_free(&scheme);
    return velocity;
}

/* The first release has weighed the forecast saturation, kept that only from 0 to 1, and had no
 * resistance to the lifting of a contact. */
static Coefficients coefficients_of_first_release(const State *state)
{
    const double *rate = state->previous.saturation_rate;
    double *forecast = duplicate(state->saturation, state->domain.size, sizeof *forecast);
    double half_step = 0.5 * model_step_length(&state->model);
    for (Cell c = 0; rate && c < state->domain.size; c++)
        forecast[c] = clamp(forecast[c] + half_step * rate[c], 0, 1);
    Coefficients frozen = coefficients_frozen(state),
                 coeffs = coefficients_revise(&frozen, state, forecast);
    coefficients_free(&frozen);
    free(forecast);
    return coeffs;
}

static void keep_better(const State *state, const Solution *solution, Velocity *best,
                        Velocity other)
{
    if (worst_imbalance(state, solution, &other) <
        CLEARLY * worst_imbalance(state, solution, best)) {
        velocity_free(best);
        *best = other;
    } else {
        velocity_free(&other);
    }
}

Velocity velocity_of_old_pressure(const State *state, const Solution *solution)
{
    Velocity second = project(state, solution, &solution->coeffs, true);
    if (model_stores_fluid(&state->model)) /* the present release would have written the fluxes */
        return second;
    Velocity best = project(state, solution, &solution->coeffs, false);
    keep_better(state, solution, &best, second);
    if (input_version(state->input) == 1) {
        Coefficients coeffs = coefficients_of_first_release(state);
        keep_better(state, solution, &best, project(state, solution, &coeffs, true));
        coefficients_free(&coeffs);
    }
    return best;
}
