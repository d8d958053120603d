#include "state/inventory.h"

#include "base/memory.h"
#include "io/scan.h"
#include "state/cell_props.h"

#include <math.h>
#include <stdlib.h>

/* The balance is checked to ten digits and more. */
typedef struct {
    long double pore_volume, in_place[PHASES];
    double weight, weighted_pressure; /* by the oil */
    double pore_pressure;
} Sums;

/* The fields of a block of cells. The last two may be null. */
typedef struct {
    double *pores, *saturation, *capacity[PHASES];
    double *pressure, *region;
} Cells;

/* The surface volume of a phase that would fill each cell of a block, m3, in a new array. */
static double *capacities(const Input *input, const Model *model, CellBox block,
                          const double *pores, int phase)
{
    if (model_is_compressible(model) && input_has(input, "capacity"))
        return cell_field_read_one(input, "capacity", phase, block);
    double *volumes = duplicate(pores, cell_box_size(block), sizeof *volumes);
    double factor = model->fluid.volume_factor[phase];
    for (int64_t c = 0; c < cell_box_size(block) && factor > 0; c++)
        volumes[c] /= factor;
    return volumes;
}

static inline void add_cell(Sums *sums, const Cells *cells, int64_t c)
{
    double saturation = cells->saturation[c], weight = cells->pores[c] * (1 + 1e-12 - saturation);
    double pressure = cells->pressure ? cells->pressure[c] : NAN;
    sums->pore_volume += cells->pores[c];
    sums->in_place[WATER] += cells->capacity[WATER][c] * saturation;
    sums->in_place[OIL] += cells->capacity[OIL][c] * (1 - saturation);
    sums->weight += weight;
    sums->weighted_pressure += weight * pressure;
    sums->pore_pressure += cells->pores[c] * pressure;
}

/* `sums` has the field's, and then those of the regions up to number *last. Returns the array. */
static Sums *add_block(Sums *sums, int *last, const Cells *cells, int64_t count, const char *name)
{
    int64_t allocated = *last + 1;
    Sums field = *sums; /* a copy stays in the registers */
    for (int64_t c = 0; c < count; c++)
        if (cells->pores[c] != 0)
            add_cell(&field, cells, c);
    *sums = field;
    for (int64_t c = 0; cells->region && c < count; c++) {
        int region = cells->pores[c] == 0 ? 0 : (int)cells->region[c];
        if (region > MOST_ROWS)
            fail("%s: 'fluid_region' is past the limit of %d", name, MOST_ROWS);
        while (*last < region) {
            sums = reserve(sums, &allocated, ++*last + 1, sizeof *sums);
            sums[*last] = (Sums){0};
        }
        if (region > 0)
            add_cell(&sums[region], cells, c);
    }
    return sums;
}

/* In a region of water, the traces of oil would pick the cells that count. */
static void add_tracers(const Input *input, const Model *model, CellBox block, const Cells *cells,
                        double *amounts)
{
    double *porosity = cell_field_read(input, "porosity", block);
    for (int k = 0; k < model->tracer_count; k++) {
        double *concentration = cell_field_read_one(input, "concentration", k, block);
        for (int64_t c = 0; c < cell_box_size(block); c++)
            if (cells->pores[c] > 0)
                amounts[k] += concentration[c] *
                              (cells->capacity[WATER][c] * cells->saturation[c] +
                               cells->pores[c] * tracer_sorption(&model->tracers[k], porosity[c]) /
                                   model->fluid.volume_factor[WATER]);
        free(concentration);
    }
    free(porosity);
}

static Holding holding_of(const Sums *sums, int number)
{
    bool wet = number > 0 && sums->weight < 1e-3 * sums->pore_volume;
    return (Holding){number,
                     (double)sums->pore_volume,
                     {(double)sums->in_place[WATER], (double)sums->in_place[OIL]},
                     wet ? sums->pore_pressure / (double)sums->pore_volume
                         : sums->weighted_pressure / sums->weight};
}

Inventory inventory_read(const Input *input, const Model *model, bool wants_pressure)
{
    bool regions = input_has(input, "fluid_region");
    bool pressure =
        (wants_pressure || regions || model_is_compressible(model)) && input_has(input, "pressure");
    Sums *sums = allocate(1, sizeof *sums);
    int last = 0;
    double *tracers = allocate(model->tracer_count, sizeof *tracers);
    for (CellBox all = cell_box_of(&model->grid), block = {0}; cell_box_next_block(&all, &block);) {
        double *pores = cell_field_pores(input, &model->grid, block);
        Cells cells = {pores,
                       cell_field_read(input, "saturation", block),
                       {capacities(input, model, block, pores, WATER),
                        capacities(input, model, block, pores, OIL)},
                       pressure ? cell_field_read(input, "pressure", block) : NULL,
                       regions ? cell_field_read(input, "fluid_region", block) : NULL};
        sums = add_block(sums, &last, &cells, cell_box_size(block), input->name);
        if (model->tracer_count > 0)
            add_tracers(input, model, block, &cells, tracers);
        double *fields[] = {pores,          cells.saturation, cells.capacity[WATER],
                            cells.pressure, cells.region,     cells.capacity[OIL]};
        for (int i = 0; i < COUNT_OF(fields); i++)
            free(fields[i]);
    }
    Inventory inventory = {holding_of(sums, 0), allocate(last, sizeof(Holding)), 0, tracers};
    for (int region = 1; region <= last; region++)
        if (sums[region].pore_volume > 0)
            inventory.regions[inventory.region_count++] = holding_of(&sums[region], region);
    free(sums);
    return inventory;
}

void inventory_free(Inventory *inventory)
{
    free(inventory->regions);
    free(inventory->tracers);
}

static double pressure_of_region(const Inventory *inventory, int number)
{
    for (int r = 0; r < inventory->region_count; r++)
        if (inventory->regions[r].number == number)
            return inventory->regions[r].pressure;
    return inventory->field.pressure;
}

/* That of the control, or else of the well's first open completion. */
static const PvtRegion *pvt_region_of(const Input *input, const Model *model,
                                      const Control *control, const double *factor)
{
    const Well *well = &model->wells[control->well];
    int number = control->pvt_region > 0 ? control->pvt_region - 1 : 0, i = well->first;
    while (i < well->first + well->count && factor[i] == 0)
        i++;
    if (control->pvt_region == 0 && i < well->first + well->count &&
        input_has(input, "fluid_zone")) {
        const int *at = model->completions[i].at;
        double zone;
        input_block(input, "fluid_zone", (int64_t[]){at[Z], at[Y], at[X]}, (int64_t[]){1, 1, 1},
                    &zone);
        number = (int)fmin(zone, model->pvt.region_count - 1);
    }
    return &model->pvt.regions[number];
}

Streams *inventory_reservoir_flows(const Inventory *inventory, const Input *input,
                                   const Model *model, const Ledger *ledger)
{
    Streams *flow =
        duplicate(ledger->flow + model->boundary_count, model->well_count, sizeof *flow);
    Model during = ledger_period(ledger, model, model->time);
    Control *controls = model_controls(&during);
    double *factor = model_factors(&during);
    for (int w = 0; w < model->well_count; w++) {
        const PvtRegion *laws =
            model_is_compressible(model) ? pvt_region_of(input, model, &controls[w], factor) : NULL;
        double pressure = pressure_of_region(inventory, controls[w].region);
        for (int s = 0; s < STREAMS; s++) {
            int phase = s == OIL_PRODUCED ? OIL : WATER;
            flow[w][s] *= model->fluid.volume_factor[phase] *
                          (laws ? pvt_region_expansion(model, laws, phase, pressure) : 1);
        }
    }
    free(factor);
    free(controls);
    return flow;
}
