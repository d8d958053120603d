/* The groups in a file. */
#include "model/model_files.h"

#include "base/memory.h"
#include "io/members.h"

#define OF_GROUP(variable, member) MEMBER("group_control_" variable, GroupControl, member)

static const Member members[] = {OF_GROUP("group", group),
                                 OF_GROUP("parent", parent),
                                 OF_GROUP("time", time),
                                 OF_GROUP("uptime", uptime),
                                 {0}};
static const Member limit_members[] = {OF_GROUP("production", limit[PRODUCERS]),
                                       OF_GROUP("injection", limit[INJECTORS]),
                                       OF_GROUP("returned", returned),
                                       OF_GROUP("source", source),
                                       OF_GROUP("production_aims", aims[PRODUCERS]),
                                       OF_GROUP("injection_aims", aims[INJECTORS]),
                                       OF_GROUP("production_guide_kind", guide[PRODUCERS].kind),
                                       OF_GROUP("injection_guide_kind", guide[INJECTORS].kind),
                                       OF_GROUP("production_guide_rate", guide[PRODUCERS].rate),
                                       OF_GROUP("injection_guide_rate", guide[INJECTORS].rate),
                                       OF_GROUP("production_apart", guide[PRODUCERS].apart),
                                       OF_GROUP("injection_apart", guide[INJECTORS].apart),
                                       {0}};
static const Member formula_members[] = {OF_GROUP("formula_measure", formula.measure),
                                         OF_GROUP("formula_term", formula.term),
                                         OF_GROUP("formula_unit", formula.unit),
                                         OF_GROUP("formula_interval", formula.interval),
                                         OF_GROUP("formula_damping", formula.damping),
                                         OF_GROUP("formula_never_rising", formula.never_rising),
                                         {0}};

bool group_controls_are_alike(const GroupControl *a, const GroupControl *b)
{
    return a->parent == b->parent && a->uptime == b->uptime &&
           members_are_equal(limit_members, a, b) && members_are_equal(formula_members, a, b);
}

void groups_file_read(const Input *input, Model *model)
{
    if (!input_has(input, "group_name"))
        return;
    model->group_count = members_count(input, "group", MOST_GROUPS);
    model->group_names = input_names(input, "group_name", model->group_count);
    int count = model->group_control_count = members_count(input, "group_control", MOST_ROWS);
    GroupControl *controls = model->group_controls = allocate(count, sizeof *controls);
    for (int i = 0; i < count; i++)
        controls[i] = group_control_plain(0, 0);
    members_read(input, members, controls, sizeof *controls, count);
    for (GroupControl *c = controls; c < controls + count; c++)
        c->source[REINJECTION] = c->source[REPLACEMENT] = c->group;
    if (input_has(input, limit_members->variable))
        members_read(input, limit_members, controls, sizeof *controls, count);
    if (input_has(input, formula_members->variable))
        members_read(input, formula_members, controls, sizeof *controls, count);
    for (const GroupControl *c = controls; c < controls + count; c++) {
        const int named[] = {c->group, c->parent, c->source[REINJECTION], c->source[REPLACEMENT]};
        for (int i = 0; i < COUNT_OF(named); i++)
            if (named[i] >= model->group_count || (c > controls && c->time < c[-1].time))
                fail("%s: the groups' controls must name groups, and be ordered by time",
                     input->name);
    }
}

static void write_unless_plain(Output *output, const Member *set, const Model *model)
{
    bool wanted = false;
    for (int i = 0; i < model->group_control_count; i++) {
        GroupControl plain = group_control_plain(model->group_controls[i].group, 0);
        wanted |= !members_are_equal(set, &model->group_controls[i], &plain);
    }
    if (!wanted)
        return;
    output_dimension(output, "end", 2);
    output_dimension(output, set == limit_members ? "measure" : "formula_term",
                     set == limit_members ? LIMITS : 6);
    members_write(output, set, model->group_controls, sizeof(GroupControl),
                  model->group_control_count);
}

void groups_file_write(Output *output, const Model *model)
{
    if (model->group_count == 0)
        return;
    output_dimension(output, "group", model->group_count);
    output_names(output, "group_name", model->group_names, model->group_count);
    output_dimension(output, "group_control", model->group_control_count);
    members_write(output, members, model->group_controls, sizeof(GroupControl),
                  model->group_control_count);
    write_unless_plain(output, limit_members, model);
    write_unless_plain(output, formula_members, model);
}
