/* From the geometry's connections to the final transmissibilities, in the order in which a deck's
 * keywords act: the multipliers of GRID; TRANX, TRANY and TRANZ; the multipliers of EDIT; AQUCON,
 * NNC and EDITNNC; and the multipliers of SCHEDULE. */
#include "eclipse/import/transmissibilities.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "eclipse/deck_units.h"
#include "eclipse/import/numerical_aquifers.h"
#include "grid/domain.h"

#include <stdlib.h>

/* An NNC below this transmissibility, in the deck's units, is dropped, as other simulators do. */
static const double LEAST_NNC = 1e-6;

/* The axis along which the second cell follows the first in the numbering, or -1. */
static int neighbour_axis(const Grid *grid, const GlobalCell cell[2])
{
    int at[AXES];
    grid_position(grid, cell[0], at);
    for (int a = 0; a < AXES; at[a++]--)
        if (++at[a] < grid->n[a] && grid_index(grid, at) == cell[1])
            return a;
    return -1;
}

static void add_connection(ConnectionBuilder *builder, Connection connection)
{
    Reservoir *reservoir = builder->reservoir;
    if (!(connection.transmissibility >= 0 && connection.transmissibility < UNBOUNDED))
        reservoir_fail(reservoir, connection.cell[0],
                       "a transmissibility is negative or no number");
    if (connection.cell[0] > connection.cell[1])
        connection = (Connection){{connection.cell[1], connection.cell[0]},
                                  connection.side ^ 1,
                                  connection.transmissibility};
    int axis = neighbour_axis(builder->grid, connection.cell);
    if (axis >= 0) {
        reservoir->transmissibility[axis][connection.cell[0]] += connection.transmissibility;
        builder->touches[connection.cell[0]] |= (unsigned char)(1 << axis);
    } else if (connection.transmissibility > 0) {
        reservoir->nncs = reserve(reservoir->nncs, &builder->capacity, reservoir->nnc_count + 1,
                                  sizeof connection);
        reservoir->nncs[reservoir->nnc_count++] = connection;
    }
}

static bool meets_aquifer(const ConnectionBuilder *builder, const Connection *connection)
{
    return is_aquifer_cell(builder->reservoir, connection->cell[0]) ||
           is_aquifer_cell(builder->reservoir, connection->cell[1]);
}

/* The product of all multipliers on a connection. Across a pinch-out, item 5 of PINCH may ask for
 * the least MULTZ of the upper cell and the inactive ones. */
static double multiplier(const ConnectionBuilder *builder, const Multipliers *all,
                         const Connection *connection)
{
    if (meets_aquifer(builder, connection))
        return multiplier_of_regions(all, connection->cell, TO_AQUIFER, false);
    int side = connection->side;
    double factor = side < 0 ? 1 : multiplier_of_side(all, connection->cell[0], side);
    if (side == 2 * Z + 1 && deck_item_is(builder->pinch, 0, 5, "ALL") &&
        !deck_item_is(builder->pinch, 0, 4, "ALL")) {
        int64_t layer = (int64_t)builder->grid->n[X] * builder->grid->n[Y];
        for (GlobalCell c = connection->cell[0]; c < connection->cell[1]; c += layer)
            factor = lesser(factor, multiplier_of_side(all, c, side));
    }
    factor *= side < 0 ? 1 : multiplier_of_side(all, connection->cell[1], side ^ 1);
    bool neighbours = side >= 0 && neighbour_axis(builder->grid, connection->cell) == side / 2;
    return factor *
           multiplier_of_regions(all, connection->cell, side < 0 ? -1 : side / 2, neighbours);
}

void add_connection_with_multipliers(ConnectionBuilder *builder, Connection connection)
{
    Reservoir *reservoir = builder->reservoir;
    int axis = connection.side / 2;
    if (reservoir->whole_transmissibility && connection.side >= 0 &&
        neighbour_axis(builder->grid, connection.cell) == axis)
        reservoir->whole_transmissibility[axis * reservoir->cells + connection.cell[1]] =
            connection.transmissibility;
    connection.transmissibility *= multiplier(builder, &builder->grid_multipliers, &connection);
    if (connection.side < 0 || !meets_aquifer(builder, &connection)) /* whose shape means nothing */
        add_connection(builder, connection);
}

static const char *const face_keyword[AXES] = {"TRANX", "TRANY", "TRANZ"};

/* Defines TRANX, TRANY or TRANZ from the geometry, for EDIT to work on. Without a permeability the
 * array stays empty, and EDIT must give every face its value. */
static void define_tran_array(const ConnectionBuilder *builder, int axis)
{
    const Reservoir *reservoir = builder->reservoir;
    bool known = properties_find(builder->deck, permeability_keyword[axis]);
    if (known && !properties_first_use(builder->deck, face_keyword[axis]))
        return;
    double *edited = properties_define(builder->deck, face_keyword[axis], IN_EDIT);
    for (GlobalCell c = 0; known && c < reservoir->cells; c++)
        edited[c] = reservoir->transmissibility[axis][c];
    for (int64_t i = 0; !known && i < reservoir->nnc_count; i++)
        if (reservoir->nncs[i].side / 2 == axis)
            fail("%s: needs %s for its faults and pinch-outs", deck_name(),
                 permeability_keyword[axis]);
}

/* Takes the edited array back, with the multipliers of EDIT. A positive value connects two
 * neighbours even if they do not touch. */
static void read_tran_array(const ConnectionBuilder *builder, int axis)
{
    const Reservoir *reservoir = builder->reservoir;
    const double *edited = properties_find(builder->deck, face_keyword[axis]);
    double *face = reservoir->transmissibility[axis];
    GlobalCell stride = grid_index(builder->grid, (int[]){axis == X, axis == Y, axis == Z});
    for (GlobalCell c = 0; c < reservoir->cells; c++) {
        Connection connection = {{c, c + stride}, 2 * axis + 1, edited ? edited[c] : face[c]};
        bool given = edited && edited[c] > 0 &&
                     neighbour_axis(builder->grid, connection.cell) == axis &&
                     reservoir->active[c] && reservoir->active[c + stride];
        if (!(builder->touches[c] >> axis & 1) && !given)
            continue;
        face[c] = connection.transmissibility *
                  multiplier(builder, &builder->edit_multipliers, &connection);
        if (!(face[c] >= 0 && face[c] < UNBOUNDED))
            reservoir_fail(reservoir, c, "%s is negative, or neither it nor %s is given",
                           face_keyword[axis], permeability_keyword[axis]);
    }
}

/* Marks the faces whose values EDIT gives outright: those that come out the same from twice the
 * values before. */
static void find_fixed_faces(const ConnectionBuilder *builder, double *const before[AXES])
{
    Reservoir *reservoir = builder->reservoir;
    double *after[AXES] = {0}, *edited[AXES] = {0};
    for (int a = 0; a < AXES; a++) {
        edited[a] = before[a] ? properties_define(builder->deck, face_keyword[a], IN_EDIT) : NULL;
        after[a] = before[a] ? duplicate(edited[a], reservoir->cells, sizeof(double)) : NULL;
        for (GlobalCell c = 0; before[a] && c < reservoir->cells; c++)
            edited[a][c] = 2 * before[a][c];
    }
    properties_edit_transmissibilities(builder->deck);
    for (int a = 0; a < AXES; a++) {
        for (GlobalCell c = 0; before[a] && c < reservoir->cells; c++)
            if (after[a][c] > 0 && after[a][c] == edited[a][c]) {
                if (!reservoir->fixed_faces)
                    reservoir->fixed_faces = allocate(reservoir->cells, sizeof(double));
                reservoir->fixed_faces[c] += 1 << a;
            }
        free(after[a]);
        free(before[a]);
    }
}

static void apply_edits(const ConnectionBuilder *builder)
{
    const Reservoir *reservoir = builder->reservoir;
    double *before[AXES];
    for (int a = 0; a < AXES; a++) {
        define_tran_array(builder, a);
        const double *values = properties_find(builder->deck, face_keyword[a]);
        before[a] = values ? duplicate(values, reservoir->cells, sizeof *values) : NULL;
    }
    properties_edit_transmissibilities(builder->deck);
    for (int a = 0; a < AXES; a++)
        read_tran_array(builder, a);
    if (before[X] || before[Y] || before[Z])
        find_fixed_faces(builder, before);
    for (Connection *connection = reservoir->nncs;
         connection < reservoir->nncs + reservoir->nnc_count; connection++)
        connection->transmissibility *= multiplier(builder, &builder->edit_multipliers, connection);
}

int compare_connections(const void *a, const void *b)
{
    const GlobalCell *p = ((const Connection *)a)->cell, *q = ((const Connection *)b)->cell;
    int i = p[0] == q[0];
    return (p[i] > q[i]) - (p[i] < q[i]);
}

/* Sorts the NNCs, sums those between the same two cells, and drops the sums below `least`. */
static void merge_nncs(Reservoir *reservoir, double least)
{
    Connection *nncs = reservoir->nncs;
    int64_t kept = 0;
    qsort(nncs, reservoir->nnc_count, sizeof *nncs, compare_connections);
    for (int64_t i = 0; i < reservoir->nnc_count;) {
        Connection sum = nncs[i];
        while (++i < reservoir->nnc_count && compare_connections(&sum, &nncs[i]) == 0) {
            sum.transmissibility += nncs[i].transmissibility;
            sum.side = sum.side < 0 ? nncs[i].side : sum.side;
        }
        if (sum.transmissibility >= least)
            nncs[kept++] = sum;
    }
    reservoir->nnc_count = kept;
}

/* A record of NNC, or one of EDITNNC with its factor in the place of the transmissibility. */
static Connection read_nnc(const Grid *grid, RecordCursor place)
{
    GlobalCell cell[2];
    for (int end = 0; end < 2; end++) {
        int at[AXES];
        for (int a = 0; a < AXES; a++) {
            double index = deck_number(place.keyword, place.record, 1 + end * AXES + a);
            if (!(index >= 1 && index <= grid->n[a]))
                deck_fail(place.keyword, "record %d names a cell outside the grid",
                          place.record + 1);
            at[a] = (int)index - 1;
        }
        cell[end] = grid_index(grid, at);
    }
    double value =
        deck_number_or(place.keyword, place.record, 7, place.keyword->section == IN_EDIT ? 1 : 0);
    if (!(value >= 0 && value < UNBOUNDED))
        deck_fail(place.keyword, "record %d needs a number that is not negative", place.record + 1);
    int first = cell[0] > cell[1];
    return (Connection){{cell[first], cell[1 - first]}, -1, value};
}

static void add_given(ConnectionBuilder *builder, Connection connection)
{
    connection.transmissibility *= multiplier(builder, &builder->edit_multipliers, &connection);
    add_connection_with_multipliers(builder, connection);
}

static void connect_aquifers(ConnectionBuilder *builder)
{
    int64_t count;
    const Multipliers *both[] = {&builder->grid_multipliers, &builder->edit_multipliers};
    Connection *connections = aquifer_connections(builder->reservoir, both, &count);
    for (int64_t i = 0; i < count; i++)
        add_given(builder, connections[i]);
    free(connections);
}

static void apply_nnc_keywords(ConnectionBuilder *builder)
{
    Reservoir *reservoir = builder->reservoir;
    const Deck *deck = builder->deck;
    for (RecordCursor place = {0}; deck_next_record(deck, "NNC", &place);) {
        Connection connection = read_nnc(builder->grid, place);
        const GlobalCell *cell = connection.cell;
        if (cell[0] == cell[1] || !reservoir->active[cell[0]] || !reservoir->active[cell[1]])
            continue;
        add_given(builder, connection);
    }
    merge_nncs(reservoir, 0);
    int missed = 0;
    for (RecordCursor place = {0}; deck_next_record(deck, "EDITNNC", &place);) {
        Connection edit = read_nnc(builder->grid, place);
        Connection *found =
            bsearch(&edit, reservoir->nncs, reservoir->nnc_count, sizeof edit, compare_connections);
        if (found)
            found->transmissibility *= edit.transmissibility;
        else if (missed++ == 0)
            note("%s:%d: warning: EDITNNC: record %d is the first that names no connection between "
                 "non-neighbours",
                 place.keyword->file, place.keyword->line, place.record + 1);
    }
    merge_nncs(reservoir, LEAST_NNC * deck_units_transmissibility(deck_units_find(deck->units)));
    if (deck_find(deck, "NONNC"))
        reservoir->nnc_count = 0;
}

/* A multiplier that is due by time 0 goes into the transmissibility, and a later one into a list.
 */
static void schedule_multiplier(ConnectionBuilder *builder, const DeckKeyword *keyword,
                                TimedMultiplier change, double *transmissibility)
{
    Reservoir *reservoir = builder->reservoir;
    const double *times = builder->deck->times;
    change.time = times[keyword->report] - times[reservoir->first_report];
    if (!(change.factor >= 0 && change.factor * *transmissibility < UNBOUNDED))
        deck_fail(keyword, "a multiplier is negative or out of all range");
    if (change.time <= 0) {
        *transmissibility *= change.factor;
    } else if (change.factor != 1 && *transmissibility > 0) {
        if (reservoir->multiplier_count == MOST_ROWS)
            deck_fail(keyword, "is past the limit of %d changes of a connection", MOST_ROWS);
        reservoir->multipliers = reserve(reservoir->multipliers, &builder->multiplier_capacity,
                                         reservoir->multiplier_count + 1, sizeof change);
        reservoir->multipliers[reservoir->multiplier_count++] = change;
    }
}

static void apply_schedule_keyword(ConnectionBuilder *builder, const DeckKeyword *keyword)
{
    Reservoir *reservoir = builder->reservoir;
    Multipliers all = multipliers_of_keyword(builder->deck, keyword);
    for (int a = 0, stride = 1; a < AXES; stride *= builder->grid->n[a++])
        for (int c = 0; c < reservoir->cells; c++) {
            double *face = &reservoir->transmissibility[a][c];
            if (*face == 0)
                continue;
            double factor = multiplier(builder, &all, &(Connection){{c, c + stride}, 2 * a + 1, 0});
            schedule_multiplier(builder, keyword, (TimedMultiplier){0, factor, a, c}, face);
        }
    for (int i = 0; i < reservoir->nnc_count; i++) {
        Connection *connection = &reservoir->nncs[i];
        TimedMultiplier change = {0, multiplier(builder, &all, connection), NNC, i};
        schedule_multiplier(builder, keyword, change, &connection->transmissibility);
    }
}

bool is_schedule_multiplier(const DeckKeyword *keyword)
{
    return keyword->section == IN_SCHEDULE &&
           word_is_among(keyword->name, "MULTX MULTY MULTZ MULTX- MULTY- MULTZ- MULTFLT MULTREGT");
}

void import_transmissibilities(Reservoir *reservoir)
{
    const Grid *grid = &reservoir->model.grid;
    Deck *deck = &reservoir->deck;
    ConnectionBuilder builder = {.reservoir = reservoir,
                                 .deck = deck,
                                 .grid = grid,
                                 .touches = allocate(reservoir->cells, 1),
                                 .pinch = deck_find(deck, "PINCH"),
                                 .grid_multipliers = multipliers_of(deck, IN_GRID),
                                 .edit_multipliers = multipliers_of(deck, IN_EDIT)};
    reservoir->nncs = reserve(NULL, &builder.capacity, 1, sizeof(Connection));
    for (int a = 0; a < AXES; a++)
        reservoir->transmissibility[a] = allocate(reservoir->cells, sizeof(double));
    if (grid->corner_point && model_order(&reservoir->model) > 0)
        reservoir->whole_transmissibility = allocate(AXES * reservoir->cells, sizeof(double));
    connect_cells(&builder);
    apply_edits(&builder);
    connect_aquifers(&builder);
    apply_nnc_keywords(&builder);
    for (const DeckKeyword *k = deck->keywords; k < deck->keywords + deck->keyword_count; k++)
        if (is_schedule_multiplier(k))
            apply_schedule_keyword(&builder, k);
    free(builder.touches);
}
