/* Analytic aquifers. The model holds each as an injector on pressure, whose connection factors are
 * the cells' shares of the influx. */
#include "eclipse/import/reservoir.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    GlobalCell cell;
    double depth, share;
} AquiferCell;

static int by_depth(const void *a, const void *b)
{
    const AquiferCell *p = a, *q = b;
    if (p->depth != q->depth)
        return p->depth > q->depth ? 1 : -1;
    return (p->cell > q->cell) - (p->cell < q->cell);
}

/* The active cells that the aquifer touches, by depth. The library lists each cell once. */
static AquiferCell *find_cells(const Reservoir *reservoir, const DeckAquifer *given, int *count)
{
    AquiferCell *cells = allocate(given->cell_count, sizeof *cells);
    double area = 0;
    int found = 0;
    for (int i = 0; i < given->cell_count; i++) {
        GlobalCell cell = given->cells[i];
        if (reservoir->active[cell] && given->areas[i] > 0) {
            cells[found++] = (AquiferCell){cell, reservoir->depth[cell], given->areas[i]};
            area += given->areas[i];
        }
    }
    qsort(cells, found, sizeof *cells, by_depth);
    for (int i = 0; i < found; i++)
        cells[i].share /= area;
    *count = found;
    return cells;
}

/* For a defaulted initial pressure: the mean water pressure of the cells, corrected to the
 * datum. */
static double equilibrium_pressure(const Reservoir *reservoir, const AquiferCell *cells, int count,
                                   double datum)
{
    double mean = 0;
    for (const AquiferCell *cell = cells; cell < cells + count; cell++)
        mean += cell->share * reservoir_water_pressure(reservoir, cell->cell, datum);
    return mean;
}

static Law influence(Pvt *pvt, const DeckAquifer *given)
{
    Knot *knots = allocate(given->rows, sizeof *knots);
    for (int i = 0; i < given->rows; i++) /* a Law must be positive, but AQUTAB may start at 0 */
        knots[i] = (Knot){given->times[i], greater(given->pressures[i], 1e-12)};
    Law law = pvt_add_law(pvt, knots, given->rows);
    free(knots);
    if (law_fault(pvt, &law))
        fail("%s: aquifer %d: the times of its AQUTAB must rise", deck_name(), given->number);
    return law;
}

static Aquifer aquifer_of(Reservoir *reservoir, const DeckAquifer *given, double pressure)
{
    Pvt *pvt = &reservoir->model.pvt;
    if (given->water_table < 1 || given->water_table > reservoir->fluid_count)
        fail("%s: aquifer %d: there is no PVTW table %d", deck_name(), given->number,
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
             deck_name(), given->number);
    return aquifer;
}

static void *lengthen(void *items, int count, int more, size_t size)
{
    int64_t capacity = count;
    return reserve(items, &capacity, (int64_t)count + more, size);
}

static void connect_well(Reservoir *reservoir, int w, const AquiferCell *cells, int count)
{
    Model *model = &reservoir->model;
    model->completions =
        lengthen(model->completions, model->completion_count, count, sizeof(Completion));
    model->workovers = lengthen(model->workovers, model->workover_count, count, sizeof(Workover));
    memmove(model->workovers + count, model->workovers, model->workover_count * sizeof(Workover));
    model->workover_count += count;
    for (int i = 0; i < count; i++) {
        model->workovers[i] = (Workover){model->completion_count, 0, cells[i].share};
        Completion *made = &model->completions[model->completion_count++];
        *made = (Completion){.well = w, .depth = cells[i].depth};
        grid_position(&model->grid, cells[i].cell, made->at);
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
    AquiferCell *cells = find_cells(reservoir, given, &count);
    if (count == 0) {
        note("%s: warning: aquifer %d touches no active cell", deck_name(), given->number);
        free(cells);
        return;
    }
    double pressure = given->pressure;
    if (!(pressure >= 0))
        pressure = equilibrium_pressure(reservoir, cells, count, given->depth);
    if (!(fabs(pressure) < UNBOUNDED && fabs(given->depth) < UNBOUNDED))
        fail("%s: aquifer %d: its depth or pressure is no number", deck_name(), given->number);
    grid_position(&model->grid, cells->cell, at);
    model->wells[model->well_count] = (Well){.name = format_text("AQUIFER-%d", given->number),
                                             .injects = true,
                                             .column = {at[X], at[Y]},
                                             .first = model->completion_count,
                                             .count = count,
                                             .radius = 1,
                                             .depth = given->depth,
                                             .aquifer = aquifer_of(reservoir, given, pressure)};
    connect_well(reservoir, model->well_count++, cells, count);
    free(cells);
}

static void check_connections(const Deck *deck)
{
    for (RecordCursor place = {0}; deck_next_record(deck, "AQUANCON", &place);) {
        double number = deck_number(place.keyword, place.record, 1);
        bool known = false;
        for (int i = 0; i < deck->aquifer_count; i++)
            known |= deck->aquifers[i].number == number;
        /* Another kind of aquifer is refused, or left out. */
        if (!known && !deck_find(deck, "AQUFLUX") && !deck_find(deck, "AQUCHWAT"))
            deck_fail(place.keyword, "there is no aquifer %g", number);
    }
}

void import_aquifers(Reservoir *reservoir)
{
    check_connections(&reservoir->deck);
    for (int i = 0; i < reservoir->deck.aquifer_count; i++)
        add_aquifer(reservoir, &reservoir->deck.aquifers[i]);
}
