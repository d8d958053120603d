/* The deck's wells: every cell that one ever passes, and the history of its factors and controls.
 */
#include "eclipse/import/reservoir.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>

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
    if (connection->table != (int)reservoir->rock_type[connection->cell] + 1)
        note_once("%s: warning: well %s takes the saturation tables of its cells, not COMPDAT's",
                  source_name(), well->name);
    Completion made = {.well = w, .depth = connection->depth};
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
                           .injects = d->injects,
                           .column = {d->head[X], d->head[Y]},
                           .first = model->completion_count,
                           .radius = USUAL_RADIUS,
                           .depth = isnan(d->depth) ? 0 : d->depth};
        for (int i = 0; i < d->connection_count; i++)
            complete(driller, w, &d->connections[i]);
    }
    for (int a = X; a <= Y; a++)
        if (well->column[a] < 0 || well->column[a] >= model->grid.n[a])
            fail("%s: the head of well %s lies outside the grid", source_name(), well->name);
    if (well->count > 0)
        qsort(model->completions + well->first, well->count, sizeof(Completion), by_depth);
}

/* Returns whether any factor changed; *open tells whether any is left. */
static bool work_over(Driller *driller, const DeckWell *change, double time, bool *open)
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
        if (driller->reservoir->active[connection->cell])
            driller->wanted[driller->slot[connection->cell]] +=
                connection->factor * change->efficiency;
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

static double bound(const DeckWell *change, double rate)
{
    if (rate < 0)
        fail("%s: well %s has a negative rate", source_name(), change->name);
    return isnan(rate) ? UNBOUNDED : lesser(rate * change->efficiency, UNBOUNDED);
}

static void set_limits(const Model *model, const DeckWell *change, Control *control)
{
    control->pressure = change->pressure;
    control->rate = UNBOUNDED;
    control->limit[LIMIT_RESERVOIR] = bound(change, change->reservoir);
    if (change->injects) {
        control->rate = bound(change, change->water * model->fluid.volume_factor[WATER]);
    } else {
        control->limit[WATER] = bound(change, change->water);
        control->limit[OIL] = bound(change, change->oil);
        control->limit[LIMIT_LIQUID] = bound(change, change->liquid);
    }
    if (change->history && !isnan(change->reservoir)) {
        control->limit[LIMIT_RESERVOIR] = 0;
        control->voidage[WATER] = bound(change, change->observed_water);
        control->voidage[OIL] = bound(change, change->observed_oil);
    }
    bool limited = control->rate < UNBOUNDED;
    for (int i = 0; i < LIMITS; i++)
        limited |= control->limit[i] < UNBOUNDED;
    control->mode = limited ? CONTROL_RATE_LIMITED : CONTROL_PRESSURE;
    control->rate = limited ? control->rate : 0;
}

static Control control_of(const Model *model, const DeckWell *change, double time, bool open)
{
    Control control = control_plain(model, change->well, time, CONTROL_SHUT, 0, 0);
    control.injects = change->injects;
    control.one_way = !change->cross_flow;
    if (!isnan(change->depth))
        control.depth = change->depth;
    if (open && change->status == DECK_STOPPED && change->cross_flow)
        control.mode = CONTROL_RATE;
    else if (open && change->status == DECK_OPEN && (!change->injects || change->injects_water))
        set_limits(model, change, &control);
    return control;
}

static bool same_control(const Control *a, const Control *b)
{
    bool same = a->mode == b->mode && a->rate == b->rate && a->pressure == b->pressure &&
                a->depth == b->depth && a->injects == b->injects && a->one_way == b->one_way;
    for (int i = 0; i < LIMITS; i++)
        same &= a->limit[i] == b->limit[i];
    for (int p = 0; p < PHASES; p++)
        same &= a->voidage[p] == b->voidage[p];
    return same || (a->mode == CONTROL_SHUT && b->mode == CONTROL_SHUT);
}

static void apply(Driller *driller, const DeckWell *change, double time)
{
    Model *model = driller->model;
    int *latest = &driller->latest[change->well];
    bool open, changed = work_over(driller, change, time, &open);
    Control control = control_of(model, change, time, open);
    if (!changed && (*latest ? same_control(&control, &model->controls[*latest - 1])
                             : control.mode == CONTROL_SHUT))
        return;
    if (!*latest) {
        model->wells[change->well].injects = control.injects;
        model->wells[change->well].depth = control.depth;
    }
    model->controls =
        reserve(model->controls, &driller->control_room, model->control_count + 1, sizeof control);
    model->controls[model->control_count++] = control;
    *latest = model->control_count;
}

/* Of a well's changes at one time, or before the start, only the last counts. */
static void follow_schedule(Driller *driller)
{
    const Deck *deck = &driller->reservoir->deck;
    double start = deck->times[driller->reservoir->first_report];
    double end = deck->times[deck->time_count - 1];
    const DeckWell **pending = allocate(deck->well_count, sizeof *pending);
    const DeckWell *next = deck->changes, *last = next + deck->change_count;
    while (next < last) {
        double time = greater(deck->times[next->report], start);
        if (time >= end && time > start)
            break;
        for (; next < last && deck->times[next->report] <= time; next++)
            pending[next->well] = next;
        for (int w = 0; w < deck->well_count; pending[w++] = NULL)
            if (pending[w])
                apply(driller, pending[w], time - start);
    }
    free(pending);
}

void import_wells(Reservoir *reservoir)
{
    const Deck *deck = &reservoir->deck;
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
