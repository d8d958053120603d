#include "particles/well_cell.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "geometry/reconstruct.h"

#include <stdlib.h>

/* Pollock's time, in tau, after which nothing is left of a tube. */
static const double DRAINED = 30;

/* The weight of a distance along the bore or an inert axis, which only settles ties. */
static const double TIE = 1e-4;

enum { SAMPLES_ON_SIDE = 1024 };

static WellCell find_well(const Tracking *tracking, Cell cell)
{
    const Flow *flow = tracking->flow;
    const SourceTerm *strongest[LINE_ENDS] = {0};
    double outflow = 0;
    for (const SourceTerm *t = flow->terms + flow_first_source_term(flow, cell);
         t < flow->terms + flow->term_count && t->cell == cell; t++) {
        if (!model_account_is_bore(flow->model, t->account))
            continue;
        outflow += t->end == OUTLET ? t->rate : -t->rate;
        if (!strongest[t->end] || t->rate > strongest[t->end]->rate)
            strongest[t->end] = t;
    }
    if (outflow == 0)
        return (WellCell){0};
    int end = outflow > 0 ? OUTLET : INLET;
    return (WellCell){strongest[end], flow->pore_volume[cell] / fabs(outflow),
                      .approach = end == tracking->heading ? 1 : -1};
}

/* The square of the least distance from the middle of the cell to a chord, with a weight for each
 * axis. *along is the share of the chord at which that lies. */
static double closest_approach(const double from[AXES], const double to[AXES],
                               const double weight[AXES], double *along)
{
    double ahead = 0, length = 0, square = 0;
    for (int a = 0; a < AXES; a++) {
        ahead += weight[a] * (0.5 - from[a]) * (to[a] - from[a]);
        length += weight[a] * (to[a] - from[a]) * (to[a] - from[a]);
    }
    *along = length > 0 ? clamp(ahead / length, 0, 1) : 0;
    for (int a = 0; a < AXES; a++) {
        double gap = from[a] + *along * (to[a] - from[a]) - 0.5;
        square += weight[a] * gap * gap;
    }
    return square;
}

typedef struct {
    double approach; /* first, to be sorted by */
    double inflow;   /* over the pore volume, 1/s */
} Sample;

/* Sends particles through the cell from a lattice on each side with inflow, and takes the nearest
 * until they carry the well's rate. */
static double find_reach(LineSegment segment, double tau, const double weight[AXES])
{
    const double golden = 0.6180339887498949;
    Sample *samples = allocate((int64_t)FACES * SAMPLES_ON_SIDE, sizeof *samples);
    int count = 0;
    for (int side = 0; side < FACES; side++) {
        int a = side / 2;
        double inflow = (side % 2 ? -1 : 1) * segment.speed[a][side % 2], along;
        for (int i = 0; i < SAMPLES_ON_SIDE && inflow > 0; i++) {
            segment.entry[a] = side % 2;
            segment.entry[(a + 1) % AXES] = (i + 0.5) / SAMPLES_ON_SIDE;
            segment.entry[(a + 2) % AXES] = fmod((i + 0.5) * golden, 1);
            bool leaves = segment_find_exit(&segment) != NO_FACE;
            samples[count++] =
                (Sample){leaves ? closest_approach(segment.entry, segment.exit, weight, &along) : 0,
                         inflow / SAMPLES_ON_SIDE};
        }
    }
    qsort(samples, (size_t)count, sizeof *samples, compare_doubles);
    int last = 0;
    for (double left = 1 / tau; last < count && left > samples[last].inflow / 2; last++)
        left -= samples[last].inflow;
    double reach = last < count ? samples[last].approach : INFINITY;
    free(samples);
    return reach;
}

/* Pollock's time after which a weak well takes a particle that came in at `from`; negative if it
 * does not, or if the particle starts beyond it. */
static double time_to_weak_well(const Tracking *tracking, const WellCell *well,
                                const LineSegment *segment, const double from[AXES], int axis)
{
    double weight[AXES], along;
    for (int a = 0; a < AXES; a++)
        weight[a] = a != axis && grid_is_active(tracking->geometry->grid, a) ? 1 : TIE;
    double approach = closest_approach(from, segment->exit, weight, &along);
    double time = along * (well->lead + segment->time) - well->lead;
    if (tracking->weak_sinks != WEAK_SPLIT)
        return tracking->weak_sinks == WEAK_STOP ? greater(time, 0) : -1;
    double *reach = &tracking->reach[well->term - tracking->flow->terms];
    if (isnan(*reach))
        *reach = find_reach(*segment, well->tau, weight);
    return approach < *reach ? time : -1;
}

WellCell well_cell_enter(const Tracking *tracking, LineSegment *segment, int exit, bool *taken)
{
    WellCell well = find_well(tracking, domain_cell(tracking->flow->domain, segment->at));
    *taken = false;
    well.lead = segment->time;
    if (well.approach <= 0)
        return well;
    LineSegment back = *segment;
    for (int side = 0; side < FACES; side++)
        back.speed[side / 2][side % 2] *= -1;
    well.lead = segment_find_exit(&back) == NO_FACE ? DRAINED * well.tau : back.time;
    int axis = bore_axis(tracking->flow->model, well.term->account, segment->at);
    double time = exit == NO_FACE || segment->time > DRAINED * well.tau
                      ? DRAINED * well.tau
                      : time_to_weak_well(tracking, &well, segment, back.exit, axis);
    if (time < 0)
        return well;
    *taken = true;
    segment_stop(segment, time);
    for (int a = 0; a < AXES; a++)
        segment->exit[a] = a == axis ? segment->exit[a] : 0.5;
    return well;
}

double well_cell_true_time(const WellCell *well, double pollock_time)
{
    if (!well->term)
        return pollock_time;
    double further = well->lead + well->approach * pollock_time;
    return -well->tau * exp(-lesser(well->lead, further) / well->tau) *
           expm1(-pollock_time / well->tau);
}

double well_cell_pollock_time(const WellCell *well, double true_time)
{
    if (!well->term || true_time == 0)
        return true_time;
    double left = exp(-well->lead / well->tau) - well->approach * true_time / well->tau;
    return left > 0 ? well->approach * (-well->tau * log(left) - well->lead) : INFINITY;
}
