/* The wells in a file. A group of variables is left out if all of them have their defaults. */
#include "model/model_files.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

_Static_assert(sizeof(ControlMode) == sizeof(int) && sizeof(AquiferKind) == sizeof(int) &&
                   sizeof(Closure) == sizeof(int) && sizeof(Losses) == sizeof(int),
               "modes and kinds are read as integers");

static const Member well_members[] = {MEMBER("well_injects", Well, injects),
                                      MEMBER("well_i", Well, column[X]),
                                      MEMBER("well_j", Well, column[Y]),
                                      MEMBER("well_radius", Well, radius),
                                      MEMBER("well_skin", Well, skin),
                                      MEMBER("well_depth", Well, depth),
                                      {0}};
static const Member aquifer_members[] = {MEMBER("aquifer_kind", Well, aquifer.kind),
                                         MEMBER("aquifer_pressure", Well, aquifer.pressure),
                                         MEMBER("aquifer_storage", Well, aquifer.storage),
                                         MEMBER("aquifer_time", Well, aquifer.time),
                                         MEMBER("aquifer_density", Well, aquifer.density),
                                         MEMBER("aquifer_influence", Well, aquifer.influence),
                                         {0}};
static const Member control_members[] = {
    MEMBER("control_well", Control, well),         MEMBER("control_time", Control, time),
    MEMBER("control_mode", Control, mode),         MEMBER("control_rate", Control, rate),
    MEMBER("control_pressure", Control, pressure), {0}};
static const Member further_members[] = {
    MEMBER("control_limit", Control, limit),     MEMBER("control_voidage", Control, voidage),
    MEMBER("control_depth", Control, depth),     MEMBER("control_injects", Control, injects),
    MEMBER("control_one_way", Control, one_way), {0}};
static const Member history_members[] = {MEMBER("control_history", Control, history), {0}};
static const Member moved_members[] = {MEMBER("control_moved", Control, moved), {0}};
static const Member operating_members[] = {MEMBER("control_closure", Control, closure),
                                           MEMBER("control_uptime", Control, uptime),
                                           MEMBER("control_region", Control, region),
                                           MEMBER("control_zone", Control, pvt_region),
                                           {0}};
static const Member *const optional_members[] = {further_members, history_members, moved_members,
                                                 operating_members, NULL};
static const Member segment_members[] = {MEMBER("bore_well", WellSegment, well),
                                         MEMBER("bore_outlet", WellSegment, outlet),
                                         MEMBER("bore_losses", WellSegment, losses),
                                         MEMBER("bore_depth", WellSegment, depth),
                                         MEMBER("bore_length", WellSegment, length),
                                         MEMBER("bore_diameter", WellSegment, diameter),
                                         MEMBER("bore_roughness", WellSegment, roughness),
                                         MEMBER("bore_area", WellSegment, area),
                                         {0}};
static const Member attachment_members[] = {MEMBER("completion_segment", Completion, segment),
                                            MEMBER("completion_bore_depth", Completion, bore_depth),
                                            {0}};
static const Member completion_members[] = {MEMBER("completion_well", Completion, well),
                                            MEMBER("completion_cell", Completion, at),
                                            MEMBER("completion_depth", Completion, depth),
                                            MEMBER("completion_length", Completion, length),
                                            {0}};
static const Member workover_members[] = {MEMBER("workover_completion", Workover, completion),
                                          MEMBER("workover_time", Workover, time),
                                          MEMBER("workover_factor", Workover, factor),
                                          {0}};

static void read_completions(const Input *input, Model *model)
{
    int count = model->completion_count = members_count(input, "completion", MOST_COMPLETIONS);
    model->completions = allocate(count, sizeof(Completion));
    members_read(input, completion_members, model->completions, sizeof(Completion), count);
    for (int i = 0; i < count * AXES; i++)
        if (model->completions[i / AXES].at[i % AXES] >= model->grid.n[i % AXES])
            fail("%s: 'completion_cell' lies outside the grid", input->name);
    if (!model_index_completions(model))
        fail("%s: the completions must be ordered by 'completion_well'", input->name);
    model->workover_count = members_count(input, "workover", MOST_ROWS);
    model->workovers = allocate(model->workover_count, sizeof(Workover));
    members_read(input, workover_members, model->workovers, sizeof(Workover),
                 model->workover_count);
    for (int i = 0; i < model->workover_count; i++)
        if (model->workovers[i].completion >= count ||
            (i > 0 && model->workovers[i].time < model->workovers[i - 1].time))
            fail("%s: the workovers must name completions, and be ordered by time", input->name);
}

static void read_segments(const Input *input, Model *model)
{
    int count = model->segment_count = members_count(input, "bore_segment", MOST_ROWS);
    model->segments = allocate(count, sizeof(WellSegment));
    members_read(input, segment_members, model->segments, sizeof(WellSegment), count);
    members_read(input, attachment_members, model->completions, sizeof(Completion),
                 model->completion_count);
    for (int s = 0; s < count; s++) {
        if (segment_fault(model, s))
            fail("%s: segment %d: %s", input->name, s + 1, segment_fault(model, s));
        const Well *well = &model->wells[model->segments[s].well];
        for (int i = 0; i < well->count && model->segments[s].outlet == s; i++) {
            int own = model->completions[well->first + i].segment;
            if (own >= count || model->segments[own].well != model->segments[s].well)
                fail("%s: 'completion_segment' names a segment that well %s does not have",
                     input->name, well->name);
        }
    }
}

static void read_controls(const Input *input, Model *model)
{
    int count = model->control_count = members_count(input, "control", MOST_ROWS);
    model->controls = allocate(count, sizeof(Control));
    members_read(input, control_members, model->controls, sizeof(Control), count);
    for (Control *c = model->controls; c < model->controls + count; c++) {
        if (c->well >= model->well_count)
            fail("%s: 'control_well' names a well that the file does not have", input->name);
        *c = control_plain(model, c->well, c->time, c->mode, c->rate, c->pressure);
    }
    for (const Member *const *group = optional_members; *group; group++)
        if (input_has(input, (*group)->variable))
            members_read(input, *group, model->controls, sizeof(Control), count);
    for (int i = 0; i < count && model_is_compressible(model); i++)
        if (model->controls[i].pvt_region > model->pvt.region_count)
            fail("%s: 'control_zone' names a zone that the file does not have", input->name);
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
    for (const Member *const *group = optional_members; *group; group++) {
        if (input_has(changed, (*group)->variable) || !input_has(original, (*group)->variable))
            continue;
        for (int i = 0; i < model.control_count; i++) {
            Control *c = &model.controls[i];
            Control was = c->well < before.well_count ? forerunner(before, c, i) : *c;
            for (const Member *m = *group; m->variable; m++)
                memcpy((char *)c + m->offset, (char *)&was + m->offset, m->size);
        }
        output_dimension(output, "limit", LIMITS);
        members_write(output, *group, model.controls, sizeof(Control), model.control_count);
    }
    model_free(&model);
    model_free(&before);
}

static void check_well(const Model *model, const Well *well)
{
    const Aquifer *aquifer = &well->aquifer;
    if (well->column[X] >= model->grid.n[X] || well->column[Y] >= model->grid.n[Y])
        fail("%s: 'well_i' and 'well_j' put well %s outside the grid", model->name, well->name);
    if (aquifer->kind != AQUIFER_NONE && !(aquifer->storage > 0 && aquifer->time > 0))
        fail("%s: aquifer %s needs a positive storage and time", model->name, well->name);
    if (aquifer->kind == AQUIFER_CARTER_TRACY && law_fault(&model->pvt, &aquifer->influence))
        fail("%s: aquifer %s: %s", model->name, well->name,
             law_fault(&model->pvt, &aquifer->influence));
}

void wells_file_read(const Input *input, Model *model)
{
    int count = model->well_count = members_count(input, "well", MOST_WELLS);
    model->wells = allocate(count, sizeof(Well));
    members_read(input, well_members, model->wells, sizeof(Well), count);
    if (input_has(input, "aquifer_kind"))
        members_read(input, aquifer_members, model->wells, sizeof(Well), count);
    char **names = input_names(input, "well_name", count);
    for (int w = 0; w < count; w++) {
        model->wells[w].name = names[w];
        check_well(model, &model->wells[w]);
    }
    free(names);
    read_completions(input, model);
    if (input_has(input, "bore_well"))
        read_segments(input, model);
    read_controls(input, model);
}

static void write_completions(Output *output, const Model *model)
{
    output_dimension(output, "completion", model->completion_count);
    output_dimension(output, "workover", model->workover_count);
    members_write(output, completion_members, model->completions, sizeof(Completion),
                  model->completion_count);
    members_write(output, workover_members, model->workovers, sizeof(Workover),
                  model->workover_count);
    if (model->segment_count == 0)
        return;
    output_dimension(output, "bore_segment", model->segment_count);
    members_write(output, segment_members, model->segments, sizeof(WellSegment),
                  model->segment_count);
    members_write(output, attachment_members, model->completions, sizeof(Completion),
                  model->completion_count);
}

static void write_if(Output *output, bool wanted, const Member *members, const Model *model)
{
    if (wanted)
        members_write(output, members, model->controls, sizeof(Control), model->control_count);
    for (const Member *member = members; !wanted && member->variable; member++)
        output_drop(output, member->variable);
}

void controls_write(Output *output, const Model *model)
{
    bool further = model_has_limits(model), history = false, moved = false, operating = false;
    for (const Control *c = model->controls; c < model->controls + model->control_count; c++) {
        const Well *well = &model->wells[c->well];
        further |= c->one_way || c->injects != well->injects || c->depth != well->depth;
        history |= c->history;
        moved |= c->moved != 0;
        operating |=
            c->closure != CLOSURE_NONE || c->uptime != 1 || c->region > 0 || c->pvt_region > 0;
    }
    output_dimension(output, "control", model->control_count);
    if (further)
        output_dimension(output, "limit", LIMITS);
    write_if(output, true, control_members, model);
    write_if(output, further, further_members, model);
    write_if(output, history, history_members, model);
    write_if(output, moved, moved_members, model);
    write_if(output, operating, operating_members, model);
}

void wells_file_write(Output *output, const Model *model)
{
    int count = model->well_count;
    output_dimension(output, "well", count);
    char **names = allocate(count, sizeof *names);
    for (int w = 0; w < count; w++)
        names[w] = model->wells[w].name;
    output_names(output, "well_name", names, count);
    free(names);
    write_completions(output, model);
    members_write(output, well_members, model->wells, sizeof(Well), count);
    if (model_has_aquifers(model)) {
        output_dimension(output, "law_term", sizeof(Law) / sizeof(double));
        members_write(output, aquifer_members, model->wells, sizeof(Well), count);
    }
    controls_write(output, model);
}
