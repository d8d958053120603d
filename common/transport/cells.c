#include "transport/cells.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/team.h"

#include <stdlib.h>

enum { VOLUME, WATER_GAINED };

/* The exact result lies between the least and the largest of the data; this holds rounding to it.
 */
void cells_find_bounds(Cells *cells)
{
    const Advection *step = cells->step;
    const State *state = step->state;
    double *bounds = cells->bounds;
    bounds[0] = -bounds[0]; /* so that both are maxima */
    for (int account = 0; account < model_accounts(&state->model); account++)
        if (step->flow->total[account][INLET] > 0) {
            bounds[0] = greater(bounds[0], -step->inlet[account].saturation);
            bounds[1] = greater(bounds[1], step->inlet[account].saturation);
        }
    for (Walk w = walk_cells(&state->domain); walk_next(&w);)
        if (state->porosity[w.cell] > 0) {
            bounds[0] = greater(bounds[0], -state->saturation[w.cell]);
            bounds[1] = greater(bounds[1], state->saturation[w.cell]);
        }
    for (int end = 0; end < 2 && step->classes.count > 1;
         end++) /* a junction may give any mobile state */
        bounds[end] = greater(bounds[end],
                              (2 * end - 1) * flux_rising_to(step->classes.flux, end).saturation);
    team_max(bounds, 2);
    bounds[0] = 0 - bounds[0];
}

Cells cells_create(const Advection *step)
{
    const Domain *domain = &step->state->domain;
    Cells cells = {.step = step,
                   .partition = step->source->tracked ? partition_of(domain->grid)
                                                      : partition_into(domain->grid, 1),
                   .gains = GAIN_MOMENTS + step->count,

                   .bounds = {1, 0},
                   .start = allocate(domain->size, sizeof(Start))};
    cells.gain = domain_fields(domain, cells.gains);
    cells.part = allocate((int64_t)domain->size * cells.partition.count, sizeof *cells.part);
    cells_find_bounds(&cells);
    return cells;
}

void cells_free(Cells *cells)
{
    free(cells->start);
    free(cells->gain);
    free(cells->part);
}

static const Parts *parts_of(const Cells *cells)
{
    static const Parts level = {0};
    return cells->partition.side > 1 ? &cells->step->state->parts : &level;
}

/* Under one pressure gradient a tube needs room in proportion to its rate over its mobility, so wet
 * tubes outrun dry ones within a cell, or lag behind them. Returns that factor on its volume. */
static double room_for(const Cells *cells, Cell cell, Track track)
{
    const Parts *parts = parts_of(cells);
    const Domain *domain = &cells->step->state->domain;
    const Classes *classes = &cells->step->classes;
    if (parts_are_level(parts, domain, cell))
        return 1;
    double sum = 0;
    for (int span = 0; span < cells->partition.side; span++) {
        double saturation = parts_saturation(parts, domain, cell, track_part(track, span));
        sum += class_resistance(classes, class_of(classes, cell), saturation);
    }
    return sum;
}

/* Until the tubes are fitted, `stretch` sums their volumes, and `mean` those times their shares. */
void cells_measure(const void *context, Visit visit)
{
    const Cells *cells = context;
    const Parts *parts = parts_of(cells);
    int side = cells->partition.side;
    for (int64_t i = 0; i < visit.count; i++) {
        Start *start = &cells->start[visit.cell[i]];
        int sum = 0;
        for (int span = 0; span < side && parts->share; span++)
            sum += parts_shares(parts, visit.cell[i])[track_part(visit.tag[i], span)];
        double volume = visit.value[i] * room_for(cells, visit.cell[i], visit.tag[i]);
        start->plain += visit.value[i];
        start->stretch += volume;
        start->mean += volume * sum;
    }
}

void cells_fit_tubes(Cells *cells)
{
    const State *state = cells->step->state;
    for (Walk w = walk_cells(&state->domain); walk_next(&w);) {
        Start *start = &cells->start[w.cell];
        double pores = state_pore_volume(state, w.cell, w.at), volume = start->stretch;
        if (pores == 0 && volume > 0)
            fail("%s: 'segment_cell' leads a line through the inactive cell (%d, %d, %d)",
                 state->model.name, w.at[X] + 1, w.at[Y] + 1, w.at[Z] + 1);
        double share = volume > 0 ? start->mean / volume / cells->partition.side : FULL_SHARE / 2.0;
        start->stretch = volume > 0 ? pores / volume : 1;
        start->mean = state->saturation[w.cell];
        start->scale =
            parts_pull(parts_of(cells), &state->domain, w.cell, share, start->mean, cells->bounds);
    }
}

static double start_of_part(const Cells *cells, Cell cell, int part)
{
    Scale scale = cells->start[cell].scale;
    if (scale.slope == 0)
        return scale.base;
    return lesser(scale.base + scale.slope * parts_shares(&cells->step->state->parts, cell)[part],
                  cells->bounds[1]);
}

void cells_give_start(const void *context, Visit visit)
{
    const Cells *cells = context;
    for (int64_t i = 0; i < visit.count; i++) {
        double *value = visit.value + visit.width * i;
        value[START_STRETCH] =
            cells->start[visit.cell[i]].stretch * room_for(cells, visit.cell[i], visit.tag[i]);
        value[START_MEAN] = cells->start[visit.cell[i]].mean;
        for (int span = 0; span < cells->partition.side; span++)
            value[START_SPANS + span] =
                start_of_part(cells, visit.cell[i], track_part(visit.tag[i], span));
        if (cells->step->classes.count > 1)
            value[visit.width - 1] = class_of(&cells->step->classes, visit.cell[i]);
    }
}

void cells_take_gain(const void *context, Visit visit)
{
    const Cells *cells = context;
    for (int64_t i = 0; i < visit.count; i++) {
        const double *value = visit.value + visit.width * i;
        double *gain = cells->gain + (int64_t)cells->gains * visit.cell[i];
        double(*part)[2] = cells->part + (int64_t)cells->partition.count * visit.cell[i];
        for (int k = 0; k < cells->gains; k++)
            gain[k] += *value++;
        for (int span = 0; span < cells->partition.side; span++, value += 2) {
            part[track_part(visit.tag[i], span)][VOLUME] += value[VOLUME];
            part[track_part(visit.tag[i], span)][WATER_GAINED] += value[WATER_GAINED];
        }
    }
}

/* A part that no line has crossed takes after the parts beside it, or else after the cell. */
static double guess_part(const Partition *partition, double (*part)[2], const double *saturation,
                         int p, double mean)
{
    double sum = 0, count = 0;
    for (int a = 0; a < AXES; a++) {
        int stride = partition->stride[a], at = partition->layer[a][p];
        for (int toward = -1; toward <= 1 && stride; toward += 2)
            if (at + toward >= 0 && at + toward < partition->side &&
                part[p + toward * stride][VOLUME] > 0) {
                sum += saturation[p + toward * stride];
                count++;
            }
    }
    return count > 0 ? sum / count : mean;
}

static void average_parts(const Cells *cells, Parts *parts, Cell cell, double mean)
{
    int count = cells->partition.count;
    double(*part)[2] = cells->part + (int64_t)count * cell;
    double saturation[MOST_PARTS];
    bool crossed = false, changed = cells->start[cell].scale.slope != 0;
    for (int p = 0; p < count; p++) {
        saturation[p] = start_of_part(cells, cell, p);
        crossed |= part[p][VOLUME] > 0;
        changed |= part[p][WATER_GAINED] != 0;
        if (part[p][VOLUME] > 0)
            saturation[p] = clamp(saturation[p] + part[p][WATER_GAINED] / part[p][VOLUME],
                                  cells->bounds[0], cells->bounds[1]);
    }
    for (int p = 0; p < count && crossed && changed; p++)
        if (!(part[p][VOLUME] > 0))
            saturation[p] = guess_part(&cells->partition, part, saturation, p, mean);
    parts_set(parts, &cells->step->state->domain, cell, saturation);
}

/* The tubes of a cell carry their rates under one pressure gradient, so together they have the
 * harmonic mean of their mobilities. That differs from the mobility of their mean saturation, most
 * of all beside a producer, where wet and dry tubes converge. Returns the ratio of the two. */
static double mobility_factor(const Cells *cells, Cell cell, const double *gain, double pores)
{
    const Classes *classes = &cells->step->classes;
    const Start *start = &cells->start[cell];
    int class = class_of(classes, cell);
    double of_tubes = class_resistance(classes, class, start->mean) +
                      (start->plain > 0 ? gain[GAIN_RESISTANCE] / start->plain : 0);
    return clamp(class_resistance(classes, class, start->mean + gain[GAIN_LATER] / pores) /
                     of_tubes,
                 1e-6, 1e6);
}

void cells_average_back(const Cells *cells, Advection *step, double forecast)
{
    const State *state = step->state;
    step->saturation_rate = domain_fields(&state->domain, 1);
    step->mobility_factor = domain_fields(&state->domain, 1);
    if (cells->partition.side > 1)
        step->parts = parts_create(&state->domain);
    for (Walk w = walk_cells(&state->domain); walk_next(&w);) {
        const double *gain = cells->gain + (int64_t)cells->gains * w.cell;
        double pores = state_pore_volume(state, w.cell, w.at), before = state->saturation[w.cell];
        step->mobility_factor[w.cell] = pores > 0 ? mobility_factor(cells, w.cell, gain, pores) : 1;
        if (pores == 0)
            continue;
        for (int m = 0; m < step->count; m++)
            step->moments[m].saturation[w.cell] =
                clamp(before + gain[GAIN_MOMENTS + m] / pores, cells->bounds[0], cells->bounds[1]);
        step->saturation_rate[w.cell] =
            (gain[GAIN_LATER] - gain[cells->gains - 1]) / pores / forecast;
        if (step->parts.share)
            average_parts(cells, &step->parts, w.cell,
                          step->moments[step->count - 1].saturation[w.cell]);
    }
}
