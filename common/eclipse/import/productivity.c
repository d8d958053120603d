#include "eclipse/import/productivity.h"

#include "base/memory.h"

void read_welpi(Record record, WellSettings *settings)
{
    if (settings->prefers_gas)
        refuse(record, 1, "names a well whose preferred phase is gas, which is not supported");
    settings->productivity =
        required_value(record, 2) * record.context->rate[OIL] / record.context->pressure;
    if (!(settings->productivity > 0 && settings->productivity < UNBOUNDED))
        refuse(record, 2, "must be positive");
    settings->welpi = record.keyword;
}

void check_before_welpi(Record record, WellSettings *settings)
{
    if (settings->productivity > 0)
        deck_fail(record.keyword,
                  "well %s: not supported: a change of connections after WELPI at one date; put "
                  "it before WELPI, or at a later date",
                  word(record, 1));
}

static void add_rescaling(WellSchedule *schedule, const DeckKeyword *keyword, Rescaling rescaling)
{
    Model *model = schedule->model;
    if (model->rescaling_count == MOST_ROWS)
        deck_fail(keyword, "is past the limit of %d scalings of a connection", MOST_ROWS);
    model->rescalings = reserve(model->rescalings, &schedule->rescaling_room,
                                model->rescaling_count + 1, sizeof rescaling);
    model->rescalings[model->rescaling_count++] = rescaling;
    schedule->wells[model->completions[rescaling.completion].well].rescaled = true;
}

void undo_welpi(WellSchedule *schedule, Record record, int well)
{
    const Model *model = schedule->model;
    const WellSettings *settings = &schedule->wells[well];
    int first = model->wells[well].first;
    for (int i = first; settings->welpi && i < first + model->wells[well].count; i++) {
        const int *at = model->completions[i].at;
        bool named = at[Z] + 1 >= number(record, 4) && at[Z] + 1 <= number(record, 5);
        for (int a = X; a <= Y; a++)
            named &= at[a] + 1 ==
                     (number(record, 2 + a) > 0 ? number(record, 2 + a) : settings->head[a]);
        if (named)
            add_rescaling(schedule, record.keyword, (Rescaling){i, .time = schedule->context.time});
    }
}

/* With a drainage radius, the drawdown counts from there and not from the cell's own radius. */
static double drained_factor(const WellSettings *settings, const DeckWell *well,
                             const DeckCompletion *c)
{
    if (!(settings->drainage_radius > 0) || c->factor == 0)
        return c->factor;
    double share = (log(c->cell_radius / c->radius) + c->skin) /
                   (log(settings->drainage_radius / c->radius) + c->skin);
    if (!(share > 0 && share < UNBOUNDED))
        deck_fail(settings->welpi, "well %s: its drainage radius lies within its bore and skin",
                  well->name);
    return c->factor * share;
}

void apply_welpi(WellSchedule *schedule, const DeckWell *version)
{
    const Model *model = schedule->model;
    const Well *well = &model->wells[version->well];
    WellSettings *settings = &schedule->wells[version->well];
    if (settings->productivity == 0)
        return;
    bool injects =
        settings->targets.given ? settings->targets.injects : settings->preferred == WATER;
    double open = 0;
    for (int i = well->first; i < well->first + well->count; i++) {
        Rescaling made = {
            i, settings->preferred, injects, schedule->context.time, settings->productivity, 0};
        bool connected = false;
        for (const DeckCompletion *c = version->completions;
             c < version->completions + version->completion_count; c++)
            if (c->cell == grid_index(&model->grid, model->completions[i].at)) {
                connected = true;
                made.factor += c->open ? drained_factor(settings, version, c) : 0;
            }
        if (connected)
            add_rescaling(schedule, settings->welpi, made);
        open += made.factor;
    }
    if (open == 0)
        deck_fail(settings->welpi, "well %s has no open connection", well->name);
    settings->productivity = 0;
}
