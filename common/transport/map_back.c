/* Mapping from the lines back to the grid: each cell gains the water that its tubes have gained. */
#include "transport/mapping.h"

#include "base/numbers.h"

/* Ages that spread by less than this tell little, and their tilt fades. */
static const double LEAST_SPREAD = 1e-3;

/* A subcell that no line has crossed takes the mean of the subcells beside it, or else the
 * cell's. */
static double guess_subcell(const Subgrid *subgrid, const Spans *spans, const double *saturation,
                            int p, double mean)
{
    double sum = 0, count = 0;
    for (int a = 0; a < AXES; a++) {
        int stride = subgrid->stride[a], at = subgrid->layer[a][p];
        for (int toward = -1; toward <= 1 && stride; toward += 2)
            if (at + toward >= 0 && at + toward < subgrid->side &&
                spans[p + toward * stride].share > 0) {
                sum += saturation[p + toward * stride];
                count++;
            }
    }
    return count > 0 ? sum / count : mean;
}

/* The tilt is the least-squares slope of the spans' saturations by their ages, each taken as its
 * difference from the mean of its subcell. */
static void average_subcells(const Mapping *mapping, Subcells *subcells, Cell cell,
                             const double *gain, double pores, double mean)
{
    const Advection *advection = mapping->advection;
    const CellStart *start = mapping_start_in(mapping, mapping->start, cell);
    const Tubes *tubes = mapping_tubes(mapping, cell);
    const double *gained = gain + mapping->first_subcell;
    int count = mapping->subgrid.count;
    bool changed = !start->uniform;
    for (int p = 0; p < count; p++)
        changed |= gained[p] != 0;
    if (!changed) {
        subcells_set_uniform(subcells, &advection->state->domain, cell, start->saturation);
        return;
    }
    double saturation[MOST_SUBCELLS], covariance = gain[GAIN_BY_AGE] / pores;
    for (int p = 0; p < count; p++) {
        double share = tubes->subcell[p].share, age = tubes->subcell[p].age;
        SubcellStart subcell =
            start->uniform ? (SubcellStart){.base = start->saturation} : start->subcell[p];
        double above = share > 0 ? subcell.tilt * age + gained[p] / (pores * share) : 0;
        covariance -= share * age * above;
        saturation[p] = clamp(subcell.base + above, mapping->bounds[0], mapping->bounds[1]);
    }
    for (int p = 0; p < count && tubes->volume > 0; p++)
        if (tubes->subcell[p].share == 0)
            saturation[p] = guess_subcell(&mapping->subgrid, tubes->subcell, saturation, p, mean);
    subcells_set(subcells, &advection->state->domain, cell, saturation);
    double slope = covariance / (tubes->variance + LEAST_SPREAD * LEAST_SPREAD);
    subcells->tilt[cell] =
        clamp(slope / (advection->mobile[1] - advection->mobile[0]), -STEEPEST_TILT, 0);
}

/* The tubes of a cell carry their rates under one pressure gradient, so together they have the
 * harmonic mean of their mobilities. That differs from the mobility of their mean saturation, most
 * of all beside a producer, where wet and dry tubes converge. Returns the ratio of the two. */
static double mobility_factor(const Mapping *mapping, Cell cell, const double *gain, double pores)
{
    const CellStart *start = mapping_start_in(mapping, mapping->start, cell);
    if (gain[GAIN_RESISTANCE] == 0 && gain[GAIN_LATER] == 0)
        return 1;
    double later = start->saturation + gain[GAIN_LATER] / pores;
    double of_tubes =
        start->resistance + gain[GAIN_RESISTANCE] / mapping_tubes(mapping, cell)->volume;
    return clamp(class_resistance(&mapping->advection->classes, start->class, later) / of_tubes,
                 1e-6, 1e6);
}

void map_back(const Mapping *mapping, Advection *advection, double forecast)
{
    const State *state = advection->state;
    advection->saturation_rate = domain_fields(&state->domain, 1);
    advection->mobility_factor = domain_fields(&state->domain, 1);
    if (mapping->subgrid.side > 1)
        advection->subcells = subcells_create(&state->model, &state->domain);
    for (Walk w = walk_cells(&state->domain); walk_next(&w);) {
        const double *gain = mapping->gain + (int64_t)mapping_gain_width(mapping) * w.cell;
        double pores = state->pore_volume[w.cell], before = state->saturation[w.cell];
        advection->mobility_factor[w.cell] =
            pores > 0 ? mobility_factor(mapping, w.cell, gain, pores) : 1;
        if (pores == 0)
            continue;
        for (int m = 0; m < advection->count; m++)
            advection->snapshots[m].saturation[w.cell] = clamp(
                before + gain[GAIN_SNAPSHOTS + m] / pores, mapping->bounds[0], mapping->bounds[1]);
        advection->saturation_rate[w.cell] =
            (gain[GAIN_LATER] - gain[mapping->first_subcell - 1]) / pores / forecast;
        if (advection->subcells.percent)
            average_subcells(mapping, &advection->subcells, w.cell, gain, pores,
                             advection->snapshots[advection->count - 1].saturation[w.cell]);
    }
    /* The tubes in an injector's cell start from its mean saturation in every step. Their spread
     * then depends on the step's length and not on the flood's, so it is not used. */
    const Flow *flow = advection->flow;
    for (const SourceTerm *t = flow->terms; t < flow->terms + flow->term_count; t++)
        if (t->end == INLET && t->face == NO_FACE)
            advection->mobility_factor[t->cell] = 1;
}
