#include "eclipse/import/numerical_aquifers.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>

/* The items of AQUNUM, and of AQUCON. */
enum { AQUIFER = 1, CELL, AREA = 5, LENGTH, PORO, PERM, DEPTH, PRESSURE, PVT_TABLE, SAT_TABLE };
enum { BOX = 2, FACE = 8, MULTIPLIER, BY_FACE_AREA, WITHIN };

static double item(RecordCursor place, int number)
{
    return deck_number_or(place.keyword, place.record, number, NAN);
}

static GlobalCell cell_of(const Deck *deck, RecordCursor place)
{
    GlobalCell cell = 0;
    for (int a = Z; a >= X; a--) {
        if (!(item(place, CELL + a) >= 1 && item(place, CELL + a) <= deck->n[a]))
            deck_fail(place.keyword, "record %d names no cell of the grid", place.record + 1);
        cell = cell * deck->n[a] + (int)item(place, CELL + a) - 1;
    }
    return cell;
}

static double positive(RecordCursor place, int number, double value)
{
    if (!(value > 0 && value < UNBOUNDED))
        deck_fail(place.keyword, "item %d of record %d needs a positive number", number,
                  place.record + 1);
    return value;
}

static void set_if_defined(Deck *deck, const char *name, GlobalCell cell, double value)
{
    if (properties_find(deck, name))
        properties_define(deck, name, IN_GRID)[cell] = value;
}

/* A cell that would otherwise be inactive may be in no region. */
static void claim_regions(Deck *deck, RecordCursor place, GlobalCell cell)
{
    static const char *const names[] = {"PVTNUM", "SATNUM", "EQLNUM", "FIPNUM", "ROCKNUM"};
    for (int i = 0; i < COUNT_OF(names); i++) {
        const double *given = properties_find(deck, names[i]);
        double table = PVT_TABLE + i <= SAT_TABLE ? item(place, PVT_TABLE + i) : NAN;
        if (table > 0 || (given && given[cell] < 1))
            properties_define(deck, names[i], IN_REGIONS)[cell] = table > 0 ? table : 1;
    }
}

void claim_aquifer_cells(Deck *deck)
{
    for (RecordCursor place = {0}; deck_next_record(deck, "AQUNUM", &place);) {
        GlobalCell cell = cell_of(deck, place);
        for (int i = AQUIFER; i <= PERM; i++)
            if (i != PORO)
                positive(place, i, item(place, i));
        double own = properties_find(deck, "PORO")[cell];
        double porosity = positive(place, PORO, isnan(item(place, PORO)) ? own : item(place, PORO));
        set_if_defined(deck, "ACTNUM", cell, 1);
        set_if_defined(deck, "NTG", cell, 1);
        set_if_defined(deck, "PORO", cell, porosity);
        set_if_defined(deck, "PORV", cell, porosity * item(place, AREA) * item(place, LENGTH));
        if (!isnan(item(place, DEPTH)))
            set_if_defined(deck, "DEPTH", cell, item(place, DEPTH));
        for (int a = 0; a < AXES; a++)
            set_if_defined(deck, permeability_keyword[a], cell, item(place, PERM));
        claim_regions(deck, place, cell);
    }
}

bool *find_aquifer_cells(const Deck *deck)
{
    bool *taken = NULL;
    for (RecordCursor place = {0}; deck_next_record(deck, "AQUNUM", &place);) {
        taken = taken ? taken : allocate(deck_cells(deck), sizeof *taken);
        if (taken[cell_of(deck, place)])
            deck_fail(place.keyword, "record %d names a cell again", place.record + 1);
        taken[cell_of(deck, place)] = true;
    }
    for (const DeckWell *well = deck->versions;
         taken && well < deck->versions + deck->version_count; well++)
        for (int i = 0; i < well->completion_count; i++)
            if (taken[well->completions[i].cell])
                deck_fail(deck_find(deck, "AQUNUM"), "well %s is connected to an aquifer's cell",
                          well->name);
    return taken;
}

/* Moves to the next record of a keyword that is of an aquifer. */
static bool next_of(const Deck *deck, const char *name, double aquifer, RecordCursor *place)
{
    while (deck_next_record(deck, name, place))
        if (item(*place, AQUIFER) == aquifer)
            return true;
    return false;
}

static bool heads_chain(const Deck *deck, RecordCursor place)
{
    RecordCursor first = {0};
    next_of(deck, "AQUNUM", item(place, AQUIFER), &first);
    return first.keyword == place.keyword && first.record == place.record;
}

/* From the middle of an aquifer's cell to one of its ends, through this area. */
static double half_transmissibility(RecordCursor aquifer, double area)
{
    return 2 * item(aquifer, PERM) * area / item(aquifer, LENGTH);
}

static bool faces_reservoir(const Reservoir *reservoir, const int at[AXES], int side)
{
    const Grid *grid = &reservoir->model.grid;
    int beyond[AXES] = {at[X], at[Y], at[Z]}, axis = side / 2;
    beyond[axis] += side % 2 ? 1 : -1;
    return beyond[axis] >= 0 && beyond[axis] < grid->n[axis] &&
           is_reservoir_cell(reservoir, grid_index(grid, beyond));
}

typedef struct {
    const Reservoir *reservoir;
    const Multipliers *const *multipliers;
    Connection *connections;
    int64_t count, room;
} Joints;

static void join(Joints *joints, GlobalCell aquifer, GlobalCell other, double transmissibility)
{
    joints->connections =
        reserve(joints->connections, &joints->room, joints->count + 1, sizeof(Connection));
    joints->connections[joints->count++] = (Connection){{aquifer, other}, -1, transmissibility};
}

static double face_transmissibility(const Joints *joints, RecordCursor head, RecordCursor record,
                                    const int at[AXES], int side)
{
    const Reservoir *reservoir = joints->reservoir;
    GlobalCell cell = grid_index(&reservoir->model.grid, at);
    int axis = side / 2;
    double area = shape_width(&reservoir->shape, at, (axis + 1) % AXES) *
                  shape_width(&reservoir->shape, at, (axis + 2) % AXES);
    double own =
        2 * reservoir->permeability[axis][cell] * area / shape_width(&reservoir->shape, at, axis);
    for (int i = 0; i < 2 && joints->multipliers; i++)
        own *= multiplier_of_side(joints->multipliers[i], cell, side);
    double factor = deck_number_or(record.keyword, record.record, MULTIPLIER, 1);
    if (!(factor >= 0))
        deck_fail(record.keyword, "a multiplier is negative");
    return factor * in_series(own, half_transmissibility(head, item(record, BY_FACE_AREA) == 1
                                                                   ? area
                                                                   : item(head, AREA)));
}

/* Joins the first cell of an aquifer to the faces that AQUCON names. A face counts once. */
static void join_faces(Joints *joints, RecordCursor head)
{
    const Reservoir *reservoir = joints->reservoir;
    const Deck *deck = &reservoir->deck;
    unsigned char *named = allocate(reservoir->cells, 1); /* each cell's sides, as bits */
    for (RecordCursor record = {0}; next_of(deck, "AQUCON", item(head, AQUIFER), &record);) {
        int side = side_named(record, FACE);
        bool within =
            word_is_among(deck_item(record.keyword, record.record, WITHIN)->text, "YES Y");
        Box box = box_whole(deck->n);
        properties_box(deck, record.keyword, record.record, BOX, &box);
        for (int start[AXES] = {-1}, count; (count = box_next_run(&box, start));)
            for (int at[AXES] = {start[X], start[Y], start[Z]}; at[X] < start[X] + count; at[X]++) {
                GlobalCell cell = grid_index(&reservoir->model.grid, at);
                if (!is_reservoir_cell(reservoir, cell) ||
                    (!within && faces_reservoir(reservoir, at, side)))
                    continue;
                if (named[cell] >> side & 1)
                    deck_fail(record.keyword, "record %d names a face of cell %d %d %d again",
                              record.record + 1, at[X] + 1, at[Y] + 1, at[Z] + 1);
                named[cell] |= (unsigned char)(1 << side);
                join(joints, cell_of(deck, head), cell,
                     face_transmissibility(joints, head, record, at, side));
            }
    }
    free(named);
}

Connection *aquifer_connections(const Reservoir *reservoir, const Multipliers *const multipliers[2],
                                int64_t *count)
{
    const Deck *deck = &reservoir->deck;
    for (RecordCursor record = {0}; deck_next_record(deck, "AQUCON", &record);)
        if (!next_of(deck, "AQUNUM", item(record, AQUIFER), &(RecordCursor){0}))
            deck_fail(record.keyword, "there is no aquifer %g", item(record, AQUIFER));
    Joints joints = {.reservoir = reservoir, .multipliers = multipliers};
    for (RecordCursor place = {0}; deck_next_record(deck, "AQUNUM", &place);) {
        int64_t before = joints.count;
        if (heads_chain(deck, place)) {
            join_faces(&joints, place);
            if (joints.count == before)
                note("%s: warning: aquifer %g touches no active cell", deck_name(),
                     item(place, AQUIFER));
        }
        RecordCursor next = place;
        if (next_of(deck, "AQUNUM", item(place, AQUIFER), &next))
            join(&joints, cell_of(deck, place), cell_of(deck, next),
                 in_series(half_transmissibility(place, item(place, AREA)),
                           half_transmissibility(next, item(next, AREA))));
    }
    *count = joints.count;
    return joints.connections;
}

/* A defaulted pressure leaves the water at rest with that of the joined cells, as a mean by their
 * transmissibilities. Any oil that comes in has the gas of the best joined. */
static void fill_cell(Reservoir *reservoir, RecordCursor place, const Joints *joints)
{
    GlobalCell cell = cell_of(&reservoir->deck, place);
    double sum = 0, weight = 0, best = 0;
    for (int64_t i = 0; i < joints->count; i++) {
        GlobalCell other = joints->connections[i].cell[1];
        double transmissibility = joints->connections[i].transmissibility;
        sum +=
            transmissibility * reservoir_water_pressure(reservoir, other, reservoir->depth[cell]);
        weight += transmissibility;
        if (reservoir->gas_ratio && transmissibility > best)
            reservoir->gas_ratio[cell] = reservoir->gas_ratio[other];
        best = greater(best, transmissibility);
    }
    if (isnan(item(place, PRESSURE)) && weight == 0)
        deck_fail(place.keyword,
                  "record %d needs a pressure, since its aquifer is joined to no cell",
                  place.record + 1);
    EndPoints end_points;
    const RockType *type = reservoir_curves(reservoir, cell, &end_points);
    reservoir->saturation[cell] = 1;
    reservoir->pressure[cell] =
        (isnan(item(place, PRESSURE)) ? sum / weight
                                      : positive(place, PRESSURE, item(place, PRESSURE))) +
        rock_type_capillary(type, &end_points, 1).value;
}

void fill_aquifer_cells(Reservoir *reservoir)
{
    const Deck *deck = &reservoir->deck;
    for (RecordCursor head = {0}; deck_next_record(deck, "AQUNUM", &head);) {
        if (!heads_chain(deck, head))
            continue;
        Joints joints = {.reservoir = reservoir};
        join_faces(&joints, head);
        for (RecordCursor place = {0}; next_of(deck, "AQUNUM", item(head, AQUIFER), &place);)
            fill_cell(reservoir, place, &joints);
        free(joints.connections);
    }
}
