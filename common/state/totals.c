/* The totals of a ledger that follow from its wells' flows: by group, and in money. */
#include "state/ledger.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double YEAR = 365.25 * 86400;

Model ledger_period(const Ledger *ledger, const Model *model, double end)
{
    Model during = *model;
    during.time = end - 0.5 * ledger->last_step;
    return during;
}

Streams *groups_sum(const Model *model, Streams *of_wells)
{
    Streams *sum = allocate(model->group_count, sizeof *sum);
    Control *wells = model_controls(model);
    GroupControl *groups = model_group_controls(model);
    free(model_group_order(model, groups)); /* every group leads to the field */
    for (int w = 0; w < model->well_count && model->group_count > 0; w++)
        for (int g = wells[w].group; !well_is_aquifer(&model->wells[w]); g = groups[g].parent) {
            for (int s = 0; s < STREAMS; s++)
                sum[g][s] += of_wells[w][s];
            if (g == 0)
                break;
        }
    free(groups);
    free(wells);
    return sum;
}

void wells_sum(const Model *model, Streams *of_wells, Streams sum)
{
    memset(sum, 0, sizeof(Streams));
    for (int w = 0; w < model->well_count; w++)
        for (int s = 0; s < STREAMS && !well_is_aquifer(&model->wells[w]); s++)
            sum[s] += of_wells[w][s];
}

/* Of two volumes that are the same, rounding must leave nothing. */
void field_without_aquifers(const Model *model, const Streams field, Streams *of_wells,
                            Streams rest)
{
    for (int s = 0; s < STREAMS; s++) {
        rest[s] = field[s];
        for (int w = 0; w < model->well_count; w++)
            rest[s] -= well_is_aquifer(&model->wells[w]) ? of_wells[w][s] : 0;
        rest[s] = fabs(rest[s]) > 1e-12 * fabs(field[s]) ? rest[s] : 0;
    }
}

double prices_discounted_time(const Prices *prices, double end, double length)
{
    double decay = log1p(prices->discount) / YEAR;
    return decay > 0 ? -exp(-decay * (end - length)) * expm1(-decay * length) / decay : length;
}

void ledger_add_period(Ledger *ledger, const Ledger *period, const Model *model, double end)
{
    Streams *of_wells = period->flow + model->boundary_count, flow;
    if (model->group_count > 0) {
        Model during = ledger_period(period, model, end);
        Streams *of_groups = groups_sum(&during, of_wells);
        for (int g = 0; g < model->group_count; g++)
            for (int s = 0; s < STREAMS; s++)
                ledger->group_volume[g][s] += of_groups[g][s] * period->last_step;
        free(of_groups);
    }
    const Prices *prices = &model->prices;
    wells_sum(model, of_wells, flow);
    ledger->present_value +=
        prices_discounted_time(prices, end, period->last_step) *
        (prices->oil * flow[OIL_PRODUCED] - prices->water * flow[WATER_PRODUCED] -
         prices->injection * flow[WATER_INJECTED]);
}

void ledger_take_totals(Ledger *ledger, const Ledger *from, const Model *model)
{
    memcpy(ledger->group_volume, from->group_volume, model->group_count * sizeof(Streams));
    ledger->present_value = from->present_value;
}
