#include "wells/tubing.h"

#include "props/interpolation.h"

#include <math.h>

/* A well's table, at its water cut. */
typedef struct {
    const VfpTable *table;
    const double *node[VFP_AXES], *pressure;
    double cut;    /* at the surface */
    double scale;  /* the table's rate over the well's */
    double weight; /* of the bore's fluid, from the table's depth to the well's, Pa */
} Tubing;

static Tubing tubing_of(const Wells *wells, const Model *model, int w, double cut)
{
    const Control *control = &wells->own[w];
    const VfpTable *table = &model->vfp_tables[control->vfp_table - 1];
    Tubing tubing = {
        .table = table,
        .pressure = model->vfp_numbers + table->first,
        .cut = wells_measure(wells, model, w, WATER, cut).value /
               wells_measure(wells, model, w, LIMIT_LIQUID, cut).value,
        .scale = wells_measure(wells, model, w, table->measure, cut).value / control->uptime,
        .weight =
            wells->yield[w].density * model->fluid.gravity[Z] * (control->depth - table->depth)};
    for (int a = 0; a < VFP_AXES; tubing.pressure += table->count[a++])
        tubing.node[a] = tubing.pressure;
    return tubing;
}

/* At one of the table's rates. It is read linearly, and beyond its ends too. */
static double bottom_hole(const Tubing *tubing, double rate, double thp)
{
    return tubing->weight + interpolate_grid(VFP_AXES, tubing->table->count, tubing->node,
                                             tubing->pressure, (double[]){rate, thp, tubing->cut});
}

/* A tubing needs more pressure at a low rate too, where the gas slips past the liquid. Of the rates
 * at which it needs just what the rock leaves, the highest is the stable one. Returns the pressure
 * there. If there is none, it returns that of the nearest miss, and clears *lifts. `slope` is the
 * rock's drop of pressure for a unit of rate, and the sign is that of the flow into the rock. */
static double operating_pressure(const Tubing *tubing, double thp, double shut_in, double slope,
                                 double sign, bool *lifts)
{
    const double *node = tubing->node[VFP_RATE];
    int count = tubing->table->count[VFP_RATE];
    double rate = greater(2 * node[count - 1], 1e-12);
    double surplus = sign * (bottom_hole(tubing, rate, thp) - shut_in) - slope * rate;
    double nearest = rate, best = surplus;
    for (int i = count - 1; i >= -1; i--) {
        double lower = i < 0 ? 0 : greater(node[i], 0);
        double before = sign * (bottom_hole(tubing, lower, thp) - shut_in) - slope * lower;
        if (surplus > 0 && before <= surplus)
            return sign * UNBOUNDED;
        if (before > 0)
            return shut_in + sign * slope * (lower + (rate - lower) * before / (before - surplus));
        rate = lower;
        surplus = before;
        nearest = surplus > best ? rate : nearest;
        best = greater(best, surplus);
    }
    *lifts = false;
    return bottom_hole(tubing, nearest, thp);
}

Potential tubing_potential(const Wells *wells, const Model *model, int well, double shut_in,
                           double cut)
{
    const Control *control = &wells->own[well];
    double sign = control->injects ? 1 : -1, conductance = wells->yield[well].conductance;
    Potential potential = {UNBOUNDED, control->pressure, control->pressure, true};
    if (control->mode == CONTROL_RATE || isnan(shut_in))
        return potential;
    if (control->thp > 0 && conductance > 0) {
        Tubing tubing = tubing_of(wells, model, well, cut);
        double idle = bottom_hole(&tubing, 0, control->thp);
        double limit = tubing.scale > 0 ? operating_pressure(&tubing, control->thp, shut_in,
                                                             1 / (conductance * tubing.scale), sign,
                                                             &potential.lifts)
                                        : idle;
        potential.pressure = sign * lesser(sign * limit, sign * control->pressure);
        double rate = tubing.scale * conductance * sign * (limit - shut_in);
        potential.lifts |=
            rate > 0 && sign * (limit - bottom_hole(&tubing, rate, control->thp)) < CLOSING_MARGIN;
        potential.idle = sign * lesser(sign * idle, sign * control->pressure);
    }
    potential.rate = greater(conductance * sign * (potential.pressure - shut_in), 0);
    return potential;
}

double tubing_head_pressure(const Wells *wells, const Model *model, int well)
{
    const Control *own = &wells->own[well];
    if (own->vfp_table == 0 || wells->rate[well] == 0 || wells->mode[well] == WELL_SHUT ||
        wells_is_stopped(wells, well))
        return 0;
    if (wells->mode[well] == WELL_ON_PRESSURE && wells->control[well].pressure != own->pressure)
        return own->thp;
    Tubing tubing = tubing_of(wells, model, well, wells->yield[well].cut);
    const double *thp = tubing.node[VFP_THP];
    double rate = tubing.scale * fabs(wells->rate[well]), pressure = wells->pressure[well];
    int count = tubing.table->count[VFP_THP], i = 0;
    while (i + 2 < count && bottom_hole(&tubing, rate, thp[i + 1]) < pressure)
        i++;
    double low = bottom_hole(&tubing, rate, thp[i]),
           high = count > 1 ? bottom_hole(&tubing, rate, thp[i + 1]) : low;
    return thp[i] + (pressure - low) * (high > low ? (thp[i + 1] - thp[i]) / (high - low) : 1);
}
