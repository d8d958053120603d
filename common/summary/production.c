#include "summary/production.h"

#include "base/memory.h"
#include "input/text/spelling.h"
#include "state/gas.h"
#include "summary/observed.h"
#include "summary/saturation_difference.h"
#include "summary/stored_state.h"

#include <math.h>
#include <stdlib.h>

static const char *const volume_names[STREAMS] = {"water_injected_m3", "water_produced_m3",
                                                  "oil_produced_m3"};
static const char *const flow_names[STREAMS] = {"water_injection_rate_m3_s", "water_rate_m3_s",
                                                "oil_rate_m3_s"};

static const char OF_OIL[] = "oil_* water_cut recovery_factor front_position_m detection_time_s";

void production_column(const ProductionRow *row, const char *quantity, double value)
{
    if (row->water_alone && spelling_is_listed(quantity, OF_OIL))
        return;
    if (row->header && row->kind) {
        char *title = format_text("%s_%s_%s", row->kind, row->name, quantity);
        table_name(row->header, title);
        free(title);
    } else if (row->header) {
        table_word(row->header, quantity);
    }
    table_number(row->values, value);
}

static void stream_columns(const ProductionRow *row, const char *const names[STREAMS],
                           const Streams values)
{
    for (int s = 0; s < STREAMS; s++)
        production_column(row, names[s], values[s]);
}

void production_streams(const ProductionRow *row, const Streams flow, const Streams volume)
{
    stream_columns(row, flow_names, flow);
    bool known = !isnan(flow[WATER_PRODUCED] + flow[OIL_PRODUCED]);
    production_column(row, "water_cut", known ? water_cut(flow) : NAN);
    stream_columns(row, volume_names, volume);
}

static void pressure_column(const ProductionRow *row, const Fluid *fluid, bool mean,
                            double pressure)
{
    if (row->water_alone)
        production_column(row, mean ? "mean_head_m" : "head_m", pressure / fluid->specific_weight);
    else
        production_column(row, mean ? "mean_pressure_pa" : "pressure_pa", pressure);
}

static void gas_columns(ProductionRow row, const StoredState *state)
{
    const Model *model = &state->model;
    const Ledger *ledger = &state->ledger;
    Gas gas = gas_read(state->input, model);
    production_column(&row, "gas_rate_m3_s", gas_of_wells(model, ledger->flow));
    production_column(&row, "gas_produced_m3", gas_of_wells(model, ledger->volume));
    production_column(&row, "gas_in_place_m3", gas.in_place);
    production_column(&row, "free_gas_share", gas.free_share);
    row.kind = "well";
    for (int w = 0; w < model->well_count; w++) {
        const Well *well = &model->wells[w];
        int account = model->boundary_count + w;
        row.name = well->name;
        if (well_is_aquifer(well))
            continue;
        production_column(&row, "gas_rate_m3_s",
                          well->gas_ratio * ledger->flow[account][OIL_PRODUCED]);
        production_column(&row, "gas_produced_m3",
                          well->gas_ratio * ledger->volume[account][OIL_PRODUCED]);
    }
}

static void field_columns(const ProductionRow *row, const StoredState *state)
{
    const Ledger *ledger = &state->ledger;
    production_column(row, "time_s", state->model.time);
    stream_columns(row, volume_names, ledger->field_volume);
    production_column(row, "water_in_place_m3", state->water);
    production_column(row, "water_cut", water_cut(ledger->field_flow));
    production_column(row, "balance_error", stored_state_balance_error(state));

    const double *factor = state->model.fluid.volume_factor;
    double initial_oil = ledger->initial_oil;
    double displaced = model_is_compressible(&state->model)
                           ? initial_oil - state->oil
                           : (state->water - ledger->initial_water) * factor[WATER] / factor[OIL];
    stream_columns(row, flow_names, ledger->field_flow);
    production_column(row, "oil_in_place_m3", state->oil);
    production_column(row, "recovery_factor", initial_oil == 0 ? 0 : displaced / initial_oil);
    production_column(row, "pore_volumes_injected",
                      ledger->field_volume[WATER_INJECTED] * factor[WATER] / state->pore_volume);
    production_column(row, "front_position_m", front_position(state, state));
    production_column(row, "detection_time_s", ledger->detection_time);
}

static void account_columns(ProductionRow row, const StoredState *state)
{
    const Model *model = &state->model;
    bool solved = input_has(state->input, "well_pressure");
    double *pressure = input_array(state->input, "well_pressure", solved ? model->well_count : 0);
    for (int account = 0; account < model->boundary_count + model->well_count; account++) {
        int well = account - model->boundary_count;
        row.kind = well < 0 ? "boundary" : "well";
        row.name = model_account_name(model, account);
        production_streams(&row, state->ledger.flow[account], state->ledger.volume[account]);
        if (well >= 0)
            pressure_column(&row, &model->fluid, false, solved ? pressure[well] : NAN);
    }
    free(pressure);
}

static void liquid_column(const ProductionRow *row, const Streams flow)
{
    production_column(row, "liquid_rate_m3_s", flow[WATER_PRODUCED] + flow[OIL_PRODUCED]);
}

static void reservoir_columns(const ProductionRow *row, const Streams flow, bool with_ratio)
{
    const double rounding = 1e-13; /* m3/s, that stopped wells may leave */
    double voidage = flow[WATER_PRODUCED] + flow[OIL_PRODUCED];
    production_column(row, "reservoir_rate_m3_s", voidage);
    production_column(row, "reservoir_injection_rate_m3_s", flow[WATER_INJECTED]);
    if (with_ratio)
        production_column(row, "voidage_replacement",
                          voidage > rounding ? flow[WATER_INJECTED] / voidage : NAN);
}

static void group_columns(ProductionRow row, const Model *model, const Ledger *ledger,
                          Streams *reservoir)
{
    Model during = ledger_period(ledger, model, model->time);
    Streams *flow = groups_sum(&during, ledger->flow + model->boundary_count);
    Streams *in_rock = groups_sum(&during, reservoir);
    row.kind = "group";
    for (int g = 0; g < model->group_count; g++) {
        row.name = model->group_names[g];
        production_streams(&row, flow[g], ledger->group_volume[g]);
        liquid_column(&row, flow[g]);
        reservoir_columns(&row, in_rock[g], true);
    }
    free(in_rock);
    free(flow);
}

void production_sums(ProductionRow row, const Model *model, const Ledger *ledger,
                     Streams *reservoir)
{
    Streams *of_wells = ledger->flow + model->boundary_count, sum;
    field_without_aquifers(model, ledger->field_flow, of_wells, sum);
    liquid_column(&row, sum);
    wells_sum(model, reservoir, sum);
    if (model->well_count > 0)
        reservoir_columns(&row, sum, true);
    if (model->prices.given)
        production_column(&row, "net_present_value", ledger->present_value);
    row.kind = "well";
    for (int w = 0; w < model->well_count; w++)
        if (!well_is_aquifer(&model->wells[w])) {
            row.name = model->wells[w].name;
            liquid_column(&row, of_wells[w]);
            reservoir_columns(&row, reservoir[w], false);
        }
    group_columns(row, model, ledger, reservoir);
}

/* Of the wells that have a table at any time. */
static void tubing_columns(ProductionRow row, const StoredState *state)
{
    const Model *model = &state->model;
    bool solved = input_has(state->input, "well_thp");
    double *thp = input_array(state->input, "well_thp", solved ? model->well_count : 0);
    bool *tabled = allocate(model->well_count, sizeof *tabled);
    for (int i = 0; i < model->control_count && model->vfp_table_count > 0; i++)
        tabled[model->controls[i].well] |= model->controls[i].vfp_table > 0;
    row.kind = "well";
    for (int w = 0; w < model->well_count; w++) {
        row.name = model->wells[w].name;
        if (tabled[w])
            production_column(&row, "thp_pa", solved && thp[w] != 0 ? thp[w] : NAN);
    }
    free(tabled);
    free(thp);
}

void production_region(ProductionRow row, const Holding *region)
{
    char *number = format_text("%d", region->number);
    row.kind = "region";
    row.name = number;
    production_column(&row, "oil_in_place_m3", region->in_place[OIL]);
    production_column(&row, "water_in_place_m3", region->in_place[WATER]);
    production_column(&row, "mean_pressure_pa", region->pressure);
    free(number);
}

static void passage_columns(const ProductionRow *row, TracerTotals totals)
{
    production_column(row, "concentration", totals.concentration[OUTLET]);
    production_column(row, "injected", totals.amount[INLET]);
    production_column(row, "produced", totals.amount[OUTLET]);
}

static void tracer_columns(ProductionRow row, const StoredState *state, int tracer)
{
    const Model *model = &state->model;
    const Ledger *ledger = &state->ledger;
    int accounts = model_accounts(model);
    TracerTotals field = ledger_tracer(ledger, model, tracer, 0, accounts);
    double held = state->inventory.tracers[tracer],
           decayed = ledger->tracer_amount[tracer_slot(model, tracer, accounts, OUTLET)];
    double given =
        (ledger->last_step > 0 ? ledger->initial_tracer[tracer] : held) + field.amount[INLET];
    row.kind = "tracer";
    row.name = model->tracer_names[tracer];
    passage_columns(&row, field);
    production_column(&row, "in_place", held);
    production_column(&row, "decayed", decayed);
    production_column(&row, "balance_error",
                      given > 0 ? (held + field.amount[OUTLET] + decayed - given) / given : 0);
    for (int a = 0; a < accounts - 1; a++) {
        char *name =
            format_text("%s_tracer_%s", model_account_name(model, a), model->tracer_names[tracer]);
        row.kind = a < model->boundary_count ? "boundary" : "well";
        row.name = name;
        passage_columns(&row, ledger_tracer(ledger, model, tracer, a, a + 1));
        free(name);
    }
}

static void further_columns(ProductionRow row, const StoredState *state)
{
    const Inventory *inventory = &state->inventory;
    Streams *reservoir =
        inventory_reservoir_flows(inventory, state->input, &state->model, &state->ledger);
    production_sums(row, &state->model, &state->ledger, reservoir);
    tubing_columns(row, state);
    for (int r = 0; r < inventory->region_count; r++)
        production_region(row, &inventory->regions[r]);
    for (int k = 0; k < state->model.tracer_count; k++)
        tracer_columns(row, state, k);
    free(reservoir);
}

void production_row(Table *header, Table *rows, const StoredState *state,
                    const StoredState *reference)
{
    ProductionRow row = {
        .header = header, .values = rows, .water_alone = fluid_is_water_alone(&state->model.fluid)};
    field_columns(&row, state);
    account_columns(row, state);
    if (reference) {
        Difference difference = difference_between(state, reference);
        production_column(&row, "l1", difference.l1);
        production_column(&row, "l2", difference.l2);
        production_column(&row, "largest", difference.largest);
    }
    production_column(&row, "steps", state->ledger.steps);
    if (model_is_compressible(&state->model)) {
        pressure_column(&row, &state->model.fluid, true, state->inventory.field.pressure);
        production_column(&row, "oil_balance_error", stored_state_oil_error(state));
    }
    if (pvt_has_gas(&state->model.pvt))
        gas_columns(row, state);
    if (input_has(state->input, "start_date"))
        production_column(&row, "date_s",
                          input_scalar(state->input, "start_date") + state->model.time);
    further_columns(row, state);
    observed_row(row, &state->model, state->model.time - state->ledger.last_step);
    table_end_row(header);
    table_end_row(rows);
}
