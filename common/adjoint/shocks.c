#include "adjoint/shocks.h"

#include "base/memory.h"

enum { SAMPLES = 24 };

/* A cell that has hardly changed may be just below the saturation that it started with. */
static const double SLACK = 0.02;

/* The shock is the steepest chord from the saturation ahead. */
static Shock shock_from(const State *state, Cell cell, double ahead)
{
    double range[2], start = cell_fractional_flow(state, cell, ahead).value, steepest = 0;
    Shock shock = {ahead, ahead};
    cell_range(state, cell, range);
    for (int i = 1; i <= SAMPLES && range[1] > ahead + SLACK; i++) {
        double behind = ahead + (range[1] - ahead) * i / SAMPLES;
        double speed = (cell_fractional_flow(state, cell, behind).value - start) / (behind - ahead);
        shock.behind = speed > steepest ? behind : shock.behind;
        steepest = greater(steepest, speed);
    }
    return shock;
}

Shock *shocks_create(const State *state, const double *saturation)
{
    Shock *shocks = allocate(state->domain.size, sizeof *shocks);
    for (Cell c = 0; c < state->domain.size; c++)
        if (state->porosity[c] > 0)
            shocks[c] = shock_from(state, c, saturation[c]);
    return shocks;
}

static Wave wave_at(const State *state, Cell cell, const double factor[PHASES], double saturation)
{
    Dual mobility[PHASES];
    cell_mobility(state, cell, saturation, mobility);
    for (int p = 0; p < PHASES; p++)
        mobility[p] = (Dual){factor[p] * mobility[p].value, factor[p] * mobility[p].slope};
    double resistance = 1 / (mobility[WATER].value + mobility[OIL].value);
    return (Wave){
        water_fraction(mobility),
        {resistance, -(mobility[WATER].slope + mobility[OIL].slope) * resistance * resistance}};
}

static Dual chord(Dual from, Dual to, double width, double distance)
{
    double slope = (to.value - from.value) / width;
    return (Dual){from.value + slope * greater(distance, 0), slope};
}

Wave shock_wave(const State *state, Cell cell, Shock shock, const double factor[PHASES],
                double saturation)
{
    double width = shock.behind - shock.ahead, distance = saturation - shock.ahead;
    if (!(width > 0 && distance > -SLACK && distance < width))
        return wave_at(state, cell, factor, saturation);
    Wave ahead = wave_at(state, cell, factor, shock.ahead),
         behind = wave_at(state, cell, factor, shock.behind);
    return (Wave){chord(ahead.fraction, behind.fraction, width, distance),
                  chord(ahead.resistance, behind.resistance, width, distance)};
}
