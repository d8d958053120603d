#include "props/fluid.h"

#include "base/numbers.h"

#include <math.h>
#include <stddef.h>

const char *const relperm_names[] = {"corey", "brooks-corey", "table", NULL};

static const char *table_fault(const RelpermRow *table, int rows)
{
    if (rows < 2)
        return "a relative permeability table needs at least two rows";
    for (int i = 0; i < rows; i++) {
        const double *relperm = table[i].relperm;
        if (table[i].saturation < 0 || table[i].saturation > 1)
            return "the table's saturations must lie between 0 and 1";
        if (relperm[WATER] < 0 || relperm[OIL] < 0 || relperm[WATER] + relperm[OIL] <= 0)
            return "in each row of the table one phase must be mobile, and neither negative";
        if (i > 0 && table[i].saturation <= table[i - 1].saturation)
            return "the table's saturations must rise";
        if (i > 0 && relperm[WATER] < table[i - 1].relperm[WATER])
            return "water's relative permeability must not fall as its saturation rises";
        if (i > 0 && relperm[OIL] > table[i - 1].relperm[OIL])
            return "oil's relative permeability must not rise with the water saturation";
    }
    if (table[0].relperm[WATER] != 0)
        return "water's relative permeability must be 0 in the table's first row";
    if (table[rows - 1].relperm[OIL] != 0)
        return "oil's relative permeability must be 0 in the table's last row";
    return NULL;
}

const char *fluid_fault(const Fluid *fluid)
{
    if (fluid->relperm == RELPERM_TABLE)
        return table_fault(fluid->table, fluid->rows);
    if (fluid->residual[WATER] + fluid->residual[OIL] > 1 - 1e-6)
        return "the residual saturations must sum to less than 1";
    return NULL;
}

void fluid_mobile_range(const Fluid *fluid, double range[2])
{
    if (fluid->relperm != RELPERM_TABLE) {
        range[0] = fluid->residual[WATER];
        range[1] = 1 - fluid->residual[OIL];
        return;
    }
    int first = 0, last = fluid->rows - 1;
    while (fluid->table[first + 1].relperm[WATER] == 0)
        first++;
    while (fluid->table[last - 1].relperm[OIL] == 0)
        last--;
    range[0] = fluid->table[first].saturation;
    range[1] = fluid->table[last].saturation;
}

/* s^n and its derivative. */
static double power(double s, double n, double *slope)
{
    double below = n == 2 ? s : n == 4 ? s * s * s : pow(s, n - 1);
    *slope = n * below;
    return below * s;
}

static void look_up(const Fluid *fluid, double saturation, double relperm[PHASES],
                    double slope[PHASES])
{
    const RelpermRow *table = fluid->table;
    const RelpermRow *a = table + last_at_most(&table->saturation, sizeof *table, fluid->rows - 1,
                                               saturation),
                     *b = a + 1;
    double width = b->saturation - a->saturation;
    double s = (saturation - a->saturation) / width;
    for (int p = 0; p < PHASES; p++) {
        double rise = b->relperm[p] - a->relperm[p];
        relperm[p] = a->relperm[p] + clamp(s, 0, 1) * rise;
        slope[p] = s < 0 || s > 1 ? 0 : rise / width;
    }
}

static void evaluate(const Fluid *fluid, double saturation, double relperm[PHASES],
                     double slope[PHASES])
{
    double span = (1 - fluid->residual[OIL]) - fluid->residual[WATER];
    double unclamped = (saturation - fluid->residual[WATER]) / span;
    double s = clamp(unclamped, 0, 1);
    if (fluid->relperm == RELPERM_COREY) {
        relperm[WATER] = power(s, fluid->exponent[WATER], &slope[WATER]);
        relperm[OIL] = power(1 - s, fluid->exponent[OIL], &slope[OIL]);
        slope[OIL] = -slope[OIL];
    } else {
        double rise;
        double rest = 1 - power(s, 1 + 2 / fluid->lambda, &rise);
        relperm[WATER] = power(s, 3 + 2 / fluid->lambda, &slope[WATER]);
        relperm[OIL] = (1 - s) * (1 - s) * rest;
        slope[OIL] = -(1 - s) * (2 * rest + (1 - s) * rise);
    }
    for (int p = 0; p < PHASES; p++) {
        relperm[p] *= fluid->endpoint[p];
        slope[p] *= s == unclamped ? fluid->endpoint[p] / span : 0;
    }
}

void fluid_mobility(const Fluid *fluid, double saturation, double mobility[PHASES],
                    double slope[PHASES])
{
    double rise[PHASES];
    if (fluid->relperm == RELPERM_TABLE)
        look_up(fluid, saturation, mobility, rise);
    else
        evaluate(fluid, saturation, mobility, rise);
    for (int p = 0; p < PHASES; p++) {
        mobility[p] /= fluid->viscosity[p];
        if (slope)
            slope[p] = rise[p] / fluid->viscosity[p];
    }
}

double fractional_flow(const Fluid *fluid, double saturation)
{
    double mobility[PHASES];
    fluid_mobility(fluid, saturation, mobility, NULL);
    return mobility[WATER] / (mobility[WATER] + mobility[OIL]);
}
