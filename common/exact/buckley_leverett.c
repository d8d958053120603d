#include "exact/buckley_leverett.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>

/* Between two neighbouring samples the fractional flow is smooth. */
static void take_samples(Displacement *d, double initial, double inlet, int intervals)
{
    const Fluid *fluid = d->fluid;
    double low = lesser(initial, inlet), high = greater(initial, inlet), range[2];
    double *samples = allocate(intervals + 3 + fluid->rows, sizeof *samples);
    int count = 0;
    for (int i = 0; i < intervals; i++)
        samples[count++] = low + (high - low) * i / intervals;
    samples[count++] = high;
    fluid_mobile_range(fluid, range);
    samples[count++] = range[0];
    samples[count++] = range[1];
    for (int row = 0; row < fluid->rows; row++)
        samples[count++] = fluid->table[row].saturation;
    for (int i = 0; i < count; i++)
        samples[i] = d->sign * clamp(samples[i], low, high);
    sort_numbers(samples, count);

    const double rounding = 1e-13; /* a chord between closer samples would have no slope to trust */
    for (int i = 0; i < count; i++)
        if (i == 0 || samples[i] > d->sign * samples[d->sample_count - 1] + rounding)
            samples[d->sample_count++] = d->sign * samples[i];
    d->samples = samples;
}

/* Oleinik's condition: the speeds of the chords must fall from the front to the inlet. */
static void find_envelope(Displacement *d)
{
    d->envelope = allocate(d->sample_count, sizeof *d->envelope);
    for (int i = 0; i < d->sample_count; i++) {
        double mobility[PHASES];
        fluid_mobility(d->fluid, d->samples[i], mobility, NULL);
        EnvelopePoint next = {.sample = i,
                              .saturation = d->samples[i],
                              .flow = fractional_flow(d->fluid, d->samples[i]),
                              .speed = INFINITY,
                              .inverse_mobility = 1 / (mobility[WATER] + mobility[OIL])};
        for (; d->envelope_count > 0; d->envelope_count--) {
            const EnvelopePoint *last = &d->envelope[d->envelope_count - 1];
            next.speed = fabs((next.flow - last->flow) / (next.saturation - last->saturation));
            if (next.speed < last->speed)
                break;
        }
        d->envelope[d->envelope_count++] = next;
    }
}

static void integrate_resistance(Displacement *d)
{
    EnvelopePoint *c = d->envelope;
    int last = d->envelope_count - 1;
    for (int k = 1; k <= last; k++)
        c[k].faster =
            c[k - 1].faster + c[k - 1].inverse_mobility * (1 / c[k].speed - 1 / c[k - 1].speed);
    c[last].slower = c[last].inverse_mobility * c[last].speed;
    for (int k = last - 1; k >= 0; k--)
        c[k].slower = c[k + 1].slower + c[k].inverse_mobility * (c[k].speed - c[k + 1].speed);
}

Displacement displacement_create(const Fluid *fluid, double initial, double inlet, int intervals)
{
    Displacement d = {.fluid = fluid, .sign = inlet < initial ? -1 : 1};
    take_samples(&d, initial, inlet, intervals);
    find_envelope(&d);
    integrate_resistance(&d);
    return d;
}

void displacement_free(Displacement *displacement)
{
    free(displacement->samples);
    free(displacement->envelope);
}

/* The point of the envelope whose saturation holds at a speed. */
static int envelope_point_at(const Displacement *d, double speed)
{
    int low = 0, high = d->envelope_count;
    while (high - low > 1) {
        int middle = (low + high) / 2;
        *(d->envelope[middle].speed >= speed ? &low : &high) = middle;
    }
    return low;
}

static double wave_speed(const Fluid *fluid, double saturation)
{
    double mobility[PHASES], slope[PHASES];
    fluid_mobility(fluid, saturation, mobility, slope);
    double total = mobility[WATER] + mobility[OIL];
    return (slope[WATER] * mobility[OIL] - slope[OIL] * mobility[WATER]) / (total * total);
}

/* The saturation between two samples whose wave has this speed, or else one of the two. */
static double saturation_with(const Fluid *fluid, double speed, double ahead, double behind)
{
    while (fabs(ahead - behind) > 1e-12) {
        double middle = 0.5 * (ahead + behind);
        *(wave_speed(fluid, middle) > speed ? &ahead : &behind) = middle;
    }
    return ahead;
}

/* The magnitude that displacement_excess() would have if the saturation at V were S. */
static double excess_with(const Displacement *d, double V, double Q, double S)
{
    const EnvelopePoint *initial = d->envelope;
    return d->sign *
           (Q * (fractional_flow(d->fluid, S) - initial->flow) - V * (S - initial->saturation));
}

/* Hopf's formula: the true saturation is the one that makes the excess largest. Near a shock it
 * may lie on either side, so the neighbouring points of the envelope are searched too. */
double displacement_excess(const Displacement *d, double V, double Q)
{
    if (Q == 0)
        return 0;
    int nearest = envelope_point_at(d, V / Q);
    double largest = 0;
    for (int k = nearest - (nearest > 0); k <= nearest + 1 && k < d->envelope_count; k++) {
        int own = d->envelope[k].sample;
        largest = greater(largest, excess_with(d, V, Q, d->samples[own]));
        for (int i = own - (own > 0); i <= own && i + 1 < d->sample_count; i++) {
            double S = saturation_with(d->fluid, V / Q, d->samples[i], d->samples[i + 1]);
            largest = greater(largest, excess_with(d, V, Q, S));
        }
    }
    return d->sign * largest;
}

/* The part of the rectangle (0, V) x (0, Q) between the rays of speeds s and s + ds has the area
 * min(Q, V / s)^2 ds / 2. */
double displacement_resistance(const Displacement *displacement, double V, double Q)
{
    if (V == 0 || Q == 0)
        return 0;
    double speed = V / Q;
    int k = envelope_point_at(displacement, speed);
    const EnvelopePoint *c = &displacement->envelope[k];
    EnvelopePoint behind = k + 1 < displacement->envelope_count ? c[1] : (EnvelopePoint){0};
    double slower = behind.slower + c->inverse_mobility * (speed - behind.speed);
    double faster = c->faster + c->inverse_mobility * (1 / speed - 1 / c->speed);
    return 0.5 * (Q * Q * slower + V * V * faster);
}
