#include "base/memory.h"
#include "input/case/sections.h"

/* A point on a face between two cells belongs to the upper one. */
static void read_point(const Entry *entry, const Grid *grid, Span *span)
{
    double point[AXES];
    int axes = value_numbers(entry, 2, AXES, point);
    for (int a = 0; a < axes; a++) {
        const double *face = grid->face[a];
        int cell = 0, n = grid->n[a];
        while (cell < n - 1 && point[a] >= face[cell + 1] - SAME_PLACE * grid_width(grid, a, cell))
            cell++;
        if (point[a] < 0 || point[a] > face[n] * (1 + SAME_PLACE))
            entry_fail(entry, "%s = %g m is outside the grid, which runs from 0 to %g m",
                       axis_name[a], point[a], face[n]);
        bool in_range = cell >= span->first[a] && cell < span->end[a];
        span->first[a] = cell;
        span->end[a] = cell + in_range;
    }
}

static void read_shape(const Section *section, const Grid *grid, Region *region)
{
    double range[AXES][2];
    read_ranges(section, range);
    for (int a = 0; a < AXES; a++) {
        int cells[2];
        cells_in_range(grid, a, range[a], cells);
        region->span.first[a] = cells[0];
        region->span.end[a] = cells[1];
    }
    if (section_find(section, "point"))
        read_point(section_find(section, "point"), grid, &region->span);
    if (section_find(section, "normal") || section_find(section, "band")) {
        value_numbers(section_get(section, "normal"), 2, AXES, region->normal);
        value_range(section_get(section, "band"), region->band);
    }
}

static Region read_region(const Ini *ini, const Section *section, Model *model)
{
    Region region = {.label = format_text("%s: [%s]", section->place, section->title),
                     .type = read_rock_type(ini, section, model),
                     .concentration = read_concentrations(section, model),
                     .source = value_number(section_find(section, "source"), 0)};
    read_shape(section, &model->grid, &region);
    const Entry *permeability = find_either(section, "permeability", "conductivity");
    if (permeability)
        read_tensor(permeability, &model->fluid, region.value);
    for (int p = KXX; p < TENSOR; p++)
        region.sets[p] = permeability != NULL;
    for (int p = POROSITY; p <= SATURATION; p++) {
        const Entry *entry = section_find(section, property_name[p]);
        region.sets[p] = entry != NULL;
        region.value[p] = value_number(entry, 0);
    }
    if (!permeability && !region.sets[POROSITY] && !region.sets[SATURATION] &&
        !section_find(section, "source") && region.type < 0 && !region.concentration)
        fail("%s needs %s", region.label,
             fluid_is_water_alone(&model->fluid)
                 ? "'conductivity', 'porosity', 'concentration' or 'source'"
                 : "'permeability', 'porosity', 'saturation' or 'source', or a key of the curves");
    return region;
}

void read_regions(const Ini *ini, Case *setup)
{
    setup->regions = allocate(ini_count(ini, "region"), sizeof(Region));
    for (const Section *section = NULL; (section = ini_next(ini, "region", section));)
        setup->regions[setup->region_count++] = read_region(ini, section, &setup->model);
}
