/* The deck's wells: every cell that one ever passes, and the history of its factors and controls.
 */
#include "eclipse/import/reservoir.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "eclipse/import/orders.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double USUAL_RADIUS = 0.1524;

typedef struct {
    Reservoir *reservoir;
    Model *model;
    int64_t completion_room, control_room, workover_room;
    int *slot;      /* for each cell, the last completion that was placed there */
    double *factor; /* of each completion, so far */
    double *wanted; /* and after the change in hand */
    int *latest;    /* each well's control so far, from 1 */
} Driller;

static int by_depth(const void *a, const void *b)
{
    const Completion *p = a, *q = b;
    int order = (p->depth > q->depth) - (p->depth < q->depth);
    for (int axis = Z; axis >= X && order == 0; axis--)
        order = p->at[axis] - q->at[axis];
    return order;
}

static void complete(Driller *driller, int w, const DeckConnection *connection)
{
    const Reservoir *reservoir = driller->reservoir;
    Model *model = driller->model;
    Well *well = &model->wells[w];
    if (!reservoir->active[connection->cell] || driller->slot[connection->cell] > well->first)
        return;
    if (well->count == 0 && connection->radius > 0)
        well->radius = connection->radius;
    Completion made = {.well = w,
                       .depth = connection->depth + reservoir_shift(reservoir, connection->cell)};
    grid_position(&model->grid, connection->cell, made.at);
    made.length[connection->axis] = shape_width(&reservoir->shape, made.at, connection->axis);
    model->completions = reserve(model->completions, &driller->completion_room,
                                 model->completion_count + 1, sizeof made);
    model->completions[model->completion_count++] = made;
    driller->slot[connection->cell] = model->completion_count;
    well->count++;
}

static void drill(Driller *driller, int w)
{
    const Deck *deck = &driller->reservoir->deck;
    Model *model = driller->model;
    Well *well = &model->wells[w];
    for (const DeckWell *d = deck->changes; d < deck->changes + deck->change_count; d++) {
        if (d->well != w)
            continue;
        if (!well->name)
            *well = (Well){.name = format_text("%s", d->name),
                           .column = {d->head[X], d->head[Y]},
                           .first = model->completion_count,
                           .radius = USUAL_RADIUS};
        for (int i = 0; i < d->connection_count; i++)
            complete(driller, w, &d->connections[i]);
    }
    for (int a = X; a <= Y; a++)
        if (well->column[a] < 0 || well->column[a] >= model->grid.n[a])
            fail("%s: the head of well %s lies outside the grid", source_name(), well->name);
    if (well->count > 0)
        qsort(model->completions + well->first, well->count, sizeof(Completion), by_depth);
}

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

static bool same_control(const Control *a, const Control *b)
{
    bool same = a->mode == b->mode && a->rate == b->rate && a->pressure == b->pressure &&
                a->depth == b->depth && a->injects == b->injects && a->one_way == b->one_way;
    same &= a->history == b->history;
    for (int i = 0; i < LIMITS; i++)
        same &= a->limit[i] == b->limit[i];
    for (int p = 0; p < PHASES; p++)
        same &= a->voidage[p] == b->voidage[p];
    return same || (a->mode == CONTROL_SHUT && b->mode == CONTROL_SHUT);
}

static void note_uptime(Uptimes *uptimes, int w, double share, double time)
{
    int last = uptimes->count - 1;
    while (last >= 0 && uptimes->well[last] != w)
        last--;
    if (share == (last < 0 ? 1 : uptimes->share[last]))
        return;
    uptimes->well[uptimes->count] = w;
    uptimes->time[uptimes->count] = time;
    uptimes->share[uptimes->count++] = share;
}

static void apply(Driller *driller, const DeckWell *change, const Order *order, double time)
{
    Model *model = driller->model;
    int *latest = &driller->latest[change->well];
    note_uptime(&driller->reservoir->uptimes, change->well, order->efficiency, time);
    bool open, changed = work_over(driller, change, order->efficiency, time, &open);
    Control control = control_of(model, change->well, order, time, open);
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
    const DeckConnection *first = well->connections;
    bool open = false;
    for (int i = 0; i < well->connection_count; i++)
        open |= well->connections[i].open;
    order->status = open ? order->status : ORDERED_SHUT;
    if (isnan(order->depth) && well->connection_count > 0)
        order->depth = first->depth + reservoir_shift(reservoir, first->cell);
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
                       .latest = allocate(deck->well_count, sizeof(int))};
    model->wells = allocate(deck->well_count + deck->aquifer_count, sizeof(Well));
    while (model->well_count < deck->well_count)
        drill(&driller, model->well_count++);
    driller.factor = allocate(model->completion_count, sizeof(double));
    driller.wanted = allocate(model->completion_count, sizeof(double));
    int64_t most = 0;
    for (const DeckKeyword *k = deck->keywords; k < deck->keywords + deck->keyword_count; k++)
        most += strcmp(k->name, "WEFAC") == 0 ? deck->well_count : 0;
    reservoir->uptimes = (Uptimes){source_allocate(deck, most, sizeof(int)),
                                   source_allocate(deck, most, sizeof(double)),
                                   source_allocate(deck, most, sizeof(double)), 0};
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
}
