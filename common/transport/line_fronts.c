/* Front tracking along a batch of active lines. */
#include "transport/active_lines.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/stopwatch.h"
#include "fronts/front_tracking.h"

#include <stdlib.h>

typedef struct {
    const ActiveLines *active;
    const Mapping *mapping;
    const Advection *advection;
    Fronts *fronts;
    Loan starts, ends; /* of the batch's cells */
    double *gain;      /* likewise; null in a trial */

    /* For each span of one line. */
    const SpanStart **dealt;
    double *width, *saturation, *gained, *reached;
    float *age;
    uint32_t *place; /* of what it has reached, in a histogram */
    int *class;      /* null if there is but one */

    Load *load;                 /* null without tracers */
    double *gained_by, *passed; /* as in a TrackedLine */
} FrontBatch;

static const CellStart *start_of(const FrontBatch *batch, int64_t segment)
{
    return batch->starts.record[batch->active->cell[segment]];
}

static CellEnd *end_of(const FrontBatch *batch, int64_t segment)
{
    return batch->ends.record[batch->active->cell[segment]];
}

static double *gain_of(const FrontBatch *batch, int64_t segment)
{
    return batch->gain + (int64_t)mapping_gain_width(batch->mapping) * batch->active->cell[segment];
}

/* The cells' bins are seldom in the cache, so they are all asked for before any is read. */
static inline void lay_spans(const FrontBatch *batch, const ActiveLine *line, int side)
{
    const ActiveLines *active = batch->active;
    for (int64_t s = line->first; s < line->first + line->count; s++)
        __builtin_prefetch(&start_of(batch, s)->ranking);
    for (int64_t s = line->first, j = 0; s < line->first + line->count; s++) {
        const CellStart *start = start_of(batch, s);
        __builtin_prefetch(&end_of(batch, s)->saturations);
        for (int span = 0; span < side; span++, j++) {
            batch->age[j] = age_of_span(batch->mapping->half_age, active->arrival[s],
                                        active->time_of_flight[s], span, side);
            batch->dealt[j] = span_start(batch->mapping, start, path_subcell(active->path[s], span),
                                         batch->age[j]);
            __builtin_prefetch(batch->dealt[j]);
            if (batch->class)
                batch->class[j] = start->class;
        }
    }
    for (int j = 0; j < side * line->count; j++) {
        batch->width[j] =
            active->time_of_flight[line->first + j / side] * batch->dealt[j]->time_scale;
        batch->saturation[j] = batch->dealt[j]->saturation;
    }
}

static inline Tube tube_of(const FrontBatch *batch, const ActiveLine *line, int side)
{
    const Advection *advection = batch->advection;
    lay_spans(batch, line, side);
    Point entering = line->inlet >= 0 ? advection->inlet[line->inlet]
                                      : (Point){.saturation = *batch->saturation};
    if (line->inlet >= 0 && batch->class)
        entering = flux_rising_to(&advection->classes.flux[*batch->class], entering.value);
    return (Tube){.kind = line->inlet == END_CLOSED ? TUBE_RING : TUBE_OPEN,
                  .count = side * line->count,
                  .width = batch->width,
                  .saturation = batch->saturation,
                  .inlet = entering.saturation,
                  .class = batch->class,
                  .merging =
                      line->inlet == END_CLOSED ? 0 : advection->state->model.method.merging};
}

/* Runs the fronts on to a time, and adds the spans' gains to one number of each cell. */
static inline void gain_until(const FrontBatch *batch, const ActiveLine *line, int side,
                              double time, int which)
{
    fronts_advance(batch->fronts, time);
    if (!batch->gain)
        return;
    fronts_gain(batch->fronts, batch->gained);
    for (int s = line->lead; s < line->count; s++) {
        double sum = 0;
        for (int span = 0; span < side; span++)
            sum += batch->gained[side * s + span];
        gain_of(batch, line->first + s)[which] += line->rate * sum;
    }
}

/* Whether a segment has nothing to tell its cell, whose spans are all alike and stay so. */
static inline bool is_idle(const FrontBatch *batch, const CellStart *start, int segment, int side)
{
    double moved = !start->uniform;
    for (int j = side * segment; j < side * (segment + 1); j++)
        moved += fabs(batch->gained[j]);
    return moved == 0;
}

static inline void find_reached(const FrontBatch *batch, int spans)
{
    const double least = batch->mapping->bounds[0], most = batch->mapping->bounds[1];
    for (int j = 0; j < spans; j++)
        batch->reached[j] =
            clamp(batch->saturation[j] + batch->gained[j] / batch->width[j], least, most);
}

static inline void note_ends(const FrontBatch *batch, const ActiveLine *line, int side)
{
    const Mapping *mapping = batch->mapping;
    const ActiveLines *active = batch->active;
    find_reached(batch, side * line->count);
    for (int j = 0; j < side * line->count; j++)
        batch->place[j] = ruler_place(mapping->ruler, batch->reached[j]);
    for (int s = line->lead; s < line->count; s++) {
        const CellEnd *end = end_of(batch, line->first + s);
        __builtin_prefetch(end->bin +
                           histogram_nearest(&end->saturations, batch->place[side * s + 1]));
    }
    for (int s = line->lead; s < line->count; s++) {
        const CellStart *start = start_of(batch, line->first + s);
        if (is_idle(batch, start, s, side))
            continue;
        CellEnd *end = end_of(batch, line->first + s);
        TrendData excess = {0};
        SubcellPath path = active->path[line->first + s];
        double mean = start->saturation,
               weight = line->rate * active->time_of_flight[line->first + s];
        end->saturations.room = mapping->end_bins;
        for (int span = 0, j = side * s; span < side; span++, j++) {
            double saturation = batch->reached[j], volume = line->rate * batch->width[j];
            bin_add(histogram_bin(&end->saturations, end->bin, batch->place[j]),
                    (Bin){volume, volume * saturation});
            for (int i = 0; i < TERMS; i++)
                excess[i] += (saturation - mean) * mapping->products[path_subcell(path, span)][i];
            excess[TERMS] += (saturation - mean) * batch->age[j];
        }
        for (int i = 0; i <= TERMS; i++)
            end->trend[i] += weight * excess[i];
    }
}

static void note_subcells(const FrontBatch *batch, const ActiveLine *line, int side)
{
    for (int s = line->lead; s < line->count; s++)
        for (int span = 0; span < side; span++)
            gain_of(batch,
                    line->first + s)[batch->mapping->first_subcell +
                                     path_subcell(batch->active->path[line->first + s], span)] +=
                line->rate * batch->gained[side * s + span];
}

static inline void note_resistance(const FrontBatch *batch, const ActiveLine *line, int side)
{
    find_reached(batch, side * line->count);
    for (int s = line->lead; s < line->count; s++) {
        const CellStart *start = start_of(batch, line->first + s);
        if (is_idle(batch, start, s, side))
            continue;
        const FluxFunction *resistance = &batch->advection->classes.resistance[start->class];
        double rise = 0;
        for (int j = side * s; j < side * (s + 1); j++)
            rise += flux_at(resistance, batch->reached[j]).value - start->resistance;
        gain_of(batch, line->first + s)[GAIN_RESISTANCE] +=
            line->rate * batch->active->time_of_flight[line->first + s] * rise;
    }
}

static void note_outflow(const FrontBatch *batch, const ActiveLine *line, int snapshot,
                         Phases *produced)
{
    double elapsed = advection_elapsed(batch->advection, snapshot);
    double water = clamp(fronts_outflow(batch->fronts), 0, elapsed);
    produced[line->outlet][WATER] += line->rate * water;
    produced[line->outlet][OIL] += line->rate * (elapsed - water);
    if (!batch->gain)
        return;
    double *pair = allocation_pair(&batch->advection->snapshots[snapshot].allocation, line->inlet,
                                   line->outlet)
                       ->volume;
    pair[WATER_INJECTED] += line->rate * elapsed;
    pair[WATER_PRODUCED] += line->rate * water;
    pair[OIL_PRODUCED] += line->rate * (elapsed - water);
}

static double flux_of_span(const FrontBatch *batch, int span, double saturation)
{
    return flux_at(&batch->advection->classes.flux[batch->class ? batch->class[span] : 0],
                   saturation)
        .value;
}

/* The water that has passed a ring's start. What has passed any other place follows from that and
 * the gains, and its mean over the ring from the flux at both times. */
static double passed_in_ring(const FrontBatch *batch, int spans, const double *gained, double time)
{
    double sum = 0, length = 0, upstream = 0;
    for (int j = 0; j < spans; j++) {
        double flux = flux_of_span(batch, j, batch->saturation[j]) +
                      flux_of_span(batch, j, batch->saturation[j] + gained[j] / batch->width[j]);
        sum += batch->width[j] * (0.5 * flux * time + upstream + 0.5 * gained[j]);
        length += batch->width[j];
        upstream += gained[j];
    }
    return sum / length;
}

static void note_water(const FrontBatch *batch, const ActiveLine *line, int spans, int snapshot)
{
    double *gained = batch->gained_by + (int64_t)snapshot * spans,
           time = advection_elapsed(batch->advection, snapshot);
    fronts_gain(batch->fronts, gained);
    batch->passed[snapshot] = line->inlet == END_CLOSED
                                  ? passed_in_ring(batch, spans, gained, time)
                                  : clamp(fronts_outflow(batch->fronts), 0, time);
}

/* `side` is a constant in each call, so that the loops over the spans unroll. */
__attribute__((always_inline)) static inline void
track_line(const FrontBatch *batch, const ActiveLine *line, int side, Phases *produced)
{
    const Advection *advection = batch->advection;
    Tube tube = tube_of(batch, line, side);
    fronts_start(batch->fronts, &tube, FORECAST * advection->length);
    for (int m = 0; m < advection->count;
         m++, produced += model_accounts(&advection->state->model)) {
        gain_until(batch, line, side, advection_elapsed(advection, m), GAIN_SNAPSHOTS + m);
        if (line->outlet >= 0)
            note_outflow(batch, line, m, produced);
        if (batch->load)
            note_water(batch, line, tube.count, m);
    }
    if (batch->load)
        load_carry(batch->load, &(TrackedLine){line->rate, line->inlet, line->outlet, line->count,
                                               line->lead, batch->active->cell + line->first,
                                               batch->active->path + line->first, batch->width,
                                               batch->saturation, batch->gained_by, batch->passed});
    if (!batch->gain)
        return;
    if (side > 1)
        note_ends(batch, line, side);
    if (batch->load)
        note_subcells(batch, line, side);
    gain_until(batch, line, side, FORECAST * advection->length, GAIN_LATER);
    note_resistance(batch, line, side);
}

static void track_each_line(FrontBatch *batch, Phases *produced)
{
    const char *phase = stopwatch_switch("fronts");
    const ActiveLines *active = batch->active;
    int64_t side = batch->mapping->subgrid.side, spans = 0;
    for (const ActiveLine *line = active->lines; line < active->lines + active->count; line++)
        spans = side * line->count > spans ? side * line->count : spans;
    batch->width = allocate(4 * spans, sizeof(double));
    batch->saturation = batch->width + spans;
    batch->gained = batch->saturation + spans;
    batch->reached = batch->gained + spans;
    batch->dealt = allocate(spans, sizeof(SpanStart *));
    batch->age = allocate(spans, sizeof *batch->age);
    batch->place = allocate(spans, sizeof *batch->place);
    batch->class = batch->advection->classes.count > 1 ? allocate(spans, sizeof(int)) : NULL;
    batch->passed =
        allocate(batch->load ? batch->advection->count * (1 + spans) : batch->advection->count,
                 sizeof(double));
    batch->gained_by = batch->passed + batch->advection->count;
    batch->fronts = fronts_create(batch->advection->classes.flux);
    for (const ActiveLine *line = active->lines; line < active->lines + active->count; line++)
        if (side == MOST_SIDE)
            track_line(batch, line, MOST_SIDE, produced);
        else if (side == 2)
            track_line(batch, line, 2, produced);
        else
            track_line(batch, line, 1, produced);
    fronts_free(batch->fronts);
    free(batch->class);
    free(batch->passed);
    free(batch->dealt);
    free(batch->place);
    free(batch->age);
    free(batch->width);
    stopwatch_switch(phase);
}

void track_active_lines(ActiveLines *active, const Mapping *mapping, const Carriage *carriage,
                        bool on_trial, Phases *produced)
{
    int gains = mapping_gain_width(mapping);
    Load load = load_fetch(carriage, &active->scatter, active->cells, on_trial);
    FrontBatch batch = {
        .active = active,
        .load = carriage->tracers > 0 ? &load : NULL,
        .mapping = mapping,
        .advection = mapping->advection,
        .gain = on_trial ? NULL : allocate((int64_t)gains * active->cells, sizeof(double))};
    batch.starts = scatter_borrow(&active->scatter, mapping_start_of, mapping,
                                  mapping_start_width(mapping), true);
    batch.ends = scatter_borrow(&active->scatter, mapping_end_of, mapping,
                                mapping_end_width(mapping), false);
    track_each_line(&batch, produced);
    scatter_return(&active->scatter, &batch.starts, NULL, NULL);
    scatter_return(&active->scatter, &batch.ends, mapping_add_ends, mapping);
    if (!on_trial)
        scatter_add(&active->scatter, batch.gain, gains, mapping->gain);
    load_deliver(&load, &active->scatter);
    free(batch.gain);
}
