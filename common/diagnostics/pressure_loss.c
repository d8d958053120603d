/* Where along the lines the pressure is lost. Much of it goes near the wells, or in tight rock, in
 * a small part of the pore volume, and it is the fluid there that sets the rate. */
#include "diagnostics/forecast.h"

#include "base/numbers.h"
#include "io/scan.h"

#include <math.h>
#include <stdlib.h>

const PressureLoss EVEN_PRESSURE_LOSS = {1, {0, 1}, {1}};

/* The first bin holds the injectors' wellbores, the last the producers', and the others
 * cells. */
enum { BINS = MOST_INTERVALS + 1 };

typedef struct {
    double weight, place, potential; /* the last two are sums, times the weight */
} Bin;

static void add(Bin *bin, double weight, double place, double potential)
{
    bin->weight += weight;
    bin->place += weight * place;
    bin->potential += weight * potential;
}

/* From bin to bin the ratio of forward to backward time of flight doubles, so the bins are
 * narrow near both wells. A cell's weight, its pore volume over the total time of flight, counts
 * each line by its rate. */
static void add_cells(Bin *bins, const Diagnosis *diagnosis, double specific_weight)
{
    const Input *input = diagnosis->input;
    const Grid *grid = &diagnosis->model->grid;
    double *depth =
        input_has(input, "depth") ? cell_field_read(input, "depth", cell_box_of(grid)) : NULL;
    for (Scan s = scan_cells(input, grid, "pressure", cell_box_of(grid)); scan_next(&s);) {
        GlobalCell cell = grid_index(grid, s.at);
        double from = diagnosis->time_of_flight[INLET][cell];
        double to = diagnosis->time_of_flight[OUTLET][cell];
        if (from <= 0 || to <= 0)
            continue;
        int bin = (int)clamp(BINS / 2.0 + log2(from / to), 1, BINS - 2);
        double z = depth ? depth[cell] : grid_centre(grid, Z, s.at[Z]);
        add(&bins[bin], s.pore_volume / (from + to), from / (from + to),
            s.value - specific_weight * z);
    }
    free(depth);
}

PressureLoss pressure_loss_of(const Diagnosis *diagnosis, const double *well_pressure,
                              double density)
{
    const Model *model = diagnosis->model;
    Bin bins[BINS] = {0};
    double specific_weight = density * model->fluid.gravity[Z];
    add_cells(bins, diagnosis, specific_weight);
    for (int w = 0, account = model->boundary_count; w < model->well_count; w++, account++) {
        double potential = well_pressure[w] - specific_weight * model->wells[w].depth;
        add(&bins[0], diagnosis->rate[INLET][account], 0, potential);
        add(&bins[BINS - 1], diagnosis->rate[OUTLET][account], 1, potential);
    }

    PressureLoss loss = {0};
    double last = NAN;
    for (const Bin *bin = bins; bin < bins + BINS; bin++) {
        if (bin->weight <= 0)
            continue;
        double potential = bin->potential / bin->weight;
        if (!isnan(last))
            loss.share[loss.count++] = greater(last - potential, 0);
        loss.place[loss.count] = bin->place / bin->weight;
        last = isnan(last) ? potential : lesser(last, potential);
    }
    if (loss.count == 0)
        return EVEN_PRESSURE_LOSS;

    /* Without wells at the ends, the first and the last interval are extrapolated to 0 and 1. */
    double *first = &loss.place[0], *final = &loss.place[loss.count], total = 0;
    loss.share[0] *= first[1] / (first[1] - first[0]);
    *first = 0;
    loss.share[loss.count - 1] *= (1 - final[-1]) / (final[0] - final[-1]);
    *final = 1;
    for (int s = 0; s < loss.count; s++)
        total += loss.share[s];
    for (int s = 0; s < loss.count && total > 0; s++)
        loss.share[s] /= total;
    return total > 0 ? loss : EVEN_PRESSURE_LOSS;
}
