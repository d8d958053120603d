#include "geometry/passage.h"

#include "base/numbers.h"

#include <math.h>

/* s(t) = s + v(s) (exp(g t) - 1) / g, where g is the gradient of the speed v. */
static double advance(const double speed[2], double position, double time)
{
    const double largest_exponent = 600;
    double gradient = speed[1] - speed[0];
    double exponent = lesser(gradient * time, largest_exponent);
    double stretched_time = exponent == 0 ? time : expm1(exponent) / gradient;
    return clamp(position + (speed[0] + gradient * position) * stretched_time, 0, 1);
}

/* The same place of a gate, as the cell on its other side has it. */
static double carry_over(Opening from, Opening to, double position)
{
    double share = from.width > 0 ? clamp((position - from.from) / from.width, 0, 1) : 0.5;
    return to.from + share * to.width;
}

/* Runs from the exit of the last of `count` passages to the entry of the first, which it returns.
 */
static double locate_backward(Passage *passages, int64_t count, int axis, double position)
{
    for (int64_t s = count - 1; s >= 0; s--) {
        Passage *passage = &passages[s];
        passage->exit[axis] = position;
        passage->entry[axis] = advance(passage->speed[axis], position, -passage->time);
        if (s > 0)
            position =
                carry_over(passage->way_in[axis], passage[-1].way_out[axis], passage->entry[axis]);
    }
    return passages->entry[axis];
}

void passages_locate(Passage *passages, int64_t count, int axis, double guess)
{
    int64_t anchor = 0;
    while (anchor < count && passages[anchor].way_out[axis].width > 0)
        anchor++;
    double position = 0;
    if (anchor < count) {
        locate_backward(passages, anchor + 1, axis, passages[anchor].way_out[axis].from);
    } else { /* one of the starts from which it stays between the same two sides to its end */
        double low = locate_backward(passages, count, axis, 0);
        position = low + guess * (locate_backward(passages, count, axis, 1) - low);
    }
    for (int64_t s = anchor < count ? anchor + 1 : 0; s < count; s++) {
        Passage *passage = &passages[s];
        if (s > 0)
            position = carry_over(passage[-1].way_out[axis], passage->way_in[axis],
                                  passage[-1].exit[axis]);
        Opening out = passage->way_out[axis];
        passage->entry[axis] = position;
        passage->exit[axis] = clamp(advance(passage->speed[axis], position, passage->time),
                                    out.from, out.from + out.width);
    }
}

double passage_position(const Passage *passage, int axis, double fraction)
{
    const double *speed = passage->speed[axis];
    double entry = passage->entry[axis];
    /* What rounding leaves between the traced and the known exit is spread over the passage. */
    double miss = passage->exit[axis] - advance(speed, entry, passage->time);
    return clamp(advance(speed, entry, fraction * passage->time) + fraction * miss, 0, 1);
}
