/* The transmissibilities. A cell's half of one is k |A . d| / (d . d), where A is the shared area
 * and d leads from the cell's centre to the middle of its own side. */
#include "eclipse/import/reservoir.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "eclipse/deck_units.h"
#include "eclipse/import/multipliers.h"
#include "grid/domain.h"

#include <math.h>
#include <stdlib.h>

/* In the deck's units. Slivers below this are dropped, as other simulators do. */
static const double LEAST_LINK = 1e-6;

/* Layers that are closer than this touch, m. */
static const double CONTACT = 1e-6;

typedef struct {
    Reservoir *reservoir;
    Deck *deck;
    const Shape *shape;
    const Grid *grid;
    double (*reach)[AXES][AXES]; /* each cell's k d / (d . d) for each axis */
    unsigned char *touches;      /* a bit for each high side that meets the next cell */
    int64_t capacity, multiplier_capacity;
    const DeckKeyword *pinch;
    const double *pores;     /* before MINPV */
    const double *net;       /* NTG, if it is to be averaged with the areas */
    Multipliers early, late; /* of GRID, and of the later parts */
} Joiner;

static void measure_cells(Joiner *joiner)
{
    for (GlobalCell c = 0; c < joiner->reservoir->cells; c++) {
        if (!joiner->reservoir->active[c])
            continue;
        int at[AXES];
        grid_position(joiner->grid, c, at);
        shape_spans(joiner->shape, at, joiner->reach[c]);
        for (int a = 0; a < AXES; a++) {
            double *d = joiner->reach[c][a], square = d[X] * d[X] + d[Y] * d[Y] + d[Z] * d[Z];
            for (int b = 0; b < AXES && square > 0; b++)
                d[b] *= 2 * joiner->reservoir->permeability[a][c] / square;
        }
    }
}

static double half(const Joiner *joiner, GlobalCell cell, int axis, const double area[AXES])
{
    const double *reach = joiner->reach[cell][axis];
    return fabs(reach[X] * area[X] + reach[Y] * area[Y] + reach[Z] * area[Z]);
}

static double in_series(double a, double b)
{
    return a > 0 && b > 0 ? a * b / (a + b) : 0;
}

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

static void add(Joiner *joiner, Link link)
{
    Reservoir *reservoir = joiner->reservoir;
    if (!(link.transmissibility >= 0 && link.transmissibility < UNBOUNDED))
        reservoir_fail(reservoir, link.cell[0], "a transmissibility is negative or no number");
    if (link.cell[0] > link.cell[1])
        link = (Link){{link.cell[1], link.cell[0]}, link.side ^ 1, link.transmissibility};
    int axis = neighbour_axis(joiner->grid, link.cell);
    if (axis >= 0) {
        reservoir->transmissibility[axis][link.cell[0]] += link.transmissibility;
        joiner->touches[link.cell[0]] |= (unsigned char)(1 << axis);
    } else if (link.transmissibility > 0) {
        reservoir->links =
            reserve(reservoir->links, &joiner->capacity, reservoir->link_count + 1, sizeof link);
        reservoir->links[reservoir->link_count++] = link;
    }
}

/* Across a pinch-out, item 5 of PINCH may choose the least MULTZ of all above the lower cell. */
static double multiplier(const Joiner *joiner, const Multipliers *all, const Link *link)
{
    int side = link->side;
    double factor = side < 0 ? 1 : multiplier_of_side(all, link->cell[0], side);
    if (side == 2 * Z + 1 && source_says(joiner->pinch, 0, 5, "ALL") &&
        !source_says(joiner->pinch, 0, 4, "ALL")) {
        int64_t layer = (int64_t)joiner->grid->n[X] * joiner->grid->n[Y];
        for (GlobalCell c = link->cell[0]; c < link->cell[1]; c += layer)
            factor = lesser(factor, multiplier_of_side(all, c, side));
    }
    factor *= side < 0 ? 1 : multiplier_of_side(all, link->cell[1], side ^ 1);
    bool neighbours = side >= 0 && neighbour_axis(joiner->grid, link->cell) == side / 2;
    return factor * multiplier_of_regions(all, link->cell, side < 0 ? -1 : side / 2, neighbours);
}

static Link link_through(const Joiner *joiner, const int at[AXES], const int other[AXES], int axis,
                         const double area[AXES])
{
    Link link = {{grid_index(joiner->grid, at), grid_index(joiner->grid, other)}, 2 * axis + 1, 0};
    link.transmissibility =
        in_series(half(joiner, link.cell[0], axis, area), half(joiner, link.cell[1], axis, area));
    return link;
}

static void join(Joiner *joiner, Link link)
{
    link.transmissibility *= multiplier(joiner, &joiner->early, &link);
    add(joiner, link);
}

static bool is_active(const Joiner *joiner, const int at[AXES])
{
    return joiner->reservoir->active[grid_index(joiner->grid, at)];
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

/* Depths rise along a pillar, so the cells that face one cell start no higher than for the last. */
static void join_columns(Joiner *joiner, int i, int j, int axis)
{
    int layers = joiner->grid->n[Z], first = 0;
    for (int at[AXES] = {i, j, 0}; at[Z] < layers; at[Z]++) {
        if (!is_active(joiner, at))
            continue;
        int other[AXES] = {i + (axis == X), j + (axis == Y), first};
        while (other[Z] < layers && lies_above(joiner->shape, other, at, axis))
            first = ++other[Z];
        for (; other[Z] < layers && !lies_above(joiner->shape, at, other, axis); other[Z]++) {
            double area[AXES];
            if (is_active(joiner, other) && shape_overlap(joiner->shape, at, other, axis, area))
                join(joiner, link_through(joiner, at, other, axis, area));
        }
    }
}

/* Two blocks share the mean of their sides, weighted towards the shorter one. A dip lengthens the
 * way between them and narrows it, each by its cosine. */
static void join_blocks(Joiner *joiner, int i, int j, int axis)
{
    for (int k = 0; k < joiner->grid->n[Z]; k++) {
        const int at[2][AXES] = {{i, j, k}, {i + (axis == X), j + (axis == Y), k}};
        if (!is_active(joiner, at[0]) || !is_active(joiner, at[1]))
            continue;
        Link link = {.side = 2 * axis + 1};
        double length[2], side[2], rise = 0, resistance = 0;
        for (int e = 0; e < 2; e++) {
            GlobalCell c = link.cell[e] = grid_index(joiner->grid, at[e]);
            double span[AXES][AXES], net = joiner->net ? joiner->net[c] : 1;
            shape_spans(joiner->shape, at[e], span);
            length[e] = span[axis][axis];
            side[e] = span[1 - axis][1 - axis] * span[Z][Z] * net;
            rise = shape_side_depth(joiner->shape, at[e], 0) + span[Z][Z] / 2 - rise;
            resistance += length[e] / 2 * net / joiner->reservoir->permeability[axis][c];
        }
        double run = (length[0] + length[1]) / 2;
        double area = (length[1] * side[0] + length[0] * side[1]) / (2 * run);
        if (resistance < INFINITY)
            link.transmissibility = area / resistance * run * run / (run * run + rise * rise);
        join(joiner, link);
    }
}

static double thickness(const Shape *shape, const int at[AXES])
{
    return shape_side_depth(shape, at, 1) - shape_side_depth(shape, at, 0);
}

/* Whether two active cells of a column, with none between them, are connected. */
static bool is_bridged(const Joiner *joiner, const int upper[AXES], const int lower[AXES])
{
    const Shape *shape = joiner->shape;
    double gap = shape_side_depth(shape, lower, 0) - shape_side_depth(shape, upper, 1);
    if (!joiner->pinch)
        return lower[Z] == upper[Z] + 1 && gap <= CONTACT;
    double thin = greater(source_number(joiner->pinch, 0, 1), CONTACT);
    bool over_small = !source_says(joiner->pinch, 0, 2, "NOGAP");
    for (int at[AXES] = {upper[X], upper[Y], upper[Z] + 1}; at[Z] < lower[Z]; at[Z]++) {
        bool small = joiner->pores[grid_index(joiner->grid, at)] > 0;
        if (thickness(shape, at) > thin && !(small && over_small))
            return false;
    }
    return (lower[Z] == upper[Z] + 1 && gap <= thin) || !(gap > source_number(joiner->pinch, 0, 3));
}

/* Puts the inactive cells between the ends of a pinch-out in series with them. */
static void pass_through(const Joiner *joiner, Link *link, double area)
{
    const double *permeability = properties_find(joiner->deck, "PERMZ");
    int at[AXES];
    grid_position(joiner->grid, link->cell[0], at);
    for (at[Z]++; permeability && grid_index(joiner->grid, at) < link->cell[1]; at[Z]++) {
        double height = thickness(joiner->shape, at);
        if (height > CONTACT)
            link->transmissibility = in_series(
                link->transmissibility, permeability[grid_index(joiner->grid, at)] * area / height);
    }
}

static void join_layers(Joiner *joiner, int i, int j)
{
    int upper[AXES] = {i, j, -1};
    for (int at[AXES] = {i, j, 0}; at[Z] < joiner->grid->n[Z]; at[Z]++) {
        if (!is_active(joiner, at))
            continue;
        if (upper[Z] >= 0 && is_bridged(joiner, upper, at)) {
            double area[AXES];
            shape_floor(joiner->shape, upper, area);
            Link link = link_through(joiner, upper, at, Z, area);
            if (source_says(joiner->pinch, 0, 4, "ALL"))
                pass_through(joiner, &link, fabs(area[Z]));
            join(joiner, link);
        }
        upper[Z] = at[Z];
    }
}

static const char *const face_keyword[AXES] = {"TRANX", "TRANY", "TRANZ"};

/* Without a permeability, each face must get its value from EDIT. */
static void offer_faces(const Joiner *joiner, int axis)
{
    const Reservoir *reservoir = joiner->reservoir;
    bool known = properties_find(joiner->deck, permeability_keyword[axis]);
    if (known && !properties_mention(joiner->deck, face_keyword[axis]))
        return;
    double *edited = properties_define(joiner->deck, face_keyword[axis], IN_EDIT);
    for (GlobalCell c = 0; known && c < reservoir->cells; c++)
        edited[c] = reservoir->transmissibility[axis][c];
    for (int64_t i = 0; !known && i < reservoir->link_count; i++)
        if (reservoir->links[i].side / 2 == axis)
            fail("%s: needs %s for its faults and pinch-outs", source_name(),
                 permeability_keyword[axis]);
}

/* A given value joins two neighbours even if they do not touch. */
static void take_faces(const Joiner *joiner, int axis)
{
    const Reservoir *reservoir = joiner->reservoir;
    const double *edited = properties_find(joiner->deck, face_keyword[axis]);
    double *face = reservoir->transmissibility[axis];
    GlobalCell stride = grid_index(joiner->grid, (int[]){axis == X, axis == Y, axis == Z});
    for (GlobalCell c = 0; c < reservoir->cells; c++) {
        Link link = {{c, c + stride}, 2 * axis + 1, edited ? edited[c] : face[c]};
        bool given = edited && edited[c] > 0 && neighbour_axis(joiner->grid, link.cell) == axis &&
                     reservoir->active[c] && reservoir->active[c + stride];
        if (!(joiner->touches[c] >> axis & 1) && !given)
            continue;
        face[c] = link.transmissibility * multiplier(joiner, &joiner->late, &link);
        if (!(face[c] >= 0 && face[c] < UNBOUNDED))
            reservoir_fail(reservoir, c, "%s is negative, or neither it nor %s is given",
                           face_keyword[axis], permeability_keyword[axis]);
    }
}

static void apply_edits(const Joiner *joiner)
{
    const Reservoir *reservoir = joiner->reservoir;
    for (int a = 0; a < AXES; a++)
        offer_faces(joiner, a);
    properties_edit_transmissibilities(joiner->deck);
    for (int a = 0; a < AXES; a++)
        take_faces(joiner, a);
    for (Link *link = reservoir->links; link < reservoir->links + reservoir->link_count; link++)
        link->transmissibility *= multiplier(joiner, &joiner->late, link);
}

static int by_cells(const void *a, const void *b)
{
    const GlobalCell *p = ((const Link *)a)->cell, *q = ((const Link *)b)->cell;
    int i = p[0] == q[0];
    return (p[i] > q[i]) - (p[i] < q[i]);
}

/* Orders the links, and leaves one for each pair that has at least `least`. */
static void merge_links(Reservoir *reservoir, double least)
{
    Link *links = reservoir->links;
    int64_t kept = 0;
    qsort(links, reservoir->link_count, sizeof *links, by_cells);
    for (int64_t i = 0; i < reservoir->link_count;) {
        Link sum = links[i];
        while (++i < reservoir->link_count && by_cells(&sum, &links[i]) == 0) {
            sum.transmissibility += links[i].transmissibility;
            sum.side = sum.side < 0 ? links[i].side : sum.side;
        }
        if (sum.transmissibility >= least)
            links[kept++] = sum;
    }
    reservoir->link_count = kept;
}

/* A record of NNC or EDITNNC, with its number in the place of the transmissibility. */
static Link read_link(const Grid *grid, Place place)
{
    GlobalCell cell[2];
    for (int end = 0; end < 2; end++) {
        int at[AXES];
        for (int a = 0; a < AXES; a++) {
            double index = source_number(place.keyword, place.record, 1 + end * AXES + a);
            if (!(index >= 1 && index <= grid->n[a]))
                source_fail(place.keyword, "record %d names a cell outside the grid",
                            place.record + 1);
            at[a] = (int)index - 1;
        }
        cell[end] = grid_index(grid, at);
    }
    double value = source_number(place.keyword, place.record, 7);
    if (!(value >= 0 && value < UNBOUNDED))
        source_fail(place.keyword, "record %d needs a number that is not negative",
                    place.record + 1);
    int first = cell[0] > cell[1];
    return (Link){{cell[first], cell[1 - first]}, -1, value};
}

static void apply_given_links(Joiner *joiner)
{
    Reservoir *reservoir = joiner->reservoir;
    const Deck *deck = joiner->deck;
    for (Place place = {0}; source_next(deck, "NNC", &place);) {
        Link link = read_link(joiner->grid, place);
        const GlobalCell *cell = link.cell;
        if (cell[0] == cell[1] || !reservoir->active[cell[0]] || !reservoir->active[cell[1]])
            continue;
        link.transmissibility *= multiplier(joiner, &joiner->late, &link);
        join(joiner, link);
    }
    merge_links(reservoir, 0);
    int missed = 0;
    for (Place place = {0}; source_next(deck, "EDITNNC", &place);) {
        Link edit = read_link(joiner->grid, place);
        Link *found =
            bsearch(&edit, reservoir->links, reservoir->link_count, sizeof edit, by_cells);
        if (found)
            found->transmissibility *= edit.transmissibility;
        else if (missed++ == 0)
            note("%s:%d: warning: EDITNNC: record %d is the first that names no connection between "
                 "non-neighbours",
                 place.keyword->file, place.keyword->line, place.record + 1);
    }
    merge_links(reservoir, LEAST_LINK * deck_units_transmissibility(deck_units_find(deck->units)));
    if (source_find(deck, "NONNC"))
        reservoir->link_count = 0;
}

/* A multiplier that is due by time 0 goes into the transmissibility, and a later one into a list.
 */
static void schedule_multiplier(Joiner *joiner, const DeckKeyword *keyword, TimedMultiplier change,
                                double *transmissibility)
{
    Reservoir *reservoir = joiner->reservoir;
    const double *times = joiner->deck->times;
    change.time = times[keyword->report] - times[reservoir->first_report];
    if (!(change.factor >= 0 && change.factor * *transmissibility < UNBOUNDED))
        source_fail(keyword, "a multiplier is negative or out of all range");
    if (change.time <= 0) {
        *transmissibility *= change.factor;
    } else if (change.factor != 1 && *transmissibility > 0) {
        if (reservoir->multiplier_count == MOST_ROWS)
            source_fail(keyword, "is past the limit of %d changes of a connection", MOST_ROWS);
        reservoir->multipliers = reserve(reservoir->multipliers, &joiner->multiplier_capacity,
                                         reservoir->multiplier_count + 1, sizeof change);
        reservoir->multipliers[reservoir->multiplier_count++] = change;
    }
}

static void apply_schedule_keyword(Joiner *joiner, const DeckKeyword *keyword)
{
    Reservoir *reservoir = joiner->reservoir;
    Multipliers all = multipliers_of_keyword(joiner->deck, keyword);
    for (int a = 0, stride = 1; a < AXES; stride *= joiner->grid->n[a++])
        for (int c = 0; c < reservoir->cells; c++) {
            double *face = &reservoir->transmissibility[a][c];
            if (*face == 0)
                continue;
            double factor = multiplier(joiner, &all, &(Link){{c, c + stride}, 2 * a + 1, 0});
            schedule_multiplier(joiner, keyword, (TimedMultiplier){0, factor, a, c}, face);
        }
    for (int i = 0; i < reservoir->link_count; i++) {
        Link *link = &reservoir->links[i];
        TimedMultiplier change = {0, multiplier(joiner, &all, link), NNC, i};
        schedule_multiplier(joiner, keyword, change, &link->transmissibility);
    }
}

void import_links(Reservoir *reservoir)
{
    const Grid *grid = &reservoir->model.grid;
    Deck *deck = &reservoir->deck;
    const DeckKeyword *old = source_find(deck, "OLDTRAN");
    if (old && !deck->of_blocks)
        source_fail(old, "is supported only for a grid of DX, DY, DZ and TOPS");
    /* Among level boxes the two rules agree, but for how OLDTRAN averages NTG. */
    bool by_centres =
        old || (deck->of_blocks && grid->corner_point && !source_find(deck, "NEWTRAN"));
    Joiner joiner = {.reservoir = reservoir,
                     .deck = deck,
                     .shape = &reservoir->shape,
                     .grid = grid,
                     .reach = allocate(reservoir->cells, sizeof *joiner.reach),
                     .touches = allocate(reservoir->cells, 1),
                     .pinch = source_find(deck, "PINCH"),
                     .pores = properties_find(deck, "PORV"),
                     .net = old ? properties_find(deck, "NTG") : NULL,
                     .early = multipliers_of(deck, IN_GRID),
                     .late = multipliers_of(deck, IN_EDIT)};
    void (*join_sideways)(Joiner *, int, int, int) = by_centres ? join_blocks : join_columns;
    reservoir->links = reserve(NULL, &joiner.capacity, 1, sizeof(Link));
    for (int a = 0; a < AXES; a++)
        reservoir->transmissibility[a] = allocate(reservoir->cells, sizeof(double));
    measure_cells(&joiner);
    for (int j = 0; j < grid->n[Y]; j++)
        for (int i = 0; i < grid->n[X]; i++) {
            if (i + 1 < grid->n[X])
                join_sideways(&joiner, i, j, X);
            if (j + 1 < grid->n[Y])
                join_sideways(&joiner, i, j, Y);
            join_layers(&joiner, i, j);
        }
    apply_edits(&joiner);
    apply_given_links(&joiner);
    for (const DeckKeyword *k = deck->keywords; k < deck->keywords + deck->keyword_count; k++)
        if (k->part == IN_SCHEDULE &&
            word_is_among(k->name, "MULTX MULTY MULTZ MULTX- MULTY- MULTZ- MULTFLT MULTREGT"))
            apply_schedule_keyword(&joiner, k);
    free(joiner.reach);
    free(joiner.touches);
}
