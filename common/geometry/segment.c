#include "geometry/segment.h"

#include "base/numbers.h"

#include <math.h>

/* s(t) = s + v(s) (exp(g t) - 1) / g, where g is the gradient of the speed v. */
static double advance(const double speed[2], double position, double time)
{
    const double largest_exponent = 600;
    double gradient = speed[1] - speed[0];
    double exponent = lesser(gradient * time, largest_exponent);
    double effective_time = exponent == 0 ? time : expm1(exponent) / gradient;
    return clamp(position + (speed[0] + gradient * position) * effective_time, 0, 1);
}

/* Converts a position on a subface to the coordinates of the cell on its other side. */
static double cross_subface(Opening from, Opening to, double position)
{
    double share = from.width > 0 ? clamp((position - from.from) / from.width, 0, 1) : 0.5;
    return to.from + share * to.width;
}

/* Traces back from the exit of the last of `count` segments, and returns the entry of the
 * first. */
static double locate_backward(LineSegment *segments, int64_t count, int axis, double position)
{
    for (int64_t s = count - 1; s >= 0; s--) {
        LineSegment *segment = &segments[s];
        segment->exit[axis] = position;
        segment->entry[axis] = advance(segment->speed[axis], position, -segment->time);
        if (s > 0)
            position = cross_subface(segment->opening_in[axis], segment[-1].opening_out[axis],
                                     segment->entry[axis]);
    }
    return segments->entry[axis];
}

void segments_locate(LineSegment *segments, int64_t count, int axis, double guess)
{
    int64_t anchor = 0;
    while (anchor < count && segments[anchor].opening_out[axis].width > 0)
        anchor++;
    double position = 0;
    if (anchor < count) {
        locate_backward(segments, anchor + 1, axis, segments[anchor].opening_out[axis].from);
    } else { /* one of the starts from which it stays between the same two sides to its end */
        double low = locate_backward(segments, count, axis, 0);
        position = low + guess * (locate_backward(segments, count, axis, 1) - low);
    }
    for (int64_t s = anchor < count ? anchor + 1 : 0; s < count; s++) {
        LineSegment *segment = &segments[s];
        if (s > 0)
            position = cross_subface(segment[-1].opening_out[axis], segment->opening_in[axis],
                                     segment[-1].exit[axis]);
        Opening out = segment->opening_out[axis];
        segment->entry[axis] = position;
        segment->exit[axis] = clamp(advance(segment->speed[axis], position, segment->time),
                                    out.from, out.from + out.width);
    }
}

void segment_stop(LineSegment *segment, double time)
{
    segment->time = time;
    for (int a = 0; a < AXES; a++)
        segment->exit[a] = advance(segment->speed[a], segment->entry[a], time);
}

/* t = (distance / v) ln(1 + x) / x, where the speed grows by the share x on the way. */
int segment_find_exit(LineSegment *segment)
{
    int exit = -1;
    double least = INFINITY;
    for (int a = 0; a < AXES; a++) {
        const double *speed = segment->speed[a];
        double gradient = speed[1] - speed[0], v = speed[0] + gradient * segment->entry[a];
        int side = v > 0;
        if (v == 0 || !(speed[side] / v > 0))
            continue;
        double steady = (side - segment->entry[a]) / v, x = gradient * steady;
        double time = x == 0 ? steady : steady * log1p(x) / x;
        if (time < least) {
            least = time;
            exit = 2 * a + side;
        }
    }
    segment_stop(segment, exit < 0 ? 0 : least);
    if (exit >= 0)
        segment->exit[exit / 2] = exit % 2;
    return exit;
}

double segment_position(const LineSegment *segment, int axis, double fraction)
{
    const double *speed = segment->speed[axis];
    double entry = segment->entry[axis];
    /* Rounding leaves a gap between the traced and the known exit, which is spread over the
     * segment. */
    double miss = segment->exit[axis] - advance(speed, entry, segment->time);
    return clamp(advance(speed, entry, fraction * segment->time) + fraction * miss, 0, 1);
}
