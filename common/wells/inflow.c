#include "wells/inflow.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/team.h"
#include "state/cell_props.h"
#include "wells/aquifer.h"

#include <math.h>
#include <stdlib.h>

/* What each phase adds at a completion under a unit drawdown: as a volume at the reference
 * pressure, and at reservoir conditions. Then the densities there. */
typedef struct {
    double volume[PHASES], density[PHASES], expansion[PHASES];
} Inflow;

/* Of a region, or with 0 of the field. It is weighted by the oil in the pores, as reservoir rates
 * are defined. */
static double mean_pressure(const State *state, const Conditions *conditions, int region)
{
    const double *regions = state->props.region;
    double sum[2] = {0};
    for (Walk w = walk_cells(&state->domain); walk_next(&w);) {
        if (region > 0 && (regions ? regions[w.cell] : 1) != region)
            continue;
        double oil = state->pore_volume[w.cell] * (1 + 1e-12 - conditions->saturation[w.cell]);
        sum[0] += oil;
        sum[1] += oil * conditions->pressure[w.cell];
    }
    team_sum(sum, 2);
    if (!(sum[0] > 0))
        fail("%s: 'control_region' names region %d, which has no pores", state->model.name, region);
    return sum[1] / sum[0];
}

/* The pressure at which each well's reservoir rate counts, in a new array. */
static double *reservoir_pressures(const Wells *wells, const State *state,
                                   const Conditions *conditions)
{
    const Model *model = &state->model;
    double *pressure = allocate(model->well_count, sizeof *pressure);
    for (int w = 0; w < model->well_count && model_is_compressible(model); w++) {
        int region = wells->control[w].region, first = 0;
        while (wells->control[first].region != region)
            first++;
        pressure[w] = first < w ? pressure[first] : mean_pressure(state, conditions, region);
    }
    return pressure;
}

static Inflow inflow_at(const State *state, const Conditions *conditions, const Perforation *p,
                        double mean)
{
    Dual mobility[PHASES];
    cell_mobility(state, p->cell, conditions->saturation[p->cell], mobility);
    PvtFactors here = cell_pvt_factors(
        state, p->cell, model_is_compressible(&state->model) ? conditions->pressure[p->cell] : 0);
    Inflow inflow;
    for (int phase = 0; phase < PHASES; phase++) {
        inflow.volume[phase] =
            p->index * mobility[phase].value * here.mobility_multiplier[phase].value;
        inflow.density[phase] = here.density[phase].value;
        inflow.expansion[phase] = cell_expansion(state, p->cell, phase, mean);
    }
    return inflow;
}

static double total_of(const Inflow *inflow)
{
    return inflow->volume[WATER] + inflow->volume[OIL];
}

static void conduct(Perforation *p, const Inflow *inflow)
{
    p->conductance = total_of(inflow);
    p->share = inflow->volume[WATER] / p->conductance;
}

/* Sums a well's inflows from the toe to the heel, and sets the density just past each completion.
 */
static Yield gather(const Well *well, const Inflow *inflow, const bool *closed, double *rising)
{
    Yield yield = {.expansion = {1, 1}};
    const Inflow *nearest = NULL;
    double water = 0;
    for (int k = well->count - 1; k >= 0; k--) {

        water += closed[k] ? 0 : inflow[k].volume[WATER];
        yield.conductance += closed[k] ? 0 : total_of(&inflow[k]);
        int below = nearest ? k + 1 : well->count; /* the last one's fluid stands beyond it */
        nearest = total_of(&inflow[k]) > 0 && !closed[k] ? &inflow[k] : nearest;
        if (!nearest)
            continue;
        yield.share = well->injects ? 1 : water / yield.conductance;
        for (int i = k; i < below; i++)
            rising[i] =
                yield.share * nearest->density[WATER] + (1 - yield.share) * nearest->density[OIL];
    }
    for (int phase = 0; phase < PHASES && nearest; phase++)
        yield.expansion[phase] = nearest->expansion[phase];
    yield.density = nearest ? rising[0] : 0;
    return yield;
}

/* The bottom-hole pressure is that where the bore first reaches the well's depth. */
static void weigh_bore(const Model *model, const Well *well, const double *rising, double *head)
{
    const Completion *completions = model->completions + well->first;
    double g = model->fluid.gravity[Z], at_depth = 0;
    bool reached = false;
    for (int k = 0; k < well->count; k++) {
        double z = completions[k].depth, above = k > 0 ? completions[k - 1].depth : z;
        head[k] = (k > 0 ? head[k - 1] : 0) + rising[k] * g * (z - above);
        reached |= k > 0 && above >= well->depth;
        if (!reached)
            at_depth = head[k] + rising[k] * g * (well->depth - z);
    }
    for (int k = 0; k < well->count; k++)
        head[k] -= at_depth;
}

/* An aquifer meets the water's pressure, which is below the oil's. */
static void connect_aquifer(Perforation *p, const State *state, const Conditions *conditions,
                            double conductance)
{
    const Model *model = &state->model;
    const Well *well = &model->wells[p->well];
    Curves curves = curves_of(state, p->cell);
    p->conductance = p->index * conductance * model->fluid.volume_factor[WATER];
    p->head = well->aquifer.density * model->fluid.gravity[Z] *
                  (model->completions[p->completion].depth - well->depth) +
              curves_capillary(&curves, conditions->saturation[p->cell]).value;
}

void inflow_conduct(Wells *wells, const State *state, const double *saturation,
                    const double *pressure)
{
    const Conditions conditions = {.saturation = saturation, .pressure = pressure};
    Perforation *end = wells->perforations + wells->count + wells->blocked;
    for (Perforation *p = wells->perforations; p < end; p++)
        if (!well_is_aquifer(&state->model.wells[p->well])) {
            Inflow inflow = inflow_at(state, &conditions, p, pressure[p->cell]);
            conduct(p, &inflow);
        }
}

double *inflow_shut_in_pressures(const Wells *wells, const Model *model, const double *pressure,
                                 double datum)
{
    int count = model->well_count;
    double *sum = allocate(2 * (int64_t)count, sizeof *sum), *weight = sum + count;
    for (int64_t i = 0; i < wells->count + wells->blocked; i++) {
        const Perforation *p = &wells->perforations[i];
        if (wells->closed[p->completion] ||
            (i >= wells->count && wells->mode[p->well] != WELL_SHUT))
            continue;
        sum[p->well] += p->conductance * (datum + pressure[p->cell] - p->head);
        weight[p->well] += p->conductance;
    }
    team_sum(sum, 2 * (int64_t)count);
    for (int w = 0; w < count; w++)
        sum[w] = weight[w] > 0 ? sum[w] / weight[w] : 0;
    return sum;
}

double inflow_cut(const State *state, int well, double share)
{
    const double *factor = state->previous.oil_factor;
    return factor ? greater(1 - factor[well] * (1 - share), 0) : share;
}

bool inflow_by_drawdown(Wells *wells, const State *state, const double *pressure)
{
    const double near_enough = 2e-3;
    const Model *model = &state->model;
    if (!model_has_limits(model))
        return false;
    double(*drawn)[2] = allocate(model->well_count, sizeof *drawn); /* water, and all */
    for (const Perforation *p = wells->perforations; p < wells->perforations + wells->count; p++) {
        double rate =
            p->conductance * greater(pressure[p->cell] - p->head - wells->pressure[p->well], 0);
        drawn[p->well][0] += p->share * rate;
        drawn[p->well][1] += rate;
    }
    team_sum(*drawn, 2 * (int64_t)model->well_count);
    bool moved = false;
    for (int w = 0; w < model->well_count; w++)
        if (drawn[w][1] > 0 && !model->wells[w].injects) {
            double before = wells_target(wells, model, w);
            wells->yield[w].share = lesser(drawn[w][0] / drawn[w][1], 1);
            wells->yield[w].cut = inflow_cut(state, w, wells->yield[w].share);
            moved |= fabs(wells_target(wells, model, w) - before) > near_enough * fabs(before);
        }
    free(drawn);
    return moved;
}

void inflow_evaluate(Wells *wells, const State *state, const Conditions *conditions)
{
    const Model *model = &state->model;
    int64_t count = model->completion_count;
    Inflow *inflow = allocate(count, sizeof *inflow);
    double *rising = allocate(2 * count, sizeof *rising), *head = rising + count;
    double *mean = reservoir_pressures(wells, state, conditions);
    Perforation *end = wells->perforations + wells->count + wells->blocked;
    for (const Perforation *p = wells->perforations; p < end; p++)
        inflow[p->completion] = inflow_at(state, conditions, p, mean[p->well]);
    team_sum(inflow->volume, count * (int64_t)(sizeof *inflow / sizeof(double)));
    for (int w = 0; w < model->well_count; w++) {
        const Well *well = &model->wells[w];
        Yield *yield = &wells->yield[w];
        *yield =
            gather(well, inflow + well->first, wells->closed + well->first, rising + well->first);
        yield->cut = inflow_cut(state, w, yield->share);
        int pvt_region = model_is_compressible(model) ? wells->control[w].pvt_region : 0;
        for (int phase = 0; phase < PHASES && pvt_region > 0; phase++)
            yield->expansion[phase] =
                pvt_region_expansion(model, &model->pvt.regions[pvt_region - 1], phase, mean[w]);
        weigh_bore(model, well, rising + well->first, head + well->first);
        if (well_is_aquifer(well) && wells->mode[w] != WELL_SHUT) {
            AquiferLaw law = aquifer_law(model, &well->aquifer, conditions->time, conditions->step,
                                         conditions->gain[w]);
            yield->conductance = law.conductance;
            yield->storing = law.storing;
            wells->pressure[w] = law.pressure;
        }
    }
    for (Perforation *p = wells->perforations; p < end; p++) {
        p->head = head[p->completion];
        conduct(p, &inflow[p->completion]);
        if (well_is_aquifer(&model->wells[p->well]))
            connect_aquifer(p, state, conditions, wells->yield[p->well].conductance);
    }
    free(mean);
    free(rising);
    free(inflow);
}
