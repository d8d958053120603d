#include "state/gas.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "io/scan.h"
#include "notation/calendar.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

static void add_cell(Gas *gas, const Pvt *pvt, const PvtRegion *pvt_region, const Scan *pressure,
                     double saturation)
{
    const Law *law = pvt_region->law;
    double held = pressure->pore_volume * (1 - saturation) * pvt_region->gas_ratio *
                  law_at(pvt, &law[LAW_PORE_VOLUME], pressure->value).value *
                  law_at(pvt, &law[LAW_INVERSE_FVF + OIL], pressure->value).value;
    gas->in_place += held;
    if (!(held > 0) || pvt_region->saturated.count == 0)
        return;
    double loss =
        1 - law_at(pvt, &pvt_region->saturated, pressure->value).value / pvt_region->gas_ratio;
    gas->free_share += held * greater(loss, 0);
    gas->cells += loss > 0;
    if (loss > gas->loss) {
        gas->loss = loss;
        gas->pressure = pressure->value;
        for (int a = 0; a < AXES; a++)
            gas->at[a] = pressure->at[a];
    }
}

Gas gas_read(const Input *input, const Model *model)
{
    const Pvt *pvt = &model->pvt;
    const Grid *grid = &model->grid;
    Gas gas = {0};
    if (!pvt_has_gas(pvt))
        return gas;
    bool zoned = input_has(input, "fluid_zone");
    Scan pressure = scan_cells(input, grid, "pressure", cell_box_of(grid)),
         water = scan_cells(input, grid, "saturation", cell_box_of(grid)),
         zone = scan_cells(input, grid, "fluid_zone", cell_box_of(grid));
    while (scan_next(&pressure) + scan_next(&water) + (zoned && scan_next(&zone)) > 0) {
        if (zone.value >= pvt->region_count)
            fail("%s: 'fluid_zone' names a zone that the file does not have", input->name);
        add_cell(&gas, pvt, &pvt->regions[(int)zone.value], &pressure, water.value);
    }
    gas.free_share /= gas.in_place > 0 ? gas.in_place : 1;
    return gas;
}

char *gas_excess(const Input *input, const Model *model)
{
    Gas gas = gas_read(input, model);
    if (gas.free_share <= MOST_FREE_GAS)
        return NULL;
    double time = input_scalar(input, "time");
    char date[NUMBER_SIZE];
    bool dated = input_has(input, "start_date") &&
                 date_text(round(input_scalar(input, "start_date") + time), date);
    return format_text(
        "stopped at %g days%s%s%s: %.2f%% of the gas would be free, which is not modelled, and the "
        "limit is %g%%. The oil is below its bubble point in %" PRId64 " cell%s, and farthest in "
        "cell %d %d %d, at %.1f bar. The results so far are kept",
        time / SECONDS_IN_DAY, dated ? " (" : "", dated ? date : "", dated ? ")" : "",
        100 * gas.free_share, 100 * MOST_FREE_GAS, gas.cells, gas.cells > 1 ? "s" : "",
        gas.at[X] + 1, gas.at[Y] + 1, gas.at[Z] + 1, gas.pressure / 1e5);
}

char *gas_watch(const Input *input, Model model)
{
    char *excess = gas_excess(input, &model);
    if (excess)
        fail("%s: %s", model.name, excess);
    return NULL;
}

double gas_of_wells(const Model *model, Streams *of_accounts)
{
    double gas = 0;
    for (int w = 0; w < model->well_count; w++)
        gas += model->wells[w].gas_ratio * of_accounts[model->boundary_count + w][OIL_PRODUCED];
    return gas;
}
