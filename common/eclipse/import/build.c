/* From the keywords to the arrays of the rock. The library reads the corner points. It is then
 * given our finished arrays, from which it works out the wells' connection factors and the
 * aquifers. */
#include "eclipse/import/numerical_aquifers.h"
#include "eclipse/import/properties.h"
#include "grid/corner_points.h"

#include <limits.h>
#include <math.h>

static void read_size(Deck *deck)
{
    const DeckKeyword *keyword = deck_find(deck, "SPECGRID");
    keyword = keyword ? keyword : deck_require(deck, "DIMENS");
    double cells = 1;
    for (int a = 0; a < AXES; a++) {
        double count = deck_number(keyword, 0, a + 1);
        if (!(count >= 1) || (cells *= count) > INT_MAX)
            deck_fail(keyword, "the grid must have from 1 to %d cells", INT_MAX);
        if (fabs(count - deck_number(deck_find(deck, "DIMENS"), 0, a + 1)) > 0)
            deck_fail(keyword, "gives another size than DIMENS");
        deck->n[a] = (int)count;
    }
}

static void scale(double *values, const double *factors, int64_t count)
{
    for (int64_t i = 0; factors && i < count; i++)
        values[i] *= factors[i];
}

/* PORV and DEPTH, as EDIT finds them. */
static void define_porv_and_depth(Deck *deck, const double *active)
{
    const Grid grid = {.n = {deck->n[X], deck->n[Y], deck->n[Z]}};
    const Shape shape = {{deck->n[X], deck->n[Y], deck->n[Z]}, deck->coord, deck->zcorn};
    int64_t cells = deck_cells(deck);
    double *pores = properties_define(deck, "PORV", IN_EDIT);
    double *depth = properties_define(deck, "DEPTH", IN_EDIT);
    for (GlobalCell c = 0; c < cells; c++) {
        int at[AXES];
        grid_position(&grid, c, at);
        depth[c] = 0.5 * (shape_side_depth(&shape, at, 0) + shape_side_depth(&shape, at, 1));
        pores[c] = active[c] > 0 && deck->stored_active[c] ? shape_volume(&shape, at) : 0;
    }
    if (!properties_find(deck, "PORO"))
        fail("%s: has no PORO", deck_name());
    scale(pores, properties_find(deck, "PORO"), cells);
    scale(pores, properties_find(deck, "NTG"), cells);
    scale(pores, properties_multiplier(deck, "MULTPV", IN_GRID), cells);
    apply_multregp(deck, pores);
}

static void drop_empty_cells(Deck *deck, double *active)
{
    double *pores = properties_define(deck, "PORV", IN_EDIT);
    const double *least = properties_find(deck, "MINPVV");
    double usual_least = deck_number(deck_find(deck, "MINPV"), 0, 1);
    scale(pores, properties_multiplier(deck, "MULTPV", IN_EDIT), deck_cells(deck));
    for (GlobalCell c = 0; c < deck_cells(deck); c++) {
        pores[c] = active[c] > 0 ? pores[c] : 0;
        active[c] =
            pores[c] != 0 && !(pores[c] < (least && !isnan(least[c]) ? least[c] : usual_least));
    }
}

/* A connection factor needs the two permeabilities across the well, unless COMPDAT gives it. */
static void check_connections(const Deck *deck, const char *lacking, int axis)
{
    for (RecordCursor p = {0}; deck_next_record(deck, "COMPDAT", &p);)
        if (!(deck_number(p.keyword, p.record, 8) > 0) &&
            !deck_item_is(p.keyword, p.record, 13, axis_name[axis]))
            deck_fail(p.keyword,
                      "the deck has no %s, so well %s needs a connection factor in item 8", lacking,
                      deck_item(p.keyword, p.record, 1)->text);
}

static void add_array(Deck *deck, const char *section, const char *name, const double *values,
                      bool whole)
{
    if (values)
        deck_check_library(library_add_array(deck, section, name, values, deck_cells(deck), whole));
}

/* The library needs only to know which cells are active, so ACTNUM stands in for PORO, and for any
 * permeability that the deck lacks. */
static void add_rock_arrays(Deck *deck, const double *active)
{
    add_array(deck, "GRID", "ACTNUM", active, true);
    add_array(deck, "GRID", "PORO", active, false);
    add_array(deck, "GRID", "NTG", properties_find(deck, "NTG"), false);
    add_array(deck, "REGIONS", "SATNUM", properties_find(deck, "SATNUM"), true);
    for (int a = 0; a < AXES; a++) {
        const double *permeability = properties_find(deck, permeability_keyword[a]);
        if (!permeability)
            check_connections(deck, permeability_keyword[a], a);
        add_array(deck, "GRID", permeability_keyword[a], permeability ? permeability : active,
                  false);
    }
}

void deck_read_grid(Deck *deck)
{
    read_size(deck);
    work_around_keywords(deck);
    properties_read(deck, IN_GRID);
}

void deck_build(Deck *deck)
{
    make_block_corners(deck);
    deck_guard_library(library_build_grid, deck);

    double *active = properties_define(deck, "ACTNUM", IN_GRID);
    define_porv_and_depth(deck, active);
    properties_read(deck, IN_EDIT);
    drop_empty_cells(deck, active);
    properties_read(deck, IN_REGIONS);
    claim_aquifer_cells(deck);
    read_faults(deck);

    add_rock_arrays(deck, active);
    deck_guard_library(library_build_schedule, deck);
    correct_report_times(deck);
}
