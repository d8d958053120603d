#include "transport/line_fronts.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/stopwatch.h"
#include "fronts/front_tracking.h"

#include <stdlib.h>

typedef struct {
    const Convoy *convoy;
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
    return cells_start_in(tracker->cells, tracker->start, tracker->convoy->cell[segment]);
}

static double *gain_of(const Tracker *tracker, int64_t segment)
{
    return tracker->gain +
           (int64_t)cells_gain_width(tracker->cells) * tracker->convoy->cell[segment];
}

static inline void lay_spans(const Tracker *tracker, const Leg *leg, int side)
{
    const Convoy *convoy = tracker->convoy;
    double least = tracker->cells->bounds[0], most = tracker->cells->bounds[1];
    for (int64_t s = leg->first, j = 0; s < leg->first + leg->count; s++) {
        const Start *start = start_of(tracker, s);
        Track track = convoy->track[s];
        double room = start->level ? 1 : start_room(start, track, side);
        double width = convoy->time[s] * start->stretch * room * (1.0 / side);
        for (int span = 0; span < side; span++, j++) {
            tracker->width[j] = width;
            tracker->saturation[j] = start->saturation;
            if (!start->level) {
                const Part *part = &start->part[track_part(track, span)];
                tracker->saturation[j] =
                    clamp(part->base + part->tilt * (double)convoy->lag[s], least, most);
            }
            if (tracker->class)
                tracker->class[j] = start->class;
        }
    }
}

static inline Tube tube_of(const Tracker *tracker, const Leg *leg, int side)
{
    const Advection *step = tracker->step;
    lay_spans(tracker, leg, side);
    Point entering =
        leg->inlet >= 0 ? step->inlet[leg->inlet] : (Point){.saturation = *tracker->saturation};
    if (leg->inlet >= 0 && tracker->class)
        entering = flux_rising_to(&step->classes.flux[*tracker->class], entering.value);
    return (Tube){.kind = leg->inlet == END_CLOSED ? TUBE_RING : TUBE_OPEN,
                  .count = side * leg->count,
                  .width = tracker->width,
                  .saturation = tracker->saturation,
                  .inlet = entering.saturation,
                  .rock = tracker->class,
                  .blur = leg->inlet == END_CLOSED ? 0 : step->state->model.method.blur};
}

/* Runs the fronts on to a time, and adds the spans' gains to one number of each cell. */
static inline void gain_until(const Tracker *tracker, const Leg *leg, int side, double time,
                              int which)
{
    fronts_advance(tracker->fronts, time);
    if (!tracker->gain)
        return;
    fronts_gain(tracker->fronts, tracker->gained);
    for (int s = leg->lead; s < leg->count; s++) {
        double sum = 0;
        for (int span = 0; span < side; span++)
            sum += tracker->gained[side * s + span];
        gain_of(tracker, leg->first + s)[which] += leg->rate * sum;
    }
}

static inline void note_parts(const Tracker *tracker, const Leg *leg, int side)
{
    for (int s = leg->lead; s < leg->count; s++) {
        const Start *start = start_of(tracker, leg->first + s);
        double *gain = gain_of(tracker, leg->first + s);
        Track track = tracker->convoy->track[leg->first + s];
        double lag = tracker->convoy->lag[leg->first + s], gained = 0, tilt = 0;
        for (int span = 0; span < side; span++) {
            int p = track_part(track, span);
            gain[tracker->cells->first_part + p] += leg->rate * tracker->gained[side * s + span];
            gained += tracker->gained[side * s + span];
            tilt += start->level ? 0 : start->part[p].tilt;
        }
        gain[GAIN_BY_LAG] += leg->rate * lag * (gained + tracker->width[side * s] * tilt * lag);
    }
}

static inline void note_resistance(const Tracker *tracker, const Leg *leg, int side)
{
    for (int s = leg->lead; s < leg->count; s++) {
        const Start *start = start_of(tracker, leg->first + s);
        double rise = 0;
        for (int j = side * s; j < side * (s + 1); j++)
            if (tracker->gained[j] != 0 || !start->level)
                rise += class_resistance(&tracker->step->classes, start->class,
                                         tracker->saturation[j] +
                                             tracker->gained[j] / tracker->width[j]) -
                        start->resistance;
        gain_of(tracker, leg->first + s)[GAIN_RESISTANCE] +=
            leg->rate * tracker->convoy->time[leg->first + s] * rise * (1.0 / side);
    }
}

static void note_outflow(const Tracker *tracker, const Leg *leg, int moment, Phases *produced)
{
    double elapsed = advection_elapsed(tracker->step, moment);
    double water = clamp(fronts_outflow(tracker->fronts), 0, elapsed);
    produced[leg->outlet][WATER] += leg->rate * water;
    produced[leg->outlet][OIL] += leg->rate * (elapsed - water);
    if (!tracker->gain)
        return;
    double *drive =
        drives_at(&tracker->step->moments[moment].drives, leg->inlet, leg->outlet)->volume;
    drive[WATER_INJECTED] += leg->rate * elapsed;
    drive[WATER_PRODUCED] += leg->rate * water;
    drive[OIL_PRODUCED] += leg->rate * (elapsed - water);
}

/* `side` is a constant in each call, so that the loops over the spans unroll. */
__attribute__((always_inline)) static inline void track_leg(const Tracker *tracker, const Leg *leg,
                                                            int side, Phases *produced)
{
    const Advection *step = tracker->step;
    Tube tube = tube_of(tracker, leg, side);
    fronts_start(tracker->fronts, &tube, FORECAST * step->length);
    for (int m = 0; m < step->count; m++, produced += model_accounts(&step->state->model)) {
        gain_until(tracker, leg, side, advection_elapsed(step, m), GAIN_MOMENTS + m);
        if (leg->outlet >= 0)
            note_outflow(tracker, leg, m, produced);
    }
    if (!tracker->gain)
        return;
    note_parts(tracker, leg, side);
    gain_until(tracker, leg, side, FORECAST * step->length, GAIN_LATER);
    note_resistance(tracker, leg, side);
}

static void track_legs(Tracker *tracker, Phases *produced)
{
    const char *phase = stopwatch_switch("fronts");
    const Convoy *convoy = tracker->convoy;
    int64_t side = tracker->cells->partition.side, spans = 0;
    for (const Leg *leg = convoy->legs; leg < convoy->legs + convoy->count; leg++)
        spans = side * leg->count > spans ? side * leg->count : spans;
    tracker->width = allocate(3 * spans, sizeof(double));
    tracker->saturation = tracker->width + spans;
    tracker->gained = tracker->saturation + spans;
    tracker->class = tracker->step->classes.count > 1 ? allocate(spans, sizeof(int)) : NULL;
    tracker->fronts = fronts_create(tracker->step->classes.flux);
    for (const Leg *leg = convoy->legs; leg < convoy->legs + convoy->count; leg++)
        if (side == MOST_SIDE)
            track_leg(tracker, leg, MOST_SIDE, produced);
        else if (side == 2)
            track_leg(tracker, leg, 2, produced);
        else
            track_leg(tracker, leg, 1, produced);
    fronts_free(tracker->fronts);
    free(tracker->class);
    free(tracker->width);
    stopwatch_switch(phase);
}

void legs_track(Convoy *convoy, const Cells *cells, bool on_trial, Phases *produced)
{
    int starts = cells_start_width(cells), gains = cells_gain_width(cells);
    Tracker tracker = {.convoy = convoy,
                       .cells = cells,
                       .step = cells->step,
                       .start = allocate((int64_t)starts * convoy->cells, sizeof(double)),
                       .gain = on_trial ? NULL
                                        : allocate((int64_t)gains * convoy->cells, sizeof(double))};
    route_fetch(&convoy->route, cells->start, starts, tracker.start);
    track_legs(&tracker, produced);
    if (!on_trial)
        route_add(&convoy->route, tracker.gain, gains, cells->gain);
    free(tracker.gain);
    free(tracker.start);
}
