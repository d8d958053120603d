/* With v the velocity at the particle, g its gradient and v_e the velocity on the face ahead,
 *
 *     time = (distance / v) ln(r) / (r - 1),  r = v_e / v;    x(t) = x + v t (e^(gt) - 1) / (gt).
 *
 * Both quotients are smooth where the gradient vanishes. They are computed here, without branches,
 * because the C library's log and exp do not vectorise. */
#include "trace/pollock.h"

#include "base/numbers.h"

#include <math.h>
#include <string.h>

/* A particle that would take longer than this sits on a dividing line, and counts as at rest. */
static const float NEVER = 100;
static const float STILL = 1e-20F, LN2 = 0.69314718F;

static inline int32_t bits_of(float value)
{
    int32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static inline float from_bits(int32_t bits)
{
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* ln(r) / (r - 1), for r > 0. */
static inline float log_quotient(float r)
{
    int32_t exponent = (bits_of(r) - bits_of(0.70710678F)) >> 23;
    float m = from_bits(bits_of(r) - exponent * (1 << 23));
    float s = (m - 1) / (m + 1), q = s * s;
    float series = 2 + q * (2.0F / 3 + q * (2.0F / 5 + q * (2.0F / 7 + q * (2.0F / 9))));
    float quotient = ((float)exponent * LN2 + s * series) / (r == 1 ? 1 : r - 1);
    return r == 1 ? 1 : quotient;
}

/* (e^z - 1) / z, given z and its value within the range of the exponential. */
static inline float exp_quotient(float z, float bounded)
{
    int32_t k = (int32_t)(bounded / LN2 + 128.5F) - 128;
    float r = bounded - (float)k * LN2, scale = from_bits((k + 127) * (1 << 23));
    float tail = 1.0F / 120 + r * (1.0F / 720 + r * (1.0F / 5040));
    float series = 1 + r * (1.0F / 2 + r * (1.0F / 6 + r * (1.0F / 24 + r * tail)));
    float quotient = (scale * r * series + (scale - 1)) / (k == 0 ? 1 : z);
    return k == 0 ? series : quotient;
}

VECTORISED void pollock_advance(Passages *passages)
{
    float velocity[AXES][LANES];
    memcpy(passages->entry, passages->position, sizeof passages->entry);
    for (int i = 0; i < LANES; i++) {
        passages->time[i] = NEVER;
        passages->exit[i] = -1;
    }
    for (int a = 0; a < AXES; a++) {
        if (passages->inert[a])
            continue;
        for (int i = 0; i < LANES; i++) {
            float x = passages->position[a][i], low = passages->low[a][i],
                  high = passages->high[a][i];
            float v = velocity[a][i] = low * (1 - x) + high * x;
            float ahead = v > 0 ? high : -low, distance = v > 0 ? 1 - x : x;
            bool leaves = (ahead > STILL) & (fabsf(v) > STILL);
            float speed = leaves ? fabsf(v) : 1;
            float time = distance / speed * log_quotient((leaves ? ahead : 1) / speed);
            bool first = leaves & (time < passages->time[i]);
            passages->time[i] = first ? time : passages->time[i];
            passages->exit[i] = first ? 2 * a + (v > 0) : passages->exit[i];
        }
    }
    for (int a = 0; a < AXES; a++) { /* three short loops vectorise where one long one does not */
        if (passages->inert[a])
            continue;
        float z[LANES], bounded[LANES], *x = passages->position[a];
        for (int i = 0; i < LANES; i++) {
            z[i] = (passages->high[a][i] - passages->low[a][i]) * passages->time[i];
            bounded[i] = z[i] < -80 ? -80 : z[i] > 80 ? 80 : z[i];
        }
        for (int i = 0; i < LANES; i++)
            x[i] += velocity[a][i] * passages->time[i] * exp_quotient(z[i], bounded[i]);
        for (int i = 0; i < LANES; i++) {
            float above_low = ((x[i] < 0) | (passages->exit[i] == 2 * a)) ? 0 : x[i];
            x[i] = ((x[i] > 1) | (passages->exit[i] == 2 * a + 1)) ? 1 : above_low;
        }
    }
}

VECTORISED void pollock_paths(const Passages *passages, const Subgrid *subgrid,
                              int paths[restrict LANES])
{
    float side = (float)subgrid->side;
    memset(paths, 0, LANES * sizeof *paths);
    for (int a = 0; a < AXES; a++)
        for (int k = 0; k + 1 < subgrid->side && subgrid->stride[a]; k++)
            for (int span = 0; span < subgrid->side; span++) {
                float along = ((float)span + 0.5F) / side, border = ((float)k + 1) / side;
                int weight = subgrid->stride[a] << (SUBCELL_BITS * span);
                for (int i = 0; i < LANES; i++) {
                    float from = passages->entry[a][i], way = passages->position[a][i] - from;
                    paths[i] += from + along * way > border ? weight : 0;
                }
            }
}
