#include "wells/compartments.h"

#include "base/memory.h"
#include "base/team.h"
#include "grid/components.h"
#include "state/transmissibility.h"

#include <math.h>
#include <stdlib.h>

/* Every region takes the least label of its cells. A label orders cells by falling permeability,
 * and holds the cell's number in its low bits. */
static const double FIXED = -1, LABEL_BASE = 0x1p32;

/* Rates that sum to less than this share of their sizes are taken to balance. */
static const double COMPATIBLE = 1e-8;

static double permeability_of(const State *state, Cell cell)
{
    double sum = 0;
    for (int a = 0; a < AXES; a++)
        sum += state->permeability[a][a][cell];
    return sum;
}

static double own_label(const State *state, const Walk *w)
{
    int exponent;
    frexp(permeability_of(state, w->cell), &exponent);
    return (2048 - exponent) * LABEL_BASE + (double)grid_index(&state->model.grid, w->at);
}

/* Spreads the least labels through the rock and along the wellbores, until nothing changes. */
static void spread_labels(const State *state, const Wells *wells, double *label, double *well_label)
{
    const Perforation *end = wells->perforations + wells->count;
    const Joints *joints = &state->joints;
    Cell *root = components_connect(&state->domain, joints->transmissibility);
    for (bool changed = true; team_total(changed) > 0;) {
        components_spread(&state->domain, root, label);
        for (const Perforation *p = wells->perforations; p < end; p++)
            well_label[p->well] = fmin(well_label[p->well], label[p->cell]);
        team_min(well_label, state->model.well_count);
        changed = false;
        for (const Perforation *p = wells->perforations; p < end; p++) {
            changed |= well_label[p->well] < label[p->cell];
            label[p->cell] = fmin(label[p->cell], well_label[p->well]);
        }
    }
    free(root);
}

/* Whether every cell is open in every direction, and some pressure is fixed: the common case. */
static bool plainly_fixed(const State *state, const BoundaryFace *faces, int64_t face_count,
                          const Wells *wells)
{
    int64_t counts[2] = {0};
    for (int64_t i = 0; i < face_count; i++)
        counts[0] += faces[i].boundary->fixes_pressure;
    for (int w = 0; w < state->model.well_count; w++)
        counts[0] += wells->mode[w] == WELL_ON_PRESSURE;
    for (int a = 0; a < AXES; a++)
        for (Walk w = walk_cells(&state->domain); walk_next(&w);)
            counts[1] += state->permeability[a][a][w.cell] == 0;
    team_sum_counts(counts, 2);
    return (counts[0] > 0 || state->capacity) && counts[1] == 0 &&
           (state->capacity || state_is_plain(state));
}

static double *label_cells(const State *state, const BoundaryFace *faces, int64_t face_count,
                           const Wells *wells)
{
    const Domain *domain = &state->domain;
    double *label = domain_fields(domain, 1);
    for (Cell c = 0; c < domain->size; c++)
        label[c] = NO_LABEL;
    for (Walk w = walk_cells(domain); walk_next(&w);)
        label[w.cell] =
            state->capacity && state->porosity[w.cell] > 0 ? FIXED : own_label(state, &w);
    if (state->capacity)
        return label;
    for (int64_t i = 0; i < face_count; i++)
        if (faces[i].boundary->fixes_pressure)
            label[faces[i].cell] = FIXED;
    double *well_label = allocate(state->model.well_count, sizeof *well_label);
    for (int w = 0; w < state->model.well_count; w++)
        well_label[w] = wells->mode[w] == WELL_ON_PRESSURE ? FIXED : NO_LABEL;
    spread_labels(state, wells, label, well_label);
    free(well_label);
    return label;
}

static Regions list_regions(const State *state, const double *label)
{
    const Domain *domain = &state->domain;
    Regions regions = {.state = state,
                       .cells = allocate(domain->cells, sizeof(Cell)),
                       .ties = allocate(domain->cells, sizeof(Cell)),
                       .route = {.domain = domain}};
    GlobalCell *tie = allocate(domain->cells, sizeof *tie);
    int64_t anchored = 0;
    for (Walk w = walk_cells(domain); walk_next(&w);) {
        anchored += label[w.cell] == FIXED;
        if (label[w.cell] == FIXED)
            continue;
        tie[regions.count] = (int64_t)label[w.cell] % (int64_t)LABEL_BASE;
        if (tie[regions.count] == grid_index(domain->grid, w.at)) {
            regions.ties[regions.tie_count++] = w.cell;
            regions.sealed += permeability_of(state, w.cell) > 0;
        }
        regions.cells[regions.count++] = w.cell;
    }
    route_plan(&regions.route, tie, regions.count);
    regions.sealed = team_total(regions.sealed);
    regions.any = team_total(regions.count) > 0;
    if (regions.sealed == 1 && team_total(anchored) == 0)
        regions.sealed = 0; /* a closed model is not sealed off from anything */
    free(tie);
    return regions;
}

/* Replaces the pair of values in each floating cell by their sums over its region, and the pairs
 * of all other cells by zeros. */
static void sum_over_regions(Regions *regions, double (**pairs)[2])
{
    const Domain *domain = &regions->state->domain;
    double(*listed)[2] = allocate(regions->count, sizeof *listed);
    double(*sums)[2] = allocate(domain->size, sizeof *sums);
    for (int64_t i = 0; i < regions->count; i++)
        for (int k = 0; k < 2; k++)
            listed[i][k] = (*pairs)[regions->cells[i]][k];
    route_add(&regions->route, *listed, 2, *sums);
    route_fetch(&regions->route, *sums, 2, *listed);
    for (int64_t i = 0; i < regions->count; i++)
        for (int k = 0; k < 2; k++)
            sums[regions->cells[i]][k] = listed[i][k];
    free(listed);
    free(*pairs);
    *pairs = sums;
}

/* How many perforations each well has on all ranks. */
static double *count_perforations(const State *state, const Wells *wells)
{
    double *count = allocate(state->model.well_count, sizeof *count);
    for (int64_t i = 0; i < wells->count; i++)
        count[wells->perforations[i].well]++;
    team_sum(count, state->model.well_count);
    return count;
}

static void add_rate(double pair[2], double rate)
{
    pair[0] += rate;
    pair[1] += fabs(rate);
}

/* Whether a well can give way to a surplus (or, if negative, a shortage) in its region. */
static bool can_give_way(const Wells *wells, const Model *model, int w, double surplus)
{
    bool causes = model->wells[w].injects == (surplus > 0);
    if (wells->mode[w] == WELL_STOPPED)
        return !causes;
    return causes && wells->control[w].mode == CONTROL_RATE_LIMITED &&
           wells_target(wells, model, w) != 0;
}

/* Returns whether every region balances. If not, it has changed the mode of some wells. */
static bool check_rates(Regions *regions, const BoundaryFace *faces, int64_t face_count,
                        Wells *wells)
{
    const State *state = regions->state;
    const Model *model = &state->model;
    const Perforation *end = wells->perforations + wells->count;
    double(*rate)[2] = allocate(state->domain.size, sizeof *rate);
    for (int64_t i = 0; state->source && i < regions->count; i++)
        add_rate(rate[regions->cells[i]], state->source[regions->cells[i]]);
    for (int64_t i = 0; i < face_count; i++)
        add_rate(rate[faces[i].cell], -faces[i].boundary->outflow * faces[i].area);
    double *shares = count_perforations(state, wells);
    for (const Perforation *p = wells->perforations; p < end; p++)
        add_rate(rate[p->cell], wells_target(wells, model, p->well) / shares[p->well]);
    free(shares);
    sum_over_regions(regions, &rate);

    int64_t *gives_way = allocate(model->well_count, sizeof *gives_way), changes = 0;
    for (const Perforation *p = wells->perforations; p < end; p++)
        if (fabs(rate[p->cell][0]) > COMPATIBLE * rate[p->cell][1])
            gives_way[p->well] = can_give_way(wells, model, p->well, rate[p->cell][0]);
    team_sum_counts(gives_way, model->well_count);
    for (int w = 0; w < model->well_count; w++)
        if (gives_way[w]) {
            wells->mode[w] = WELL_ON_PRESSURE;
            wells->pressure[w] = wells->control[w].pressure;
            changes++;
        }
    for (int64_t i = 0; i < regions->tie_count && changes == 0; i++) {
        const double *sum = rate[regions->ties[i]];
        int at[AXES];
        domain_position(&state->domain, regions->ties[i], at);
        if (fabs(sum[0]) > COMPATIBLE * sum[1])
            fail("%s: incompatible rates: nothing fixes the pressure in the region around cell "
                 "(%d, %d, %d), so its inflow (%.10g m3/s) and outflow (%.10g m3/s) must balance",
                 model->name, at[X] + 1, at[Y] + 1, at[Z] + 1, (sum[1] + sum[0]) / 2,
                 (sum[1] - sum[0]) / 2);
    }
    free(gives_way);
    free(rate);
    return changes == 0;
}

Regions regions_find(const State *state, const BoundaryFace *faces, int64_t face_count,
                     Wells *wells)
{
    while (!plainly_fixed(state, faces, face_count, wells)) {
        double *label = label_cells(state, faces, face_count, wells);
        Regions regions = list_regions(state, label);
        for (int64_t i = 0; i < wells->count; i++)
            regions.drains |= label[wells->perforations[i].cell] != FIXED;
        regions.drains = team_total(regions.drains) > 0;
        free(label);
        if (!regions.any || check_rates(&regions, faces, face_count, wells))
            return regions;
        regions_free(&regions);
    }
    return (Regions){.state = state};
}

void regions_free(Regions *regions)
{
    free(regions->cells);
    free(regions->ties);
    route_free(&regions->route);
}

void regions_level(Regions *regions, bool at_tie, double *field, const Wells *wells,
                   double *well_pressure)
{
    const State *state = regions->state;
    if (!regions->any)
        return;
    double(*mean)[2] = allocate(state->domain.size, sizeof *mean);
    for (int64_t i = 0; i < (at_tie ? regions->tie_count : regions->count); i++) {
        Cell c = at_tie ? regions->ties[i] : regions->cells[i];
        int at[AXES];
        domain_position(&state->domain, c, at);
        mean[c][1] = state->porosity[c] > 0 ? state_pore_volume(state, c, at) : 1;
        mean[c][0] = mean[c][1] * field[c];
    }
    sum_over_regions(regions, &mean);
    for (int64_t i = 0; i < regions->count; i++)
        field[regions->cells[i]] -= mean[regions->cells[i]][0] / mean[regions->cells[i]][1];

    double *shift = allocate(state->model.well_count, sizeof *shift);
    double *shares = count_perforations(state, wells);
    for (const Perforation *p = wells->perforations; p < wells->perforations + wells->count; p++)
        if (mean[p->cell][1] > 0)
            shift[p->well] += mean[p->cell][0] / mean[p->cell][1] / shares[p->well];
    team_sum(shift, state->model.well_count);
    for (int w = 0; w < state->model.well_count; w++)
        well_pressure[w] -= shift[w];
    free(shares);
    free(shift);
    free(mean);
}

static double mean_of(const State *state, const double *field)
{
    double sum = 0;
    for (Walk w = walk_cells(&state->domain); walk_next(&w);)
        sum += state_pore_volume(state, w.cell, w.at) * field[w.cell];
    team_sum(&sum, 1);
    return sum / state_pores(state);
}

double regions_datum(const State *state, const BoundaryFace *faces, int64_t face_count,
                     const Wells *wells, const double *last)
{
    if (state->capacity)
        return mean_of(state, last);
    double extremes[2] = {-INFINITY, -INFINITY}; /* minus the least, and the most */
    for (int64_t i = 0; i < face_count + state->model.well_count; i++) {
        int64_t w = i - face_count;
        if (w < 0 ? !faces[i].boundary->fixes_pressure : wells->mode[w] != WELL_ON_PRESSURE)
            continue;
        double pressure = w < 0 ? faces[i].pressure : wells->pressure[w];
        extremes[0] = fmax(extremes[0], -pressure);
        extremes[1] = fmax(extremes[1], pressure);
    }
    team_max(extremes, 2);
    if (isinf(extremes[1]))
        return last && !state->model.in_columns ? mean_of(state, last) : 0;
    return 0.5 * (extremes[1] - extremes[0]);
}
