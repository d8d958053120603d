#include "eclipse/import/group_schedule.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <fnmatch.h>
#include <string.h>

static int known_group(const Model *model, const char *name)
{
    for (int g = 0; g < model->group_count; g++)
        if (strcmp(model->group_names[g], name) == 0)
            return g;
    return -1;
}

static int add_group(GroupSchedule *schedule, const char *name)
{
    Model *model = schedule->model;
    int g = model->group_count++;
    model->group_names = reserve(model->group_names, &schedule->room[0], g + 1, sizeof(char *));
    schedule->groups = reserve(schedule->groups, &schedule->room[1], g + 1, sizeof(GroupSettings));
    model->group_names[g] = format_text("%s", name);
    schedule->groups[g] = (GroupSettings){group_control_plain(g, 0), 0};
    return g;
}

int group_schedule_find(GroupSchedule *schedule, const DeckKeyword *keyword, const char *name)
{
    if (schedule->model->group_count == 0)
        add_group(schedule, "FIELD");
    int g = *name ? known_group(schedule->model, name) : 0;
    if (g < 0 && schedule->model->group_count == MOST_GROUPS)
        deck_fail(keyword, "is past the limit of %d groups", MOST_GROUPS);
    return g < 0 ? add_group(schedule, name) : g;
}

static void read_gruptree(GroupSchedule *schedule, Record record)
{
    int child = group_schedule_find(schedule, record.keyword, word(record, 1));
    int parent = group_schedule_find(schedule, record.keyword, word(record, 2));
    for (int g = parent; g != 0 || child == 0; g = schedule->groups[g].control.parent)
        if (g == child || child == 0)
            refuse(record, 2, "puts the group within itself");
    schedule->groups[child].control.parent = parent;
}

/* The limit that the mode names always holds. Any other does if its procedure is RATE. */
static void read_gconprod(const GroupSchedule *schedule, Record record, GroupControl *control)
{
    (void)schedule;
    static const int items[LIMITS] = {
        [OIL] = 3, [WATER] = 4, [LIMIT_GAS] = 5, [LIMIT_LIQUID] = 6, [LIMIT_RESERVOIR] = 14};
    static const int procedures[LIMITS] = {
        [OIL] = 7, [WATER] = 11, [LIMIT_GAS] = 12, [LIMIT_LIQUID] = 13};
    for (int i = 0; i < LIMITS; i++) {
        bool named = item_is(record, 2, limit_name[i]);
        bool holds = i == LIMIT_RESERVOIR ||
                     item_is(record, is_given(record, procedures[i]) ? procedures[i] : 7, "RATE");
        control->limit[PRODUCERS][i] =
            named || (holds && is_given(record, items[i]))
                ? lesser(required_value(record, items[i]) * record.context->rate[i], UNBOUNDED)
                : UNBOUNDED;
    }
    control->aims[PRODUCERS] = *word(record, 2) && !item_is(record, 2, "NONE FLD");

    Guide *guide = &control->guide[PRODUCERS];
    int measure = measure_named(record, 10);
    *guide = (Guide){item_is(record, 10, "FORM")   ? GUIDE_FORMULA
                     : item_is(record, 10, "POTN") ? GUIDE_POTENTIAL
                                                   : GUIDE_DEFAULT,
                     1, item_is(record, 8, "NO N") && !item_is(record, 2, "FLD")};
    if (guide->kind == GUIDE_DEFAULT && number(record, 9) > 0) {
        if (measure == LIMITS)
            refuse(record, 10, "must name the phase of the guide rate");
        *guide = (Guide){measure, required_value(record, 9) * record.context->rate[measure],
                         guide->apart};
    }
}

/* All the limits in the record hold, whichever one the mode names. Those of gas have no wells here.
 */
static void read_gconinje(const GroupSchedule *schedule, Record record, GroupControl *control)
{
    static const char *const modes[] = {"RATE", "RESV", "REIN", "VREP"};
    if (!item_is(record, 2, "WATER WAT"))
        return;
    double *limits[] = {&control->limit[INJECTORS][WATER],
                        &control->limit[INJECTORS][LIMIT_RESERVOIR],
                        &control->returned[REINJECTION], &control->returned[REPLACEMENT]};
    for (int i = 0; i < COUNT_OF(limits); i++)
        *limits[i] =
            item_is(record, 3, modes[i]) || is_given(record, 4 + i)
                ? lesser(required_value(record, 4 + i) * (i < 2 ? record.context->rate[WATER] : 1),
                         UNBOUNDED)
                : UNBOUNDED;
    for (int i = 0; i < RETURNS; i++) {
        control->source[i] = *word(record, 11 + i)
                                 ? known_group(schedule->model, word(record, 11 + i))
                                 : control->group;
        if (control->source[i] < 0)
            refuse(record, 11 + i, "names a group that there is not");
    }
    control->aims[INJECTORS] = *word(record, 3) && !item_is(record, 3, "NONE FLD");

    Guide *guide = &control->guide[INJECTORS];
    *guide = (Guide){item_is(record, 10, "VOID NETV") ? GUIDE_VOIDAGE : GUIDE_DEFAULT, 1,
                     item_is(record, 8, "NO N") && !item_is(record, 3, "FLD")};
    if (guide->kind == GUIDE_DEFAULT && number(record, 9) > 0)
        *guide = (Guide){item_is(record, 10, "RESV") ? LIMIT_RESERVOIR : WATER,
                         required_value(record, 9) * record.context->rate[WATER], guide->apart};
}

static void read_gefac(const GroupSchedule *schedule, Record record, GroupControl *control)
{
    (void)schedule;
    control->uptime = optional_value(record, 2, 1);
}

static void read_guiderat(GroupSchedule *schedule, Record record)
{
    GuideFormula formula = {.measure = measure_named(record, 2),
                            .unit = {record.context->rate[OIL], record.context->rate[LIMIT_GAS]},
                            .interval = is_given(record, 1) ? number(record, 1) : 0,
                            .damping = is_given(record, 10) ? number(record, 10) : 1,
                            .never_rising = item_is(record, 9, "NO N")};
    for (int i = 0; i < COUNT_OF(formula.term); i++)
        formula.term[i] = is_given(record, 3 + i) ? number(record, 3 + i) : 0;
    const double *term = formula.term;
    if (!(formula.interval >= 0 && formula.damping >= 0 && formula.damping <= 1))
        deck_fail(record.keyword,
                  "item 1 may not be negative, and item 10 must lie between 0 and 1");
    if (formula.measure < LIMITS &&
        !(term[1] >= 0 && fabs(term[1]) + fabs(term[2]) + fabs(term[4]) > 0))
        deck_fail(record.keyword, "the formula divides by 0; item 4 should be positive");
    int field = group_schedule_find(schedule, record.keyword, "FIELD");
    schedule->groups[field].control.formula =
        formula.measure < LIMITS ? formula : group_control_plain(0, 0).formula;
}

bool group_schedule_read(GroupSchedule *schedule, Record record)
{
    static const struct {
        const char *name;
        void (*read)(const GroupSchedule *schedule, Record record, GroupControl *control);
    } readers[] = {{"GCONPROD", read_gconprod}, {"GCONINJE", read_gconinje}, {"GEFAC", read_gefac}};
    const char *name = record.keyword->name;
    record.subject = "group";
    if (strcmp(name, "GRUPTREE") == 0)
        read_gruptree(schedule, record);
    if (strcmp(name, "GUIDERAT") == 0)
        read_guiderat(schedule, record);
    for (int i = 0; i < COUNT_OF(readers); i++) {
        if (strcmp(name, readers[i].name) != 0)
            continue;
        int found = 0;
        for (int g = group_schedule_find(schedule, record.keyword, "FIELD");
             g < schedule->model->group_count; g++)
            if (fnmatch(word(record, 1), schedule->model->group_names[g], 0) == 0 &&
                (g > 0 || strcmp(word(record, 1), "FIELD") == 0)) {
                readers[i].read(schedule, record, &schedule->groups[g].control);
                found++;
            }
        if (found == 0)
            deck_fail(record.keyword,
                      "there is no group %s; WELSPECS or GRUPTREE must name it first",
                      word(record, 1));
    }
    return word_is_among(name, "GRUPTREE GEFAC");
}

double group_schedule_uptime(const GroupSchedule *schedule, int group)
{
    double uptime = 1;
    for (; group != 0; group = schedule->groups[group].control.parent)
        uptime *= schedule->groups[group].control.uptime;
    return uptime;
}

void group_schedule_apply(GroupSchedule *schedule, double time)
{
    Model *model = schedule->model;
    for (int g = 0; g < model->group_count; g++) {
        GroupSettings *settings = &schedule->groups[g];
        GroupControl control = settings->control, plain = group_control_plain(g, 0);
        double uptime = group_schedule_uptime(schedule, g);
        control.time = time;
        control.uptime = uptime > 0 ? uptime : 1;
        for (int i = 0; i < ROLES * LIMITS; i++) {
            double *limit = &control.limit[i / LIMITS][i % LIMITS];
            *limit *= *limit < UNBOUNDED ? uptime : 1;
        }
        if (group_controls_are_alike(
                &control, settings->latest ? &model->group_controls[settings->latest - 1] : &plain))
            continue;
        model->group_controls = reserve(model->group_controls, &schedule->room[2],
                                        model->group_control_count + 1, sizeof control);
        model->group_controls[model->group_control_count++] = control;
        settings->latest = model->group_control_count;
    }
}
