/* Writes the state at time 0. Pore volumes and transmissibilities are left out where the simulator
 * would work out the same from the grid's boxes. */
#include "eclipse/import/reservoir.h"

#include "base/memory.h"
#include "eclipse/boxes.h"
#include "io/members.h"
#include "state/ledger.h"
#include "state/transmissibility.h"

#include <math.h>
#include <stddef.h>
#include <stdlib.h>

enum { MAP_NUMBERS = 6 };

/* Whether two values differ by more than the rounding of a deck's corner points explains. */
static bool differ(double a, double b)
{
    return fabs(a - b) > 1e-5 * b;
}

static bool has_own_volumes(const Reservoir *reservoir)
{
    const Grid *grid = &reservoir->model.grid;
    bool own = grid->corner_point;
    for (GlobalCell c = 0; c < reservoir->cells && !own; c++) {
        int at[AXES];
        grid_position(grid, c, at);
        own = differ(reservoir->pore_volume[c], reservoir->porosity[c] * grid_volume(grid, at));
    }
    return own;
}

static bool has_own_faces(const Reservoir *reservoir)
{
    const Grid *grid = &reservoir->model.grid;
    bool own = grid->corner_point;
    for (int a = 0; a < AXES; a++)
        for (GlobalCell c = 0; c < reservoir->cells && !own; c++)
            own = differ(reservoir->transmissibility[a][c],
                         box_transmissibility(grid, reservoir->permeability[a], c, a));
    return own;
}

static void put_nncs(Output *output, const Reservoir *reservoir)
{
    int64_t count = reservoir->nnc_count;
    int *cells = allocate(2 * count, sizeof *cells), *sides = allocate(count, sizeof *sides);
    double *values = allocate(count, sizeof *values);
    for (int64_t i = 0; i < count; i++) {
        const Connection *connection = &reservoir->nncs[i];
        cells[2 * i] = (int)connection->cell[0];
        cells[2 * i + 1] = (int)connection->cell[1];
        sides[i] = connection->side;
        values[i] = connection->transmissibility;
    }
    output_dimension(output, "connection", count);
    output_dimension(output, "end", 2);
    output_put(output, "connection_cell", cells);
    output_put(output, "connection_side", sides);
    output_put(output, "connection_transmissibility", values);
    free(cells);
    free(sides);
    free(values);
}

static void put_multipliers(Output *output, const Reservoir *reservoir)
{
    static const Member members[] = {MEMBER("multiplier_time", TimedMultiplier, time),
                                     MEMBER("multiplier_axis", TimedMultiplier, axis),
                                     MEMBER("multiplier_connection", TimedMultiplier, connection),
                                     MEMBER("multiplier_factor", TimedMultiplier, factor),
                                     {0}};
    output_dimension(output, "multiplier", reservoir->multiplier_count);
    members_write(output, members, reservoir->multipliers, sizeof(TimedMultiplier),
                  (int)reservoir->multiplier_count);
}

static void put_thresholds(Output *output, const Reservoir *reservoir)
{
    static const Member members[] = {MEMBER("threshold_axis", Threshold, axis),
                                     MEMBER("threshold_connection", Threshold, connection),
                                     MEMBER("threshold_pressure", Threshold, pressure),
                                     {0}};
    output_dimension(output, "threshold", reservoir->threshold_count);
    output_dimension(output, "end", 2);
    members_write(output, members, reservoir->thresholds, sizeof(Threshold),
                  narrow(reservoir->threshold_count, "threshold pressures"));
}

static void put_faults(Output *output, const Deck *deck)
{
    static const Member members[] = {MEMBER("fault_number", DeckFaultFace, fault),
                                     MEMBER("fault_cell", DeckFaultFace, cell),
                                     MEMBER("fault_side", DeckFaultFace, side),
                                     {0}};
    output_dimension(output, "fault", deck->fault_count);
    output_dimension(output, "fault_face", deck->fault_face_count);
    output_names(output, "fault_name", (char *const *)deck->fault_names, deck->fault_count);
    members_write(output, members, deck->fault_faces, sizeof(DeckFaultFace),
                  deck->fault_face_count);
}

static void write_corners(Output *output, const Reservoir *reservoir)
{
    const Grid *grid = &reservoir->model.grid;
    float *depths = allocate(CORNERS * reservoir->cells, sizeof *depths);
    for (GlobalCell c = 0; c < reservoir->cells; c++) {
        int at[AXES];
        grid_position(grid, c, at);
        for (int corner = 0; corner < CORNERS; corner++)
            depths[CORNERS * c + corner] = (float)shape_corner_depth(&reservoir->shape, at, corner);
    }
    output_block(output, "corner_depth", (int64_t[4]){0},
                 (int64_t[]){grid->n[Z], grid->n[Y], grid->n[X], CORNERS}, depths);
    free(depths);
}

void import_write_faces(Output *output, const Grid *grid, const char *variable, int axis,
                        const double *high)
{
    Grid faces = *grid;
    faces.n[axis]++;
    double *values = allocate(grid_cells(&faces), sizeof *values);
    for (GlobalCell c = 0; c < grid_cells(grid); c++) {
        int at[AXES];
        grid_position(grid, c, at);
        at[axis]++;
        values[grid_index(&faces, at)] = high[c];
    }
    output_block(output, variable, (int64_t[AXES]){0},
                 (int64_t[]){faces.n[Z], faces.n[Y], faces.n[X]}, values);
    free(values);
}

static void put_map(Output *output, const Deck *deck)
{
    const DeckKeyword *axes = deck_find(deck, "MAPAXES"), *units = deck_find(deck, "MAPUNITS");
    const DeckItem *given = deck_item(axes, 0, 1);
    int count = 0;
    while (count < given->count && fabs(given->numbers[count]) < UNBOUNDED)
        count++;
    if (count != MAP_NUMBERS || deck_item_is(deck_find(deck, "GRIDUNIT"), 0, 2, "MAP"))
        return;
    output_dimension(output, "map_item", MAP_NUMBERS);
    output_put(output, "map_axes", given->numbers);
    if (units)
        output_text(output, "map_units", deck_item(units, 0, 1)->text);
}

static void put_small(Output *output, const Reservoir *reservoir)
{
    const Deck *deck = &reservoir->deck;
    model_write(output, &reservoir->model);
    Ledger ledger = ledger_create(&reservoir->model);
    ledger_write(output, &ledger, &reservoir->model);
    ledger_free(&ledger);
    output_text(output, "deck_units", deck->units);
    output_scalar(output, "start_date", deck->start + deck->times[reservoir->first_report]);
    put_map(output, deck);
    if (reservoir->nnc_count > 0)
        put_nncs(output, reservoir);
    if (reservoir->multiplier_count > 0)
        put_multipliers(output, reservoir);
    if (reservoir->threshold_count > 0)
        put_thresholds(output, reservoir);
    if (deck->fault_face_count > 0)
        put_faults(output, deck);
    if (!reservoir->faces_on_map) {
        output_dimension(output, "end", 2);
        output_dimension(output, "corner", CORNERS);
        output_put(output, "pillar", deck->coord);
    }
}

/* A new field, or null if it is 1 in every active cell. */
static double *net_to_gross(const Reservoir *reservoir)
{
    const double *given = properties_find(&reservoir->deck, "NTG");
    double *net = allocate(reservoir->cells, sizeof *net);
    bool any = false;
    for (GlobalCell c = 0; c < reservoir->cells; c++) {
        net[c] = given && reservoir->active[c] ? given[c] : 1;
        any |= net[c] != 1;
    }
    if (any)
        return net;
    free(net);
    return NULL;
}

void import_write(Output *output, const Reservoir *reservoir)
{
    const Grid *grid = &reservoir->model.grid;
    double *net = net_to_gross(reservoir);
    const struct {
        const char *name;
        const double *values;
        const char *leading; /* the dimension that counts its fields, if it has several */
        int count;
    } fields[] = {
        {"porosity", .values = reservoir->porosity},
        {"permeability_xx", .values = reservoir->permeability[X]},
        {"permeability_yy", .values = reservoir->permeability[Y]},
        {"permeability_zz", .values = reservoir->permeability[Z]},
        {"pore_volume", .values = has_own_volumes(reservoir) ? reservoir->pore_volume : NULL},
        {"depth", .values = grid->corner_point ? reservoir->depth : NULL},
        {"cube_tensor", reservoir->cube_tensor, "component", 2 * AXES},
        {"whole_transmissibility", reservoir->whole_transmissibility, "axis", AXES},
        {"rock_type", .values = reservoir->rock_type},
        {"end_saturation", reservoir->end_saturation, "end_point", END_POINTS},
        {"end_relperm", reservoir->end_relperm, "end_height", PHASES * HEIGHTS},
        {"capillary_factor", .values = reservoir->capillary_factor},
        {"fluid_zone", .values = reservoir->pvt_region},
        {"fluid_region", .values = reservoir->region},
        {"capacity", reservoir->capacity, "phase", PHASES},
        {"concentration", reservoir->concentration, "tracer", reservoir->model.tracer_count},
        {"permeability_factor", .values = reservoir->factor},
        {"deck_net_to_gross", .values = net},
        {"transmissibility_fixed", .values = reservoir->fixed_faces},
        {"saturation", .values = reservoir->saturation},
        {"pressure", .values = reservoir->pressure}};
    bool own_faces = has_own_faces(reservoir);

    put_small(output, reservoir);
    for (int i = 0; i < COUNT_OF(fields); i++) {
        if (fields[i].values && fields[i].leading)
            output_dimension(output, fields[i].leading, fields[i].count);
        if (fields[i].values)
            output_declare(output, fields[i].name);
    }
    for (int a = 0; a < AXES && own_faces; a++)
        output_declare(output, transmissibility_name[a]);
    if (!reservoir->faces_on_map) {
        output_declare(output, "corner_depth");
        write_corners(output, reservoir);
    }
    for (int a = 0; a < AXES && own_faces; a++)
        import_write_faces(output, grid, transmissibility_name[a], a,
                           reservoir->transmissibility[a]);
    for (int i = 0; i < COUNT_OF(fields); i++) {
        const int64_t count[] = {fields[i].count, grid->n[Z], grid->n[Y], grid->n[X]};
        if (fields[i].values)
            output_block(output, fields[i].name, (int64_t[4]){0}, count + !fields[i].leading,
                         fields[i].values);
    }
    free(net);
}
