#include "diagnostics/well_streams.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>

WellStreams well_streams_read(const Input *input, const Model *model)
{
    int64_t count = model->completion_count;
    return (WellStreams){model, input_array(input, "completion_rate", count),
                         input_array(input, "completion_surface_rate", count * COMPONENTS)};
}

void well_streams_free(WellStreams *streams)
{
    free(streams->rate);
    free(streams->surface);
}

static void add_yield(const WellStreams *streams, int completion, double rate, Pair *pair)
{
    for (int p = 0; p < COMPONENTS; p++)
        pair->driven[p] +=
            rate * greater(streams->surface[completion][p] / streams->rate[completion], 0);
}

void well_streams_drive(const WellStreams *streams, int account, GlobalCell cell, double rate,
                        Pair *pair)
{
    const Model *model = streams->model;
    const Well *well = model_account_well(model, account);
    for (int i = well ? well->first : 0; well && i < well->first + well->count; i++)
        if (streams->rate[i] < 0 && grid_index(&model->grid, model->completions[i].at) == cell) {
            add_yield(streams, i, rate, pair);
            return;
        }
}

/* The part of a well's rate that the lines do not carry, found from its cells' shares and not as
 * the rest of its pairs. With cross-flow, only the net rate of the bore's mixture is the well's. */
static Pair stored_by(const WellStreams *streams, const Well *well, const double *reach)
{
    const Model *model = streams->model;
    Pair stored = {.shortest_time = NAN};
    double forward = 0, net = 0;
    for (int i = well->first; i < well->first + well->count; i++) {
        double rate = (well->injects ? 1 : -1) * streams->rate[i];
        net += rate;
        forward += greater(rate, 0);
    }
    double own = well_is_aquifer(well) ? 1 : net > 0 ? net / forward : 0;
    for (int i = well->first; i < well->first + well->count; i++) {
        double rate = own * (well->injects ? 1 : -1) * streams->rate[i] *
                      (1 - reach[grid_index(&model->grid, model->completions[i].at)]);
        stored.rate += greater(rate, 0);
        if (rate > 0 && !well->injects)
            add_yield(streams, i, rate, &stored);
    }
    return stored;
}

/* The lines match a well's rate, but those of its completions only roughly. */
static void match_production(Diagnosis *diagnosis, int outlet, int component, double produced)
{
    int64_t accounts = model_accounts(diagnosis->model);
    double *stored = &diagnosis->stored[OUTLET][outlet].driven[component], sum = *stored;
    for (int inlet = 0; inlet < accounts; inlet++)
        sum += diagnosis->pairs[inlet * accounts + outlet].driven[component];
    double factor = sum > 0 ? produced / sum : 0;
    *stored *= factor;
    for (int inlet = 0; inlet < accounts; inlet++)
        diagnosis->pairs[inlet * accounts + outlet].driven[component] *= factor;
}

void well_streams_book(const WellStreams *streams, double *const reach[LINE_ENDS],
                       Diagnosis *diagnosis)
{
    const Model *model = streams->model;
    diagnosis->injected = allocate(model_accounts(model), sizeof *diagnosis->injected);
    for (int end = 0; end < LINE_ENDS; end++)
        diagnosis->stored[end] = allocate(model_accounts(model), sizeof(Pair));
    for (int w = 0; w < model->well_count; w++) {
        const Well *well = &model->wells[w];
        int account = model->boundary_count + w, end = well->injects ? INLET : OUTLET;
        diagnosis->stored[end][account] = stored_by(streams, well, reach[!end]);
        if (well_is_aquifer(well)) /* what it takes back counts as stored */
            diagnosis->rate[end][account] += diagnosis->stored[end][account].rate;
        for (int p = 0; p < COMPONENTS; p++) {
            double net = 0;
            for (int i = well->first; i < well->first + well->count; i++)
                net += well_is_aquifer(well) ? greater(streams->surface[i][p], 0)
                                             : streams->surface[i][p];
            if (well->injects)
                diagnosis->injected[account][p] = greater(net, 0);
            else
                match_production(diagnosis, account, p, greater(-net, 0));
        }
    }
}
