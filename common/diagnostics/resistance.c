#include "diagnostics/resistance.h"

#include "base/numbers.h"
#include "io/scan.h"

#include <math.h>
#include <stdlib.h>

const Resistance EVEN_RESISTANCE = {1, {0, 1}, {1}};

/* The inlets' bores, then bins of cells, and last the outlets' bores. */
enum { STATIONS = MOST_STRETCHES + 1 };

typedef struct {
    double weight, place, potential; /* the last two are sums, times the weight */
} Station;

static void add(Station *station, double weight, double place, double potential)
{
    station->weight += weight;
    station->place += weight * place;
    station->potential += weight * potential;
}

/* From bin to bin the ratio of the two times of flight doubles, so they are narrow at both ends.
 * A cell's volume over its lines' whole time weighs each line by its rate. */
static void add_cells(Station *stations, const Diagnosis *diagnosis, double specific_weight)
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
        int bin = (int)clamp(STATIONS / 2.0 + log2(from / to), 1, STATIONS - 2);
        double z = depth ? depth[cell] : grid_centre(grid, Z, s.at[Z]);
        add(&stations[bin], s.pore_volume / (from + to), from / (from + to),
            s.value - specific_weight * z);
    }
    free(depth);
}

static void add_bores(Station *stations, const Diagnosis *diagnosis, double specific_weight)
{
    const Model *model = diagnosis->model;
    double *pressure = input_array(diagnosis->input, "well_pressure", model->well_count);
    for (int w = 0, account = model->boundary_count; w < model->well_count; w++, account++) {
        double potential = pressure[w] - specific_weight * model->wells[w].depth;
        add(&stations[0], diagnosis->rate[INLET][account], 0, potential);
        add(&stations[STATIONS - 1], diagnosis->rate[OUTLET][account], 1, potential);
    }
    free(pressure);
}

Resistance resistance_of(const Diagnosis *diagnosis, double density)
{
    Station stations[STATIONS] = {0};
    double specific_weight = density * diagnosis->model->fluid.gravity[Z];
    add_cells(stations, diagnosis, specific_weight);
    add_bores(stations, diagnosis, specific_weight);

    Resistance line = {0};
    double last = NAN;
    for (const Station *station = stations; station < stations + STATIONS; station++) {
        if (station->weight <= 0)
            continue;
        double potential = station->potential / station->weight;
        if (!isnan(last))
            line.share[line.count++] = greater(last - potential, 0);
        line.place[line.count] = station->place / station->weight;
        last = isnan(last) ? potential : lesser(last, potential);
    }
    if (line.count == 0)
        return EVEN_RESISTANCE;

    /* Where there are no bores, the end stretches reach out with their own gradient. */
    double *first = &line.place[0], *final = &line.place[line.count], total = 0;
    line.share[0] *= first[1] / (first[1] - first[0]);
    *first = 0;
    line.share[line.count - 1] *= (1 - final[-1]) / (final[0] - final[-1]);
    *final = 1;
    for (int s = 0; s < line.count; s++)
        total += line.share[s];
    for (int s = 0; s < line.count && total > 0; s++)
        line.share[s] /= total;
    return total > 0 ? line : EVEN_RESISTANCE;
}
