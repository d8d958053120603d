#include "state/tracers.h"

#include "base/memory.h"
#include "base/team.h"

#include <math.h>

double *water_held(const State *state, const double *saturation, const double *capacity)
{
    double *water = domain_fields(&state->domain, 1);
    for (Walk w = walk_cells(&state->domain); walk_next(&w);)
        if (state->porosity[w.cell] > 0) {
            Content content =
                content_of(state, capacity, w.cell, state->pore_volume[w.cell], saturation[w.cell]);
            water[w.cell] = content.volume * content.share;
        }
    return water;
}

static double holding_of(const State *state, int tracer, const double *water, Cell cell)
{
    return state->porosity[cell] > 0 ? water[cell] + sorbed_volume(state, tracer, cell) : 0;
}

double tracer_amount(const State *state, int tracer, const double *water,
                     const double *concentration)
{
    double amount = 0;
    concentration += (int64_t)tracer * state->domain.size;
    for (Walk w = walk_cells(&state->domain); walk_next(&w);)
        amount += holding_of(state, tracer, water, w.cell) * concentration[w.cell];
    team_sum(&amount, 1);
    return amount;
}

/* How far a concentration may move: in a front only as far as it is from both bounds, so that clean
 * water stays clean. */
static double room_of(double concentration, const double bounds[2], bool upward, bool in_fronts)
{
    double below = concentration - bounds[0], above = bounds[1] - concentration;
    return in_fronts ? below * above / (bounds[1] - bounds[0]) : upward ? above : below;
}

/* Collective. Spreads an amount over the cells in proportion to their room, within the bounds that
 * they have. */
static void spread(const State *state, int tracer, const double *water, double amount,
                   double *concentration)
{
    double bounds[2] = {-INFINITY, 0};
    for (Walk w = walk_cells(&state->domain); walk_next(&w);)
        if (state->porosity[w.cell] > 0) {
            bounds[0] = greater(bounds[0], -concentration[w.cell]);
            bounds[1] = greater(bounds[1], concentration[w.cell]);
        }
    team_max(bounds, 2);
    bounds[0] = -bounds[0];
    for (int in_fronts = 1; in_fronts >= 0 && amount != 0 && bounds[1] > bounds[0]; in_fronts--) {
        double room = 0;
        for (Walk w = walk_cells(&state->domain); walk_next(&w);)
            room += holding_of(state, tracer, water, w.cell) *
                    room_of(concentration[w.cell], bounds, amount > 0, in_fronts);
        team_sum(&room, 1);
        double filled = room > fabs(amount) ? amount / room : copysign(1, amount);
        for (Walk w = walk_cells(&state->domain); walk_next(&w);)
            if (state->porosity[w.cell] > 0)
                concentration[w.cell] =
                    clamp(concentration[w.cell] + filled * room_of(concentration[w.cell], bounds,
                                                                   amount > 0, in_fronts),
                          bounds[0], bounds[1]);
        amount = room > fabs(amount) ? 0 : amount - filled * room;
    }
}

void tracers_close_balance(const State *state, Snapshot *snapshot)
{
    const double rounding = 1e-13;
    const Model *model = &state->model;
    if (!snapshot->concentration)
        return;
    double *before = water_held(state, state->saturation, state->capacity),
           *after = water_held(state, snapshot->saturation, snapshot->capacity);
    for (int k = 0; k < model->tracer_count; k++) {
        double sum[LINE_ENDS] = {tracer_amount(state, k, before, state->concentration),
                                 tracer_amount(state, k, after, snapshot->concentration)};
        for (int i = 0; i < model_accounts(model) * LINE_ENDS; i++)
            sum[i % LINE_ENDS] += snapshot->tracer_moved[tracer_slot(model, k, 0, i)];
        double lack = sum[INLET] - sum[OUTLET];
        if (model->tracers[k].decay > 0)
            snapshot->tracer_moved[tracer_slot(model, k, model_accounts(model), OUTLET)] = lack;
        else if (fabs(lack) > rounding * sum[INLET])
            spread(state, k, after, lack,
                   snapshot->concentration + (int64_t)k * state->domain.size);
    }
    free(before);
    free(after);
}

void tracers_net_bores(const Model *model, const double *end, double *moved)
{
    for (int k = 0; k < model->tracer_count; k++)
        for (int a = 0; a < model_accounts(model); a++) {
            const double *whole = end + tracer_slot(model, k, a, 0);
            double *own = moved + tracer_slot(model, k, a, 0);
            double crossed = lesser(whole[INLET], whole[OUTLET]);
            for (int e = 0; e < LINE_ENDS && crossed > 0 && model_account_is_bore(model, a); e++)
                own[e] *= 1 - crossed / whole[e];
        }
}

double *concentration_read(const State *state)
{
    int count = state->model.tracer_count;
    return count > 0 ? field_read(state->input, &state->domain, "concentration", count) : NULL;
}

double *concentration_parts_read(const State *state)
{
    int count = tracer_parts(&state->model);
    return count > 0 && input_has(state->input, "concentration_parts") &&
                   input_length(state->input, "tracer_part") == count
               ? field_read(state->input, &state->domain, "concentration_parts", count)
               : NULL;
}

double *concentration_copy(const State *state, const double *concentration)
{
    return concentration
               ? duplicate(concentration, (int64_t)state->model.tracer_count * state->domain.size,
                           sizeof *concentration)
               : NULL;
}
