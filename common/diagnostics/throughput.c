/* The field's total rate at a later time, under the controls of that time and with a changed
 * conductance. The reservoir is a single tank, whose pressure starts halfway between the inlets'
 * and the outlets' and moves until injection and production balance. */
#include "diagnostics/forecast.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "wells/wells.h"

#include <math.h>
#include <stdlib.h>

/* If the tank's pressure rises by r, an inlet passes rate x (1 + margin - r) and an outlet rate
 * x (1 + margin + r), but at most `most`. Pressures are in units of the solved drawdown. */
typedef struct {
    int end;
    double rate, most;
    double margin; /* from its solved pressure to the limit */
} FlowLimit;

/* The margin of an account without a limit on its pressure. */
static const double NO_LIMIT = 1e6;

/* NaN for an account that has no pressure of its own. */
static double pressure_of(const Throughput *throughput, int account)
{
    const Model *model = throughput->diagnosis->model;
    if (model_account_well(model, account))
        return throughput->pressure[account - model->boundary_count];
    bool fixed = account < model->boundary_count && model->boundaries[account].fixes_pressure;
    return fixed ? model->boundaries[account].pressure : NAN;
}

static double mean_pressure(const Throughput *throughput, int end)
{
    const Diagnosis *diagnosis = throughput->diagnosis;
    double sum = 0, rate = 0;
    for (int a = 0; a < model_accounts(diagnosis->model); a++)
        if (!isnan(pressure_of(throughput, a))) {
            sum += diagnosis->rate[end][a] * pressure_of(throughput, a);
            rate += diagnosis->rate[end][a];
        }
    return rate > 0 ? sum / rate : NAN;
}

static void note_late_wells(const Diagnosis *diagnosis)
{
    const Model *model = diagnosis->model;
    for (const Control *c = model->controls; c < model->controls + model->control_count; c++)
        if (c->mode != CONTROL_SHUT && c->time > model->time && c->time < model->end &&
            diagnosis->rate[c->injects ? INLET : OUTLET][model->boundary_count + c->well] == 0)
            note_once("warning: the forecast leaves out well %s, which does not yet %s",
                      model->wells[c->well].name, c->injects ? "inject" : "produce");
}

Throughput throughput_create(const Diagnosis *diagnosis, const double *well_pressure)
{
    const double least_drawdown = 1; /* where none is known, a limit counts once it is passed */
    Throughput throughput = {diagnosis, .pressure = well_pressure};
    double drop = mean_pressure(&throughput, INLET) - mean_pressure(&throughput, OUTLET);
    throughput.drawdown = greater(drop / 2, least_drawdown);
    note_late_wells(diagnosis);
    return throughput;
}

static FlowLimit flow_limit_of(const Throughput *throughput, const Model *then, int account,
                               int end, double conductance, double water_cut)
{
    double rate = throughput->diagnosis->rate[end][account];
    double pressure = pressure_of(throughput, account);
    if (isnan(pressure))
        return (FlowLimit){end, conductance * rate, rate, NO_LIMIT};
    FlowLimit limit = {end, conductance * rate, INFINITY, 0};
    if (!model_account_is_bore(then, account))
        return limit;

    Control control = model_control(then, account - then->boundary_count);
    Yield yield = {.conductance = UNBOUNDED, .expansion = {1, 1}};
    if (control.mode == CONTROL_SHUT || control.injects != (end == INLET))
        limit.most = 0;
    else if (control.mode != CONTROL_PRESSURE)
        limit.most =
            wells_allowance(&(Wells){.control = &control, .yield = &yield}, then, 0, water_cut)
                .value;
    double margin = (end == INLET ? 1 : -1) * (control.pressure - pressure) / throughput->drawdown;
    limit.margin = control.mode == CONTROL_RATE ? NO_LIMIT : margin;
    return limit;
}

static void add_rates(const FlowLimit *limits, int count, double rise, double sum[LINE_ENDS])
{
    sum[INLET] = sum[OUTLET] = 0;
    for (const FlowLimit *t = limits; t < limits + count; t++)
        sum[t->end] +=
            clamp(t->rate * (1 + t->margin + (t->end == INLET ? -rise : rise)), 0, t->most);
}

double throughput_at(const Throughput *throughput, double time, double conductance,
                     double water_cut)
{
    const int halvings = 60;
    Model then = *throughput->diagnosis->model;
    then.time = time;
    int count = 0, accounts = model_accounts(&then);
    FlowLimit *limits = allocate((int64_t)LINE_ENDS * accounts, sizeof *limits);
    for (int end = 0; end < LINE_ENDS; end++)
        for (int a = 0; a < accounts; a++)
            if (throughput->diagnosis->rate[end][a] > 0)
                limits[count++] = flow_limit_of(throughput, &then, a, end, conductance, water_cut);

    double low = -2 * NO_LIMIT, high = 2 * NO_LIMIT, sum[LINE_ENDS];
    for (int i = 0; i < halvings; i++) {
        double rise = (low + high) / 2;
        add_rates(limits, count, rise, sum);
        *(sum[INLET] > sum[OUTLET] ? &low : &high) = rise;
    }
    free(limits);
    return lesser(sum[INLET], sum[OUTLET]);
}
