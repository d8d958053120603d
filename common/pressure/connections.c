/* The faces of a state that is not plain, and its NNCs.
 *
 * SWIPG takes a face as the shapes of its two cells have it. One that a deck has made less open
 * gets a resistance in series. Any other, and every NNC, is a bypass: a two-point flux between the
 * means. */
#include "pressure/scheme.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/team.h"
#include "state/transmissibility.h"

#include <math.h>
#include <stdlib.h>

/* A connection that its threshold holds keeps this share of its conductance, and passes nothing at
 * the last pressure. So no cells come loose from the rest. */
static const double HELD = 1e-6;

static bool has_threshold(const Scheme *scheme, const ConnectionWalk *l)
{
    return scheme->coeffs->pressure &&
           both_thresholds(&scheme->state->connections, l->family, l->place) > 0;
}

/* A connection as a two-point flux. Any threshold is open or holds, as at the last pressure. */
static inline Bypass two_point(const Scheme *scheme, const ConnectionWalk *l, double own)
{
    Bypass flux = {l->family,
                   l->place,
                   {l->cell[0], l->cell[1]},
                   two_point_conductance(scheme->coeffs, l, own),
                   scheme->coeffs->weight[l->family][l->place]};
    if (has_threshold(scheme, l)) {
        double drive = drive_at(scheme->coeffs, l, scheme->coeffs->pressure);
        double left =
            drive_beyond_threshold(&scheme->state->connections, l->family, l->place, drive);
        flux.weight -= drive - left;
        flux.conductance *= left == 0 ? HELD : 1;
    }
    return flux;
}

/* One that has held may be passed by a share of the pressure's tolerance. Those that were open may
 * flow backward by a share of what they pass in all. */
double scheme_threshold_misfit(const Scheme *scheme, const double *pressure)
{
    const double of_tolerance = 0.1, of_flow = 1e-3;
    const Connections *connections = &scheme->state->connections;
    if (!connections->threshold[0][NNC])
        return 0;
    double passed = 0, flows[2] = {0}; /* forward, and backward */
    for (ConnectionWalk l = walk_connections(scheme->domain); connection_next(&l);) {
        if (!has_threshold(scheme, &l) || scheme->transmissibility[l.family][l.place] == 0)
            continue;
        double last = drive_at(scheme->coeffs, &l, scheme->coeffs->pressure),
               drive = drive_at(scheme->coeffs, &l, pressure);
        double was_left = drive_beyond_threshold(connections, l.family, l.place, last),
               used = was_left + drive - last;
        if (was_left == 0)
            passed = greater(passed,
                             fabs(drive_beyond_threshold(connections, l.family, l.place, drive)));
        else
            flows[used * was_left < 0] += scheme->transmissibility[l.family][l.place] * fabs(used);
    }
    team_sum(flows, 2);
    return greater(team_largest(passed) /
                       (of_tolerance * scheme->state->model.method.pressure_tolerance),
                   flows[1] / (of_flow * (flows[0] + flows[1]) + 1e-12));
}

double scheme_upwind_misfit(const Scheme *scheme, const Coefficients *reached)
{
    const double of_flow = 0.05;
    double flow[2] = {0}; /* as solved, and its change */
    if (!scheme->by_connections)
        return 0;
    for (ConnectionWalk l = walk_connections(scheme->domain); connection_next(&l);) {
        double conductance = scheme->transmissibility[l.family][l.place];
        if (conductance == 0)
            continue;
        double drive = drive_at(scheme->coeffs, &l, reached->pressure);
        double ratio = upwind_mobility(reached, &l) / upwind_mobility(scheme->coeffs, &l);
        flow[0] += conductance * fabs(drive);
        flow[1] += conductance * fabs(ratio * drive_at(reached, &l, reached->pressure) - drive);
    }
    team_sum(flow, 2);
    return flow[0] > 0 ? flow[1] / (of_flow * flow[0]) : 0;
}

static void add_bypass(Scheme *scheme, const ConnectionWalk *l, double own, int64_t *allocated)
{
    Bypass bypass = two_point(scheme, l, own);
    scheme->transmissibility[l->family][l->place] = bypass.conductance;
    if (l->family != NNC)
        scheme->penalty[l->family][l->place] = scheme->below[l->family][l->place] =
            scheme->above[l->family][l->place] = 0;
    if (bypass.conductance == 0)
        return;
    scheme->bypasses =
        reserve(scheme->bypasses, allocated, scheme->bypass_count + 1, sizeof(Bypass));
    scheme->bypasses[scheme->bypass_count++] = bypass;
}

static void add_resistance(Scheme *scheme, const ConnectionWalk *l, double own, double whole)
{
    int a = l->family, f = l->place;
    double resistance = (1 / own - 1 / whole) / upwind_mobility(scheme->coeffs, l);
    scheme->transmissibility[a][f] = 1 / (1 / scheme->transmissibility[a][f] + resistance);
    scheme->below[a][f] = scheme->above[a][f] = 0;
    scheme->penalty[a][f] = 1 / resistance;
}

/* A bypass has the resistance of half of each cell in it. So where it leaves by a side, that half
 * is taken from the cell's own term, or the side would hold the slope as a wall does. The flow
 * along that axis is then a two-point one, which knows no cross terms. */
static void open_sides(Scheme *scheme)
{
    const Domain *domain = scheme->domain;
    double *opened = domain_fields(domain, AXES);
    for (const Bypass *b = scheme->bypasses; b < scheme->bypasses + scheme->bypass_count; b++) {
        int side = b->family == NNC ? domain->nncs[b->place].side : 2 * b->family + 1, a = side / 2;
        for (int end = 0; end < 2 && side >= 0 && scheme->penalty[a]; end++)
            if (domain_owns_cell(domain, b->cell[end]) &&
                scheme->penalty[a][b->cell[end] + ((side ^ end) & 1) * domain->stride[a]] == 0)
                opened[(int64_t)a * domain->size + b->cell[end]] = 1;
    }
    domain_exchange(domain, opened, AXES);
    for (int a = 0; a < AXES; a++)
        for (int b = 0; b < AXES; b++)
            for (Cell c = 0; scheme->conductance[a][b] && c < domain->size; c++)
                if (opened[(int64_t)a * domain->size + c] != 0)
                    scheme->conductance[a][b][c] *= a == b ? 0.5 : 0;
    free(opened);
}

void scheme_fit_connections(Scheme *scheme)
{
    const double same = 1e-4;
    const Connections *connections = &scheme->state->connections;
    int64_t allocated = 0;
    scheme->by_connections = true;
    domain_connection_values(scheme->domain, scheme->excess);
    for (ConnectionWalk l = walk_connections(scheme->domain); connection_next(&l);) {
        double own = connections->transmissibility[l.family][l.place];
        if (l.family == NNC) {
            add_bypass(scheme, &l, own, &allocated);
            continue;
        }
        double weight = scheme->coeffs->weight[l.family][l.place];
        double whole = scheme->basis.order > 0 ? transmissibility_of_shapes(scheme->state, &l) : 0;
        if (scheme->basis.order == 0) {
            Bypass flux = two_point(scheme, &l, own);
            scheme->transmissibility[l.family][l.place] = flux.conductance;
            weight = flux.weight;
        } else if (own == 0 || own > (1 + same) * whole || has_threshold(scheme, &l)) {
            add_bypass(scheme, &l, own, &allocated);
        } else if (own < (1 - same) * whole) {
            add_resistance(scheme, &l, own, whole);
        }
        const double *half_head = scheme->half_head[l.family];
        scheme->excess[l.family][l.place] =
            weight - (half_head ? half_head[l.cell[0]] + half_head[l.cell[1]] : 0);
    }
    if (scheme->basis.order > 0)
        open_sides(scheme);
}
