/* Both earlier releases have written files of version 1, each by its own scheme. For such a file
 * both schemes are tried, and the balance of the cells decides. */
#include "step/old_pressure.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/team.h"
#include "state/transmissibility.h"

#include <math.h>
#include <stdlib.h>

/* The first release's scheme must balance the cells this much better than the second's. */
static const double CLEARLY = 0.01;

bool pressure_is_old(const State *state)
{
    return state->input->version < 3 && input_has(state->input, "pressure_remainder");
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

/* The second release's SWIPG has kept a face that is more open than its boxes, beside a bypass for
 * the rest, and has passed the weight of a connection as a flux of its own. This fits the scheme's
 * faces so, and returns those further fluxes. */
static void fit_as_released(Scheme *scheme, const Pressure *pressure, double *further[FAMILIES])
{
    const double same = 1e-4;
    const Coefficients *coeffs = scheme->coeffs;
    domain_connection_values(scheme->domain, further);
    for (ConnectionWalk l = walk_connections(scheme->domain); connection_next(&l);) {
        int a = l.family, f = l.place;
        double own = scheme->state->connections.transmissibility[a][f],
               boxes = transmissibility_of_boxes(scheme->state, &l);
        double bypass =
            own > (1 + same) * boxes ? two_point_conductance(coeffs, &l, own - boxes) : 0;
        double *conductance = &scheme->transmissibility[a][f], by_boxes = 0;
        if (own < (1 - same) * boxes) {
            scheme->penalty[a][f] = upwind_mobility(coeffs, &l) / (1 / own - 1 / boxes);
            scheme->below[a][f] = scheme->above[a][f] = 0;
            *conductance = 1 / (1 / *conductance + 1 / scheme->penalty[a][f]);
        } else if (a != NNC && scheme->half_head[a]) {
            by_boxes =
                *conductance * (scheme->half_head[a][l.cell[0]] + scheme->half_head[a][l.cell[1]]);
        }
        further[a][f] =
            (*conductance + bypass) * coeffs->weight[a][f] - by_boxes +
            bypass * (pressure->modes[l.cell[0]] - pressure->modes[l.cell[1]] +
                      (pressure->remainder[l.cell[0]] - pressure->remainder[l.cell[1]]));
    }
}

/* In both earlier releases, a given outflow has passed the whole of each face. */
static Velocity project(const State *state, const Solution *solution, const Coefficients *coeffs)
{
    int order = model_order(&state->model);
    Scheme scheme = (order > 0 ? scheme_of_cells : scheme_create)(state, coeffs, order);
    double *further[FAMILIES] = {0};
    if (order > 0 && !state_is_plain(state))
        fit_as_released(&scheme, &solution->pressure, further);
    for (BoundaryFace *f = scheme.faces; f < scheme.faces + scheme.face_count; f++)
        f->area = grid_area(&state->model.grid, f->axis, f->at);
    Velocity velocity =
        velocity_project(&scheme, solution->pressure.modes, solution->pressure.remainder);
    for (ConnectionWalk l = walk_connections(&state->domain); further[NNC] && connection_next(&l);)
        velocity.flux[l.family][l.place] += further[l.family][l.place];
    connection_values_free(further);
    scheme_free(&scheme);
    return velocity;
}

/* The first release has weighed the forecast saturation, kept that only from 0 to 1, and had no
 * buoyancy resistance. */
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

Velocity velocity_of_old_pressure(const State *state, const Solution *solution)
{
    Velocity velocity = project(state, solution, &solution->coeffs);
    if (state->input->version > 1)
        return velocity;
    Coefficients coeffs = coefficients_of_first_release(state);
    Velocity first = project(state, solution, &coeffs);
    coefficients_free(&coeffs);
    bool better = worst_imbalance(state, solution, &first) <
                  CLEARLY * worst_imbalance(state, solution, &velocity);
    velocity_free(better ? &velocity : &first);
    return better ? first : velocity;
}
