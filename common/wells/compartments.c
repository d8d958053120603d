#include "wells/compartments.h"

#include "base/memory.h"
#include "base/team.h"
#include "grid/components.h"

#include <math.h>
#include <stdlib.h>

/* Every compartment takes the least label of its cells. A label orders cells by falling
 * permeability, and holds the cell's number in its low bits. */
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
    const Connections *connections = &state->connections;
    Cell *root = components_connect(&state->domain, connections->transmissibility);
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

static Compartments list_compartments(const State *state, const double *label)
{
    const Domain *domain = &state->domain;
    Compartments compartments = {.state = state,
                                 .cells = allocate(domain->cells, sizeof(Cell)),
                                 .ties = allocate(domain->cells, sizeof(Cell)),
                                 .scatter = {.domain = domain}};
    GlobalCell *tie = allocate(domain->cells, sizeof *tie);
    int64_t anchored = 0;
    for (Walk w = walk_cells(domain); walk_next(&w);) {
        anchored += label[w.cell] == FIXED;
        if (label[w.cell] == FIXED)
            continue;
        tie[compartments.count] = (int64_t)label[w.cell] % (int64_t)LABEL_BASE;
        if (tie[compartments.count] == grid_index(domain->grid, w.at)) {
            compartments.ties[compartments.tie_count++] = w.cell;
            compartments.sealed += permeability_of(state, w.cell) > 0;
        }
        compartments.cells[compartments.count++] = w.cell;
    }
    scatter_plan(&compartments.scatter, tie, compartments.count);
    compartments.sealed = team_total(compartments.sealed);
    compartments.any = team_total(compartments.count) > 0;
    if (compartments.sealed == 1 && team_total(anchored) == 0)
        compartments.sealed = 0; /* a closed model is not sealed off from anything */
    free(tie);
    return compartments;
}

/* Replaces the pair of values in each floating cell by their sums over its compartment, and the
 * pairs of all other cells by zeros. */
static void sum_over_compartments(Compartments *compartments, double (**pairs)[2])
{
    const Domain *domain = &compartments->state->domain;
    double(*listed)[2] = allocate(compartments->count, sizeof *listed);
    double(*sums)[2] = allocate(domain->size, sizeof *sums);
    for (int64_t i = 0; i < compartments->count; i++)
        for (int k = 0; k < 2; k++)
            listed[i][k] = (*pairs)[compartments->cells[i]][k];
    scatter_add(&compartments->scatter, *listed, 2, *sums);
    scatter_fetch(&compartments->scatter, *sums, 2, *listed);
    for (int64_t i = 0; i < compartments->count; i++)
        for (int k = 0; k < 2; k++)
            sums[compartments->cells[i]][k] = listed[i][k];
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

/* Whether a well can give way to a surplus (or, if negative, a shortage) in its compartment. */
static bool can_give_way(const Wells *wells, const Model *model, int w, double surplus)
{
    bool causes = model->wells[w].injects == (surplus > 0);
    if (wells->mode[w] == WELL_STOPPED)
        return !causes;
    return causes && wells->control[w].mode == CONTROL_RATE_LIMITED &&
           wells_target(wells, model, w) != 0;
}

/* Returns whether every compartment balances. If not, it has changed the mode of some wells. */
static bool check_rates(Compartments *compartments, const BoundaryFace *faces, int64_t face_count,
                        Wells *wells)
{
    const State *state = compartments->state;
    const Model *model = &state->model;
    const Perforation *end = wells->perforations + wells->count;
    double(*rate)[2] = allocate(state->domain.size, sizeof *rate);
    for (int64_t i = 0; state->source && i < compartments->count; i++)
        add_rate(rate[compartments->cells[i]], state->source[compartments->cells[i]]);
    for (int64_t i = 0; i < face_count; i++)
        add_rate(rate[faces[i].cell], -faces[i].boundary->outflow * faces[i].area);
    double *shares = count_perforations(state, wells);
    for (const Perforation *p = wells->perforations; p < end; p++)
        add_rate(rate[p->cell], wells_target(wells, model, p->well) / shares[p->well]);
    free(shares);
    sum_over_compartments(compartments, &rate);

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
    for (int64_t i = 0; i < compartments->tie_count && changes == 0; i++) {
        const double *sum = rate[compartments->ties[i]];
        int at[AXES];
        domain_position(&state->domain, compartments->ties[i], at);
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

Compartments compartments_find(const State *state, const BoundaryFace *faces, int64_t face_count,
                               Wells *wells)
{
    while (!plainly_fixed(state, faces, face_count, wells)) {
        double *label = label_cells(state, faces, face_count, wells);
        Compartments compartments = list_compartments(state, label);
        for (int64_t i = 0; i < wells->count; i++)
            compartments.drains |= label[wells->perforations[i].cell] != FIXED;
        compartments.drains = team_total(compartments.drains) > 0;
        free(label);
        if (!compartments.any || check_rates(&compartments, faces, face_count, wells))
            return compartments;
        compartments_free(&compartments);
    }
    return (Compartments){.state = state};
}

Compartments compartments_shut_in(const State *state, const Wells *wells)
{
    const Model *model = &state->model;
    double *label = domain_fields(&state->domain, 1);
    for (Cell c = 0; c < state->domain.size; c++)
        label[c] = NO_LABEL;
    for (Walk w = walk_cells(&state->domain); walk_next(&w);)
        label[w.cell] =
            state->porosity[w.cell] == 0 || (state->source && state->source[w.cell] != 0)
                ? FIXED
                : (double)grid_index(&model->grid, w.at);
    int64_t face_count;
    BoundaryFace *faces = boundary_faces(state, &face_count);
    for (int64_t i = 0; i < face_count; i++)
        label[faces[i].cell] = FIXED;
    double *well_label = allocate(model->well_count, sizeof *well_label);
    for (int w = 0; w < model->well_count; w++)
        well_label[w] = wells_is_flowing(wells, model, w) ? FIXED : NO_LABEL;
    spread_labels(state, wells, label, well_label);
    Compartments compartments = list_compartments(state, label);
    free(well_label);
    free(faces);
    free(label);
    return compartments;
}

void compartments_free(Compartments *compartments)
{
    free(compartments->cells);
    free(compartments->ties);
    scatter_free(&compartments->scatter);
}

void compartments_level(Compartments *compartments, bool at_tie, double *field, const Wells *wells,
                        double *well_pressure)
{
    const State *state = compartments->state;
    if (!compartments->any)
        return;
    double(*mean)[2] = allocate(state->domain.size, sizeof *mean);
    for (int64_t i = 0; i < (at_tie ? compartments->tie_count : compartments->count); i++) {
        Cell c = at_tie ? compartments->ties[i] : compartments->cells[i];
        int at[AXES];
        domain_position(&state->domain, c, at);
        mean[c][1] = state->porosity[c] > 0 ? state->pore_volume[c] : 1;
        mean[c][0] = mean[c][1] * field[c];
    }
    sum_over_compartments(compartments, &mean);
    for (int64_t i = 0; i < compartments->count; i++)
        field[compartments->cells[i]] -=
            mean[compartments->cells[i]][0] / mean[compartments->cells[i]][1];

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
        sum += state->pore_volume[w.cell] * field[w.cell];
    team_sum(&sum, 1);
    return sum / state_total_pores(state);
}

/* Halfway between the producers' limits of pressure and the injectors', where the wells have most
 * room to meet their groups' targets. */
static double roomiest_level(const Wells *wells, const Model *model)
{
    const double ample = 1e8;
    double lowest = 0, highest = INFINITY;
    for (const Control *own = wells->own; own < wells->own + model->well_count; own++) {
        if (own->mode != CONTROL_RATE_LIMITED && own->mode != CONTROL_PRESSURE)
            continue;
        lowest = own->injects ? lowest : fmax(lowest, own->pressure);
        highest = own->injects ? fmin(highest, own->pressure) : highest;
    }
    return 0.5 * (lowest + fmin(highest, lowest + ample));
}

double compartments_datum(const State *state, const BoundaryFace *faces, int64_t face_count,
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
        return last               ? mean_of(state, last)
               : wells->regulated ? roomiest_level(wells, &state->model)
                                  : 0;
    return 0.5 * (extremes[1] - extremes[0]);
}
