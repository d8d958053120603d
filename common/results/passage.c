#include "results/passage.h"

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

/* One of the starts from which a line stays between the same two faces to its end. */
static double possible_start(const Passage *passages, int64_t count, int axis, double guess)
{
    double low = 0, high = 1;
    for (int64_t s = count - 1; s >= 0; s--) {
        low = advance(passages[s].speed[axis], low, -passages[s].time);
        high = advance(passages[s].speed[axis], high, -passages[s].time);
    }
    return low + guess * (high - low);
}

void passages_locate(Passage *passages, int64_t count, int axis, double guess)
{
    int64_t anchor = 1;
    while (anchor < count && passages[anchor].at[axis] == passages[0].at[axis])
        anchor++;
    double position;
    if (anchor < count) {
        position = passages[anchor].at[axis] > passages[0].at[axis];
        for (int64_t s = anchor - 1; s >= 0; s--) {
            Passage *passage = &passages[s];
            passage->exit[axis] = position;
            position = advance(passage->speed[axis], position, -passage->time);
            passage->entry[axis] = position;
        }
        position = 1 - passages[anchor - 1].exit[axis];
    } else {
        position = possible_start(passages, count, axis, guess);
    }
    for (int64_t s = anchor < count ? anchor : 0; s < count; s++) {
        Passage *passage = &passages[s];
        int step = s + 1 < count ? passage[1].at[axis] - passage->at[axis] : 0;
        passage->entry[axis] = position;
        passage->exit[axis] =
            step ? step > 0 : advance(passage->speed[axis], position, passage->time);
        position = step ? step < 0 : passage->exit[axis];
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
