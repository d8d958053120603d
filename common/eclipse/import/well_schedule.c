#include "eclipse/import/well_schedule.h"

#include "base/memory.h"

#include <fnmatch.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The BHP limit where a deck gives none, Pa, as [injects][follows a history]. */
static const double DEFAULT_BHP[2][2] = {{101325, 101325}, {6895e5, 6891.2e5}};

static const char *const limit_name[LIMITS] = {
    [WATER] = "WRAT", [OIL] = "ORAT", [LIMIT_LIQUID] = "LRAT", [LIMIT_RESERVOIR] = "RESV"};

typedef struct {
    const WellSchedule *schedule;
    const DeckKeyword *keyword;
    int number;
} Record;

static const char *word(Record record, int item)
{
    return deck_item(record.keyword, record.number, item)->text;
}

/* NaN for a default. */
static double number(Record record, int item)
{
    return deck_number_or(record.keyword, record.number, item, NAN);
}

static bool item_is(Record record, int item, const char *words)
{
    return word_is_among(word(record, item), words);
}

static bool is_given(Record record, int item)
{
    return deck_item(record.keyword, record.number, item)->given;
}

static _Noreturn void refuse(Record record, int item, const char *cause)
{
    deck_fail(record.keyword, "well %s: item %d %s", word(record, 1), item, cause);
}

/* An item in the deck's units, or `usual` if it is defaulted. */
static double optional_value(Record record, int item, double usual)
{
    double value = deck_item(record.keyword, record.number, item)->written;
    if (is_given(record, item) && !(value >= 0))
        refuse(record, item, "is negative or no number");
    return is_given(record, item) ? value : usual;
}

static double required_value(Record record, int item)
{
    if (!is_given(record, item))
        refuse(record, item, "needs a number");
    return optional_value(record, item, 0);
}

static WellStatus status_at(Record record, int item)
{
    return item_is(record, item, "STOP")        ? DECK_STOPPED
           : item_is(record, item, "SHUT AUTO") ? DECK_SHUT
                                                : DECK_OPEN;
}

/* Starts new targets. A well that stays on history keeps the BHP limit that WELTARG has given
 * it. */
static Targets *reset_targets(Record record, WellSettings *settings, bool injects, bool history)
{
    Targets old = settings->targets, *targets = &settings->targets;
    bool goes_on = history && old.history && old.injects == injects && !old.on_observed_bhp;
    *targets = (Targets){true, injects, injects && !item_is(record, 2, "WATER WAT"), history,
                         .pressure = goes_on ? old.pressure : DEFAULT_BHP[injects][history]};
    if (injects && !*word(record, 2))
        refuse(record, 2, "must be WATER");
    for (int i = 0; i < LIMITS; i++)
        targets->limit[i] = NAN;
    settings->status = status_at(record, injects ? 3 : 2);
    settings->reopened |= !history;
    return targets;
}

/* Reads the limits from these items. All of them hold, whichever one the mode names. There are no
 * group targets, so the mode GRUP names none. */
static void read_limits(Record record, Targets *targets, int mode, const int item[LIMITS],
                        int pressure)
{
    for (int i = 0; i < LIMITS; i++) {
        bool named = item_is(record, mode, targets->injects && i == WATER ? "RATE" : limit_name[i]);
        if (item[i] > 0 && (named || is_given(record, item[i])))
            targets->limit[i] = required_value(record, item[i]) * record.schedule->rate;
    }
    if (is_given(record, pressure))
        targets->pressure = required_value(record, pressure) * record.schedule->pressure;
}

static void read_wconprod(Record record, WellSettings *settings)
{
    static const int items[LIMITS] = {[OIL] = 4, [WATER] = 5, [LIMIT_LIQUID] = 7, 8};
    read_limits(record, reset_targets(record, settings, false, false), 3, items, 9);
}

static void read_wconinje(Record record, WellSettings *settings)
{
    static const int items[LIMITS] = {[WATER] = 5, [LIMIT_RESERVOIR] = 6};
    read_limits(record, reset_targets(record, settings, true, false), 4, items, 7);
}

static void use_observed_bhp(Record record, Targets *targets, int item)
{
    targets->on_observed_bhp = true;
    targets->pressure = required_value(record, item) * record.schedule->pressure;
}

static void read_wconhist(Record record, WellSettings *settings)
{
    Targets *targets = reset_targets(record, settings, false, true);
    const char *mode =
        record.schedule->history_mode ? record.schedule->history_mode : word(record, 3);
    double oil = optional_value(record, 4, 0), water = optional_value(record, 5, 0);
    const double observed[LIMITS] = {[WATER] = water, [OIL] = oil, [LIMIT_LIQUID] = oil + water};
    if (!word_is_among(mode, "ORAT WRAT LRAT RESV BHP GRAT CRAT") && settings->status == DECK_OPEN)
        refuse(record, 3, "is no mode of control");
    for (int i = 0; i < LIMITS; i++)
        if (word_is_among(mode, limit_name[i]))
            targets->limit[i] = observed[i] * record.schedule->rate;
    for (int p = 0; p < PHASES && word_is_among(mode, "RESV"); p++)
        targets->voidage[p] = observed[p] * record.schedule->rate;
    if (word_is_among(mode, "BHP"))
        use_observed_bhp(record, targets, 10);
    targets->given = *mode;
}

/* The observed rate is at the surface, even if the mode is RESV. */
static void read_wconinjh(Record record, WellSettings *settings)
{
    Targets *targets = reset_targets(record, settings, true, true);
    if (item_is(record, 12, "BHP"))
        use_observed_bhp(record, targets, 5);
    else
        targets->limit[WATER] = optional_value(record, 4, 0) * record.schedule->rate;
}

/* The target that item 2 names. It is null for one that has no effect here. */
static double *named_target(Record record, Targets *targets)
{
    if (item_is(record, 2, "BHP"))
        return &targets->pressure;
    if (targets->injects_other || item_is(record, 2, "GRAT CRAT THP VFP LIFT GUID"))
        return NULL;
    for (int i = 0; i < LIMITS; i++)
        if (item_is(record, 2, limit_name[i]) &&
            !(targets->injects && item_is(record, 2, "ORAT LRAT")))
            return &targets->limit[i];
    refuse(record, 2, "is no target of such a well");
}

static void read_weltarg(Record record, WellSettings *settings)
{
    double *target = named_target(record, &settings->targets);
    if (!target)
        return;
    double unit = item_is(record, 2, "BHP") ? record.schedule->pressure : record.schedule->rate;
    *target = required_value(record, 3) * unit;
    settings->reopened = true;
    for (int p = 0; p < PHASES && item_is(record, 2, "RESV"); p++)
        settings->targets.voidage[p] = 0;
}

static void read_wtmult(Record record, WellSettings *settings)
{
    double *target = named_target(record, &settings->targets);
    if (!target)
        return;
    if (isnan(*target))
        refuse(record, 2, "names a limit that the well lacks");
    *target *= required_value(record, 3);
    for (int p = 0; p < PHASES && item_is(record, 2, "RESV"); p++)
        settings->targets.voidage[p] *= required_value(record, 3);
}

/* A record with any index in items 3 to 7 is for connections, which the library handles. */
static void read_welopen(Record record, WellSettings *settings)
{
    for (int item = 3; item <= 7; item++)
        if (number(record, item) >= 0)
            return;
    settings->status = status_at(record, 2);
    settings->reopened = true;
}

static void read_wefac(Record record, WellSettings *settings)
{
    settings->efficiency = optional_value(record, 2, 1);
}

/* A repeated record keeps the items that it defaults. */
static void read_welspecs(Record record, WellSettings *settings)
{
    bool first = !settings->welspecs;
    if (strpbrk(word(record, 1), "*?") || !is_given(record, 3) || !is_given(record, 4))
        deck_fail(record.keyword, "each well needs its own name, and the place of its head");
    for (int a = X; a <= Y; a++) {
        settings->moved |= !first && settings->head[a] != number(record, 3 + a);
        settings->head[a] = number(record, 3 + a);
    }
    settings->welspecs = record.keyword;
    if (first || is_given(record, 5))
        settings->depth = number(record, 5) >= 0 ? number(record, 5) : NAN;
    if (first || is_given(record, 9))
        settings->closure = item_is(record, 9, "STOP") ? CLOSURE_STOP : CLOSURE_SHUT;
    if (is_given(record, 10))
        settings->one_way = item_is(record, 10, "NO N");
    if (is_given(record, 11))
        settings->table = (int)number(record, 11);
    if (is_given(record, 13))
        settings->region = (int)number(record, 13);
}

/* Refuses records of which the library would make no connection, or one in the wrong place. */
static void check_compdat(Record record, WellSettings *settings)
{
    if (settings->moved && !(number(record, 2) > 0 && number(record, 3) > 0))
        refuse(record, number(record, 2) > 0 ? 3 : 2, "needs a number, since the head has moved");
    if (number(record, 5) < number(record, 4))
        refuse(record, 5, "is a layer above that of item 4");
    if (!(number(record, 8) > 0) && is_given(record, 9) && !(number(record, 9) > 0))
        refuse(record, 9, "must be a positive diameter");
}

static const struct {
    const char *name;
    void (*read)(Record record, WellSettings *settings);
} readers[] = {{"WELSPECS", read_welspecs}, {"COMPDAT", check_compdat},
               {"WELOPEN", read_welopen},   {"WCONPROD", read_wconprod},
               {"WCONINJE", read_wconinje}, {"WCONHIST", read_wconhist},
               {"WCONINJH", read_wconinjh}, {"WELTARG", read_weltarg},
               {"WTMULT", read_wtmult},     {"WEFAC", read_wefac}};

bool is_well_control_keyword(const DeckKeyword *keyword)
{
    return word_is_among(keyword->name,
                         "WCONPROD WCONINJE WCONHIST WCONINJH WHISTCTL WELTARG WTMULT WEFAC");
}

/* Marks the wells that a name, a pattern or a list stands for. Returns whether it is known. */
static bool match_wells(const WellSchedule *schedule, const char *pattern, bool even_new,
                        bool *chosen)
{
    bool known = false, of_lists = *pattern == '*' && pattern[1];
    for (int w = 0; w < schedule->model->well_count && !of_lists; w++) {
        const char *name = schedule->model->wells[w].name;
        if ((even_new || schedule->wells[w].welspecs) &&
            (strcmp(pattern, name) == 0 || fnmatch(pattern, name, 0) == 0))
            known = chosen[w] = true;
    }
    for (int64_t i = 0; i < schedule->list_count && of_lists; i++) {
        if (fnmatch(pattern + 1, schedule->lists[i].name + 1, 0) != 0)
            continue;
        known = true;
        for (int w = 0; w < schedule->model->well_count; w++)
            chosen[w] |= schedule->lists[i].members[w];
    }
    return known;
}

static void read_wlist(WellSchedule *schedule, Record record, bool *chosen)
{
    const char *name = word(record, 1);
    int wells = schedule->model->well_count;
    int64_t found = 0;
    while (found < schedule->list_count && strcmp(schedule->lists[found].name, name) != 0)
        found++;
    if (found == schedule->list_count) {
        schedule->lists =
            reserve(schedule->lists, &schedule->list_capacity, found + 1, sizeof(WellList));
        schedule->lists[schedule->list_count++] = (WellList){name, allocate(wells, sizeof(bool))};
    }
    const DeckItem *members = deck_item(record.keyword, record.number, 3);
    for (int i = 0; i < members->word_count; i++)
        match_wells(schedule, members->words[i], false, chosen);
    for (int w = 0; w < wells; w++) {
        for (int64_t i = 0; i < schedule->list_count && chosen[w] && item_is(record, 2, "MOV"); i++)
            schedule->lists[i].members[w] = false;
        if (chosen[w] || item_is(record, 2, "NEW"))
            schedule->lists[found].members[w] = chosen[w] && !item_is(record, 2, "DEL");
    }
}

static void read_record(WellSchedule *schedule, Record record, bool *chosen)
{
    const char *name = record.keyword->name;
    if (strcmp(name, "WLIST") == 0)
        read_wlist(schedule, record, chosen);
    if (strcmp(name, "WHISTCTL") == 0)
        schedule->history_mode =
            is_given(record, 1) && !item_is(record, 1, "NONE") ? word(record, 1) : NULL;
    for (int i = 0; i < COUNT_OF(readers); i++) {
        if (strcmp(name, readers[i].name) != 0)
            continue;
        if (!match_wells(schedule, word(record, 1), readers[i].read == read_welspecs, chosen))
            deck_fail(record.keyword, "there is no well %s", word(record, 1));
        for (int w = 0; w < schedule->model->well_count; w++)
            if (chosen[w]) {
                readers[i].read(record, &schedule->wells[w]);
                schedule->wells[w].changed = true;
            }
    }
}

/* ACTIONX gets here only under --without-gas, which leaves out all that it holds. */
void well_schedule_read(WellSchedule *schedule, const DeckKeyword *keyword)
{
    if (word_is_among(keyword->name, "ACTIONX ENDACTIO"))
        schedule->in_action = strcmp(keyword->name, "ACTIONX") == 0;
    for (int r = 0; r < keyword->count && keyword->section == IN_SCHEDULE && !schedule->in_action;
         r++) {
        bool *chosen = allocate(schedule->model->well_count, sizeof *chosen);
        read_record(schedule, (Record){schedule, keyword, r}, chosen);
        free(chosen);
    }
}

WellSchedule well_schedule_create(const Deck *deck, const Model *model)
{
    WellSchedule schedule = {model, allocate(model->well_count, sizeof(WellSettings)),
                             .pressure = deck_unit(deck, "Pressure"),
                             .rate = deck_unit(deck, "LiquidSurfaceVolume/Time")};
    for (int w = 0; w < model->well_count; w++)
        schedule.wells[w] = (WellSettings){.efficiency = 1, .targets.limit = {NAN, NAN, NAN, NAN}};
    return schedule;
}

void well_schedule_free(WellSchedule *schedule)
{
    for (int64_t i = 0; i < schedule->list_count; i++)
        free(schedule->lists[i].members);
    free(schedule->lists);
    free(schedule->wells);
}
