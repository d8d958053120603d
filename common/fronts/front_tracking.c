/* The fronts form a linked list from left to right, whose head holds the leftmost state. Where k or
 * f jumps, and at the ends of a column, the list has a station: a front that never moves.
 *
 * In an open tube no front moves backward, so a collision affects only what is both later and
 * further downstream. Resolving collisions from the inlet to the outlet then gives the same
 * solution as their order in time, but keeps the heap small and the work within the cache. */
#include "fronts/front_tracking.h"

#include "base/heap.h"
#include "base/numbers.h"

#include <stdlib.h>
#include <string.h>

enum { HEAD = 0 };  /* the list is a circle through it */
enum { AHEAD = 4 }; /* how many edges a search looks at together */

/* Where segments may merge, fans are thinned. Their errors are these shares of the merging's, and
 * the larger is for waves that would part by less than SPREAD of the segment ahead. Among data that
 * zigzag, fans soon meet shocks. So the smaller rises to the larger with ZIGZAG times the flux that
 * a tube's data go back on. */
static const double FINE = 1.0 / 128, COARSE = 0.5, SPREAD = 0.5, ZIGZAG = 0.25;

typedef struct {
    double origin, speed; /* it stands at origin + speed x time */
    double meets;         /* the heap key of its collision with the next front, or -1 */
    double collision_time;
    double scale; /* k on its right */
    double saturation, value;
    int interval; /* these three are the point on its right */
    int previous, next;
    short class; /* whose flux holds on its right */
    bool station;
} Front;

struct Fronts {
    const FluxFunction *flux; /* of each rock */
    Tube tube;
    double *edge; /* where each segment starts, and the last one ends; then infinite ones */
    int *last_in; /* room for the last front in each segment */
    Front *front;
    int count, spare; /* `spare` heads a chain of unused fronts, or is HEAD */
    int64_t edge_allocated, last_allocated, allocated, collisions;
    Heap heap;
    int unscheduled; /* the first front that the present advance has not looked at */
    double time, until, length;
    Coarseness coarseness; /* of the fans at the place being opened */
};

Fronts *fronts_create(const FluxFunction *fluxes)
{
    Fronts *fronts = allocate(1, sizeof *fronts);
    fronts->flux = fluxes;
    return fronts;
}

void fronts_free(Fronts *fronts)
{
    free(fronts->edge);
    free(fronts->last_in);
    free(fronts->front);
    free(fronts->heap.entry);
    free(fronts);
}

static inline Point right_of(const Front *front)
{
    return (Point){front->saturation, front->value, front->interval};
}

static inline void set_right(Front *front, Point point)
{
    front->saturation = point.saturation;
    front->value = point.value;
    front->interval = point.interval;
}

static inline double position_of(const Fronts *fronts, const Front *front)
{
    return front->origin + front->speed * fronts->time;
}

/* Puts a front after `previous`, with the same k and f, and returns it. */
static inline int insert(Fronts *fronts, int previous, double position, double speed, Point right)
{
    int id = fronts->spare;
    if (id != HEAD) {
        fronts->spare = fronts->front[id].next;
    } else {
        id = fronts->count++;
        if (fronts->count > fronts->allocated)
            fronts->front =
                reserve(fronts->front, &fronts->allocated, fronts->count, sizeof(Front));
    }
    Front *all = fronts->front;
    all[id] = (Front){.origin = position - speed * fronts->time,
                      .speed = speed,
                      .meets = -1,
                      .scale = all[previous].scale,
                      .class = all[previous].class,
                      .previous = previous,
                      .next = all[previous].next};
    set_right(&all[id], right);
    all[all[id].next].previous = all[previous].next = id;
    return id;
}

static inline void erase(Fronts *fronts, int id)
{
    Front *all = fronts->front;
    all[all[id].previous].next = all[id].next;
    all[all[id].next].previous = all[id].previous;
    all[id].meets = -1;
    all[id].next = fronts->spare;
    fronts->spare = id;
}

static int open_waves(Fronts *fronts, int previous, double position, Point right, double least,
                      double most)
{
    Wave waves[MOST_NODES];
    double scale = fronts->front[previous].scale;
    const FluxFunction *flux = fronts->flux + fronts->front[previous].class;
    Point left = right_of(&fronts->front[previous]);
    int count = fronts->tube.merging > 0
                    ? flux_riemann_coarsely(flux, left, right, &fronts->coarseness, waves)
                    : flux_riemann(flux, left, right, waves);
    for (int i = 0; i < count; i++)
        previous = insert(fronts, previous, position, clamp(scale * waves[i].speed, least, most),
                          waves[i].right);
    return previous;
}

/* Opens the jump from the state after `previous` to `right`, with speeds kept within `least` and
 * `most`, and returns the last front. Most jumps are weak. */
__attribute__((always_inline)) static inline int
open_fan(Fronts *fronts, int previous, double position, Point right, double least, double most)
{
    const FluxFunction *flux = fronts->flux + fronts->front[previous].class;
    Point left = right_of(&fronts->front[previous]);
    if (flux_jump_is_one_front(flux, left, right, &fronts->coarseness))
        return insert(fronts, previous, position, flux_chord(flux, left, right), right);
    return open_waves(fronts, previous, position, right, least, most);
}

/* The Riemann problem where k jumps (Gimse and Risebro). What passes is the lesser of what the left
 * side can give and what the right side can take; a side that is held back takes the state with
 * that flux whose waves run away from the station. Returns the last front. */
static int open_station(Fronts *fronts, int previous, double position, double scale, Point right)
{
    const FluxFunction *flux = fronts->flux;
    Point left = right_of(&fronts->front[previous]), beyond = right;
    double left_scale = fronts->front[previous].scale;
    bool left_is_free = left.interval < flux->peak, right_is_full = right.interval >= flux->peak;
    double demand = left_scale * (left_is_free ? left.value : flux->value[flux->peak]);
    double supply = scale * (right_is_full ? right.value : flux->value[flux->peak]);
    if (left_scale > 0 && (supply < demand || !left_is_free)) {
        Point held = flux_falling_to(flux, supply < demand ? supply / left_scale : INFINITY);
        previous = open_fan(fronts, previous, position, held, -INFINITY, 0);
    }
    if (scale > 0 && (demand < supply || !right_is_full))
        beyond = flux_rising_to(flux, demand < supply ? demand / scale : INFINITY);
    previous = insert(fronts, previous, position, 0, beyond);
    fronts->front[previous].station = true;
    fronts->front[previous].scale = scale;
    return open_fan(fronts, previous, position, right, 0, INFINITY);
}

/* Where f changes, all waves run forward, so the right side takes the state with the left one's
 * value. Returns the last front. */
static inline int open_junction(Fronts *fronts, int previous, double position, int class,
                                Point right)
{
    double value = fronts->front[previous].value;
    previous = insert(fronts, previous, position, 0,
                      value == right.value ? right : flux_rising_to(&fronts->flux[class], value));
    fronts->front[previous].station = true;
    fronts->front[previous].class = (short)class;
    return open_fan(fronts, previous, position, right, 0, INFINITY);
}

/* When a front meets the next, or infinity if not in the present advance. In a ring the last one
 * chases the first, a lap ahead. */
static inline double collision_time(const Fronts *fronts, int id)
{
    const Front *all = fronts->front, *front = &all[id];
    bool last = front->next == HEAD;
    const Front *next = &all[last ? all[HEAD].next : front->next];
    if (id == HEAD || (last && fronts->tube.kind != TUBE_RING))
        return INFINITY;
    double gap = next->origin - front->origin + (last ? fronts->length : 0);
    double closing = front->speed - next->speed;
    return lesser(closing, closing * fronts->until - gap) > 0 ? gap / closing : INFINITY;
}

/* `now` keeps rounding from putting a collision in the past. Beyond the end of an open tube,
 * collisions no longer matter. */
static inline void schedule(Fronts *fronts, int id, double now)
{
    Front *front = &fronts->front[id];
    double time = greater(collision_time(fronts, id), now);
    front->meets = -1;
    if (time >= fronts->until)
        return;
    bool open = fronts->tube.kind == TUBE_OPEN;
    double key = open ? greater(front->origin + front->speed * time, 0) : time;
    if (open && key > fronts->length)
        return;
    front->meets = key;
    front->collision_time = time;
    heap_add(&fronts->heap, (HeapEntry){key, id});
}

static void resolve(Fronts *fronts, int id)
{
    Front *all = fronts->front;
    bool across_seam = all[id].next == HEAD;
    int other = across_seam ? all[HEAD].next : all[id].next;
    Front left = all[id], right = all[other];
    fronts->time = left.collision_time;
    if (other == fronts->unscheduled)
        fronts->unscheduled = right.next;
    erase(fronts, other);
    int previous = all[id].previous;
    erase(fronts, id);
    if (across_seam) {
        set_right(&all[HEAD], right_of(&right));
        all[HEAD].class = right.class;
    }
    double position =
        right.station ? right.origin + across_seam * fronts->length : position_of(fronts, &left);
    int last;
    if (!left.station && !right.station)
        last = open_fan(fronts, previous, position, right_of(&right),
                        fronts->tube.class ? 0 : -INFINITY, INFINITY);
    else if (fronts->tube.kind == TUBE_COLUMN)
        last = open_station(fronts, previous, position, right.scale, right_of(&right));
    else
        last = open_junction(fronts, previous, position, right.class, right_of(&right));
    schedule(fronts, previous, fronts->time);
    if (last != previous)
        schedule(fronts, last, fronts->time);
    if (previous == HEAD && fronts->tube.kind == TUBE_RING)
        schedule(fronts, fronts->front[HEAD].previous, fronts->time);
    fronts->collisions++;
}

static inline int class_of_segment(const Tube *tube, int segment)
{
    return tube->class ? tube->class[segment] : 0;
}

/* No front crosses a segment that is longer than the fastest one can travel, so such a segment is
 * shortened. That keeps the digits of the positions where times of flight span many decades. */
static void lay_out_segments(Fronts *fronts, double horizon)
{
    const Tube *tube = &fronts->tube;

    fronts->edge =
        reserve(fronts->edge, &fronts->edge_allocated, tube->count + AHEAD, sizeof(double));
    fronts->last_in = reserve(fronts->last_in, &fronts->last_allocated, tube->count, sizeof(int));
    double end = fronts->edge[0] = 0;
    for (int i = 0; i < tube->count; i++) {
        double reach = 3 * fronts->flux[class_of_segment(tube, i)].fastest * horizon;
        fronts->edge[i + 1] = end +=
            lesser(tube->width[i], tube->scale ? reach * tube->scale[i] : reach);
    }
    for (int i = 1; i < AHEAD; i++)
        fronts->edge[tube->count + i] = INFINITY;
    fronts->length = end;
}

/* Merges short segments from `first` on, which the waves would mix anyway. Returns their mean
 * saturation and sets their count. None gets more than twice its own mobile water, so that no trace
 * of water runs ahead of a front. */
static inline Point merge_segments(const Fronts *fronts, int first, double horizon, int *count)
{
    const double crossed =
        0.25; /* of the distance that their waves travel, they may span this share */
    const Tube *tube = &fronts->tube;
    const FluxFunction *flux = &fronts->flux[class_of_segment(tube, first)];
    const double *edge = fronts->edge + first, *saturation = tube->saturation + first;
    Point point = flux_at(flux, *saturation);
    double longest = crossed * horizon * flux->slope[point.interval],
           allowed = 4 * tube->merging * horizon;
    double least = *saturation, most = least, excess = 0;
    int n = 1;
    for (; first + n < tube->count &&
           class_of_segment(tube, first + n) == class_of_segment(tube, first);
         n++) {
        double low = lesser(least, saturation[n]), high = greater(most, saturation[n]);
        double width = edge[n + 1] - *edge;
        double spread = high - low; /* one branch for the three limits, since each is erratic */
        if (greater(greater(spread * width - allowed, width - longest),
                    spread - greater(low - flux->dry, 0)) > 0)
            break;
        excess += (saturation[n] - *saturation) * (edge[n + 1] - edge[n]);
        least = low;
        most = high;
    }
    *count = n;
    return excess == 0
               ? point
               : flux_at(flux, clamp(*saturation + excess / (edge[n] - *edge), least, most));
}

/* Only the water in each segment is asked for. So a fan's shape does not matter if no wave can
 * `reach` the end of the segment ahead of it. */
static inline Coarseness coarseness_before(Coarseness usual, double width, double reach,
                                           double horizon)
{
    return (Coarseness){width < reach ? usual.fine : 1e30 * usual.fine, usual.coarse,
                        SPREAD / horizon * width};
}

static Coarseness usual_coarseness(const Fronts *fronts)
{
    const Tube *tube = &fronts->tube;
    double variation = 0;
    for (int i = 1; i < tube->count; i++)
        variation += fabs(tube->saturation[i] - tube->saturation[i - 1]);
    double back = (variation - fabs(tube->saturation[tube->count - 1] - *tube->saturation)) / 2;
    return (Coarseness){tube->merging * clamp(ZIGZAG * back * fronts->flux->fastest, FINE, COARSE),
                        tube->merging * COARSE, 0};
}

void fronts_start(Fronts *fronts, const Tube *tube, double horizon)
{
    bool column = tube->kind == TUBE_COLUMN;
    fronts->tube = *tube;

    fronts->time = 0;
    fronts->collisions = fronts->heap.count = 0;
    lay_out_segments(fronts, horizon);

    double before = tube->kind == TUBE_OPEN ? tube->inlet : tube->saturation[tube->count - 1];
    fronts->front = reserve(fronts->front, &fronts->allocated, 1, sizeof(Front));
    int class = class_of_segment(tube, tube->kind == TUBE_OPEN ? 0 : tube->count - 1);
    const FluxFunction *flux = &fronts->flux[class];
    fronts->front[HEAD] = (Front){.scale = column ? 0 : 1, .class = (short)class};
    set_right(&fronts->front[HEAD], flux_at(flux, before));
    fronts->count = 1;
    fronts->spare = HEAD;
    Coarseness usual = usual_coarseness(fronts);
    int last = HEAD;
    for (int i = 0, count = 1; i < tube->count; i += count, count = 1) {
        if (!column && tube->saturation[i] == fronts->front[last].saturation &&
            class_of_segment(tube, i) == fronts->front[last].class)
            continue;
        Point point = merge_segments(fronts, i, horizon, &count);
        flux = &fronts->flux[class = class_of_segment(tube, i)];
        fronts->coarseness = coarseness_before(usual, fronts->edge[i + 1] - fronts->edge[i],
                                               flux->fastest * horizon, horizon);
        if (class != fronts->front[last].class)
            last = open_junction(fronts, last, fronts->edge[i], class, point);
        else if (column && tube->scale[i] != fronts->front[last].scale)
            last = open_station(fronts, last, fronts->edge[i], tube->scale[i], point);
        else if (point.saturation != fronts->front[last].saturation)
            last = open_fan(fronts, last, fronts->edge[i], point, -INFINITY, INFINITY);
    }
    fronts->coarseness = usual;
    if (column)
        open_station(fronts, last, fronts->length, 0, flux_at(flux, 0));
}

void fronts_advance(Fronts *fronts, double time)
{
    Heap *heap = &fronts->heap;
    double start = fronts->time;
    bool open = fronts->tube.kind == TUBE_OPEN;
    fronts->until = time;
    fronts->unscheduled = fronts->front[HEAD].next;
    while (fronts->unscheduled != HEAD || heap->count > 0) {
        int id = fronts->unscheduled;
        const Front *next = &fronts->front[id];
        double soonest = open ? next->origin + next->speed * start : start; /* of its keys */
        if (id != HEAD && (heap->count == 0 || heap->entry[1].key >= soonest)) {
            fronts->unscheduled = next->next;
            schedule(fronts, id, start);
            continue;
        }
        HeapEntry collision = heap_take(heap);
        if (fronts->front[collision.item].meets == collision.key) /* the entry is not stale */
            resolve(fronts, collision.item);
    }
    fronts->time = time;
}

/* How far the fronts have been laid on the segments. */
typedef struct {
    const double *edge, *edge_before; /* those of the last two fronts */
    double position, saturation;
} Cursor;

/* Adds the jump of each front from `id` on, once shifted, to the gain of the segment that holds it.
 * Most fronts are within AHEAD segments of the one before, so that search does not branch. It
 * starts from the last front but one, so that the processor can run two searches at once. */
static inline void lay_fronts(const Fronts *fronts, int id, double shift, Cursor *at, double *gain)
{
    const Front *all = fronts->front;
    for (; id != HEAD; id = all[id].next) {
        double position = greater(position_of(fronts, &all[id]) - shift, at->position);
        if (position >= fronts->length)
            break;
        const double *edge = at->edge_before;
        while (edge[AHEAD] < position)
            edge += AHEAD;
        edge += (edge[1] < position) + (edge[2] < position) + (edge[3] < position);
        gain[edge - fronts->edge] += (at->saturation - all[id].saturation) * (position - *edge);
        fronts->last_in[edge - fronts->edge] = id;
        *at = (Cursor){edge, at->edge, position, all[id].saturation};
    }
}

/* The water in a segment is its width times the saturation at its end, plus each front's jump times
 * its distance from the segment's start. A ring's fronts lie on at most two laps. */
void fronts_gain(const Fronts *fronts, double *gain)
{
    const Front *all = fronts->front;
    const Tube *tube = &fronts->tube;
    memset(gain, 0, tube->count * sizeof *gain);
    if (fronts->length == 0 || (all[HEAD].next == HEAD && tube->merging == 0))
        return;
    memset(fronts->last_in, HEAD, tube->count * sizeof *fronts->last_in);
    int holder = HEAD; /* the front whose saturation holds */
    double shift = 0;
    if (tube->kind == TUBE_RING) {
        shift = floor(position_of(fronts, &all[all[HEAD].next]) / fronts->length) * fronts->length;
        while (all[holder].next != HEAD &&
               position_of(fronts, &all[all[holder].next]) - shift < fronts->length)
            holder = all[holder].next;
    }
    Cursor at = {fronts->edge, fronts->edge, 0, all[holder].saturation};
    if (tube->kind == TUBE_RING)
        lay_fronts(fronts, all[holder].next, shift + fronts->length, &at, gain);
    lay_fronts(fronts, all[HEAD].next, shift, &at, gain);
    for (int i = 0; i < tube->count; i++) {
        holder = fronts->last_in[i] != HEAD ? fronts->last_in[i] : holder;
        gain[i] += (all[holder].saturation - tube->saturation[i]) *
                   (fronts->edge[i + 1] - fronts->edge[i]);
    }
}

/* The flux at the end is that of the last segment, until each front that has left changed it. */
double fronts_outflow(const Fronts *fronts)
{
    const Front *all = fronts->front, *front = &all[all[HEAD].previous];
    double outflow = front->value * fronts->time;
    for (; front != &all[HEAD]; front = &all[front->previous]) {
        double beyond = position_of(fronts, front) - fronts->length;
        if (beyond > 0 && front->speed > 0)
            outflow += (all[front->previous].value - front->value) * beyond / front->speed;
        else if (beyond < -1e-9 * fronts->length)
            break;
    }
    return outflow;
}

int64_t fronts_collisions(const Fronts *fronts)
{
    return fronts->collisions;
}
