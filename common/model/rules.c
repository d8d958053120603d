/* The tree of the groups, and whether it or any other rule leaves decisions to the run. */
#include "model/model.h"

#include "base/memory.h"

#include <stdlib.h>

int *model_group_order(const Model *model, const GroupControl *groups)
{
    int count = model->group_count, listed = count > 0;
    int *order = allocate(count, sizeof *order);
    for (int next = 0; next < listed; next++)
        for (int g = 1; g < count; g++)
            if (groups[g].parent == order[next])
                order[listed++] = g;
    if (listed < count)
        fail("%s: a group lies within itself", model->name);
    return order;
}

bool group_has_limits(const GroupControl *group, int role)
{
    bool any = false;
    for (int i = 0; i < LIMITS; i++)
        any |= group->limit[role][i] < UNBOUNDED;
    for (int i = 0; i < RETURNS && role == INJECTORS; i++)
        any |= group->returned[i] < UNBOUNDED;
    return any;
}

bool control_has_economics(const Control *control)
{
    bool any = false;
    for (int i = 0; i < ECONOMIC_LIMITS; i++)
        any |= control->economics.limit[i] > 0;
    return any;
}

bool model_has_rules(const Model *model)
{
    Control *controls = model_controls(model);
    GroupControl *groups = model_group_controls(model);
    bool any = false;
    for (const Control *c = controls; c < controls + model->well_count; c++)
        any |=
            c->mode != CONTROL_SHUT && (c->thp > 0 || control_has_economics(c) || c->test.reasons);
    for (int i = 0; i < model->group_count * ROLES; i++)
        any |= group_has_limits(&groups[i / ROLES], i % ROLES);
    free(controls);
    free(groups);
    return any;
}

void model_warn_of_empty_groups(const Model *model)
{
    bool *used = allocate((int64_t)model->group_count * ROLES, sizeof *used);
    for (int i = 0; i < model->control_count && model->group_count > 0; i++) {
        const Control *control = &model->controls[i];
        used[control->group * ROLES + control->injects] |=
            control->mode != CONTROL_SHUT && !well_is_aquifer(&model->wells[control->well]);
    }
    const GroupControl *end = model->group_controls + model->group_control_count;
    for (bool grown = true; grown;) {
        grown = false;
        for (int role = 0; role < ROLES && model->group_count > 0; role++) {
            for (int g = 1; g < model->group_count; g++)
                used[role] |= used[g * ROLES + role];
            for (const GroupControl *c = model->group_controls; c < end; c++)
                if (used[c->group * ROLES + role] && !used[c->parent * ROLES + role])
                    grown = used[c->parent * ROLES + role] = true;
        }
    }
    for (int i = 0; i < model->group_control_count * ROLES; i++) {
        const GroupControl *c = &model->group_controls[i / ROLES];
        if (group_has_limits(c, i % ROLES) && !used[c->group * ROLES + i % ROLES])
            note_once("warning: %s: group %s has a limit on its %s, but none is ever open",
                      model->name, model->group_names[c->group],
                      i % ROLES ? "injectors" : "producers");
    }
    free(used);
}
