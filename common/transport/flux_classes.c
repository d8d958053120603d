/* A class holds the cells of one rock type whose odds, ln(water's mobility / oil's), round to the
 * same values at three saturations. It takes the curves of its first cell, and the mean of all its
 * cells' odds. */
#include "transport/flux_classes.h"

#include "base/memory.h"
#include "base/team.h"
#include "fronts/flux_functions.h"
#include "state/cell_props.h"
#include "state/contents.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { PROBES = 3, MOST_CLASSES = 256, MOST_WIDENINGS = 12, SAMPLES = 1024, RESISTANCE_NODES = 41 };

/* Places in the mobile range, and the steps to which the odds there are rounded. The outer two
 * count from the first. */
static const double PROBE[PROBES] = {0.5, 0.2, 0.85}, ROUNDING[PROBES] = {0.1, 0.2, 0.2};

static const double UNITS = 0x1p24; /* odds are summed as integers */

typedef struct {
    int type;
    EndPoints ends;
    double ratio;        /* of the capacities */
    double water_factor; /* on water's mobility against oil's */
} CellCurves;

typedef struct {
    int64_t key;
    GlobalCell first;
    int64_t cells, odds;
    CellCurves cell_curves; /* of the first */
} Member;

/* At a place in the mobile range, or outside it. */
static void mobilities_of(const Model *model, const CellCurves *cell_curves, double place,
                          Dual mobility[PHASES])
{
    Curves curves = {&model->fluid,
                     model->rock_type_count > 0 ? &model->rock_types[cell_curves->type] : NULL,
                     &cell_curves->ends};
    double range[2];
    curves_range(&curves, range);
    double low = share_of_saturation(range[0], cell_curves->ratio),
           high = share_of_saturation(range[1], cell_curves->ratio);
    curves_mobility(
        &curves,
        share_of_saturation(clamp(low + place * (high - low), 0, 1), 1 / cell_curves->ratio),
        mobility);
    mobility[WATER].value *= cell_curves->water_factor;
}

static double odds_of(const Model *model, const CellCurves *cell_curves, double place)
{
    Dual mobility[PHASES];
    mobilities_of(model, cell_curves, place, mobility);
    return clamp(log((mobility[WATER].value + 1e-100) / (mobility[OIL].value + 1e-100)), -100, 100);
}

static CellCurves cell_curves_of(const Normalised *normalised, const double *pressure, Cell cell)
{
    const State *real = normalised->real;
    PvtFactors pvt_factors = cell_pvt_factors(real, cell, pressure ? pressure[cell] : 0);
    static const EndPoints none;
    const EndPoints *ends = curves_of(real, cell).ends;
    return (CellCurves){real->props.type ? (int)real->props.type[cell] : 0, *(ends ? ends : &none),
                        content_ratio(real, normalised->capacity, cell),
                        pvt_factors.mobility_multiplier[WATER].value /
                            pvt_factors.mobility_multiplier[OIL].value};
}

typedef struct {
    int64_t key;
    Cell cell;
    float odds[PROBES];
} Probe;

static int by_key(const void *first, const void *second)
{
    int64_t a = *(const int64_t *)first, b = *(const int64_t *)second;
    return (a > b) - (a < b);
}

/* The place of a key among sorted members, or that at which it belongs. */
static int64_t find_member(const Member *members, int64_t count, int64_t key)
{
    int64_t low = 0;
    while (low < count) {
        int64_t middle = (low + count) / 2;
        if (members[middle].key < key)
            low = middle + 1;
        else
            count = middle;
    }
    return low;
}

/* Sorts members, and merges those with one key. */
static void merge(Member *members, int64_t *count)
{
    qsort(members, (size_t)*count, sizeof *members, by_key);
    int64_t kept = 0;
    for (int64_t i = 0; i < *count; i++) {
        Member next = members[i],
               *last = kept > 0 && members[kept - 1].key == next.key ? &members[kept - 1] : NULL;
        if (!last) {
            members[kept++] = next;
            continue;
        }
        Member sum = last->first < next.first ? *last : next;
        sum.cells = last->cells + next.cells;
        sum.odds = last->odds + next.odds;
        *last = sum;
    }
    *count = kept;
}

static Probe *probe_cells(const Normalised *normalised, const double *pressure, int64_t *count)
{
    const State *real = normalised->real;
    Probe *probes = allocate(real->domain.cells, sizeof *probes);
    *count = 0;
    for (Walk w = walk_cells(&real->domain); walk_next(&w);) {
        if (real->porosity[w.cell] == 0)
            continue;
        CellCurves cell_curves = cell_curves_of(normalised, pressure, w.cell);
        Probe *probe = &probes[(*count)++];
        probe->cell = w.cell;
        for (int i = 0; i < PROBES; i++)
            probe->odds[i] =
                (float)odds_of(&real->model, &cell_curves, PROBE[i]) - (i > 0 ? probe->odds[0] : 0);
    }
    return probes;
}

/* Sets the probes' keys, and returns the classes of all ranks by rising key. */
static Member *sort_cells(const Normalised *normalised, const double *pressure, Probe *probes,
                          int64_t probe_count, double widening, int64_t *count)
{
    const State *real = normalised->real;
    int64_t allocated = 0;
    Member *own = reserve(NULL, &allocated, 1, sizeof *own);
    *count = 0;
    for (Probe *probe = probes; probe < probes + probe_count; probe++) {
        probe->key = real->props.type ? (int64_t)real->props.type[probe->cell] : 0;
        for (int i = 0; i < PROBES; i++)
            probe->key =
                probe->key * 4096 + 2048 + lrint(probe->odds[i] / (widening * ROUNDING[i]));
        int64_t m = find_member(own, *count, probe->key);
        if (m == *count || own[m].key != probe->key) {
            int at[AXES];
            domain_position(&real->domain, probe->cell, at);
            own = reserve(own, &allocated, *count + 1, sizeof *own);
            memmove(own + m + 1, own + m, (size_t)((*count)++ - m) * sizeof *own);
            own[m] = (Member){.key = probe->key,
                              .first = grid_index(real->domain.grid, at),
                              .cell_curves = cell_curves_of(normalised, pressure, probe->cell)};
        }
        own[m].cells++;
        own[m].odds += lrint(UNITS * probe->odds[0]);
    }
    Member *all = team_gather(own, count, sizeof *own);
    free(own);
    merge(all, count);
    return all;
}

/* Steps that are finest at 0 and at 1. */
static double graded(int step, int steps)
{
    double t = (double)step / steps;
    return t * t / (t * t + (1 - t) * (1 - t));
}

static double fraction_of(const Model *model, const CellCurves *cell_curves, double place)
{
    Dual mobility[PHASES];
    mobilities_of(model, cell_curves, place, mobility);
    return water_fraction(mobility).value;
}

static FluxFunction flux_of(const Normalised *normalised, const CellCurves *cell_curves)
{
    const Model *model = &normalised->real->model;
    int levels = (int)model->method.intervals, count = 0, sample = 0;
    double saturation[MOST_NODES] = {0}, value[MOST_NODES] = {0}, below = 0, above = 0;
    count += normalised->range[0] > 0;
    saturation[count++] = normalised->range[0];
    for (int k = 1; k < levels; k++) {
        value[count] = graded(k, levels);
        while (above < value[count]) {
            below = above;
            above =
                ++sample == SAMPLES ? 1 : fraction_of(model, cell_curves, graded(sample, SAMPLES));
        }
        double from = graded(sample - 1, SAMPLES), to = graded(sample, SAMPLES);
        double place = from + (to - from) * (value[count] - below) / (above - below);
        saturation[count++] =
            normalised->range[0] + place * (normalised->range[1] - normalised->range[0]);
    }
    for (int end = 0; end <= (normalised->range[1] < 1); end++) {
        saturation[count] = end ? 1 : normalised->range[1];
        value[count++] = 1;
    }
    return flux_through(saturation, value, count);
}

typedef struct {
    const Normalised *normalised;
    const CellCurves *cell_curves;
} Subject;

static double resistance_of(const void *context, double saturation)
{
    const Subject *subject = context;
    const double *range = subject->normalised->range;
    Dual mobility[PHASES];
    mobilities_of(&subject->normalised->real->model, subject->cell_curves,
                  (saturation - range[0]) / (range[1] - range[0]), mobility);
    return 1 / (mobility[WATER].value + mobility[OIL].value);
}

static FluxClasses describe(const Normalised *normalised, Member *members, int count)
{
    FluxClasses classes = {.count = count,
                           .flux = allocate(count, sizeof(FluxFunction)),
                           .resistance = allocate(count, sizeof(FluxFunction))};
    for (int m = 0; m < count; m++) {
        CellCurves *cell_curves = &members[m].cell_curves;
        double mean = (double)members[m].odds / (double)members[m].cells / UNITS;
        cell_curves->water_factor *=
            exp(mean - odds_of(&normalised->real->model, cell_curves, PROBE[0]));
        classes.flux[m] = flux_of(normalised, cell_curves);
        classes.resistance[m] = flux_create(resistance_of, &(Subject){normalised, cell_curves},
                                            normalised->range, 2, RESISTANCE_NODES);
    }
    return classes;
}

FluxClasses classes_create(const Normalised *normalised, const double *pressure)
{
    const State *real = normalised->real;
    if (cells_are_alike(real)) {
        FluxFunction flux = advective_flux(&real->model),
                     resistance = resistance_curve(&real->model.fluid);
        return (FluxClasses){1, duplicate(&flux, 1, sizeof flux),
                             duplicate(&resistance, 1, sizeof flux), NULL};
    }
    int64_t probe_count, count;
    Probe *probes = probe_cells(normalised, pressure, &probe_count);
    Member *members = sort_cells(normalised, pressure, probes, probe_count, 1, &count);
    for (int i = 1; i <= MOST_WIDENINGS && count > MOST_CLASSES + real->model.rock_type_count;
         i++) {
        free(members);
        members = sort_cells(normalised, pressure, probes, probe_count, pow(1.5, i), &count);
    }
    if (count == 0 || count > INT16_MAX)
        fail("%s: has %s", real->model.name,
             count == 0 ? "no active cell" : "too many different flux functions");
    FluxClasses classes = describe(normalised, members, (int)count);
    classes.of_cell = count > 1 ? allocate(real->domain.size, sizeof(int)) : NULL;
    for (int64_t i = 0; count > 1 && i < probe_count; i++)
        classes.of_cell[probes[i].cell] = (int)find_member(members, count, probes[i].key);
    free(members);
    free(probes);
    return classes;
}

void classes_free(FluxClasses *classes)
{
    free(classes->flux);
    free(classes->resistance);
    free(classes->of_cell);
}
