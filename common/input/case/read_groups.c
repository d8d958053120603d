/* The sections [group NAME]. The field is always there, and [group field] gives its limits. */
#include "base/memory.h"
#include "input/case/sections.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

static int group_of_name(const Model *model, const char *name)
{
    for (int g = 0; g < model->group_count; g++)
        if (strcasecmp(model->group_names[g], name) == 0)
            return g;
    return strcasecmp(name, "field") == 0 ? 0 : -1;
}

int group_named_in(const Section *section, const Model *model)
{
    const Entry *entry = section_find(section, "group");
    int group = entry ? group_of_name(model, entry->value) : 0;
    if (group < 0)
        entry_fail(entry, "there is no [group %s]", entry->value);
    return group;
}

static void apply(const Entry *entry, GroupControl *control)
{
    const struct {
        const char *key;
        double *limit;
    } limits[] = {{"oil_rate", &control->limit[PRODUCERS][OIL]},
                  {"water_rate", &control->limit[PRODUCERS][WATER]},
                  {"liquid_rate", &control->limit[PRODUCERS][LIMIT_LIQUID]},
                  {"reservoir_rate", &control->limit[PRODUCERS][LIMIT_RESERVOIR]},
                  {"injection_rate", &control->limit[INJECTORS][WATER]},
                  {"reinjection", &control->returned[REINJECTION]},
                  {"voidage_replacement", &control->returned[REPLACEMENT]}};
    for (int i = 0; i < COUNT_OF(limits); i++)
        if (strcmp(entry->key->name, limits[i].key) == 0)
            *limits[i].limit = value_number_or_none(entry, UNBOUNDED);
    for (int role = 0; role < ROLES; role++) {
        control->aims[role] = group_has_limits(control, role);
        if (strcmp(entry->key->name, "guide_rate") == 0) {
            double rate = value_number_or_none(entry, -1);
            control->guide[role] =
                rate < 0 ? (Guide){GUIDE_DEFAULT, 1, false} : (Guide){LIMIT_LIQUID, rate, false};
        }
    }
}

/* Adds a control for time 0, and one for each time at which a key changes. */
static void read_controls(const Section *section, Model *model, int64_t *capacity)
{
    GroupControl control = group_control_plain(group_of_name(model, section->name), 0);
    control.parent = group_named_in(section, model);
    if (control.group == 0 && section_find(section, "group"))
        entry_fail(section_find(section, "group"), "the field lies in no other group");
    Entry *entries = section_by_time(section);
    for (int64_t i = 0; i <= section->count; i++) {
        if (i == section->count || entries[i].time > control.time) {
            if (model->group_control_count == MOST_ROWS)
                fail("%s: more than the limit of %d controls", section->place, MOST_ROWS);
            model->group_controls = reserve(model->group_controls, capacity,
                                            model->group_control_count + 1, sizeof control);
            model->group_controls[model->group_control_count++] = control;
        }
        if (i < section->count) {
            control.time = entries[i].time;
            apply(&entries[i], &control);
        }
    }
    free(entries);
}

static int by_time(const void *one, const void *other)
{
    const GroupControl *a = one, *b = other;
    return a->time != b->time ? (a->time > b->time) - (a->time < b->time) : a->group - b->group;
}

void read_groups(const Ini *ini, Model *model)
{
    if (ini_count(ini, "group") == 0)
        return;
    model->group_names = allocate(1 + ini_count(ini, "group"), sizeof(char *));
    model->group_names[model->group_count++] = format_text("FIELD");
    for (const Section *section = NULL; (section = ini_next(ini, "group", section));)
        if (group_of_name(model, section->name) < 0)
            model->group_names[model->group_count++] = format_text("%s", section->name);
    int64_t capacity = 0;
    for (const Section *section = NULL; (section = ini_next(ini, "group", section));)
        read_controls(section, model, &capacity);
    qsort(model->group_controls, (size_t)model->group_control_count, sizeof(GroupControl), by_time);
    GroupControl *groups = model_group_controls(model);
    free(model_group_order(model, groups));
    free(groups);
}
