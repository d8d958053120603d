#include "pressure/accumulation.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/team.h"
#include "state/contents.h"
#include "wells/compartments.h"

#include <stdlib.h>
#include <string.h>

static const double MOST_SWELLING = 0.1; /* as a share of a cell's volume */

static Content content_at_start(const State *state, Cell cell)
{
    return content_of(state, state->capacity, cell, 0, state->saturation[cell]);
}

/* `fraction` is water's share of the rate if that enters the cell. */
static void add_inflow(const Inflows *inflows, const Coefficients *coeffs, Cell cell, double rate,
                       double fraction)
{
    if (!inflows->volume)
        return;
    inflows->volume[cell] += rate;
    inflows->water[cell] += rate * (rate > 0 ? fraction : coeffs->fraction[cell]);
}

static void add_outer_flows(const Inflows *inflows, const Scheme *scheme, const Velocity *velocity,
                            const Wells *wells)
{
    const State *state = scheme->state;
    const Model *model = &state->model;
    for (const BoundaryFace *face = scheme->faces; face < scheme->faces + scheme->face_count;
         face++) {
        double rate = (face->side ? -1 : 1) * velocity->flux[face->axis][scheme_face(scheme, face)];
        inflows->account[face->account] += rate;
        add_inflow(inflows, scheme->coeffs, face->cell, rate,
                   fractional_flow(&model->fluid, face->boundary->saturation));
    }
    for (const Perforation *p = wells->perforations; p < wells->perforations + wells->count; p++) {
        double rate = wells->completion_rate[p->completion];
        inflows->account[model->boundary_count + p->well] += rate;
        add_inflow(inflows, scheme->coeffs, p->cell, rate, wells->yield[p->well].share);
    }
    for (Walk w = walk_cells(scheme->domain); state->source && walk_next(&w);)
        add_inflow(inflows, scheme->coeffs, w.cell, state->source[w.cell], 1);
    team_sum(inflows->account, model_accounts(model));
}

static Inflows inflows_create(const State *state)
{
    return (Inflows){.volume = state->capacity ? domain_fields(&state->domain, 1) : NULL,
                     .water = state->capacity ? domain_fields(&state->domain, 1) : NULL,
                     .account = allocate(model_accounts(&state->model), sizeof(double))};
}

Inflows inflows_of(const Scheme *scheme, const Velocity *velocity, const Wells *wells)
{
    const State *state = scheme->state;
    const double *fraction = scheme->coeffs->fraction;
    Inflows inflows = inflows_create(state);
    add_outer_flows(&inflows, scheme, velocity, wells);
    if (!state->capacity)
        return inflows;
    for (ConnectionWalk l = walk_connections(scheme->domain); connection_next(&l);) {
        double flux = velocity->flux[l.family][l.place];
        add_inflow(&inflows, scheme->coeffs, l.cell[0], -flux, fraction[l.cell[1]]);
        add_inflow(&inflows, scheme->coeffs, l.cell[1], flux, fraction[l.cell[0]]);
    }
    for (Walk w = walk_cells(scheme->domain); walk_next(&w);)
        if (state->porosity[w.cell] > 0)
            inflows.water[w.cell] -= content_at_start(state, w.cell).share * inflows.volume[w.cell];
    return inflows;
}

Inflows inflows_forecast(const State *state, const Coefficients *coeffs)
{
    Inflows inflows = inflows_create(state);
    for (Cell c = 0; inflows.water && c < state->domain.size; c++)
        inflows.water[c] = coeffs->volume[c] * (coeffs->saturation[c] - state->saturation[c]) /
                           (0.5 * coeffs->step);
    return inflows;
}

void inflows_free(Inflows *inflows)
{
    free(inflows->volume);
    free(inflows->water);
    free(inflows->account);
    *inflows = (Inflows){0};
}

Accumulation accumulation_create(const State *state, const Coefficients *coeffs, double due)
{
    const Domain *domain = &state->domain;
    if (!state->capacity)
        return (Accumulation){0};
    Accumulation held = {.volume = duplicate(coeffs->volume, domain->size, sizeof(double)),
                         .water = domain_fields(domain, 1),
                         .leftover = domain_fields(domain, 1),
                         .flowing = allocate(state->model.well_count, sizeof(bool))};
    memset(held.flowing, true, state->model.well_count * sizeof(bool));
    for (Walk w = walk_cells(domain); walk_next(&w);)
        if (state->porosity[w.cell] > 0)
            held.leftover[w.cell] = (content_at_start(state, w.cell).volume - held.volume[w.cell]) /
                                    (due - state->model.time);
    return held;
}

void accumulation_hold_back(Accumulation *held, const State *state, const Wells *wells)
{
    const Model *model = &state->model;
    bool same = true;
    for (int w = 0; held->volume && w < model->well_count; w++) {
        bool flows = wells_is_flowing(wells, model, w);
        same &= flows == held->flowing[w];
        held->flowing[w] = flows;
    }
    if (same)
        return;
    free(held->waiting);
    double *share = held->waiting = domain_fields(&state->domain, 1);
    Compartments shut_in = compartments_shut_in(state, wells);
    for (const Cell *c = shut_in.cells; c < shut_in.cells + shut_in.count; c++)
        share[*c] = held->leftover[*c] / state->pore_volume[*c];
    double *unused = allocate(model->well_count, sizeof *unused);
    compartments_level(&shut_in, false, share, wells, unused);
    for (const Cell *c = shut_in.cells; c < shut_in.cells + shut_in.count; c++)
        held->waiting[*c] = held->leftover[*c] - share[*c] * state->pore_volume[*c];
    free(unused);
    compartments_free(&shut_in);
}

static double leftover_of(const Accumulation *held, Cell cell)
{
    return held->leftover[cell] - (held->waiting ? held->waiting[cell] : 0);
}

void accumulation_free(Accumulation *held)
{
    free(held->volume);
    free(held->water);
    free(held->leftover);
    free(held->waiting);
    free(held->flowing);
}

/* What a cell would hold too much after a step in which its volume had no inflow. In a long step
 * the upwind balance gives a cell the water of many, so its effect there is bounded. */
static double surplus_of(const Accumulation *held, const Inflows *inflows,
                         const Coefficients *coeffs, Cell c, double length)
{
    double swollen = coeffs->swelling[c] * (held->water[c] + length * inflows->water[c]);
    double most = MOST_SWELLING * coeffs->volume[c];
    return held->volume[c] - coeffs->volume[c] + length * leftover_of(held, c) -
           clamp(swollen, -most, most);
}

void accumulation_store(const Accumulation *held, const Inflows *expected, const State *state,
                        Coefficients *coeffs)
{
    for (Walk w = walk_cells(&state->domain); held->volume && walk_next(&w);)
        if (state->porosity[w.cell] > 0)
            coeffs->resting[w.cell] = coeffs->pressure[w.cell] +
                                      surplus_of(held, expected, coeffs, w.cell, coeffs->length) /
                                          coeffs->compliance[w.cell];
}

void accumulation_misfit(const Accumulation *held, const Inflows *inflows, const State *state,
                         const Coefficients *coeffs, double length, double *misfit)
{
    for (Walk w = walk_cells(&state->domain); walk_next(&w);)
        if (state->porosity[w.cell] > 0)
            misfit[w.cell] = surplus_of(held, inflows, coeffs, w.cell, length) / length +
                             inflows->volume[w.cell];
}

void accumulation_advance(Accumulation *held, const Inflows *inflows, const State *state,
                          double length)
{
    for (Walk w = walk_cells(&state->domain); held->volume && walk_next(&w);) {
        held->volume[w.cell] += length * (inflows->volume[w.cell] + leftover_of(held, w.cell));
        held->water[w.cell] += length * inflows->water[w.cell];
    }
}
