#include "transport/normalised.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "state/cell_props.h"
#include "state/contents.h"

#include <stdlib.h>

/* With rock types, this leaves room on both sides for the saturations at which a phase is trapped.
 */
static const double COMMON_RANGE[2] = {0.4, 0.6};

static double map(const View *view, Cell cell, double saturation)
{
    double ratio = content_ratio(view->real, view->capacity, cell);
    return view->base[cell] + view->scale[cell] * share_of_saturation(saturation, ratio);
}

/* An end of the mobile range must stay just that, or water that is trapped would creep. */
static void see_cell(View *view, const Walk *w, double saturation)
{
    const State *real = view->real;
    Cell c = w->cell;
    double range[2], ratio = content_ratio(real, view->capacity, c);
    cell_range(real, c, range);
    double low = share_of_saturation(range[0], ratio), high = share_of_saturation(range[1], ratio);
    view->scale[c] = (view->range[1] - view->range[0]) / (high - low);
    view->base[c] = view->range[0] - view->scale[c] * low;
    view->state.saturation[c] = saturation == range[0]   ? view->range[0]
                                : saturation == range[1] ? view->range[1]
                                                         : map(view, c, saturation);
    view->state.pore_volume[c] =
        content_of(real, view->capacity, c, state_pore_volume(real, c, w->at), saturation).volume /
        view->scale[c];
}

View view_create(const State *real, double *saturation, const double *capacity, const Parts *parts)
{
    const Domain *domain = &real->domain;
    View view = {.state = *real,
                 .real = real,
                 .capacity = capacity,
                 .range = {COMMON_RANGE[0], COMMON_RANGE[1]}};
    view.state.saturation = saturation;
    view.state.parts = *parts;
    if (real->model.rock_type_count == 0)
        fluid_mobile_range(&real->model.fluid, view.range);
    if (cells_are_alike(real))
        return view;
    view.base = domain_fields(domain, 1);
    view.scale = domain_fields(domain, 1);
    view.state.capacity = NULL;
    view.state.saturation = domain_fields(domain, 1);
    view.state.pore_volume = domain_fields(domain, 1);
    view.state.parts.range = parts->share ? domain_fields(domain, 2) : NULL;
    for (Walk w = walk_cells(domain); walk_next(&w);) {
        if (real->porosity[w.cell] == 0)
            continue;
        see_cell(&view, &w, saturation[w.cell]);
        for (int64_t i = w.cell; parts->share && i < 2 * (int64_t)domain->size; i += domain->size)
            view.state.parts.range[i] = clamp(map(&view, w.cell, parts->range[i]), 0, 1);
    }
    return view;
}

void view_free(View *view)
{
    if (!view->base)
        return;
    free(view->base);
    free(view->scale);
    free(view->state.saturation);
    free(view->state.pore_volume);
    free(view->state.parts.range);
}

static double share_of(const View *view, Cell cell, double saturation)
{
    return clamp((saturation - view->base[cell]) / view->scale[cell], 0, 1);
}

void view_restore(const View *view, double *saturation, const double *before, double *capacity)
{
    const State *real = view->real;
    for (Walk w = walk_cells(&real->domain); view->base && walk_next(&w);) {
        Cell c = w.cell;
        if (saturation[c] == view->state.saturation[c]) {
            saturation[c] = before[c];
            continue;
        }
        Content content = {content_of(real, capacity, c, 0, before[c]).volume,
                           share_of(view, c, saturation[c])};
        saturation[c] = content_set(real, capacity, c, content, content_ratio(real, capacity, c));
    }
}

void view_restore_parts(const View *view, Parts *parts)
{
    const Domain *domain = &view->real->domain;
    for (Walk w = walk_cells(domain); view->base && parts->share && walk_next(&w);)
        for (int64_t i = w.cell; view->scale[w.cell] > 0 && i < 2 * (int64_t)domain->size;
             i += domain->size)
            parts->range[i] =
                share_of_saturation(share_of(view, w.cell, parts->range[i]),
                                    1 / content_ratio(view->real, view->capacity, w.cell));
}
