#include "state/state.h"

#include "base/memory.h"
#include "base/team.h"
#include "state/cell_props.h"
#include "state/contents.h"
#include "state/foreign.h"
#include "state/ledger.h"
#include "state/tracers.h"
#include "state/transmissibility.h"

#include <math.h>
#include <stdlib.h>

static const struct {
    const char *variable;
    int a, b;
} components[6] = {{"permeability_xx", X, X}, {"permeability_yy", Y, Y}, {"permeability_zz", Z, Z},
                   {"permeability_xy", X, Y}, {"permeability_xz", X, Z}, {"permeability_yz", Y, Z}};

State *state_open(const char *path)
{
    return state_read(input_open(path));
}

State *state_read(Input *input)
{
    State *state = allocate(1, sizeof *state);
    state->input = input;
    state->model = model_read(state->input);
    cells_read(state);
    cell_props_read(state);
    state->saturation = field_read(state->input, &state->domain, "saturation", 1);
    if (model_is_compressible(&state->model))
        state->capacity = capacity_read(state);
    state->concentration = concentration_read(state);
    state->source = field_read_optional(state->input, &state->domain, "source");
    for (Walk w = walk_cells(&state->domain); state->source && walk_next(&w);)
        if (state->source[w.cell] != 0 && state->porosity[w.cell] == 0)
            fail("%s: the inactive cell (%d, %d, %d) has a source", state->input->name, w.at[X] + 1,
                 w.at[Y] + 1, w.at[Z] + 1);
    return state;
}

void state_close(State *state)
{
    for (int i = 0; i < COUNT_OF(components); i++) {
        free(state->permeability[components[i].a][components[i].b]);
        free(state->cube_tensor[components[i].a][components[i].b]);
    }
    free(state->whole_face);
    connection_values_free(state->connections.transmissibility);
    connection_values_free(state->connections.gravity_head);
    for (int end = 0; end < 2; end++)
        connection_values_free(state->connections.threshold[end]);
    cell_props_free(&state->props);
    free(state->capacity);
    free(state->concentration);
    free(state->concentration_parts);
    free(state->depth);
    free(state->pore_volume);
    distribution_free(&state->distribution);
    free(state->previous.saturation_rate);
    free(state->previous.mobility_factor);
    free(state->previous.pressure);
    free(state->previous.well_mode);
    free(state->previous.well_pressure);
    free(state->previous.oil_factor);
    free(state->previous.well_volume);
    journal_free(&state->previous.journal);
    free(state->source_modes);
    free(state->source);
    free(state->saturation);
    free(state->porosity);
    domain_free(&state->domain);
    model_free(&state->model);
    if (state->input)
        input_close(state->input);
    free(state);
}

void state_write_head(Output *output, const State *state, const double *pressure)
{
    const Fluid *fluid = &state->model.fluid;
    if (fluid_is_water_alone(fluid))
        field_write_in(output, &state->domain, "head", pressure, fluid->specific_weight);
}

bool tensor_is_definite(const double k[6])
{
    double r[3] = {0}; /* the off-diagonal terms, scaled to a unit diagonal */
    for (int i = 0; i < 3; i++) {
        double scale = sqrt(k[components[3 + i].a]) * sqrt(k[components[3 + i].b]);
        if (k[i] < 0 || (k[3 + i] != 0 && !(fabs(k[3 + i]) < scale)))
            return false;
        r[i] = k[3 + i] == 0 ? 0 : k[3 + i] / scale;
    }
    return 1 + 2 * r[0] * r[1] * r[2] - r[0] * r[0] - r[1] * r[1] - r[2] * r[2] > 0;
}

static void check_definite(const State *state, double *const field[6])
{
    for (Walk w = walk_cells(&state->domain); walk_next(&w);) {
        double k[6];
        for (int i = 0; i < 6; i++)
            k[i] = field[i] ? field[i][w.cell] : 0;
        if (!tensor_is_definite(k))
            fail("%s: the permeability tensor of cell (%d, %d, %d) is not positive definite",
                 state->input->name, w.at[X] + 1, w.at[Y] + 1, w.at[Z] + 1);
    }
}

static bool is_zero(const Domain *domain, const double *field)
{
    double largest = 0;
    for (Cell c = 0; c < domain->size; c++)
        largest = fmax(largest, fabs(field[c]));
    return team_largest(largest) == 0;
}

/* Takes over the fields of a tensor's components, and drops those that do not count. */
static void take_tensor(const State *state, double *const field[6], double *tensor[AXES][AXES])
{
    const Domain *domain = &state->domain;
    for (int i = 0; i < 6; i++)
        for (Cell c = 0; field[i] && c < domain->size; c++)
            field[i][c] = state->porosity[c] > 0 ? field[i][c] : 0;
    if (field[3] || field[4] || field[5])
        check_definite(state, field);
    for (int i = 0; i < 6; i++) {
        int a = components[i].a, b = components[i].b;
        bool inert = !grid_is_active(domain->grid, a) || !grid_is_active(domain->grid, b);
        if (a != b && field[i] && (inert || is_zero(domain, field[i])))
            free(field[i]);
        else
            tensor[a][b] = tensor[b][a] = field[i];
    }
}

static void read_cubes(State *state)
{
    const Domain *domain = &state->domain;
    if (!input_has(state->input, "cube_tensor"))
        fail("%s: SWIPG on corner points needs 'cube_tensor'; import the deck with --set "
             "method.pressure=dg",
             state->model.name);
    double *all = field_read(state->input, domain, "cube_tensor", COUNT_OF(components)), *field[6];
    for (int64_t i = 0; i < COUNT_OF(components); i++)
        field[i] = duplicate(all + i * domain->size, domain->size, sizeof *all);
    free(all);
    take_tensor(state, field, state->cube_tensor);
    state->whole_face = field_read(state->input, domain, "whole_transmissibility", AXES);
}

void state_read_permeability(State *state)
{
    input_expect_laws(state->input);
    const Domain *domain = &state->domain;
    double *field[6];
    for (int i = 0; i < 6; i++) {
        const char *name = components[i].variable;
        field[i] = i < AXES ? field_read(state->input, domain, name, 1)
                            : field_read_optional(state->input, domain, name);
    }
    take_tensor(state, field, state->permeability);
    if (domain->grid->corner_point && model_order(&state->model) > 0)
        read_cubes(state);
    connections_read(state);
}

/* The slopes are of use only if the method is still the one that made them. */
static void read_last_pressure(State *state, int slopes)
{
    const Input *input = state->input;
    PreviousStep *previous = &state->previous;
    if (!input_has(input, "pressure_modes") || input_length(input, "mode") != slopes)
        slopes = 0;
    previous->modes = 1 + slopes;
    previous->pressure = domain_fields(&state->domain, previous->modes);
    field_read_into(input, &state->domain, "pressure", previous->pressure, 1);
    if (slopes > 0)
        field_read_into(input, &state->domain, "pressure_modes",
                        previous->pressure + state->domain.size, slopes);
}

void state_read_for_pressure(State *state)
{
    const Input *input = state->input;
    const Model *model = &state->model;
    PreviousStep *previous = &state->previous;
    int slopes = (int)lround(pow(model_order(model) + 1, grid_dimension(&model->grid))) - 1;
    state_read_permeability(state);
    if (slopes > 0 && input_has(input, "source_modes"))
        state->source_modes = field_read(input, &state->domain, "source_modes", slopes);
    previous->saturation_rate = field_read_optional(input, &state->domain, "saturation_rate");
    previous->mobility_factor = field_read_optional(input, &state->domain, "mobility_factor");
    if (input_has(input, "pressure"))
        read_last_pressure(state, slopes);
    if (model->well_count > 0 && input_has(input, "well_mode")) {
        previous->well_mode = input_array(input, "well_mode", model->well_count);
        previous->well_pressure = input_array(input, "well_pressure", model->well_count);
    }
    if (input_has(input, "well_oil_factor"))
        previous->oil_factor = input_array(input, "well_oil_factor", model->well_count);
    previous->leftover_time = input_scalar_or(input, "leftover_time", 0);
    previous->pressure_step = input_scalar_or(input, "pressure_step", 0);
    if (model->well_count > 0) {
        Ledger ledger = ledger_read(input, model);
        previous->well_volume = ledger_well_volumes(&ledger, model);
        ledger_free(&ledger);
        previous->journal = journal_read(input, model);
    }
    if (model_is_compressible(model) && !previous->pressure)
        fail("%s: is compressible, but has no 'pressure' to start from", model->name);
}

bool state_has_full_tensor(const State *state)
{
    return state->permeability[X][Y] || state->permeability[X][Z] || state->permeability[Y][Z];
}

double state_total_pores(const State *state)
{
    double pores = 0;
    for (Walk w = walk_cells(&state->domain); walk_next(&w);)
        pores += state->pore_volume[w.cell];
    team_sum(&pores, 1);
    return pores;
}

double state_volume(const State *state, const double *saturation, int phase)
{
    const double *capacity = state->capacity;
    double volume = 0, lost = 0; /* Kahan's sum: the balance is checked to ten digits */
    for (Walk w = walk_cells(&state->domain); walk_next(&w);) {
        double room = capacity
                          ? capacity[(int64_t)phase * state->domain.size + w.cell]
                          : state->pore_volume[w.cell] / state->model.fluid.volume_factor[phase];
        double term = room * (phase == WATER ? saturation[w.cell] : 1 - saturation[w.cell]) - lost;
        double sum = volume + term;
        lost = (sum - volume) - term;
        volume = sum;
    }
    team_sum(&volume, 1);
    return volume;
}
