#include "transport/map_back.h"

#include "base/numbers.h"

/* Lags that spread by less than this tell little, and their tilt fades. */
static const double LEAST_SPREAD = 1e-3;

/* A part that no line has crossed takes after the parts beside it, or else after the cell. */
static double guess_part(const Partition *partition, const Spans *spans, const double *saturation,
                         int p, double mean)
{
    double sum = 0, count = 0;
    for (int a = 0; a < AXES; a++) {
        int stride = partition->stride[a], at = partition->layer[a][p];
        for (int toward = -1; toward <= 1 && stride; toward += 2)
            if (at + toward >= 0 && at + toward < partition->side &&
                spans[p + toward * stride].share > 0) {
                sum += saturation[p + toward * stride];
                count++;
            }
    }
    return count > 0 ? sum / count : mean;
}

/* The tilt is the slope of least squares, of the spans' saturations by their lags, each taken from
 * the mean of its part. */
static void average_parts(const Cells *cells, Parts *parts, Cell cell, const double *gain,
                          double pores, double mean)
{
    const Advection *step = cells->step;
    const Start *start = cells_start_in(cells, cells->start, cell);
    const Tubes *tubes = cells_tubes(cells, cell);
    const double *gained = gain + cells->first_part;
    int count = cells->partition.count;
    bool changed = !start->level;
    for (int p = 0; p < count; p++)
        changed |= gained[p] != 0;
    if (!changed) {
        parts_set_level(parts, &step->state->domain, cell, start->saturation);
        return;
    }
    double saturation[MOST_PARTS], covariance = gain[GAIN_BY_LAG] / pores;
    for (int p = 0; p < count; p++) {
        double share = tubes->part[p].share, lag = tubes->part[p].lag;
        Part part = start->level ? (Part){.base = start->saturation} : start->part[p];
        double above = share > 0 ? part.tilt * lag + gained[p] / (pores * share) : 0;
        covariance -= share * lag * above;
        saturation[p] = clamp(part.base + above, cells->bounds[0], cells->bounds[1]);
    }
    for (int p = 0; p < count && tubes->volume > 0; p++)
        if (tubes->part[p].share == 0)
            saturation[p] = guess_part(&cells->partition, tubes->part, saturation, p, mean);
    parts_set(parts, &step->state->domain, cell, saturation);
    double slope = covariance / (tubes->variance + LEAST_SPREAD * LEAST_SPREAD);
    parts->tilt[cell] = clamp(slope / (step->mobile[1] - step->mobile[0]), -STEEPEST_TILT, 0);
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
    if (cells->partition.side > 1)
        step->parts = parts_create(&state->model, &state->domain);
    for (Walk w = walk_cells(&state->domain); walk_next(&w);) {
        const double *gain = cells->gain + (int64_t)cells_gain_width(cells) * w.cell;
        double pores = state_pore_volume(state, w.cell, w.at), before = state->saturation[w.cell];
        step->mobility_factor[w.cell] = pores > 0 ? mobility_factor(cells, w.cell, gain, pores) : 1;
        if (pores == 0)
            continue;
        for (int m = 0; m < step->count; m++)
            step->moments[m].saturation[w.cell] =
                clamp(before + gain[GAIN_MOMENTS + m] / pores, cells->bounds[0], cells->bounds[1]);
        step->saturation_rate[w.cell] =
            (gain[GAIN_LATER] - gain[cells->first_part - 1]) / pores / forecast;
        if (step->parts.share)
            average_parts(cells, &step->parts, w.cell, gain, pores,
                          step->moments[step->count - 1].saturation[w.cell]);
    }
    /* The tubes of an injector's cell start from its mean in every step. So their spread would
     * tell the step's length, and not the flood's. */
    const Flow *flow = step->flow;
    for (const Terminal *t = flow->terminals; t < flow->terminals + flow->terminal_count; t++)
        if (t->end == INLET && t->face == NO_FACE)
            step->mobility_factor[t->cell] = 1;
}
