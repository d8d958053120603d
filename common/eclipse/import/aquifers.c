/* Analytic aquifers, as further wells. */
#include "eclipse/import/reservoir.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    GlobalCell cell;
    double depth, share;
} Inlet;

static int by_depth(const void *a, const void *b)
{
    const Inlet *p = a, *q = b;
    if (p->depth != q->depth)
        return p->depth > q->depth ? 1 : -1;
    return (p->cell > q->cell) - (p->cell < q->cell);
}

/* The active cells that the aquifer touches, by depth. The library lists each cell once. */
static Inlet *find_inlets(const Reservoir *reservoir, const DeckAquifer *given, int *count)
{
    Inlet *inlets = allocate(given->cell_count, sizeof *inlets);
    double area = 0;
    int found = 0;
    for (int i = 0; i < given->cell_count; i++) {
        GlobalCell cell = given->cells[i];
        if (reservoir->active[cell] && given->areas[i] > 0) {
            inlets[found++] = (Inlet){cell, reservoir->depth[cell], given->areas[i]};
            area += given->areas[i];
        }
    }
    qsort(inlets, found, sizeof *inlets, by_depth);
    for (int i = 0; i < found; i++)
        inlets[i].share /= area;
    *count = found;
    return inlets;
}

/* The mean of the water's pressure in those cells, taken to the datum. */
static double resting_pressure(const Reservoir *reservoir, const Inlet *inlets, int count,
                               double datum)
{
    const Model *model = &reservoir->model;
    double mean = 0;
    for (const Inlet *inlet = inlets; inlet < inlets + count; inlet++) {
        EndPoints ends;
        const RockType *type = reservoir_curves(reservoir, inlet->cell, &ends);
        const PvtRegion *pvt_region = &model->pvt.regions[(int)reservoir->pvt_region[inlet->cell]];
        double water = reservoir->pressure[inlet->cell] -
                       rock_type_capillary(type, &ends, reservoir->saturation[inlet->cell]).value;
        double density =
            pvt_region->density[WATER] *
            law_at(&model->pvt, &pvt_region->law[LAW_INVERSE_FVF + WATER], water).value;
        mean += inlet->share * (water + density * model->fluid.gravity[Z] * (datum - inlet->depth));
    }
    return mean;
}

static Law influence(Pvt *pvt, const DeckAquifer *given)
{
    Knot *knots = allocate(given->rows, sizeof *knots);
    for (int i = 0; i < given->rows; i++) /* a law is positive, but a table may start at 0 */
        knots[i] = (Knot){given->times[i], greater(given->pressures[i], 1e-12)};
    Law law = pvt_add_law(pvt, knots, given->rows);
    free(knots);
    if (law_fault(pvt, &law))
        fail("%s: aquifer %d: the times of its AQUTAB must rise", source_name(), given->number);
    return law;
}

static Aquifer describe(Reservoir *reservoir, const DeckAquifer *given, double pressure)
{
    Pvt *pvt = &reservoir->model.pvt;
    if (given->water_table < 1 || given->water_table > reservoir->fluid_count)
        fail("%s: aquifer %d: there is no PVTW table %d", source_name(), given->number,
             given->water_table);
    const PvtRegion *water = &reservoir->fluids[given->water_table - 1];
    double inverse_fvf = law_at(pvt, &water->law[LAW_INVERSE_FVF + WATER], pressure).value;
    double viscosity =
        inverse_fvf / law_at(pvt, &water->law[LAW_INVERSE_FVF_VISCOSITY + WATER], pressure).value;
    Aquifer aquifer = {.pressure = pressure, .density = water->density[WATER] * inverse_fvf};
    if (given->rows == 0) {
        aquifer.kind = AQUIFER_FETKOVICH;
        aquifer.storage = given->compressibility * given->volume;
        aquifer.time = aquifer.storage / given->productivity;
    } else {
        double store = given->porosity * given->compressibility * given->radius * given->radius;
        aquifer.kind = AQUIFER_CARTER_TRACY;
        aquifer.storage = 2 * M_PI * given->share_of_circle * given->thickness * store;
        aquifer.time = viscosity * store / given->permeability;
        aquifer.influence = influence(pvt, given);
    }
    if (!(aquifer.storage > 0 && aquifer.time > 0 && aquifer.time < UNBOUNDED))
        fail("%s: aquifer %d: its size, compressibility and conductivity must be positive",
             source_name(), given->number);
    return aquifer;
}

static void *lengthen(void *items, int count, int more, size_t size)
{
    int64_t capacity = count;
    return reserve(items, &capacity, (int64_t)count + more, size);
}

static void connect_well(Reservoir *reservoir, int w, const Inlet *inlets, int count)
{
    Model *model = &reservoir->model;
    model->completions =
        lengthen(model->completions, model->completion_count, count, sizeof(Completion));
    model->workovers = lengthen(model->workovers, model->workover_count, count, sizeof(Workover));
    memmove(model->workovers + count, model->workovers, model->workover_count * sizeof(Workover));
    model->workover_count += count;
    for (int i = 0; i < count; i++) {
        model->workovers[i] = (Workover){model->completion_count, 0, inlets[i].share};
        Completion *made = &model->completions[model->completion_count++];
        *made = (Completion){.well = w, .depth = inlets[i].depth};
        grid_position(&model->grid, inlets[i].cell, made->at);
        made->length[Z] = shape_width(&reservoir->shape, made->at, Z);
    }
    model->controls = lengthen(model->controls, model->control_count, 1, sizeof(Control));
    memmove(model->controls + 1, model->controls, model->control_count++ * sizeof(Control));
    *model->controls =
        control_plain(model, w, 0, CONTROL_PRESSURE, 0, model->wells[w].aquifer.pressure);
}

static void add_aquifer(Reservoir *reservoir, const DeckAquifer *given)
{
    Model *model = &reservoir->model;
    int count, at[AXES];
    Inlet *inlets = find_inlets(reservoir, given, &count);
    if (count == 0) {
        note("%s: warning: aquifer %d touches no active cell", source_name(), given->number);
        free(inlets);
        return;
    }
    double pressure = given->pressure;
    if (!(pressure >= 0))
        pressure = resting_pressure(reservoir, inlets, count, given->depth);
    if (!(fabs(pressure) < UNBOUNDED && fabs(given->depth) < UNBOUNDED))
        fail("%s: aquifer %d: its depth or pressure is no number", source_name(), given->number);
    grid_position(&model->grid, inlets->cell, at);
    model->wells[model->well_count] = (Well){.name = format_text("AQUIFER-%d", given->number),
                                             .injects = true,
                                             .column = {at[X], at[Y]},
                                             .first = model->completion_count,
                                             .count = count,
                                             .radius = 1,
                                             .depth = given->depth,
                                             .aquifer = describe(reservoir, given, pressure)};
    connect_well(reservoir, model->well_count++, inlets, count);
    free(inlets);
}

static void check_connections(const Deck *deck)
{
    for (Place place = {0}; source_next(deck, "AQUANCON", &place);) {
        double number = source_number(place.keyword, place.record, 1);
        bool known = false;
        for (int i = 0; i < deck->aquifer_count; i++)
            known |= deck->aquifers[i].number == number;
        /* Another kind of aquifer is refused, or left out. */
        if (!known && !source_find(deck, "AQUFLUX") && !source_find(deck, "AQUCHWAT"))
            source_fail(place.keyword, "there is no aquifer %g", number);
    }
}

void import_aquifers(Reservoir *reservoir)
{
    check_connections(&reservoir->deck);
    for (int i = 0; i < reservoir->deck.aquifer_count; i++)
        add_aquifer(reservoir, &reservoir->deck.aquifers[i]);
}
