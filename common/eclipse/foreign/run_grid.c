/* The cells and the connections of the results, among those of the deck. */
#include "eclipse/foreign/run.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

/* Simulators differ a little in the corners that they give to blocks and to pinched cells. Volumes
 * may differ by this share in all, and depths by a cell's thickness in the mean. */
static const double MOST_DIFFERENCE = 0.02;

/* A simulator may drop a cell with less pore volume unasked, m3. */
static const double NEGLIGIBLE_PORES = 1e-6;

static _Noreturn PRINTF_LIKE(2) void refuse(const ResultArrays *arrays, const char *format, ...)
{
    char cause[200];
    FORMAT_ARGUMENTS(cause, format);
    fail("%s: is of another grid than %s: %s", arrays->title, deck_name(), cause);
}

static void check_size(const ForeignRun *run, ResultArrays *arrays, const char *header, int first)
{
    const int *n = run->reservoir.model.grid.n;
    double *numbers = arrays_numbers(arrays, header, first + AXES, 1), *size = numbers + first;
    if (size[X] != n[X] || size[Y] != n[Y] || size[Z] != n[Z])
        refuse(arrays, "it has %g x %g x %g cells, and not %d x %d x %d", size[X], size[Y], size[Z],
               n[X], n[Y], n[Z]);
    free(numbers);
}

void run_check_header(const ForeignRun *run, ResultArrays *arrays)
{
    check_size(run, arrays, "INTEHEAD", HEAD_SIZE);
    int active = arrays_header(arrays, HEAD_ACTIVE);
    if (active != run->listed_count)
        refuse(arrays, "it has %d active cells, and not %d", active, (int)run->listed_count);
}

static void match_cells(ForeignRun *run, ResultArrays *egrid)
{
    Reservoir *reservoir = &run->reservoir;
    double *flags =
        arrays_have(egrid, "ACTNUM") ? arrays_numbers(egrid, "ACTNUM", reservoir->cells, 1) : NULL;
    run->listed = allocate(reservoir->cells, sizeof(bool));
    for (GlobalCell c = 0; c < reservoir->cells; c++) {
        run->listed_count += run->listed[c] = !flags || flags[c] > 0;
        if (!run->listed[c] && reservoir->pore_volume[c] < NEGLIGIBLE_PORES)
            reservoir->pore_volume[c] = reservoir->porosity[c] = reservoir->active[c] = 0;
        if (run->listed[c] == reservoir->active[c])
            continue;
        int at[AXES];
        grid_position(&reservoir->model.grid, c, at);
        refuse(egrid, "its cell %d %d %d is %sactive", at[X] + 1, at[Y] + 1, at[Z] + 1,
               run->listed[c] ? "" : "in");
    }
    free(flags);
}

static double length_unit(const ForeignRun *run, ResultArrays *egrid)
{
    char name[WORD_SIZE + 1] = "";
    if (arrays_have(egrid, "GRIDUNIT"))
        records_word(arrays_load(egrid, "GRIDUNIT"), 0, name);
    for (int number = 1; deck_units_numbered(number); number++)
        if (word_is_among(name, deck_units_numbered(number)->length_name))
            return deck_units_numbered(number)->length;
    return deck_units_find(run->reservoir.deck.units)->length;
}

static void check_corners(const ForeignRun *run, ResultArrays *egrid)
{
    const Reservoir *reservoir = &run->reservoir;
    const Shape *own = &reservoir->shape;
    double unit = length_unit(run, egrid);
    int64_t pillars = (int64_t)(own->n[X] + 1) * (own->n[Y] + 1);
    double *coord = arrays_numbers(egrid, "COORD", pillars * 2 * AXES, unit);
    double *zcorn = arrays_numbers(egrid, "ZCORN", CORNERS * reservoir->cells, unit);
    const Shape theirs = {{own->n[X], own->n[Y], own->n[Z]}, coord, zcorn};
    double volume = 0, other_volume = 0, thickness = 0, shift = 0;
    for (GlobalCell c = 0; c < reservoir->cells; c++) {
        if (!reservoir->active[c])
            continue;
        int at[AXES];
        grid_position(&reservoir->model.grid, c, at);
        volume += shape_volume(own, at);
        other_volume += shape_volume(&theirs, at);
        thickness += shape_side_depth(own, at, 1) - shape_side_depth(own, at, 0);
        shift += fabs(shape_side_depth(&theirs, at, 1) - shape_side_depth(own, at, 1));
    }
    if (fabs(other_volume - volume) > MOST_DIFFERENCE * volume)
        refuse(egrid, "its cells have %.3g times the volume", other_volume / volume);
    if (shift > thickness)
        refuse(egrid, "its depths differ by %.3g m in the mean", shift / (double)run->listed_count);
    free(coord);
    free(zcorn);
}

static void check_pores(const ForeignRun *run, ResultArrays *init)
{
    const Reservoir *reservoir = &run->reservoir;
    double *pores = arrays_numbers(init, "PORV", reservoir->cells, arrays_units(init)->volume);
    double sum = 0, difference = 0;
    for (GlobalCell c = 0; c < reservoir->cells; c++) {
        sum += reservoir->pore_volume[c];
        difference += reservoir->active[c] * fabs(pores[c] - reservoir->pore_volume[c]);
    }
    if (difference > MOST_DIFFERENCE * sum)
        refuse(init, "its pore volumes differ by %.3g%%", 100 * difference / sum);
    free(pores);
}

double *run_field(const ForeignRun *run, ResultArrays *arrays, const char *name, double unit)
{
    const Records *records = arrays_load(arrays, name);
    if (records->count != run->listed_count)
        refuse(arrays, "%s has %d values, and not %d", name, records->count,
               (int)run->listed_count);
    double *field = allocate(run->reservoir.cells, sizeof *field);
    for (int c = 0, next = 0; c < run->reservoir.cells; c++)
        if (run->listed[c])
            field[c] = unit * records_number(records, next++);
    return field;
}

bool run_connection_cells(const ForeignRun *run, int64_t place, GlobalCell cell[2])
{
    const Reservoir *reservoir = &run->reservoir;
    const int *n = reservoir->model.grid.n;
    int64_t family = place / reservoir->cells;
    if (family >= NNC) {
        const Connection *nnc = &reservoir->nncs[place - AXES * reservoir->cells];
        cell[0] = nnc->cell[0];
        cell[1] = nnc->cell[1];
    } else {
        int64_t stride = family == X ? 1 : family == Y ? n[X] : (int64_t)n[X] * n[Y];
        cell[0] = place % reservoir->cells;
        cell[1] = cell[0] + stride;
        if (cell[0] / stride % n[family] == n[family] - 1)
            return false;
    }
    return reservoir->active[cell[0]] && reservoir->active[cell[1]];
}

/* The deck's NNCs are sorted. Those that only the results have are put after them. */
typedef struct {
    ForeignRun *run;
    int64_t sorted, allocated;
} Matcher;

static int64_t find_connection(const Matcher *matcher, GlobalCell first, GlobalCell second)
{
    const Reservoir *reservoir = &matcher->run->reservoir;
    GlobalCell cell[2];
    for (int64_t place = first; place < AXES * reservoir->cells; place += reservoir->cells)
        if (run_connection_cells(matcher->run, place, cell) && cell[1] == second)
            return place;
    const Connection *nnc = bsearch(&(Connection){.cell = {first, second}}, reservoir->nncs,
                                    matcher->sorted, sizeof *nnc, compare_connections);
    return nnc ? AXES * reservoir->cells + (nnc - reservoir->nncs) : -1;
}

static int64_t add_nnc(Matcher *matcher, Connection nnc)
{
    Reservoir *reservoir = &matcher->run->reservoir;
    reservoir->nncs =
        reserve(reservoir->nncs, &matcher->allocated, reservoir->nnc_count + 1, sizeof nnc);
    reservoir->nncs[reservoir->nnc_count] = nnc;
    return AXES * reservoir->cells + reservoir->nnc_count++;
}

/* Results put a pinch-out on the upper cell's K+ side. `open` is TRANZ, or null. */
static void match_floors(Matcher *matcher, const double *open)
{
    ForeignRun *run = matcher->run;
    const Reservoir *reservoir = &run->reservoir;
    int64_t layer = reservoir->cells / reservoir->model.grid.n[Z];
    run->below = allocate(reservoir->cells, sizeof *run->below);
    for (GlobalCell c = 0; c < reservoir->cells; c++) {
        GlobalCell under = reservoir->active[c] ? c + layer : reservoir->cells;
        while (under < reservoir->cells && !reservoir->active[under])
            under += layer;
        run->below[c] = under < reservoir->cells ? find_connection(matcher, c, under) : -1;
        if (run->below[c] < 0 && under < reservoir->cells && open && open[c] > 0)
            run->below[c] = add_nnc(matcher, (Connection){{c, under}, 2 * Z + 1, 0});
    }
}

static void match_nncs(Matcher *matcher, ResultArrays *egrid)
{
    ForeignRun *run = matcher->run;
    run->nnc_count = arrays_have(egrid, "NNC1") ? arrays_load(egrid, "NNC1")->count : 0;
    run->nncs = allocate(run->nnc_count, sizeof *run->nncs);
    if (run->nnc_count == 0)
        return;
    double *one = arrays_numbers(egrid, "NNC1", run->nnc_count, 1);
    double *other = arrays_numbers(egrid, "NNC2", run->nnc_count, 1);
    for (int64_t i = 0; i < run->nnc_count; i++) {
        double low = fmin(one[i], other[i]) - 1, high = fmax(one[i], other[i]) - 1;
        if (low < 0 || high >= (double)run->reservoir.cells || high < low + 1)
            refuse(egrid, "NNC1 and NNC2 do not name two of its cells");
        Connection nnc = {{(GlobalCell)low, (GlobalCell)high}, -1, 0};
        int64_t place = find_connection(matcher, nnc.cell[0], nnc.cell[1]);
        run->nncs[i] = (ConnectionPlace){place < 0 ? add_nnc(matcher, nnc) : place,
                                         one[i] < other[i] ? 1 : -1};
        if (place >= AXES * run->reservoir.cells && place == run->below[nnc.cell[0]])
            run->below[nnc.cell[0]] = -1; /* a pinch-out that is listed must not count twice */
    }
    free(one);
    free(other);
}

void run_add_connections(const ForeignRun *run, ResultArrays *arrays,
                         const char *const names[FAMILIES], double unit, bool directed,
                         double *values)
{
    int64_t cells = run->reservoir.cells;
    for (int a = 0; a < AXES; a++) {
        if (!grid_is_active(&run->reservoir.model.grid, a))
            continue;
        double *field = run_field(run, arrays, names[a], unit);
        for (GlobalCell c = 0, cell[2]; c < cells; c++) {
            int64_t place = a == Z ? run->below[c] : a * cells + c;
            if (place >= 0 && run_connection_cells(run, place, cell))
                values[place] += field[c];
        }
        free(field);
    }
    double *listed =
        run->nnc_count > 0 ? arrays_numbers(arrays, names[NNC], run->nnc_count, unit) : NULL;
    for (int64_t i = 0, cell[2]; i < run->nnc_count; i++)
        if (run_connection_cells(run, run->nncs[i].place, cell))
            values[run->nncs[i].place] += (directed ? run->nncs[i].sign : 1) * listed[i];
    free(listed);
}

static bool schedule_has_multipliers(const Deck *deck)
{
    for (const DeckKeyword *k = deck->keywords; k < deck->keywords + deck->keyword_count; k++)
        if (is_schedule_multiplier(k))
            return true;
    return false;
}

/* The simulator's own are those that its pressures answer to. But INIT does not tell which of the
 * multipliers of SCHEDULE they include. */
static void find_transmissibilities(ForeignRun *run, ResultArrays *init)
{
    static const char *const names[FAMILIES] = {"TRANX", "TRANY", "TRANZ", "TRANNNC"};
    const Reservoir *reservoir = &run->reservoir;
    double *values = run->transmissibility = allocate(run_connections(run), sizeof *values);
    if (init && arrays_have(init, "TRANX") && !schedule_has_multipliers(&reservoir->deck)) {
        run_add_connections(run, init, names, deck_units_transmissibility(arrays_units(init)),
                            false, values);
        return;
    }
    for (int64_t place = 0, cell[2]; place < run_connections(run); place++)
        if (run_connection_cells(run, place, cell))
            values[place] = place < AXES * reservoir->cells
                                ? reservoir->transmissibility[place / reservoir->cells][cell[0]]
                                : reservoir->nncs[place - AXES * reservoir->cells].transmissibility;
}

static void list_links(ForeignRun *run)
{
    run->links = allocate(run_connections(run), sizeof *run->links);
    for (int64_t place = 0, cell[2]; place < run_connections(run); place++)
        if (run_connection_cells(run, place, cell))
            run->links[run->link_count++] = (CellLink){place, {(int)cell[0], (int)cell[1]}};
}

void run_match_grid(ForeignRun *run)
{
    const char *stem = run->restarts.stem;
    ResultArrays egrid = arrays_open(stem, ".EGRID"), opened, *init = NULL;
    check_size(run, &egrid, "GRIDHEAD", 1);
    match_cells(run, &egrid);
    check_corners(run, &egrid);
    if (result_file_exists(stem, ".INIT")) {
        opened = arrays_open(stem, ".INIT");
        run_check_header(run, init = &opened);
        check_pores(run, init);
    }
    Matcher matcher = {run, run->reservoir.nnc_count, run->reservoir.nnc_count};
    double *open = init && arrays_have(init, "TRANZ") ? run_field(run, init, "TRANZ", 1) : NULL;
    match_floors(&matcher, open);
    match_nncs(&matcher, &egrid);
    find_transmissibilities(run, init);
    list_links(run);
    free(open);
    if (init)
        arrays_close(init);
    arrays_close(&egrid);
}
