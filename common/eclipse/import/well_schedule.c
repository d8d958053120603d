#include "eclipse/import/well_schedule.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "eclipse/import/productivity.h"

#include <fnmatch.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The BHP limit where a deck gives none, Pa, as [injects][follows a history]. */
static const double DEFAULT_BHP[2][2] = {{101325, 101325}, {6895e5, 6891.2e5}};

const char *const limit_name[LIMITS] = {[WATER] = "WRAT",
                                        [OIL] = "ORAT",
                                        [LIMIT_LIQUID] = "LRAT",
                                        [LIMIT_RESERVOIR] = "RESV",
                                        [LIMIT_GAS] = "GRAT"};

static WellStatus status_at(Record record, int item)
{
    return item_is(record, item, "STOP")        ? DECK_STOPPED
           : item_is(record, item, "SHUT AUTO") ? DECK_SHUT
                                                : DECK_OPEN;
}

/* A well that has never had an economic limit has nothing to undo. */
static void undo_closing(Record record, const WellSettings *settings, double *time)
{
    if (settings->has_had_economics)
        *time = greater(record.context->time, 0);
}

static void set_status(Record record, WellSettings *settings, int item)
{
    settings->status = status_at(record, item);
    if (settings->status == DECK_OPEN)
        undo_closing(record, settings, &settings->economics.opened);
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
    for (Gauge g = 0; g < GAUGES; g++)
        targets->observed[g] = NAN;
    if (history && old.injects == injects) {
        targets->vfp_table = old.vfp_table;
        targets->lift = old.lift;
    }
    set_status(record, settings, injects ? 3 : 2);
    settings->reopened |= !history;
    return targets;
}

/* Reads the limits from these items. All of them hold, whichever one the mode names. */
static void read_limits(Record record, Targets *targets, int mode, const int item[LIMITS],
                        int pressure)
{
    for (int i = 0; i < LIMITS; i++) {
        bool named = item_is(record, mode, targets->injects && i == WATER ? "RATE" : limit_name[i]);
        if (item[i] > 0 && (named || is_given(record, item[i])))
            targets->limit[i] = required_value(record, item[i]) * record.context->rate[i];
    }
    if (is_given(record, pressure))
        targets->pressure = required_value(record, pressure) * record.context->pressure;
}

/* A table whose number is 0 is none. */
static void read_tubing(Record record, Targets *targets, int thp, int table, int lift)
{
    if (is_given(record, table) && !(targets->history && number(record, table) == 0))
        targets->vfp_table = (int)number(record, table);
    if (lift > 0)
        targets->lift = optional_value(record, lift, targets->lift);
    if (thp > 0)
        targets->thp =
            (item_is(record, targets->injects ? 4 : 3, "THP") ? required_value(record, thp)
                                                              : optional_value(record, thp, 0)) *
            record.context->pressure;
}

static void read_wconprod(Record record, WellSettings *settings)
{
    static const int items[LIMITS] = {
        [OIL] = 4, [WATER] = 5, [LIMIT_GAS] = 6, [LIMIT_LIQUID] = 7, 8};
    read_limits(record, reset_targets(record, settings, false, false), 3, items, 9);
    read_tubing(record, &settings->targets, 10, 11, 12);
}

static void read_wconinje(Record record, WellSettings *settings)
{
    static const int items[LIMITS] = {[WATER] = 5, [LIMIT_RESERVOIR] = 6};
    read_limits(record, reset_targets(record, settings, true, false), 4, items, 7);
    read_tubing(record, &settings->targets, 8, 9, 0);
}

static void use_observed_bhp(Record record, Targets *targets, int item)
{
    targets->on_observed_bhp = true;
    targets->pressure = required_value(record, item) * record.context->pressure;
}

/* A pressure of 0 stands for none. */
static void observe_pressure(Record record, Targets *targets, int item)
{
    double written = deck_item(record.keyword, record.number, item)->written;
    if (is_given(record, item) && written > 0)
        targets->observed[GAUGE_PRESSURE] = written * record.context->pressure;
}

static void read_wconhist(Record record, WellSettings *settings)
{
    Targets *targets = reset_targets(record, settings, false, true);
    const char *mode =
        record.context->history_mode ? record.context->history_mode : word(record, 3);
    double oil = optional_value(record, 4, 0), water = optional_value(record, 5, 0);
    const double observed[LIMITS] = {[WATER] = water,
                                     [OIL] = oil,
                                     [LIMIT_LIQUID] = oil + water,
                                     [LIMIT_GAS] = optional_value(record, 6, 0)};
    if (!word_is_among(mode, "ORAT WRAT LRAT RESV BHP GRAT CRAT") && settings->status == DECK_OPEN)
        refuse(record, 3, "is no mode of control");
    for (int i = 0; i < LIMITS; i++)
        if (word_is_among(mode, limit_name[i]))
            targets->limit[i] = observed[i] * record.context->rate[i];
    for (int p = 0; p < PHASES && word_is_among(mode, "RESV"); p++)
        targets->voidage[p] = observed[p] * record.context->rate[WATER];
    if (word_is_among(mode, "BHP"))
        use_observed_bhp(record, targets, 10);
    if (is_given(record, 4) || is_given(record, 5) || !targets->on_observed_bhp) {
        targets->observed[GAUGE_OIL_RATE] = oil * record.context->rate[OIL];
        targets->observed[GAUGE_WATER_RATE] = water * record.context->rate[WATER];
    }
    observe_pressure(record, targets, 10);
    read_tubing(record, targets, 0, 7, 8);
    targets->given = *mode;
}

/* The observed rate is at the surface, even if the mode is RESV. */
static void read_wconinjh(Record record, WellSettings *settings)
{
    Targets *targets = reset_targets(record, settings, true, true);
    read_tubing(record, targets, 0, 7, 0);
    observe_pressure(record, targets, 5);
    if (is_given(record, 4) || !item_is(record, 12, "BHP"))
        targets->observed[GAUGE_INJECTION_RATE] =
            optional_value(record, 4, 0) * record.context->rate[WATER];
    if (item_is(record, 12, "BHP"))
        use_observed_bhp(record, targets, 5);
    else
        targets->limit[WATER] = targets->observed[GAUGE_INJECTION_RATE];
}

/* The target that item 2 names, and its unit. It is null for one that has no effect here. */
static double *named_target(Record record, WellSettings *settings, double *unit)
{
    Targets *targets = &settings->targets;
    *unit = item_is(record, 2, "BHP THP") ? record.context->pressure : 1;
    if (item_is(record, 2, "BHP THP LIFT"))
        return item_is(record, 2, "BHP")   ? &targets->pressure
               : item_is(record, 2, "THP") ? &targets->thp
                                           : &targets->lift;
    if (targets->injects_other || item_is(record, 2, "CRAT") ||
        (targets->injects && item_is(record, 2, "GRAT")))
        return NULL;
    if (item_is(record, 2, "GUID")) {
        if (settings->guide.kind == GUIDE_DEFAULT)
            settings->guide =
                (Guide){targets->injects ? WATER : settings->preferred, NAN, settings->guide.apart};
        *unit = record.context->rate[settings->guide.kind];
        return &settings->guide.rate;
    }
    for (int i = 0; i < LIMITS; i++)
        if (item_is(record, 2, limit_name[i]) &&
            !(targets->injects && item_is(record, 2, "ORAT LRAT"))) {
            *unit = record.context->rate[i];
            return &targets->limit[i];
        }
    refuse(record, 2, "is no target of such a well");
}

static void read_weltarg(Record record, WellSettings *settings)
{
    if (item_is(record, 2, "VFP")) {
        settings->targets.vfp_table = (int)lesser(required_value(record, 3), MOST_ROWS);
        return;
    }
    double unit, *target = named_target(record, settings, &unit);
    if (!target)
        return;
    *target = required_value(record, 3) * unit;
    settings->reopened = true;
    for (int p = 0; p < PHASES && item_is(record, 2, "RESV"); p++)
        settings->targets.voidage[p] = 0;
}

static void read_wtmult(Record record, WellSettings *settings)
{
    double *target = named_target(record, settings, &(double){0});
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
        if (number(record, item) >= 0) {
            check_before_welpi(record, settings);
            if (status_at(record, 2) == DECK_OPEN)
                undo_closing(record, settings, &settings->economics.reperforated);
            return;
        }
    set_status(record, settings, 2);
    settings->reopened = true;
}

static void read_wefac(Record record, WellSettings *settings)
{
    settings->efficiency = optional_value(record, 2, 1);
}

static void read_wgrupcon(Record record, WellSettings *settings)
{
    double factor = optional_value(record, 5, 1);
    int measure = is_given(record, 4) ? measure_named(record, 4) : settings->preferred;
    settings->guide =
        number(record, 3) > 0
            ? (Guide){measure, factor * required_value(record, 3) * record.context->rate[measure],
                      false}
            : (Guide){GUIDE_DEFAULT, factor, false};
    settings->guide.apart = item_is(record, 2, "NO N");
}

static void read_wecon(Record record, WellSettings *settings)
{
    static const int items[ECONOMIC_LIMITS] = {
        [LEAST_OIL] = 2, [LEAST_GAS] = 3, [LEAST_LIQUID] = 14,
        [MOST_CUT] = 4,  [MOST_GOR] = 5,  [MOST_WGR] = 6};
    double liquid = record.context->rate[OIL], gas = record.context->rate[LIMIT_GAS];
    const double unit[ECONOMIC_LIMITS] = {liquid, gas, liquid, 1, gas / liquid, liquid / gas};
    Economics *economics = &settings->economics;
    for (int i = 0; i < ECONOMIC_LIMITS; i++)
        economics->limit[i] = lesser(optional_value(record, items[i], 0) * unit[i], UNBOUNDED);
    economics->remedy = item_is(record, 7, "WELL")   ? REMEDY_WELL
                        : item_is(record, 7, "+CON") ? REMEDY_BELOW
                        : item_is(record, 7, "CON")  ? REMEDY_COMPLETION
                                                     : REMEDY_NONE;
    if (is_given(record, 9) && *word(record, 9))
        refuse(record, 9, "names a follow-on well, which is not supported");
    economics->by_potential = item_is(record, 10, "POTN");
    settings->has_had_economics = true;
}

/* Nothing here closes a well for the reasons G and D. */
static void read_wtest(Record record, WellSettings *settings)
{
    const char *reasons = word(record, 3);
    if (reasons[strspn(reasons, "PEGDC")])
        refuse(record, 3, "must consist of the letters P, E, G, D and C");
    settings->test = (WellTest){(strchr(reasons, 'P') ? TEST_PHYSICAL : 0) |
                                    (strchr(reasons, 'E') ? TEST_ECONOMIC : 0) |
                                    (strchr(reasons, 'C') ? TEST_COMPLETIONS : 0),
                                number(record, 2), is_given(record, 4) ? (int)number(record, 4) : 0,
                                greater(record.context->time, 0)};
    if (!settings->test.reasons)
        settings->test = (WellTest){0};
    else if (!(settings->test.interval >= 0 && settings->test.most >= 0))
        refuse(record, settings->test.most < 0 ? 4 : 2, "needs a number that is not negative");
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
    if (first || is_given(record, 6))
        settings->preferred = item_is(record, 6, "WATER WAT") ? WATER
                              : item_is(record, 6, "LIQ")     ? LIMIT_LIQUID
                                                              : OIL;
    if (is_given(record, 6))
        settings->prefers_gas = item_is(record, 6, "GAS");
    if (is_given(record, 7))
        settings->drainage_radius = number(record, 7);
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
static void read_compdat(Record record, WellSettings *settings)
{
    check_before_welpi(record, settings);
    if (status_at(record, 6) == DECK_OPEN)
        undo_closing(record, settings, &settings->economics.reperforated);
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
} readers[] = {
    {"WELSPECS", read_welspecs}, {"COMPDAT", read_compdat},   {"WELOPEN", read_welopen},
    {"WCONPROD", read_wconprod}, {"WCONINJE", read_wconinje}, {"WCONHIST", read_wconhist},
    {"WCONINJH", read_wconinjh}, {"WELTARG", read_weltarg},   {"WTMULT", read_wtmult},
    {"WEFAC", read_wefac},       {"WGRUPCON", read_wgrupcon}, {"WECON", read_wecon},
    {"WTEST", read_wtest},       {"WELPI", read_welpi},       {"WPIMULT", check_before_welpi}};

bool is_well_control_keyword(const DeckKeyword *keyword)
{
    return word_is_among(
        keyword->name,
        "WCONPROD WCONINJE WCONHIST WCONINJH WHISTCTL WELTARG WTMULT WEFAC WELPI "
        "WGRUPCON WECON WTEST GRUPTREE GCONPROD GCONINJE GEFAC GUIDERAT VFPPROD VFPINJ");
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

/* Of several at one time, or before the start, the last counts. */
static void add_dose(WellSchedule *schedule, Dose dose)
{
    Model *model = schedule->model;
    for (int i = model->dose_count - 1; i >= 0 && model->doses[i].time == dose.time; i--)
        if (model->doses[i].tracer == dose.tracer && model->doses[i].account == dose.account) {
            model->doses[i] = dose;
            return;
        }
    model->doses =
        reserve(model->doses, &schedule->dose_capacity, model->dose_count + 1, sizeof dose);
    model->doses[model->dose_count++] = dose;
}

static void read_wtracer(WellSchedule *schedule, Record record, bool *chosen)
{
    const Model *model = schedule->model;
    if (!match_wells(schedule, word(record, 1), false, chosen))
        deck_fail(record.keyword, "there is no well %s", word(record, 1));
    if (!deck_has_tracer(schedule->deck, word(record, 2)))
        refuse(record, 2, "names no tracer of TRACER");
    for (int k = 0; k < model->tracer_count; k++) {
        if (strcmp(model->tracer_names[k], word(record, 2)) != 0)
            continue;
        if (optional_value(record, 4, 0) > 0 || *word(record, 5))
            refuse(record, *word(record, 5) ? 5 : 4,
                   "is not supported; give the concentration alone");
        for (int w = 0; w < model->well_count; w++)
            if (chosen[w])
                add_dose(schedule,
                         (Dose){k, w, greater(record.context->time, 0), required_value(record, 3)});
    }
}

static void read_record(WellSchedule *schedule, Record record, bool *chosen)
{
    const char *name = record.keyword->name;
    if (strcmp(name, "WLIST") == 0)
        read_wlist(schedule, record, chosen);
    if (strcmp(name, "WTRACER") == 0)
        read_wtracer(schedule, record, chosen);
    if (strcmp(name, "WHISTCTL") == 0)
        schedule->context.history_mode =
            is_given(record, 1) && !item_is(record, 1, "NONE") ? word(record, 1) : NULL;
    bool efficiency = group_schedule_read(&schedule->groups, record);
    for (int w = 0; w < schedule->model->well_count && efficiency; w++)
        schedule->wells[w].changed = true;
    for (int i = 0; i < COUNT_OF(readers); i++) {
        if (strcmp(name, readers[i].name) != 0)
            continue;
        if (!match_wells(schedule, word(record, 1), readers[i].read == read_welspecs, chosen))
            deck_fail(record.keyword, "there is no well %s", word(record, 1));
        for (int w = 0; w < schedule->model->well_count; w++)
            if (chosen[w]) {
                if (readers[i].read == read_welspecs &&
                    (!schedule->wells[w].welspecs || is_given(record, 2)))
                    schedule->wells[w].group =
                        group_schedule_find(&schedule->groups, record.keyword, word(record, 2));
                readers[i].read(record, &schedule->wells[w]);
                if (readers[i].read == read_compdat)
                    undo_welpi(schedule, record, w);
                schedule->wells[w].changed = true;
            }
    }
}

/* ACTIONX gets here only under --without-gas, which leaves out all that it holds. */
void well_schedule_read(WellSchedule *schedule, const DeckKeyword *keyword)
{
    if (word_is_among(keyword->name, "ACTIONX ENDACTIO"))
        schedule->in_action = strcmp(keyword->name, "ACTIONX") == 0;
    if (word_is_among(keyword->name, "VFPPROD VFPINJ")) {
        for (int w = 0; w < schedule->model->well_count; w++)
            schedule->wells[w].changed = true;
        return;
    }
    for (int r = 0; r < keyword->count && keyword->section == IN_SCHEDULE && !schedule->in_action;
         r++) {
        bool *chosen = allocate(schedule->model->well_count, sizeof *chosen);
        read_record(schedule, (Record){keyword, r, "well", &schedule->context}, chosen);
        free(chosen);
    }
}

WellSchedule well_schedule_create(Deck *deck, Model *model)
{
    WellSchedule schedule = {deck, model, allocate(model->well_count, sizeof(WellSettings)),
                             .context.pressure = deck_unit(deck, "Pressure"),
                             .groups.model = model};
    for (int i = 0; i < LIMITS; i++)
        schedule.context.rate[i] =
            deck_unit(deck, i == LIMIT_GAS ? "GasSurfaceVolume/Time" : "LiquidSurfaceVolume/Time");
    for (int w = 0; w < model->well_count; w++)
        schedule.wells[w] = (WellSettings){.efficiency = 1,
                                           .targets.limit = {NAN, NAN, NAN, NAN, NAN},
                                           .guide = {GUIDE_DEFAULT, 1, false}};
    return schedule;
}

void well_schedule_free(WellSchedule *schedule)
{
    for (int64_t i = 0; i < schedule->list_count; i++)
        free(schedule->lists[i].members);
    free(schedule->lists);
    free(schedule->wells);
    free(schedule->groups.groups);
}
