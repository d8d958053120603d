/* The wells' controls in a file. A set of variables is left out if all of them have their defaults.
 */
#include "model/model_files.h"

#include "base/memory.h"
#include "io/members.h"

#include <stdlib.h>
#include <string.h>

_Static_assert(sizeof(ControlMode) == sizeof(int) && sizeof(Closure) == sizeof(int) &&
                   sizeof(Remedy) == sizeof(int),
               "modes and kinds are read as integers");

static const Member control_members[] = {
    MEMBER("control_well", Control, well),         MEMBER("control_time", Control, time),
    MEMBER("control_mode", Control, mode),         MEMBER("control_rate", Control, rate),
    MEMBER("control_pressure", Control, pressure), {0}};
static const Member further_members[] = {
    {"control_limit", offsetof(Control, limit), LIMIT_GAS * sizeof(double)},
    MEMBER("control_voidage", Control, voidage),
    MEMBER("control_depth", Control, depth),
    MEMBER("control_injects", Control, injects),
    MEMBER("control_one_way", Control, one_way),
    {0}};
static const Member gas_members[] = {MEMBER("control_gas_limit", Control, limit[LIMIT_GAS]), {0}};
static const Member history_members[] = {MEMBER("control_history", Control, history), {0}};
static const Member moved_members[] = {MEMBER("control_moved", Control, moved), {0}};
static const Member operating_members[] = {MEMBER("control_closure", Control, closure),
                                           MEMBER("control_uptime", Control, uptime),
                                           MEMBER("control_region", Control, region),
                                           MEMBER("control_zone", Control, pvt_region),
                                           {0}};
static const Member group_members[] = {MEMBER("control_group", Control, group), {0}};
static const Member guide_members[] = {MEMBER("control_guide_kind", Control, guide.kind),
                                       MEMBER("control_guide_rate", Control, guide.rate),
                                       MEMBER("control_apart", Control, guide.apart),
                                       {0}};
static const Member tubing_members[] = {
    MEMBER("control_vfp", Control, vfp_table), MEMBER("control_thp", Control, thp), {0}};
static const Member economic_members[] = {
    MEMBER("control_economic_limit", Control, economics.limit),
    MEMBER("control_remedy", Control, economics.remedy),
    MEMBER("control_by_potential", Control, economics.by_potential),
    MEMBER("control_opened", Control, economics.opened),
    MEMBER("control_reperforated", Control, economics.reperforated),
    {0}};
static const Member test_members[] = {MEMBER("control_test_reasons", Control, test.reasons),
                                      MEMBER("control_test_interval", Control, test.interval),
                                      MEMBER("control_test_most", Control, test.most),
                                      MEMBER("control_test_since", Control, test.since),
                                      {0}};
static const Member *const optional_members[] = {further_members,
                                                 gas_members,
                                                 history_members,
                                                 moved_members,
                                                 operating_members,
                                                 group_members,
                                                 guide_members,
                                                 tubing_members,
                                                 economic_members,
                                                 test_members,
                                                 NULL};

bool controls_are_alike(const Control *a, const Control *b)
{
    bool same = a->mode == b->mode && a->rate == b->rate && a->pressure == b->pressure;
    for (const Member *const *set = optional_members; *set; set++)
        same &= members_are_equal(*set, a, b);
    return same;
}

static void check_control(const Model *model, const Control *control)
{
    if (model_is_compressible(model) && control->pvt_region > model->pvt.region_count)
        fail("%s: 'control_zone' names a zone that the file does not have", model->name);
    if (control->group > 0 && control->group >= model->group_count)
        fail("%s: 'control_group' names a group that the file does not have", model->name);
    if (control->vfp_table > model->vfp_table_count ||
        (control->thp > 0 && control->vfp_table == 0))
        fail("%s: 'control_vfp' names no table of the file", model->name);
}

static void write_members(Output *output, const Member *members, const Model *model)
{
    if (members == further_members)
        output_dimension(output, "limit", LIMIT_GAS);
    if (members == economic_members)
        output_dimension(output, "economic_limit", ECONOMIC_LIMITS);
    members_write(output, members, model->controls, sizeof(Control), model->control_count);
}

void controls_read(const Input *input, Model *model)
{
    int count = model->control_count = members_count(input, "control", MOST_ROWS);
    model->controls = allocate(count, sizeof(Control));
    members_read(input, control_members, model->controls, sizeof(Control), count);
    for (Control *c = model->controls; c < model->controls + count; c++) {
        if (c->well >= model->well_count)
            fail("%s: 'control_well' names a well that the file does not have", input->name);
        *c = control_plain(model, c->well, c->time, c->mode, c->rate, c->pressure);
    }
    for (const Member *const *set = optional_members; *set; set++)
        if (input_has(input, (*set)->variable))
            members_read(input, *set, model->controls, sizeof(Control), count);
    for (int i = 0; i < count; i++)
        check_control(model, &model->controls[i]);
    int *ordered = &model->ordered_controls;
    for (*ordered = count > 0;
         *ordered < count && model->controls[*ordered].time >= model->controls[*ordered - 1].time;)
        ++*ordered;
}

/* The control from which number i of a stage's controls takes what it lacks. Most keep their
 * places, which saves the search. */
static Control forerunner(Model before, const Control *c, int i)
{
    before.time = c->time;
    bool in_place = i < before.control_count && before.controls[i].well == c->well &&
                    before.controls[i].time == c->time;
    Control was = in_place ? before.controls[i] : model_control(&before, c->well);
    /* A well without a rate has its target among the limits, and a new rate replaces that. */
    if (was.rate >= UNBOUNDED && c->rate < UNBOUNDED && control_has_rate(c)) {
        was.limit[LIMIT_LIQUID] = was.limit[LIMIT_RESERVOIR] = UNBOUNDED;
        was.voidage[WATER] = was.voidage[OIL] = 0;
    }
    was.history &= c->rate == was.rate && c->mode == was.mode;
    was.moved = c->rate == was.rate ? was.moved : 0;
    return was;
}

void controls_restore(Output *output, const Input *changed, const Input *original)
{
    Model model = model_read(changed), before = model_read(original);
    for (const Member *const *set = optional_members; *set; set++) {
        if (input_has(changed, (*set)->variable) || !input_has(original, (*set)->variable))
            continue;
        for (int i = 0; i < model.control_count; i++) {
            Control *c = &model.controls[i];
            Control was = c->well < before.well_count ? forerunner(before, c, i) : *c;
            for (const Member *m = *set; m->variable; m++)
                memcpy((char *)c + m->offset, (char *)&was + m->offset, m->size);
        }
        write_members(output, *set, &model);
    }
    model_free(&model);
    model_free(&before);
}

void controls_write(Output *output, const Model *model)
{
    output_dimension(output, "control", model->control_count);
    write_members(output, control_members, model);
    for (const Member *const *set = optional_members; *set; set++) {
        bool wanted = false;
        for (const Control *c = model->controls; c < model->controls + model->control_count; c++) {
            Control plain = control_plain(model, c->well, c->time, c->mode, c->rate, c->pressure);
            wanted |= !members_are_equal(*set, c, &plain);
        }
        if (wanted)
            write_members(output, *set, model);
        for (const Member *member = *set; !wanted && member->variable; member++)
            output_drop(output, member->variable);
    }
}
