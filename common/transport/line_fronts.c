#include "transport/line_fronts.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/stopwatch.h"
#include "fronts/front_tracking.h"

#include <stdlib.h>

typedef struct {
    const ActiveLines *active;
    const Cells *cells;
    const Advection *step;
    Fronts *fronts;
    double *start, *gain; /* of the convoy's cells; the latter is null in a trial */

    /* For each span of one leg. */
    double *width, *saturation, *gained;
    int *class; /* null if there is but one */
} Tracker;

static const Start *start_of(const Tracker *tracker, int64_t segment)
{
    return cells_start_in(tracker->cells, tracker->start, tracker->active->cell[segment]);
}

static double *gain_of(const Tracker *tracker, int64_t segment)
{
    return tracker->gain +
           (int64_t)cells_gain_width(tracker->cells) * tracker->active->cell[segment];
}

static inline void lay_spans(const Tracker *tracker, const ActiveLine *line, int side)
{
    const ActiveLines *active = tracker->active;
    double least = tracker->cells->bounds[0], most = tracker->cells->bounds[1];
    for (int64_t s = line->first, j = 0; s < line->first + line->count; s++) {
        const Start *start = start_of(tracker, s);
        SubcellPath path = active->path[s];
        double room = start->level ? 1 : start_room(start, path, side);
        double width = active->time[s] * start->time_scale * room * (1.0 / side);
        for (int span = 0; span < side; span++, j++) {
            tracker->width[j] = width;
            tracker->saturation[j] = start->saturation;
            if (!start->level) {
                const SubcellStart *subcell = &start->subcell[path_subcell(path, span)];
                tracker->saturation[j] =
                    clamp(subcell->base + subcell->tilt * (double)active->age[s], least, most);
            }
            if (tracker->class)
                tracker->class[j] = start->class;
        }
    }
}

static inline Tube tube_of(const Tracker *tracker, const ActiveLine *line, int side)
{
    const Advection *step = tracker->step;
    lay_spans(tracker, line, side);
    Point entering =
        line->inlet >= 0 ? step->inlet[line->inlet] : (Point){.saturation = *tracker->saturation};
    if (line->inlet >= 0 && tracker->class)
        entering = flux_rising_to(&step->classes.flux[*tracker->class], entering.value);
    return (Tube){.kind = line->inlet == END_CLOSED ? TUBE_RING : TUBE_OPEN,
                  .count = side * line->count,
                  .width = tracker->width,
                  .saturation = tracker->saturation,
                  .inlet = entering.saturation,
                  .rock = tracker->class,
                  .blur = line->inlet == END_CLOSED ? 0 : step->state->model.method.blur};
}

/* Runs the fronts on to a time, and adds the spans' gains to one number of each cell. */
static inline void gain_until(const Tracker *tracker, const ActiveLine *line, int side, double time,
                              int which)
{
    fronts_advance(tracker->fronts, time);
    if (!tracker->gain)
        return;
    fronts_gain(tracker->fronts, tracker->gained);
    for (int s = line->lead; s < line->count; s++) {
        double sum = 0;
        for (int span = 0; span < side; span++)
            sum += tracker->gained[side * s + span];
        gain_of(tracker, line->first + s)[which] += line->rate * sum;
    }
}

static inline void note_subcells(const Tracker *tracker, const ActiveLine *line, int side)
{
    for (int s = line->lead; s < line->count; s++) {
        const Start *start = start_of(tracker, line->first + s);
        double *gain = gain_of(tracker, line->first + s);
        SubcellPath path = tracker->active->path[line->first + s];
        double age = tracker->active->age[line->first + s], gained = 0, tilt = 0;
        for (int span = 0; span < side; span++) {
            int p = path_subcell(path, span);
            gain[tracker->cells->first_subcell + p] +=
                line->rate * tracker->gained[side * s + span];
            gained += tracker->gained[side * s + span];
            tilt += start->level ? 0 : start->subcell[p].tilt;
        }
        gain[GAIN_BY_AGE] += line->rate * age * (gained + tracker->width[side * s] * tilt * age);
    }
}

static inline void note_resistance(const Tracker *tracker, const ActiveLine *line, int side)
{
    for (int s = line->lead; s < line->count; s++) {
        const Start *start = start_of(tracker, line->first + s);
        double rise = 0;
        for (int j = side * s; j < side * (s + 1); j++)
            if (tracker->gained[j] != 0 || !start->level)
                rise += class_resistance(&tracker->step->classes, start->class,
                                         tracker->saturation[j] +
                                             tracker->gained[j] / tracker->width[j]) -
                        start->resistance;
        gain_of(tracker, line->first + s)[GAIN_RESISTANCE] +=
            line->rate * tracker->active->time[line->first + s] * rise * (1.0 / side);
    }
}

static void note_outflow(const Tracker *tracker, const ActiveLine *line, int snapshot,
                         Phases *produced)
{
    double elapsed = advection_elapsed(tracker->step, snapshot);
    double water = clamp(fronts_outflow(tracker->fronts), 0, elapsed);
    produced[line->outlet][WATER] += line->rate * water;
    produced[line->outlet][OIL] += line->rate * (elapsed - water);
    if (!tracker->gain)
        return;
    double *pair =
        allocation_pair(&tracker->step->snapshots[snapshot].allocation, line->inlet, line->outlet)
            ->volume;
    pair[WATER_INJECTED] += line->rate * elapsed;
    pair[WATER_PRODUCED] += line->rate * water;
    pair[OIL_PRODUCED] += line->rate * (elapsed - water);
}

/* `side` is a constant in each call, so that the loops over the spans unroll. */
__attribute__((always_inline)) static inline void
track_line(const Tracker *tracker, const ActiveLine *line, int side, Phases *produced)
{
    const Advection *step = tracker->step;
    Tube tube = tube_of(tracker, line, side);
    fronts_start(tracker->fronts, &tube, FORECAST * step->length);
    for (int m = 0; m < step->count; m++, produced += model_accounts(&step->state->model)) {
        gain_until(tracker, line, side, advection_elapsed(step, m), GAIN_SNAPSHOTS + m);
        if (line->outlet >= 0)
            note_outflow(tracker, line, m, produced);
    }
    if (!tracker->gain)
        return;
    note_subcells(tracker, line, side);
    gain_until(tracker, line, side, FORECAST * step->length, GAIN_LATER);
    note_resistance(tracker, line, side);
}

static void track_each_line(Tracker *tracker, Phases *produced)
{
    const char *phase = stopwatch_switch("fronts");
    const ActiveLines *active = tracker->active;
    int64_t side = tracker->cells->subgrid.side, spans = 0;
    for (const ActiveLine *line = active->lines; line < active->lines + active->count; line++)
        spans = side * line->count > spans ? side * line->count : spans;
    tracker->width = allocate(3 * spans, sizeof(double));
    tracker->saturation = tracker->width + spans;
    tracker->gained = tracker->saturation + spans;
    tracker->class = tracker->step->classes.count > 1 ? allocate(spans, sizeof(int)) : NULL;
    tracker->fronts = fronts_create(tracker->step->classes.flux);
    for (const ActiveLine *line = active->lines; line < active->lines + active->count; line++)
        if (side == MOST_SIDE)
            track_line(tracker, line, MOST_SIDE, produced);
        else if (side == 2)
            track_line(tracker, line, 2, produced);
        else
            track_line(tracker, line, 1, produced);
    fronts_free(tracker->fronts);
    free(tracker->class);
    free(tracker->width);
    stopwatch_switch(phase);
}

void track_active_lines(ActiveLines *active, const Cells *cells, bool on_trial, Phases *produced)
{
    int starts = cells_start_width(cells), gains = cells_gain_width(cells);
    Tracker tracker = {.active = active,
                       .cells = cells,
                       .step = cells->step,
                       .start = allocate((int64_t)starts * active->cells, sizeof(double)),
                       .gain = on_trial ? NULL
                                        : allocate((int64_t)gains * active->cells, sizeof(double))};
    scatter_fetch(&active->scatter, cells->start, starts, tracker.start);
    track_each_line(&tracker, produced);
    if (!on_trial)
        scatter_add(&active->scatter, tracker.gain, gains, cells->gain);
    free(tracker.gain);
    free(tracker.start);
}
