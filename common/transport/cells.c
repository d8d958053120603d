#include "transport/cells.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/team.h"
#include "transport/convoy.h"

#include <stdlib.h>

_Static_assert(sizeof(Start) % sizeof(double) == 0 && sizeof(Part) == sizeof(double),
               "a route carries them as doubles");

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

static const Parts *parts_of(const Cells *cells)
{
    static const Parts level = {0};
    return cells->partition.side > 1 ? &cells->step->state->parts : &level;
}

static double *volumes_of(const Cells *cells, Cell cell)
{
    return cells->volume + (int64_t)(1 + cells->partition.count) * cell;
}

static void describe_cell(const Cells *cells, Cell cell)
{
    const State *state = cells->step->state;
    const Classes *classes = &cells->step->classes;
    const Parts *parts = parts_of(cells);
    Start *start = cells_start_in(cells, cells->start, cell);
    start->class = class_of(classes, cell);
    start->resistance = class_resistance(classes, start->class, state->saturation[cell]);
    start->level = parts_are_level(parts, &state->domain, cell);
    cells->delay[cell] = start->level; /* until the tubes are fitted */
    for (int p = 0; p < cells->partition.count && !start->level; p++) {
        double saturation = parts_saturation(parts, &state->domain, cell, p);
        start->part[p] =
            (Part){(float)(class_resistance(classes, start->class, saturation) / start->resistance),
                   parts_shares(parts, cell)[p]};
    }
}

Cells cells_create(const Advection *step)
{
    const Domain *domain = &step->state->domain;
    Cells cells = {.step = step,
                   .partition = step->source->tracked ? partition_of(domain->grid)
                                                      : partition_into(domain->grid, 1),
                   .first_part = GAIN_MOMENTS + step->count,
                   .bounds = {1, 0},
                   .delay = domain_fields(domain, 1)};
    cells.start = domain_fields(domain, cells_start_width(&cells));
    cells.gain = domain_fields(domain, cells_gain_width(&cells));
    cells.volume = domain_fields(domain, 1 + cells.partition.count);
    for (Walk w = walk_cells(domain); walk_next(&w);)
        describe_cell(&cells, w.cell);
    cells_find_bounds(&cells);
    return cells;
}

void cells_free(Cells *cells)
{
    free(cells->start);
    free(cells->gain);
    free(cells->volume);
    free(cells->delay);
}

void cells_measure(const void *context, Visit visit)
{
    const Cells *cells = context;
    int side = cells->partition.side;
    for (int64_t i = 0; i < visit.count; i++) {
        Cell cell = visit.cell[i];
        double *volume = volumes_of(cells, cell), own = visit.value[i];
        *volume += own;
        if (cells->delay[cell] == 0)
            own *= start_room(cells_start_in(cells, cells->start, cell), visit.tag[i], side);
        for (int span = 0; span < side; span++)
            volume[1 + track_part(visit.tag[i], span)] += own;
    }
}

static double delay_of(const Cells *cells, const Start *start)
{
    const Flux *flux = &cells->step->classes.flux[start->class];
    double fraction = flux_at(flux, start->scale.base).value;
    if (start->level && fraction == 0)
        return start->stretch / flux->fastest;
    return start->level && fraction == 1 ? DELAY_FLOODED : DELAY_NONE;
}

void cells_fit_tubes(Cells *cells)
{
    const State *state = cells->step->state;
    for (Walk w = walk_cells(&state->domain); walk_next(&w);) {
        Start *start = cells_start_in(cells, cells->start, w.cell);
        const double *of_part = volumes_of(cells, w.cell) + 1;
        double pores = state_pore_volume(state, w.cell, w.at), volume = 0, shares = 0;
        for (int p = 0; p < cells->partition.count; p++) {
            volume += of_part[p];
            shares += of_part[p] * start->part[p].share;
        }
        if (pores == 0 && volume > 0)
            fail("%s: 'segment_cell' leads a line through the inactive cell (%d, %d, %d)",
                 state->model.name, w.at[X] + 1, w.at[Y] + 1, w.at[Z] + 1);
        start->stretch = volume > 0 ? cells->partition.side * pores / volume : 1;
        start->scale = parts_pull(parts_of(cells), &state->domain, w.cell,
                                  volume > 0 ? shares / volume : FULL_SHARE / 2.0,
                                  state->saturation[w.cell], cells->bounds);
        cells->delay[w.cell] = delay_of(cells, start);
    }
}

/* A part that no line has crossed takes after the parts beside it, or else after the cell. */
static double guess_part(const Partition *partition, const double *volume, const double *saturation,
                         int p, double mean)
{
    double sum = 0, count = 0;
    for (int a = 0; a < AXES; a++) {
        int stride = partition->stride[a], at = partition->layer[a][p];
        for (int toward = -1; toward <= 1 && stride; toward += 2)
            if (at + toward >= 0 && at + toward < partition->side &&
                volume[p + toward * stride] > 0) {
                sum += saturation[p + toward * stride];
                count++;
            }
    }
    return count > 0 ? sum / count : mean;
}

static void average_parts(const Cells *cells, Parts *parts, Cell cell, const double *gained,
                          double mean)
{
    const Domain *domain = &cells->step->state->domain;
    const Start *start = cells_start_in(cells, cells->start, cell);
    const double *volume = volumes_of(cells, cell) + 1;
    int count = cells->partition.count;
    bool crossed = false, changed = start->scale.slope != 0;
    for (int p = 0; p < count; p++)
        changed |= gained[p] != 0;
    if (!changed) {
        parts_set_level(parts, domain, cell, start->scale.base);
        return;
    }
    double saturation[MOST_PARTS], unit = cells->partition.side / start->stretch;
    for (int p = 0; p < count; p++) {
        crossed |= volume[p] > 0;
        saturation[p] = clamp(start->scale.base + start->scale.slope * start->part[p].share +
                                  (volume[p] > 0 ? unit * gained[p] / volume[p] : 0),
                              cells->bounds[0], cells->bounds[1]);
    }
    for (int p = 0; p < count && crossed; p++)
        if (!(volume[p] > 0))
            saturation[p] = guess_part(&cells->partition, volume, saturation, p, mean);
    parts_set(parts, domain, cell, saturation);
}

/* The tubes of a cell carry their rates under one pressure gradient, so together they have the
 * harmonic mean of their mobilities. That differs from the mobility of their mean saturation, most
 * of all beside a producer, where wet and dry tubes converge. Returns the ratio of the two. */
static double mobility_factor(const Cells *cells, Cell cell, const double *gain, double pores)
{
    const Start *start = cells_start_in(cells, cells->start, cell);
    if (gain[GAIN_RESISTANCE] == 0 && gain[GAIN_LATER] == 0)
        return 1;
    double later = cells->step->state->saturation[cell] + gain[GAIN_LATER] / pores;
    double of_tubes = start->resistance + gain[GAIN_RESISTANCE] / *volumes_of(cells, cell);
    return clamp(class_resistance(&cells->step->classes, start->class, later) / of_tubes, 1e-6,
                 1e6);
}

void cells_average_back(const Cells *cells, Advection *step, double forecast)
{
    const State *state = step->state;
    step->saturation_rate = domain_fields(&state->domain, 1);
    step->mobility_factor = domain_fields(&state->domain, 1);
    if (cells->partition.side > 1)
        step->parts = parts_create(&state->domain);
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
            average_parts(cells, &step->parts, w.cell, gain + cells->first_part,
                          step->moments[step->count - 1].saturation[w.cell]);
    }
}
