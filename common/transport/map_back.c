#include "transport/map_back.h"

#include "base/numbers.h"

/* Ages that spread by less than this tell little, and their tilt fades. */
static const double LEAST_SPREAD = 1e-3;

/* A part that no line has crossed takes after the subcells beside it, or else after the cell. */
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

/* The tilt is the slope of least squares, of the spans' saturations by their ages, each taken from
 * the mean of its part. */
static void average_subcells(const Cells *cells, Subcells *subcells, Cell cell, const double *gain,
                             double pores, double mean)
{
    const Advection *step = cells->step;
    const Start *start = cells_start_in(cells, cells->start, cell);
    const Tubes *tubes = cells_tubes(cells, cell);
    const double *gained = gain + cells->first_subcell;
    int count = cells->subgrid.count;
    bool changed = !start->level;
    for (int p = 0; p < count; p++)
        changed |= gained[p] != 0;
    if (!changed) {
        subcells_set_level(subcells, &step->state->domain, cell, start->saturation);
        return;
    }
    double saturation[MOST_SUBCELLS], covariance = gain[GAIN_BY_AGE] / pores;
    for (int p = 0; p < count; p++) {
        double share = tubes->subcell[p].share, age = tubes->subcell[p].age;
        SubcellStart subcell =
            start->level ? (SubcellStart){.base = start->saturation} : start->subcell[p];
        double above = share > 0 ? subcell.tilt * age + gained[p] / (pores * share) : 0;
        covariance -= share * age * above;
        saturation[p] = clamp(subcell.base + above, cells->bounds[0], cells->bounds[1]);
    }
    for (int p = 0; p < count && tubes->volume > 0; p++)
        if (tubes->subcell[p].share == 0)
            saturation[p] = guess_subcell(&cells->subgrid, tubes->subcell, saturation, p, mean);
    subcells_set(subcells, &step->state->domain, cell, saturation);
    double slope = covariance / (tubes->variance + LEAST_SPREAD * LEAST_SPREAD);
    subcells->tilt[cell] = clamp(slope / (step->mobile[1] - step->mobile[0]), -STEEPEST_TILT, 0);
}

/* The tubes of a cell carry their rates under one pressure gradient, so together they have the
 * harmonic mean of their mobilities. That differs from the mobility of their mean saturation, most
 * of all beside a producer, where wet and dry tubes converge. Returns the ratio of the two. */
static double mobility_factor(const Cells *cells, Cell cell, const double *gain, double pores)
{
    const Start *start = cells_start_in(cells, cells->start, cell);
    if (gain[GAIN_RESISTANCE] == 0 && gain[GAIN_LATER] == 0)
        return 1;
    double later = start->saturation + gain[GAIN_LATER] / pores;
    double of_tubes = start->resistance + gain[GAIN_RESISTANCE] / cells_tubes(cells, cell)->volume;
    return clamp(class_resistance(&cells->step->classes, start->class, later) / of_tubes, 1e-6,
                 1e6);
}

void average_back(const Cells *cells, Advection *step, double forecast)
{
    const State *state = step->state;
    step->saturation_rate = domain_fields(&state->domain, 1);
    step->mobility_factor = domain_fields(&state->domain, 1);
    if (cells->subgrid.side > 1)
        step->subcells = subcells_create(&state->model, &state->domain);
    for (Walk w = walk_cells(&state->domain); walk_next(&w);) {
        const double *gain = cells->gain + (int64_t)cells_gain_width(cells) * w.cell;
        double pores = state->pore_volume[w.cell], before = state->saturation[w.cell];
        step->mobility_factor[w.cell] = pores > 0 ? mobility_factor(cells, w.cell, gain, pores) : 1;
        if (pores == 0)
            continue;
        for (int m = 0; m < step->count; m++)
            step->snapshots[m].saturation[w.cell] = clamp(before + gain[GAIN_SNAPSHOTS + m] / pores,
                                                          cells->bounds[0], cells->bounds[1]);
        step->saturation_rate[w.cell] =
            (gain[GAIN_LATER] - gain[cells->first_subcell - 1]) / pores / forecast;
        if (step->subcells.share)
            average_subcells(cells, &step->subcells, w.cell, gain, pores,
                             step->snapshots[step->count - 1].saturation[w.cell]);
    }
    /* The tubes of an injector's cell start from its mean in every step. So their spread would
     * tell the step's length, and not the flood's. */
    const Flow *flow = step->flow;
    for (const SourceTerm *t = flow->terms; t < flow->terms + flow->term_count; t++)
        if (t->end == INLET && t->face == NO_FACE)
            step->mobility_factor[t->cell] = 1;
}
