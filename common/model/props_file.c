/* The rock types and the laws of the pressure in a file. */
#include "model/model_files.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

enum { ROCK_COLUMNS = sizeof(RockRow) / sizeof(double), MOST_TYPES = 10000 };

static const Member type_members[] = {
    MEMBER("rock_rows", RockType, count), MEMBER("rock_three_points", RockType, three_points), {0}};
static const Member pvt_region_members[] = {
    MEMBER("zone_law", PvtRegion, law), MEMBER("zone_density", PvtRegion, density), {0}};
static const Member gas_members[] = {MEMBER("zone_gas_ratio", PvtRegion, gas_ratio),
                                     MEMBER("zone_saturated_gas", PvtRegion, saturated),
                                     {0}};

static void read_rock_types(const Input *input, Model *model)
{
    int count = members_count(input, "rock", MOST_TYPES);
    int rows = members_count(input, "rock_row", MOST_ROWS), used = 0;
    RockRow *table = input_array(input, "rock_table", (int64_t)rows * ROCK_COLUMNS);
    model->rock_types = allocate(count, sizeof(RockType));
    model->rock_type_count = count;
    members_read(input, type_members, model->rock_types, sizeof(RockType), count);
    for (RockType *type = model->rock_types; type < model->rock_types + count; type++) {
        if (type->count > rows - used)
            fail("%s: 'rock_rows' names more rows than 'rock_table' has", input->name);
        type->rows = duplicate(table + used, type->count, sizeof *table);
        used += type->count;
        const char *fault = rock_type_finish(type);
        if (fault)
            fail("%s: rock type %d: %s", input->name, (int)(type - model->rock_types) + 1, fault);
    }
    free(table);
}

static void read_pvt_regions(const Input *input, Pvt *pvt)
{
    pvt->region_count = members_count(input, "zone", MOST_TYPES);
    pvt->regions = allocate(pvt->region_count, sizeof(PvtRegion));
    members_read(input, pvt_region_members, pvt->regions, sizeof(PvtRegion), pvt->region_count);
    for (int i = 0; i < pvt->region_count * LAWS; i++) {
        const char *fault = law_fault(pvt, &pvt->regions[i / LAWS].law[i % LAWS]);
        if (fault)
            fail("%s: zone %d: %s", input->name, i / LAWS + 1, fault);
    }
    if (input_has(input, "zone_gas_ratio"))
        members_read(input, gas_members, pvt->regions, sizeof(PvtRegion), pvt->region_count);
    for (int z = 0; z < pvt->region_count; z++) {
        const Law *saturated = &pvt->regions[z].saturated;
        if (saturated->count != 0 && law_fault(pvt, saturated))
            fail("%s: zone %d: %s", input->name, z + 1, law_fault(pvt, saturated));
    }
}

void props_file_read(const Input *input, Model *model)
{
    Pvt *pvt = &model->pvt;
    double *factor = model->fluid.volume_factor;
    factor[WATER] = factor[OIL] = 1;
    if (input_has(input, "volume_factor"))
        input_read(input, "volume_factor", PHASES, factor);
    if (input_has(input, "rock_table"))
        read_rock_types(input, model);
    if (input_has(input, "law_knot")) {
        pvt->knot_count = members_count(input, "knot", MOST_ROWS);
        pvt->knots = input_array(input, "law_knot", 2 * (int64_t)pvt->knot_count);
    }
    if (input_has(input, "zone_law"))
        read_pvt_regions(input, pvt);
}

static void write_rock_types(Output *output, const Model *model)
{
    const RockType *end = model->rock_types + model->rock_type_count;
    int rows = 0;
    for (const RockType *type = model->rock_types; type < end; type++)
        rows += type->count;
    RockRow *table = allocate(rows, sizeof *table), *next = table;
    for (const RockType *type = model->rock_types; type < end; next += type++->count)
        memcpy(next, type->rows, type->count * sizeof *next);
    output_dimension(output, "rock", model->rock_type_count);
    output_dimension(output, "rock_row", rows);
    output_dimension(output, "rock_column", ROCK_COLUMNS);
    output_put(output, "rock_table", table);
    members_write(output, type_members, model->rock_types, sizeof *end, model->rock_type_count);
    free(table);
}

void props_file_write(Output *output, const Model *model)
{
    const Pvt *pvt = &model->pvt;
    const double *factor = model->fluid.volume_factor;
    if (factor[WATER] != 1 || factor[OIL] != 1)
        output_put(output, "volume_factor", factor);
    if (model->rock_type_count > 0)
        write_rock_types(output, model);
    if (pvt->knot_count > 0) {
        output_dimension(output, "knot", pvt->knot_count);
        output_dimension(output, "end", 2);
        output_put(output, "law_knot", pvt->knots);
    }
    if (pvt->region_count > 0) {
        output_dimension(output, "zone", pvt->region_count);
        output_dimension(output, "law", LAWS);
        output_dimension(output, "law_term", sizeof(Law) / sizeof(double));
        members_write(output, pvt_region_members, pvt->regions, sizeof(PvtRegion),
                      pvt->region_count);
    }
    if (pvt_has_gas(pvt))
        members_write(output, gas_members, pvt->regions, sizeof(PvtRegion), pvt->region_count);
}
