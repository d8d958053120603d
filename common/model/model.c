#include "model/model.h"

#include <stdlib.h>

void model_free(Model *model)
{
    grid_free(&model->grid);
    free(model->fluid.table);
    for (int b = 0; b < model->boundary_count; b++)
        free(model->boundaries[b].name);
    for (int w = 0; w < model->well_count; w++)
        free(model->wells[w].name);
    for (int t = 0; t < model->rock_type_count; t++)
        free(model->rock_types[t].rows);
    free(model->rock_types);
    free(model->pvt.regions);
    free(model->pvt.knots);
    free(model->completions);
    free(model->workovers);
    free(model->rescalings);
    free(model->segments);
    for (int g = 0; g < model->group_count; g++)
        free(model->group_names[g]);
    free(model->group_names);
    free(model->group_controls);
    free(model->vfp_tables);
    free(model->vfp_numbers);
    for (int k = 0; k < model->tracer_count; k++)
        free(model->tracer_names[k]);
    free(model->tracer_names);
    free(model->tracers);
    free(model->doses);
    free(model->observations);
    free(model->dates);
    free(model->multiplier_times);
    free(model->boundaries);
    free(model->wells);
    free(model->controls);
    free(model->inner_reports);
    free(model->name);
}

bool model_well_is_column(const Model *model, const Well *well)
{
    bool column = well->count == model->grid.n[Z];
    for (int k = 0; column && k < well->count; k++) {
        const Completion *c = &model->completions[well->first + k];
        column = c->at[X] == well->column[X] && c->at[Y] == well->column[Y] && c->at[Z] == k &&
                 c->length[X] == 0 && c->length[Y] == 0;
    }
    return column;
}

bool model_index_completions(Model *model)
{
    int next = 0;
    for (int w = 0; w < model->well_count; w++) {
        model->wells[w].first = next;
        while (next < model->completion_count && model->completions[next].well == w)
            next++;
        model->wells[w].count = next - model->wells[w].first;
    }
    return next == model->completion_count;
}

const char *segment_fault(const Model *model, int segment)
{
    const WellSegment *s = &model->segments[segment];
    if (s->well >= model->well_count || (segment > 0 && s->well < s[-1].well))
        return "the segments must be ordered by their wells";
    if (segment == 0 || s->well != s[-1].well)
        return s->outlet == segment ? NULL : "the first segment must be its own outlet";
    if (s->outlet < 0 || s->outlet >= segment || model->segments[s->outlet].well != s->well)
        return "a segment must come after its outlet";
    if (!(s->length >= 0 && s->diameter > 0 && s->area > 0))
        return "a segment needs a length, and a positive diameter and area";
    if (!(s->roughness >= 0 && s->roughness < s->diameter))
        return "a segment's roughness must be from 0 to below its diameter";
    return NULL;
}

bool model_has_countercurrent(const Model *model)
{
    bool any = fluid_has_gravity(&model->fluid);
    for (int t = 0; t < model->rock_type_count; t++)
        for (int i = 0; i < model->rock_types[t].count; i++)
            any |= model->rock_types[t].rows[i].capillary != 0;
    return any;
}

bool model_has_aquifers(const Model *model)
{
    bool any = false;
    for (int w = 0; w < model->well_count; w++)
        any |= well_is_aquifer(&model->wells[w]);
    return any;
}

bool model_has_gas(const Model *model)
{
    bool any = false;
    for (int w = 0; w < model->well_count; w++)
        any |= model->wells[w].gas_ratio > 0;
    return any;
}

bool model_has_limits(const Model *model)
{
    bool any = false;
    for (const Control *c = model->controls; c < model->controls + model->control_count && !any;
         c++)
        for (int i = 0; i < LIMITS && !model_is_before(model, model->time, c->time); i++)
            any |= c->limit[i] < UNBOUNDED || c->thp > 0;
    for (int i = 0; i < model->group_control_count * ROLES; i++) {
        const GroupControl *c = &model->group_controls[i / ROLES];
        any |= group_has_limits(c, i % ROLES) && !model_is_before(model, model->time, c->time);
    }
    return any;
}

const char *model_account_name(const Model *model, int account)
{
    if (account < model->boundary_count)
        return model->boundaries[account].name;
    account -= model->boundary_count;
    return account < model->well_count ? model->wells[account].name : "sources";
}

double model_inlet_saturation(const Model *model, int account)
{
    if (account < model->boundary_count)
        return model->boundaries[account].saturation;
    double range[2];
    fluid_mobile_range(&model->fluid, range);
    return range[1];
}

int boundary_at(const Model *model, const int at[AXES], int axis, int side)
{
    const Grid *grid = &model->grid;
    for (int b = model->boundary_count - 1; b >= 0 && grid_is_active(grid, axis); b--) {
        const Boundary *boundary = &model->boundaries[b];
        bool inside = boundary->sides >> (2 * axis + side) & 1;
        for (int a = 0; a < AXES && inside; a++) {
            double centre = grid_face_centre(grid, at, axis, side, a);
            double rounding = 1e-9 * grid_width(grid, a, at[a]);
            inside = centre >= boundary->range[a][0] - rounding &&
                     centre <= boundary->range[a][1] + rounding;
        }
        if (inside)
            return b;
    }
    return -1;
}
