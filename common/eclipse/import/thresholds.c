/* THPRES: the pressures that hold back the flow between regions of equilibration. */
#include "eclipse/import/reservoir.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "eclipse/import/properties.h"
#include "grid/domain.h"

#include <math.h>
#include <stdlib.h>

/* A record, for the flow from the first region to the second. */
typedef struct {
    double region[2], pressure;
    bool defaulted; /* the pressure is then the least that keeps the initial state at rest */
} Barrier;

typedef struct {
    Reservoir *reservoir;
    const double *region;
    Barrier *barriers;
    int count;
    bool one_way; /* a record does not hold for the flow back */
    int64_t room;
} Barriers;

/* The last record counts. */
static Barrier *barrier_between(const Barriers *all, GlobalCell from, GlobalCell to)
{
    double a = all->region[from], b = all->region[to];
    for (Barrier *barrier = all->barriers + all->count - 1; barrier >= all->barriers && a != b;
         barrier--)
        if ((barrier->region[0] == a && barrier->region[1] == b) ||
            (!all->one_way && barrier->region[0] == b && barrier->region[1] == a))
            return barrier;
    return NULL;
}

/* The largest drive of any phase that can leave a cell for another. */
static double drive_from(const Reservoir *reservoir, const GlobalCell cell[2])
{
    const Model *model = &reservoir->model;
    double drive[PHASES] = {0}, deeper = reservoir->depth[cell[1]] - reservoir->depth[cell[0]];
    Dual relperm[PHASES];
    for (int end = 1; end >= 0; end--) {
        GlobalCell c = cell[end];
        EndPoints end_points;
        const RockType *type = reservoir_curves(reservoir, c, &end_points);
        const PvtRegion *fluid = &model->pvt.regions[(int)reservoir->pvt_region[c]];
        rock_type_relperm(type, &end_points, reservoir->saturation[c], relperm);
        for (int p = 0; p < PHASES; p++) {
            double density =
                fluid->density[p] *
                law_at(&model->pvt, &fluid->law[LAW_INVERSE_FVF + p], reservoir->pressure[c]).value;
            double own = reservoir->pressure[c] -
                         (p == WATER) *
                             rock_type_capillary(type, &end_points, reservoir->saturation[c]).value;
            drive[p] += (end ? -own : own) + 0.5 * density * model->fluid.gravity[Z] * deeper;
        }
    }
    return greater(relperm[WATER].value > 0 ? drive[WATER] : 0,
                   relperm[OIL].value > 0 ? drive[OIL] : 0);
}

static void raise_defaults(Barriers *all, Threshold at, const GlobalCell cell[2])
{
    (void)at;
    for (int end = 0; end < 2; end++) {
        Barrier *barrier = barrier_between(all, cell[end], cell[!end]);
        if (barrier && barrier->defaulted)
            barrier->pressure =
                greater(barrier->pressure,
                        drive_from(all->reservoir, (GlobalCell[]){cell[end], cell[!end]}));
    }
}

static void add_threshold(Barriers *all, Threshold at, const GlobalCell cell[2])
{
    Reservoir *reservoir = all->reservoir;
    for (int end = 0; end < 2; end++) {
        const Barrier *barrier = barrier_between(all, cell[end], cell[!end]);
        at.pressure[end] = barrier ? barrier->pressure : 0;
    }
    if (at.pressure[0] + at.pressure[1] == 0)
        return;
    reservoir->thresholds =
        reserve(reservoir->thresholds, &all->room, reservoir->threshold_count + 1, sizeof at);
    reservoir->thresholds[reservoir->threshold_count++] = at;
}

static void visit_connections(Barriers *all,
                              void (*visit)(Barriers *all, Threshold at, const GlobalCell cell[2]))
{
    const Reservoir *reservoir = all->reservoir;
    for (int a = 0, stride = 1; a < AXES; stride *= reservoir->model.grid.n[a++])
        for (int c = 0; c < reservoir->cells; c++)
            if (reservoir->transmissibility[a][c] > 0)
                visit(all, (Threshold){{0}, a, c}, (GlobalCell[]){c, c + stride});
    for (int i = 0; i < reservoir->nnc_count; i++)
        visit(all, (Threshold){{0}, NNC, i}, reservoir->nncs[i].cell);
}

void import_thresholds(Reservoir *reservoir)
{
    const Deck *deck = &reservoir->deck;
    Barriers all = {reservoir, properties_find(deck, "EQLNUM"),
                    .one_way = deck_has_option(deck, "EQLOPTS", "IRREVERS")};
    int64_t room = 0;
    for (RecordCursor p = {0}; deck_next_record(deck, "THPRES", &p);) {
        Barrier barrier = {
            {deck_number(p.keyword, p.record, 1), deck_number(p.keyword, p.record, 2)},
            deck_number_or(p.keyword, p.record, 3, 0),
            !deck_item(p.keyword, p.record, 3)->given};
        if (!deck_has_option(deck, "EQLOPTS", "THPRES") || !all.region)
            deck_fail(p.keyword, "needs EQLNUM, and the word THPRES in EQLOPTS");
        if (!(barrier.region[0] >= 1 && barrier.region[1] >= 1 && barrier.pressure >= 0 &&
              barrier.pressure < UNBOUNDED))
            deck_fail(p.keyword, "record %d needs two regions, and a pressure that is not negative",
                      p.record + 1);
        all.barriers = reserve(all.barriers, &room, all.count + 1, sizeof barrier);
        all.barriers[all.count++] = barrier;
    }
    if (all.count > 0) {
        visit_connections(&all, raise_defaults);
        visit_connections(&all, add_threshold);
    }
    free(all.barriers);
}
