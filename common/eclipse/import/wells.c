/* The history of the wells' connection factors and controls. */
#include "eclipse/import/reservoir.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "eclipse/import/orders.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    Reservoir *reservoir;
    Model *model;
    int64_t control_room, workover_room;
    int *slot;             /* for each cell, the completion of the well in hand */
    double *factor;        /* of each completion, so far */
    double *wanted;        /* and after the change in hand */
    int *latest;           /* each well's control so far, from 1 */
    const DeckWell **last; /* each well's last change */
} Driller;

static _Noreturn void refuse_table(const Deck *deck, int table)
{
    const DeckKeyword *found = source_get(deck, "COMPDAT");
    for (const DeckKeyword *k = found; k >= deck->keywords; k--)
        for (int r = 0; strcmp(k->name, "COMPDAT") == 0 && r < k->count; r++)
            found = source_number(k, r, 7) == table ? k : found;
    source_fail(found, "not supported: a saturation table other than the cell's; default item 7");
}

/* Returns whether any factor changed; *open tells whether any is left. */
static bool work_over(Driller *driller, const DeckWell *change, double efficiency, double time,
                      bool *open)
{
    Model *model = driller->model;
    const Well *well = &model->wells[change->well];
    int before = model->workover_count, end = well->first + well->count;
    for (int i = well->first; i < end; i++) {
        driller->slot[grid_index(&model->grid, model->completions[i].at)] = i;
        driller->wanted[i] = 0;
    }
    for (int i = 0; i < change->connection_count; i++) {
        const DeckConnection *connection = &change->connections[i];
        if (!driller->reservoir->active[connection->cell])
            continue;
        if (connection->table != (int)driller->reservoir->rock_type[connection->cell] + 1)
            refuse_table(&driller->reservoir->deck, connection->table);
        if (connection->open)
            driller->wanted[driller->slot[connection->cell]] += connection->factor * efficiency;
    }
    *open = false;
    for (int i = well->first; i < end; i++) {
        double factor = driller->wanted[i];
        if (!(factor >= 0 && factor < UNBOUNDED))
            fail("%s: well %s has a connection factor that is negative or no number", source_name(),
                 well->name);
        *open |= factor > 0;
        if (factor == driller->factor[i])
            continue;
        model->workovers = reserve(model->workovers, &driller->workover_room,
                                   model->workover_count + 1, sizeof(Workover));
        model->workovers[model->workover_count++] = (Workover){i, time, factor};
        driller->factor[i] = factor;
    }
    return model->workover_count > before;
}

static double bound(const Order *order, double rate)
{
    return isnan(rate) ? UNBOUNDED : lesser(rate * order->efficiency, UNBOUNDED);
}

static void set_limits(const Model *model, const Order *order, Control *control)
{
    const Targets *targets = &order->targets;
    control->pressure = targets->pressure;
    control->rate = UNBOUNDED;
    for (int i = 0; i < LIMITS; i++)
        control->limit[i] = bound(order, targets->limit[i]);
    for (int p = 0; p < PHASES; p++)
        control->voidage[p] = bound(order, targets->voidage[p]);
    if (targets->injects) {
        control->rate = bound(order, targets->limit[WATER] * model->fluid.volume_factor[WATER]);
        control->limit[WATER] = UNBOUNDED;
    }
    bool limited = control->rate < UNBOUNDED;
    for (int i = 0; i < LIMITS; i++)
        limited |= control->limit[i] < UNBOUNDED;
    control->mode = limited ? CONTROL_RATE_LIMITED : CONTROL_PRESSURE;
    control->rate = limited ? control->rate : 0;
}

/* A well that is to give no oil, or by its history no water, would otherwise be free to draw any
 * amount of the other phase. */
static bool is_idle(const Targets *targets)
{
    return !targets->injects &&
           (targets->limit[OIL] == 0 || (targets->history && targets->limit[WATER] == 0));
}

static bool allows_nothing(const Control *control)
{
    return control->mode == CONTROL_RATE_LIMITED &&
           (control->rate == 0 || control->limit[LIMIT_LIQUID] == 0 ||
            control->limit[LIMIT_RESERVOIR] + control->voidage[WATER] + control->voidage[OIL] == 0);
}

/* With no flow at the surface and none between its layers, a well is as good as shut. */
static Control control_of(const Model *model, int w, const Order *order, double time, bool open)
{
    const Targets *targets = &order->targets;
    Control control = control_plain(model, w, time, CONTROL_SHUT, 0, 0);
    control.injects = targets->injects;
    control.one_way = order->one_way;
    control.history = targets->history;
    control.closure = order->closure;
    control.uptime = order->efficiency > 0 ? order->efficiency : 1;
    if (!isnan(order->depth))
        control.depth = order->depth;
    if (!open || order->status == ORDERED_SHUT)
        return control;
    Control flowing = control;
    if (order->status == ORDERED_STOPPED || is_idle(targets))
        flowing.mode = CONTROL_RATE;
    else if (targets->given && !targets->injects_other)
        set_limits(model, order, &flowing);
    bool still = flowing.mode == CONTROL_RATE || allows_nothing(&flowing);
    return still && control.one_way ? control : flowing;
}

/* A negative one stands for that of the well's deepest completion. */
static int region_of(Reservoir *reservoir, const Well *well, const Order *order)
{
    const Model *model = &reservoir->model;
    if (order->region == 0)
        return 0;
    if (!reservoir->region) {
        reservoir->region = reservoir_regions(reservoir, "FIPNUM", MOST_ROWS);
        for (GlobalCell c = 0; c < reservoir->cells; c++)
            reservoir->region[c] += reservoir->active[c];
    }
    if (order->region < 0) {
        const Completion *deepest = &model->completions[well->first];
        for (int i = well->first; i < well->first + well->count; i++)
            deepest =
                model->completions[i].depth > deepest->depth ? &model->completions[i] : deepest;
        return (int)reservoir->region[grid_index(&model->grid, deepest->at)];
    }
    for (GlobalCell c = 0; c < reservoir->cells; c++)
        if (reservoir->region[c] == order->region)
            return order->region;
    source_fail(order->specifier, "well %s: item 13: no active cell has FIPNUM %d", well->name,
                order->region);
}

/* They matter only to a limit on the reservoir rate. */
static void set_conditions(Reservoir *reservoir, const Order *order, Control *control)
{
    const Well *well = &reservoir->model.wells[control->well];
    if (control->limit[LIMIT_RESERVOIR] >= UNBOUNDED)
        return;
    if (order->table < 0 || order->table > reservoir->fluid_count)
        source_fail(order->specifier, "well %s: item 11: there is no PVT table %d", well->name,
                    order->table);
    control->pvt_region =
        order->table > 0 ? 1 + reservoir_pvt_region_of(reservoir, order->table - 1) : 0;
    control->region = region_of(reservoir, well, order);
}

static bool same_control(const Control *a, const Control *b)
{
    bool same = a->mode == b->mode && a->rate == b->rate && a->pressure == b->pressure &&
                a->depth == b->depth && a->injects == b->injects && a->one_way == b->one_way &&
                a->closure == b->closure && a->region == b->region &&
                a->pvt_region == b->pvt_region;
    same &= a->history == b->history;
    for (int i = 0; i < LIMITS; i++)
        same &= a->limit[i] == b->limit[i];
    for (int p = 0; p < PHASES; p++)
        same &= a->voidage[p] == b->voidage[p];
    return same || (a->mode == CONTROL_SHUT && b->mode == CONTROL_SHUT);
}

static void apply(Driller *driller, const DeckWell *change, const Order *order, double time)
{
    Model *model = driller->model;
    int *latest = &driller->latest[change->well];
    bool open, changed = work_over(driller, change, order->efficiency, time, &open);
    Control control = control_of(model, change->well, order, time, open);
    set_conditions(driller->reservoir, order, &control);
    if (control.mode != CONTROL_SHUT)
        bores_check_segments(&driller->reservoir->deck, change, driller->last[change->well]);
    changed |= order->renewed && control.mode != CONTROL_SHUT && control.mode != CONTROL_RATE;
    if (!*latest) {
        model->wells[change->well].injects = control.injects;
        model->wells[change->well].depth = control.depth;
    }
    if (!changed && (*latest ? same_control(&control, &model->controls[*latest - 1])
                             : control.mode == CONTROL_SHUT))
        return;
    model->controls =
        reserve(model->controls, &driller->control_room, model->control_count + 1, sizeof control);
    model->controls[model->control_count++] = control;
    *latest = model->control_count;
}

/* A well that ends a report's keywords with no open connection is shut until it is opened again. */
static void settle(const Reservoir *reservoir, const DeckWell *well, Order *order)
{
    const Model *model = &reservoir->model;
    const Well *bore = &model->wells[well->well];
    bool open = false;
    for (int i = 0; i < well->connection_count; i++)
        open |= well->connections[i].open;
    order->status = open ? order->status : ORDERED_SHUT;
    for (int i = bore->first; i < bore->first + bore->count && isnan(order->depth); i++)
        for (int j = 0; j < well->connection_count; j++)
            if (well->connections[j].cell == grid_index(&model->grid, model->completions[i].at))
                order->depth = model->completions[i].depth;
}

/* Of a well's changes at one time, or before the start, only the last counts. */
static void follow_schedule(Driller *driller)
{
    const Deck *deck = &driller->reservoir->deck;
    const double *times = deck->times, start = times[driller->reservoir->first_report];
    const DeckWell **wells = allocate(deck->well_count, sizeof *wells), *change = deck->changes;
    const DeckKeyword *k = deck->keywords;
    Orders orders = orders_create(deck, driller->model);
    for (int report = 0; report < deck->time_count; report++) {
        for (; k < deck->keywords + deck->keyword_count && k->report == report; k++)
            orders_follow(&orders, k);
        for (; change < deck->changes + deck->change_count && change->report == report; change++) {
            wells[change->well] = change;
            orders.of[change->well].changed = true;
        }
        bool lasts = report + 1 < deck->time_count
                         ? times[report + 1] > greater(times[report], start)
                         : times[report] == start;
        for (int w = 0; w < deck->well_count; w++) {
            Order *order = &orders.of[w];
            if (!order->changed || !wells[w])
                continue;
            settle(driller->reservoir, wells[w], order);
            order->changed = !lasts;
            if (lasts)
                apply(driller, wells[w], order, times[report] - start);
            order->renewed &= !lasts;
        }
    }
    orders_free(&orders);
    free(wells);
}

void import_wells(Reservoir *reservoir)
{
    Deck *deck = &reservoir->deck;
    Model *model = &reservoir->model;
    if (deck->well_count + deck->aquifer_count > MOST_WELLS)
        fail("%s: has more than the limit of %d wells", source_name(), MOST_WELLS);
    Driller driller = {reservoir, model, .slot = allocate(reservoir->cells, sizeof(int)),
                       .latest = allocate(deck->well_count, sizeof(int)),
                       .last = allocate(deck->well_count, sizeof(DeckWell *))};
    model->wells = allocate(deck->well_count + deck->aquifer_count, sizeof(Well));
    for (int w = 0; w < deck->well_count; w++)
        driller.last[w] = bores_drill(reservoir);
    driller.factor = allocate(model->completion_count, sizeof(double));
    driller.wanted = allocate(model->completion_count, sizeof(double));
    follow_schedule(&driller);

    /* Without a workover, a completion would take its factor from its cell. */
    bool *opens = allocate(model->completion_count, sizeof *opens);
    for (int i = 0; i < model->workover_count; i++)
        opens[model->workovers[i].completion] = true;
    for (int i = 0; i < model->completion_count; i++)
        for (int a = 0; a < AXES && !opens[i]; a++)
            model->completions[i].length[a] = 0;
    free(opens);
    free(driller.slot);
    free(driller.factor);
    free(driller.wanted);
    free(driller.latest);
    free(driller.last);
}
