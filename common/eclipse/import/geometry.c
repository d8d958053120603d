/* Which cells are connected, and how well, by their shapes and permeabilities alone.
 *
 * Two half transmissibilities act in series. A cell's half is k |A . d| / (d . d), where A is the
 * shared area and d leads from the cell's centre to the middle of its own side. */
#include "eclipse/import/transmissibilities.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>

/* Layers that are closer than this touch, m. */
static const double TOUCHING = 1e-6;

static void measure_cells(ConnectionBuilder *builder)
{
    for (GlobalCell c = 0; c < builder->reservoir->cells; c++) {
        if (!builder->reservoir->active[c])
            continue;
        int at[AXES];
        grid_position(builder->grid, c, at);
        shape_spans(&builder->reservoir->shape, at, builder->conductivity[c]);
        for (int a = 0; a < AXES; a++) {
            double *d = builder->conductivity[c][a],
                   square = d[X] * d[X] + d[Y] * d[Y] + d[Z] * d[Z];
            for (int b = 0; b < AXES && square > 0; b++)
                d[b] *= 2 * builder->reservoir->permeability[a][c] / square;
        }
    }
}

static double half_transmissibility(const ConnectionBuilder *builder, GlobalCell cell, int axis,
                                    const double area[AXES])
{
    const double *conductivity = builder->conductivity[cell][axis];
    return fabs(conductivity[X] * area[X] + conductivity[Y] * area[Y] + conductivity[Z] * area[Z]);
}

static Connection connection_through(const ConnectionBuilder *builder, const int at[AXES],
                                     const int other[AXES], int axis, const double area[AXES])
{
    Connection connection = {
        {grid_index(builder->grid, at), grid_index(builder->grid, other)}, 2 * axis + 1, 0};
    connection.transmissibility =
        in_series(half_transmissibility(builder, connection.cell[0], axis, area),
                  half_transmissibility(builder, connection.cell[1], axis, area));
    return connection;
}

static bool is_active(const ConnectionBuilder *builder, const int at[AXES])
{
    return builder->reservoir->active[grid_index(builder->grid, at)];
}

/* Whether one cell's side lies wholly above another's, on the pillars that they share. */
static bool lies_above(const Shape *shape, const int upper[AXES], const int lower[AXES], int axis)
{
    int own = (upper[axis] < lower[axis]) << axis, facing = own ^ 1 << axis;
    for (int p = 0; p < 2; p++)
        if (shape_corner_depth(shape, upper, 4 + own + (p << (1 - axis))) >
            shape_corner_depth(shape, lower, facing + (p << (1 - axis))))
            return false;
    return true;
}

/* Connects a column to the next along an axis, wherever the sides of two cells overlap (NEWTRAN).
 * Depths rise along a pillar, so the search for a cell starts where that for the one above did. */
static void connect_by_overlap(ConnectionBuilder *builder, int i, int j, int axis)
{
    int layers = builder->grid->n[Z], first = 0;
    for (int at[AXES] = {i, j, 0}; at[Z] < layers; at[Z]++) {
        if (!is_active(builder, at))
            continue;
        int other[AXES] = {i + (axis == X), j + (axis == Y), first};
        while (other[Z] < layers && lies_above(&builder->reservoir->shape, other, at, axis))
            first = ++other[Z];
        for (; other[Z] < layers && !lies_above(&builder->reservoir->shape, at, other, axis);
             other[Z]++) {
            double area[AXES];
            if (is_active(builder, other) &&
                shape_overlap(&builder->reservoir->shape, at, other, axis, area))
                add_connection_with_multipliers(builder,
                                                connection_through(builder, at, other, axis, area));
        }
    }
}

/* Connects the blocks of each layer to their neighbours, whatever their depths (OLDTRAN). They
 * share the mean of their sides, weighted towards the shorter block. A dip adds a factor of
 * cos^2. NTG is part of the permeabilities, so it acts in series, as between corner points. */
static void connect_block_centres(ConnectionBuilder *builder, int i, int j, int axis)
{
    for (int k = 0; k < builder->grid->n[Z]; k++) {
        const int at[2][AXES] = {{i, j, k}, {i + (axis == X), j + (axis == Y), k}};
        if (!is_active(builder, at[0]) || !is_active(builder, at[1]))
            continue;
        Connection connection = {.side = 2 * axis + 1};
        double length[2], side[2], rise = 0, resistance = 0;
        for (int e = 0; e < 2; e++) {
            GlobalCell c = connection.cell[e] = grid_index(builder->grid, at[e]);
            double span[AXES][AXES];
            shape_spans(&builder->reservoir->shape, at[e], span);
            length[e] = span[axis][axis];
            side[e] = span[1 - axis][1 - axis] * span[Z][Z];
            rise = shape_side_depth(&builder->reservoir->shape, at[e], 0) + span[Z][Z] / 2 - rise;
            resistance += length[e] / 2 / builder->reservoir->permeability[axis][c];
        }
        double run = (length[0] + length[1]) / 2;
        double area = (length[1] * side[0] + length[0] * side[1]) / (2 * run);
        if (resistance < INFINITY)
            connection.transmissibility = area / resistance * run * run / (run * run + rise * rise);
        add_connection_with_multipliers(builder, connection);
    }
}

static double thickness(const Shape *shape, const int at[AXES])
{
    return shape_side_depth(shape, at, 1) - shape_side_depth(shape, at, 0);
}

/* Whether two active cells of a column, with none between them, are connected. */
static bool connects_vertically(const ConnectionBuilder *builder, const int upper[AXES],
                                const int lower[AXES])
{
    const Shape *shape = &builder->reservoir->shape;
    double gap = shape_side_depth(shape, lower, 0) - shape_side_depth(shape, upper, 1);
    if (!builder->pinch)
        return lower[Z] == upper[Z] + 1 && gap <= TOUCHING;
    double thin = greater(builder->pinch_thickness, TOUCHING);
    bool over_small = !deck_item_is(builder->pinch, 0, 2, "NOGAP");
    for (int at[AXES] = {upper[X], upper[Y], upper[Z] + 1}; at[Z] < lower[Z]; at[Z]++) {
        bool small = builder->pore_volume[grid_index(builder->grid, at)] > 0;
        if (thickness(shape, at) > thin && !(small && over_small))
            return false;
    }
    return (lower[Z] == upper[Z] + 1 && gap <= thin) || !(gap > deck_number(builder->pinch, 0, 3));
}

/* Item 4 of PINCH is ALL: the inactive cells of a pinch-out count in series with its two ends. */
static void add_pinched_cells(const ConnectionBuilder *builder, Connection *connection, double area)
{
    const double *permeability = properties_find(builder->deck, "PERMZ");
    int at[AXES];
    grid_position(builder->grid, connection->cell[0], at);
    for (at[Z]++; permeability && grid_index(builder->grid, at) < connection->cell[1]; at[Z]++) {
        double height = thickness(&builder->reservoir->shape, at);
        if (height > TOUCHING)
            connection->transmissibility =
                in_series(connection->transmissibility,
                          permeability[grid_index(builder->grid, at)] * area / height);
    }
}

static void connect_layers(ConnectionBuilder *builder, int i, int j)
{
    int upper[AXES] = {i, j, -1};
    for (int at[AXES] = {i, j, 0}; at[Z] < builder->grid->n[Z]; at[Z]++) {
        if (!is_active(builder, at))
            continue;
        if (upper[Z] >= 0 && connects_vertically(builder, upper, at)) {
            double area[AXES];
            shape_floor(&builder->reservoir->shape, upper, area);
            Connection connection = connection_through(builder, upper, at, Z, area);
            if (deck_item_is(builder->pinch, 0, 4, "ALL"))
                add_pinched_cells(builder, &connection, fabs(area[Z]));
            add_connection_with_multipliers(builder, connection);
        }
        upper[Z] = at[Z];
    }
}

void connect_cells(ConnectionBuilder *builder)
{
    const Deck *deck = builder->deck;
    const Grid *grid = builder->grid;
    const DeckKeyword *oldtran = deck_find(deck, "OLDTRAN");
    if (oldtran && !deck->block_centred)
        deck_fail(oldtran, "is supported only for a grid of DX, DY, DZ and TOPS");
    /* Among level boxes the two rules agree. */
    bool by_centres = deck->block_centred && grid->corner_point && !deck_find(deck, "NEWTRAN");
    builder->pinch_thickness =
        deck_number_or(builder->pinch, 0, 1, 1e-3 * deck_unit(deck, "Length"));
    builder->pore_volume = properties_find(deck, "PORV");
    builder->conductivity = allocate(builder->reservoir->cells, sizeof *builder->conductivity);
    measure_cells(builder);
    for (int j = 0; j < grid->n[Y]; j++)
        for (int i = 0; i < grid->n[X]; i++) {
            for (int a = X; a <= Y; a++)
                if ((a == X ? i : j) + 1 < grid->n[a])
                    (by_centres ? connect_block_centres : connect_by_overlap)(builder, i, j, a);
            connect_layers(builder, i, j);
        }
    free(builder->conductivity);
}
