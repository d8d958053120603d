#include "eclipse/import/orders.h"

#include "base/memory.h"

#include <fnmatch.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The limits on the pressure where a deck gives none, Pa, by whether the well injects and whether
 * it follows a history. */
static const double USUAL_PRESSURE[2][2] = {{101325, 101325}, {6895e5, 6891.2e5}};

static const char *const limit_name[LIMITS] = {
    [WATER] = "WRAT", [OIL] = "ORAT", [LIMIT_LIQUID] = "LRAT", [LIMIT_RESERVOIR] = "RESV"};

typedef struct {
    const Orders *orders;
    const DeckKeyword *keyword;
    int number;
} Record;

static const char *word(Record record, int item)
{
    return source_item(record.keyword, record.number, item)->text;
}

/* NaN for a default. */
static double number(Record record, int item)
{
    return source_given(record.keyword, record.number, item, NAN);
}

static bool says(Record record, int item, const char *words)
{
    return word_is_among(word(record, item), words);
}

static bool gives(Record record, int item)
{
    return source_item(record.keyword, record.number, item)->given;
}

static _Noreturn void refuse(Record record, int item, const char *cause)
{
    source_fail(record.keyword, "well %s: item %d %s", word(record, 1), item, cause);
}

/* As it is written, or `usual`. */
static double amount(Record record, int item, double usual)
{
    double value = source_item(record.keyword, record.number, item)->written;
    if (gives(record, item) && !(value >= 0))
        refuse(record, item, "is negative or no number");
    return gives(record, item) ? value : usual;
}

static double needed(Record record, int item)
{
    if (!gives(record, item))
        refuse(record, item, "needs a number");
    return amount(record, item, 0);
}

static double rate_unit(const Orders *orders, int limit)
{
    return limit == LIMIT_RESERVOIR ? orders->reservoir_rate : orders->surface_rate;
}

static Status status_at(Record record, int item)
{
    return says(record, item, "STOP")        ? ORDERED_STOPPED
           : says(record, item, "SHUT AUTO") ? ORDERED_SHUT
                                             : ORDERED_OPEN;
}

/* A history keeps the limit that WELTARG has put on its pressure. */
static Targets *renew(Record record, Order *order, bool injects, bool history)
{
    Targets old = order->targets, *targets = &order->targets;
    bool goes_on = history && old.history && old.injects == injects && !old.holds_pressure;
    *targets = (Targets){true, injects, injects && !says(record, 2, "WATER WAT"), history,
                         .pressure = goes_on ? old.pressure : USUAL_PRESSURE[injects][history]};
    if (injects && !*word(record, 2))
        refuse(record, 2, "must be WATER");
    for (int i = 0; i < LIMITS; i++)
        targets->limit[i] = NAN;
    order->status = status_at(record, injects ? 3 : 2);
    order->renewed |= !history;
    return targets;
}

/* All the limits hold, whichever the mode names. With no group's target, GRUP names none. */
static void predict(Record record, Targets *targets, int mode, const int item[LIMITS], int pressure)
{
    for (int i = 0; i < LIMITS; i++) {
        bool named = says(record, mode, targets->injects && i == WATER ? "RATE" : limit_name[i]);
        if (item[i] > 0 && (named || gives(record, item[i])))
            targets->limit[i] = needed(record, item[i]) * rate_unit(record.orders, i);
    }
    if (gives(record, pressure))
        targets->pressure = needed(record, pressure) * record.orders->pressure;
}

static void produce(Record record, Order *order)
{
    static const int items[LIMITS] = {[OIL] = 4, [WATER] = 5, [LIMIT_LIQUID] = 7, 8};
    predict(record, renew(record, order, false, false), 3, items, 9);
}

static void inject(Record record, Order *order)
{
    static const int items[LIMITS] = {[WATER] = 5, [LIMIT_RESERVOIR] = 6};
    predict(record, renew(record, order, true, false), 4, items, 7);
}

static void hold_pressure(Record record, Targets *targets, int item)
{
    targets->holds_pressure = true;
    targets->pressure = needed(record, item) * record.orders->pressure;
}

static void produce_as_observed(Record record, Order *order)
{
    Targets *targets = renew(record, order, false, true);
    const char *mode = record.orders->history_mode ? record.orders->history_mode : word(record, 3);
    double oil = amount(record, 4, 0), water = amount(record, 5, 0);
    const double observed[LIMITS] = {[WATER] = water, [OIL] = oil, [LIMIT_LIQUID] = oil + water};
    if (!word_is_among(mode, "ORAT WRAT LRAT RESV BHP GRAT CRAT") && order->status == ORDERED_OPEN)
        refuse(record, 3, "is no mode of control");
    for (int i = 0; i < LIMITS; i++)
        if (word_is_among(mode, limit_name[i]))
            targets->limit[i] = observed[i] * record.orders->surface_rate;
    for (int p = 0; p < PHASES && word_is_among(mode, "RESV"); p++)
        targets->voidage[p] = observed[p] * record.orders->surface_rate;
    if (word_is_among(mode, "BHP"))
        hold_pressure(record, targets, 10);
    targets->given = *mode;
}

/* The observed rate is at the surface, even if the mode is RESV. */
static void inject_as_observed(Record record, Order *order)
{
    Targets *targets = renew(record, order, true, true);
    if (says(record, 12, "BHP"))
        hold_pressure(record, targets, 5);
    else
        targets->limit[WATER] = amount(record, 4, 0) * record.orders->surface_rate;
}

/* The target that item 2 names, and its unit. It is null for one that has no effect here. */
static double *named_target(Record record, Targets *targets, double *unit)
{
    *unit = record.orders->pressure;
    if (says(record, 2, "BHP"))
        return &targets->pressure;
    if (targets->injects_other || says(record, 2, "GRAT CRAT THP VFP LIFT GUID"))
        return NULL;
    for (int i = 0; i < LIMITS; i++)
        if (says(record, 2, limit_name[i]) && !(targets->injects && says(record, 2, "ORAT LRAT"))) {
            *unit = rate_unit(record.orders, i);
            return &targets->limit[i];
        }
    refuse(record, 2, "is no target of such a well");
}

static void retarget(Record record, Order *order)
{
    double unit, *target = named_target(record, &order->targets, &unit);
    if (!target)
        return;
    *target = needed(record, 3) * unit;
    order->renewed = true;
    for (int p = 0; p < PHASES && says(record, 2, "RESV"); p++)
        order->targets.voidage[p] = 0;
}

static void scale_target(Record record, Order *order)
{
    double unit, *target = named_target(record, &order->targets, &unit);
    if (!target)
        return;
    if (isnan(*target))
        refuse(record, 2, "names a limit that the well lacks");
    *target *= needed(record, 3);
    for (int p = 0; p < PHASES && says(record, 2, "RESV"); p++)
        order->targets.voidage[p] *= needed(record, 3);
}

/* With any further item that is not negative, it is for connections. */
static void open_or_shut(Record record, Order *order)
{
    for (int item = 3; item <= 7; item++)
        if (number(record, item) >= 0)
            return;
    order->status = status_at(record, 2);
    order->renewed = true;
}

static void set_efficiency(Record record, Order *order)
{
    order->efficiency = amount(record, 2, 1);
}

static void specify(Record record, Order *order)
{
    if (strpbrk(word(record, 1), "*?") || !gives(record, 3) || !gives(record, 4))
        source_fail(record.keyword, "each well needs its own name, and the place of its head");
    for (int a = X; a <= Y; a++) {
        order->moved |= order->specifier && order->head[a] != number(record, 3 + a);
        order->head[a] = number(record, 3 + a);
    }
    order->specifier = record.keyword;
    order->depth = number(record, 5) >= 0 ? number(record, 5) : NAN;
    order->one_way = says(record, 10, "NO N");
    order->closure = says(record, 9, "STOP") ? CLOSURE_STOP : CLOSURE_SHUT;
    order->table = gives(record, 11) ? (int)number(record, 11) : 0;
    order->region = gives(record, 13) ? (int)number(record, 13) : 0;
}

/* The library would make no connection of these, or one in the wrong place. */
static void check_connection(Record record, Order *order)
{
    if (order->moved && !(number(record, 2) > 0 && number(record, 3) > 0))
        refuse(record, number(record, 2) > 0 ? 3 : 2, "needs a number, since the head has moved");
    if (number(record, 5) < number(record, 4))
        refuse(record, 5, "is a layer above that of item 4");
    if (!(number(record, 8) > 0) && gives(record, 9) && !(number(record, 9) > 0))
        refuse(record, 9, "must be a positive diameter");
}

static void take_top_segment(Record record, Order *order)
{
    order->depth = source_number(record.keyword, 0, 2);
}

static const struct {
    const char *name;
    void (*apply)(Record record, Order *order);
} actions[] = {{"WELSPECS", specify},
               {"COMPDAT", check_connection},
               {"WELSEGS", take_top_segment},
               {"WELOPEN", open_or_shut},
               {"WCONPROD", produce},
               {"WCONINJE", inject},
               {"WCONHIST", produce_as_observed},
               {"WCONINJH", inject_as_observed},
               {"WELTARG", retarget},
               {"WTMULT", scale_target},
               {"WEFAC", set_efficiency}};

bool orders_include(const DeckKeyword *keyword)
{
    return word_is_among(keyword->name,
                         "WCONPROD WCONINJE WCONHIST WCONINJH WHISTCTL WELTARG WTMULT WEFAC");
}

/* Marks the wells that a name, a pattern or a list stands for. Returns whether it is known. */
static bool choose(const Orders *orders, const char *pattern, bool even_new, bool *chosen)
{
    bool known = false, of_lists = *pattern == '*' && pattern[1];
    for (int w = 0; w < orders->model->well_count && !of_lists; w++) {
        const char *name = orders->model->wells[w].name;
        if ((even_new || orders->of[w].specifier) &&
            (strcmp(pattern, name) == 0 || fnmatch(pattern, name, 0) == 0))
            known = chosen[w] = true;
    }
    for (int64_t i = 0; i < orders->list_count && of_lists; i++) {
        if (fnmatch(pattern + 1, orders->lists[i].name + 1, 0) != 0)
            continue;
        known = true;
        for (int w = 0; w < orders->model->well_count; w++)
            chosen[w] |= orders->lists[i].holds[w];
    }
    return known;
}

static void edit_list(Orders *orders, Record record, bool *chosen)
{
    const char *name = word(record, 1);
    int wells = orders->model->well_count;
    int64_t found = 0;
    while (found < orders->list_count && strcmp(orders->lists[found].name, name) != 0)
        found++;
    if (found == orders->list_count) {
        orders->lists = reserve(orders->lists, &orders->list_room, found + 1, sizeof(WellList));
        orders->lists[orders->list_count++] = (WellList){name, allocate(wells, sizeof(bool))};
    }
    const DeckItem *members = source_item(record.keyword, record.number, 3);
    for (int i = 0; i < members->word_count; i++)
        choose(orders, members->words[i], false, chosen);
    for (int w = 0; w < wells; w++) {
        for (int64_t i = 0; i < orders->list_count && chosen[w] && says(record, 2, "MOV"); i++)
            orders->lists[i].holds[w] = false;
        if (chosen[w] || says(record, 2, "NEW"))
            orders->lists[found].holds[w] = chosen[w] && !says(record, 2, "DEL");
    }
}

static void follow_record(Orders *orders, Record record, bool *chosen)
{
    const char *name = record.keyword->name;
    if (strcmp(name, "WLIST") == 0)
        edit_list(orders, record, chosen);
    if (strcmp(name, "WHISTCTL") == 0)
        orders->history_mode =
            gives(record, 1) && !says(record, 1, "NONE") ? word(record, 1) : NULL;
    for (int i = 0; i < COUNT_OF(actions); i++) {
        if (strcmp(name, actions[i].name) != 0 ||
            (actions[i].apply == take_top_segment && record.number > 0))
            continue;
        if (!choose(orders, word(record, 1), actions[i].apply == specify, chosen))
            source_fail(record.keyword, "there is no well %s", word(record, 1));
        for (int w = 0; w < orders->model->well_count; w++)
            if (chosen[w]) {
                actions[i].apply(record, &orders->of[w]);
                orders->of[w].changed = true;
            }
    }
}

/* Actions are refused, or left out with all that they hold. */
void orders_follow(Orders *orders, const DeckKeyword *keyword)
{
    if (word_is_among(keyword->name, "ACTIONX ENDACTIO"))
        orders->in_action = strcmp(keyword->name, "ACTIONX") == 0;
    for (int r = 0; r < keyword->count && keyword->part == IN_SCHEDULE && !orders->in_action; r++) {
        bool *chosen = allocate(orders->model->well_count, sizeof *chosen);
        follow_record(orders, (Record){orders, keyword, r}, chosen);
        free(chosen);
    }
}

Orders orders_create(const Deck *deck, const Model *model)
{
    Orders orders = {model, allocate(model->well_count, sizeof(Order)),
                     .pressure = source_unit(deck, "Pressure"),
                     .surface_rate = source_unit(deck, "LiquidSurfaceVolume/Time"),
                     .reservoir_rate = source_unit(deck, "ReservoirVolume/Time")};
    for (int w = 0; w < model->well_count; w++)
        orders.of[w] = (Order){.efficiency = 1, .targets.limit = {NAN, NAN, NAN, NAN}};
    return orders;
}

void orders_free(Orders *orders)
{
    for (int64_t i = 0; i < orders->list_count; i++)
        free(orders->lists[i].holds);
    free(orders->lists);
    free(orders->of);
}
