/* The unknown is each cell's share of water, s. Its balance is
 *
 *     V s - the water that it had + dt x the water's outflows = 0,
 *
 * where the volume V follows from the total flux alone. That flux takes water with the f of the
 * cell upstream. The counter-current flux is that of seepage.h.
 *
 * The balance rises with the own share and falls with any other, so solving cell after cell
 * (nonlinear Gauss-Seidel) always converges, and at once in a flow without cycles. Newton's method
 * does what is left. */
#include "transport/upwind.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/team.h"
#include "solvers/bicgstab.h"
#include "state/cell_props.h"
#include "state/contents.h"
#include "transport/seepage.h"
#include "transport/tracer_upwind.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_ITERATIONS = 40, MOST_TRIALS = 60, MOST_CUTS = 20 };

/* What is left of a balance goes into the share. It may be LOOSEST of the volume, or less beside a
 * bound. */
static const double LOOSEST = 1e-6, TIGHTEST = 1e-11;

static const double LARGEST_MOVE = 0.25; /* in a Newton step, as a share of the mobile range */
static const double FORCING = 1e-2;      /* by which a linear solve cuts the worst residual */

typedef struct {
    double volume, water; /* at the end of the substep, and at its start */
    double ratio, mobility_multiplier[PHASES];
    double bounds[2], range;
    double outflow; /* net, m3/s */
    double left;    /* of its balance, when that was last found, m3 */
    int first_source_term;
} CellBalance;

/* A cell's neighbour on another rank, and the share that it last had. */
typedef struct {
    Cell cell, ghost;
    double share;
} RemoteNeighbour;

typedef struct {
    const Upwind *upwind;
    const State *state;
    double step;
    Adjacency adjacency;
    Exchange *exchange; /* for each neighbour */
    CellBalance *balances;
    double *share;
    CellFluids *fluids;
    double *inlet; /* water's share of what each account gives */
    Cell *order;
    int count;
    bool *unsettled; /* its balance has changed since it was found to hold */
    RemoteNeighbour *remote;
    int remote_count;
} Substep;

static void set_share(const Substep *substep, Cell cell, double share)
{
    const CellBalance *balances = &substep->balances[cell];
    CellFluids *fluids = &substep->fluids[cell];
    Curves curves = curves_of(substep->state, cell);
    double saturation = share_of_saturation(share, 1 / balances->ratio);
    double mixed = share + balances->ratio * (1 - share), slope = balances->ratio / (mixed * mixed);
    substep->share[cell] = share;
    curves_mobility(&curves, saturation, fluids->mobility);
    for (int p = 0; p < PHASES; p++) {
        fluids->mobility[p].value *= balances->mobility_multiplier[p];
        fluids->mobility[p].slope *= balances->mobility_multiplier[p] * slope;
    }
    if (substep->upwind->countercurrent) {
        fluids->capillary = curves_capillary(&curves, saturation);
        fluids->capillary.slope *= slope;
    } else {
        fluids->fraction = water_fraction(fluids->mobility);
    }
}

static inline Outflow outflow_of(const Substep *substep, Cell cell, int k)
{
    const Exchange *exchange = &substep->exchange[k];
    const CellFluids *own = &substep->fluids[cell],
                     *other = &substep->fluids[substep->adjacency.neighbour[k].beyond];
    if (!substep->upwind->countercurrent)
        return exchange->flux > 0 ? (Outflow){exchange->flux * own->fraction.value,
                                              exchange->flux * own->fraction.slope, 0}
                                  : (Outflow){exchange->flux * other->fraction.value, 0,
                                              exchange->flux * other->fraction.slope};
    return seepage_of(exchange, own, other);
}

/* Water's share of a source term's flow. */
static Dual source_term_share(const Substep *substep, const SourceTerm *term)
{
    const Model *model = &substep->state->model;
    if (term->end == INLET)
        return (Dual){substep->inlet[term->account], 0};
    if (model_account_well(model, term->account) && !model_account_is_bore(model, term->account))
        return aquifer_water_fraction(substep->share[term->cell]);
    return substep->fluids[term->cell].fraction;
}

/* A cell's balance, m3. Sets its row of the system, unless that is null. */
static inline Dual balance_of(const Substep *substep, Cell cell, const UpwindSystem *system)
{
    const CellBalance *balances = &substep->balances[cell];
    Dual out = {0};
    for (int k = substep->adjacency.first[cell]; k < substep->adjacency.first[cell + 1]; k++) {
        Outflow outflow = outflow_of(substep, cell, k);
        out.value += outflow.value;
        out.slope += outflow.by_own;
        if (system) {
            system->entry[k] = substep->step * outflow.by_other;
            system->mirror[k] = -substep->step * outflow.by_own;
        }
    }
    for (int t = balances->first_source_term; t < balances[1].first_source_term; t++) {
        const SourceTerm *term = &substep->upwind->terms[t];
        Dual share = source_term_share(substep, term);
        out.value += (term->end == OUTLET ? 1 : -1) * term->rate * share.value;
        out.slope += term->rate * share.slope;
    }
    return (Dual){balances->volume * substep->share[cell] - balances->water +
                      substep->step * out.value,
                  balances->volume + substep->step * out.slope};
}

static inline double tolerance_of(const Substep *substep, Cell cell, Dual balance)
{
    const CellBalance *balances = &substep->balances[cell];
    double share = substep->share[cell],
           room = balance.value > 0 ? share - balances->bounds[0] : balances->bounds[1] - share;
    return balances->volume * clamp(room, TIGHTEST, LOOSEST) + 1e-15 * balance.slope;
}

static void unsettle_around(const Substep *substep, Cell cell)
{
    for (int k = substep->adjacency.first[cell]; k < substep->adjacency.first[cell + 1]; k++)
        substep->unsettled[substep->adjacency.neighbour[k].beyond] |=
            substep->upwind->countercurrent || substep->exchange[k].flux > 0;
}

/* Newton's method for one cell, with bisection when it leaves the bracket. Returns whether the
 * share had to move. */
static bool settle_cell(const Substep *substep, Cell cell)
{
    double bracket[2] = {substep->balances[cell].bounds[0], substep->balances[cell].bounds[1]};
    for (int trial = 0;; trial++) {
        Dual balance = balance_of(substep, cell, NULL);
        substep->balances[cell].left = balance.value;
        double share = substep->share[cell], next = share - balance.value / balance.slope;
        if (fabs(balance.value) <= (trial > 0 ? 0.1 : 1) * tolerance_of(substep, cell, balance) ||
            share == bracket[balance.value < 0] || trial == MOST_TRIALS)
            return trial > 0;
        bracket[balance.value > 0] = share;
        set_share(substep, cell,
                  next > bracket[0] && next < bracket[1] ? next : 0.5 * (bracket[0] + bracket[1]));
    }
}

/* Collective. A bore holds the mixture of what enters it, from the rock and from the surface. */
static void mix_bores(const Substep *substep)
{
    const Upwind *upwind = substep->upwind;
    const Model *model = &substep->state->model;
    int accounts = model_accounts(model);
    double(*sum)[3] = allocate(accounts, sizeof *sum); /* in, out, and water out */
    for (const SourceTerm *t = upwind->terms; t < upwind->terms + upwind->term_count; t++) {
        sum[t->account][t->end] += t->rate;
        sum[t->account][2] += t->end == OUTLET ? t->rate * source_term_share(substep, t).value : 0;
    }
    team_sum(*sum, 3 * (int64_t)accounts);
    for (int a = 0; a < accounts; a++)
        if (model_account_is_bore(model, a) && sum[a][INLET] > 0)
            substep->inlet[a] = (sum[a][2] + greater(sum[a][INLET] - sum[a][OUTLET], 0)) /
                                greater(sum[a][INLET], sum[a][OUTLET]);
    for (const SourceTerm *t = upwind->terms; t < upwind->terms + upwind->term_count; t++)
        substep->unsettled[t->cell] = true;
    free(sum);
}

/* Collective. */
static void update_ghosts(const Substep *substep)
{
    for (RemoteNeighbour *f = substep->remote; f < substep->remote + substep->remote_count; f++)
        f->share = substep->share[f->ghost];
    domain_exchange(&substep->state->domain, substep->share, 1);
    for (RemoteNeighbour *f = substep->remote; f < substep->remote + substep->remote_count; f++)
        if (substep->share[f->ghost] != f->share) {
            set_share(substep, f->ghost, substep->share[f->ghost]);
            substep->unsettled[f->cell] = true;
        }
}

/* Collective. Returns how many cells had to move. */
static int64_t sweep(const Substep *substep, bool backward)
{
    int64_t moved = 0;
    for (int i = 0; i < substep->count; i++) {
        Cell cell = substep->order[backward ? substep->count - 1 - i : i];
        if (!substep->unsettled[cell])
            continue;
        substep->unsettled[cell] = false;
        if (settle_cell(substep, cell)) {
            unsettle_around(substep, cell);
            moved++;
        }
    }
    update_ghosts(substep);
    return team_total(moved);
}

/* The cells that are unsettled, and those beside them. Returns their number. */
static int choose_cells(const Substep *substep, bool *chosen, Cell *order)
{
    int count = 0;
    for (const Cell *c = substep->order; c < substep->order + substep->count; c++) {
        chosen[*c] |= substep->unsettled[*c];
        for (int k = substep->adjacency.first[*c];
             k < substep->adjacency.first[*c + 1] && !chosen[*c]; k++)
            chosen[*c] = substep->unsettled[substep->adjacency.neighbour[k].beyond];
        if (chosen[*c])
            order[count++] = *c;
    }
    return count;
}

/* Collective. On those cells, and on any that an earlier step has `chosen`. */
static void take_newton_step(const Substep *substep, bool *chosen)
{
    const Domain *domain = &substep->state->domain;
    int64_t size = domain->size, adjacency = substep->adjacency.first[size];
    double *fields = domain_fields(domain, 4), *right = fields + size, *tolerance = right + size,
           *change = tolerance + size;
    Cell *order = allocate(substep->count, sizeof *order);
    UpwindSystem system = {.domain = domain,
                           .adjacency = &substep->adjacency,
                           .order = order,
                           .count = choose_cells(substep, chosen, order),
                           .diagonal = fields,
                           .entry = allocate(2 * adjacency, sizeof(double))};
    system.mirror = system.entry + adjacency;
    double worst = 0;
    for (const Cell *c = order; c < order + system.count; c++) {
        Dual balance = balance_of(substep, *c, &system);
        system.diagonal[*c] = balance.slope;
        right[*c] = -balance.value;
        tolerance[*c] = substep->balances[*c].volume * LOOSEST + 1e-15 * balance.slope;
        worst = greater(worst, fabs(balance.value) / tolerance[*c]);
    }
    worst = team_largest(worst);
    for (const Cell *c = order; c < order + system.count; c++)
        tolerance[*c] *= clamp(FORCING * worst, lesser(0.1, 0.1 * worst), 1e3);
    /* One that falls short still helps. If Newton's method then fails too, the substep is cut. */
    bicgstab_solve(&system, right, tolerance, change);
    for (const Cell *c = order; c < order + system.count; c++) {
        const CellBalance *balances = &substep->balances[*c];
        double most = LARGEST_MOVE * balances->range;
        double next =
            clamp(substep->share[*c] + (isfinite(change[*c]) ? clamp(change[*c], -most, most) : 0),
                  balances->bounds[0], balances->bounds[1]);
        if (next != substep->share[*c]) {
            set_share(substep, *c, next);
            unsettle_around(substep, *c);
            substep->unsettled[*c] = true;
        }
    }
    update_ghosts(substep);
    free(system.entry);
    free(order);
    free(fields);
}

/* Collective. Sweeps go on for as long as they make good headway. */
static bool solve(const Substep *substep)
{
    const Domain *domain = &substep->state->domain;
    bool *chosen = allocate(domain->size, sizeof *chosen),
         countercurrent = substep->upwind->countercurrent;
    memset(substep->unsettled, true, domain->size * sizeof(bool));
    int64_t moved = 1, before = INT64_MAX;
    for (int newton = 0, sweeps = 0; newton < MOST_ITERATIONS && moved > 0; sweeps++) {
        if (!countercurrent && sweeps < MOST_ITERATIONS)
            mix_bores(substep);
        moved = sweep(substep, countercurrent && sweeps % 2);
        if (moved > 0 && (moved > before / 2 || (countercurrent && sweeps == 0))) {
            take_newton_step(substep, chosen);
            newton++;
        }
        before = moved;
    }
    free(chosen);
    return moved == 0;
}

static void add_passed(const Substep *substep, Passed *passed)
{
    const Upwind *upwind = substep->upwind;
    for (const SourceTerm *t = upwind->terms; t < upwind->terms + upwind->term_count; t++) {
        double share = source_term_share(substep, t).value;
        passed[t->account][t->end][WATER] += substep->step * t->rate * share;
        passed[t->account][t->end][OIL] += substep->step * t->rate * (1 - share);
    }
}

/* Collective. `done` seconds of the step have passed before this substep. */
static void move_tracers(const Substep *substep, double done, Snapshot *snapshot)
{
    const Upwind *upwind = substep->upwind;
    const Domain *domain = &substep->state->domain;
    double *water = domain_fields(domain, 1);
    SourceTerm *terms = allocate(upwind->term_count, sizeof *terms);
    WaterMoved flow = {substep->state, substep->state->model.time + done,
                       substep->step,  .water = water,
                       .terms = terms, .term_count = upwind->term_count};
    domain_connection_values(domain, flow.volume);
    for (const Cell *c = substep->order; c < substep->order + substep->count; c++) {
        water[*c] = greater(substep->balances[*c].water, 0);
        for (int k = substep->adjacency.first[*c]; k < substep->adjacency.first[*c + 1]; k++) {
            const Neighbour *neighbour = &substep->adjacency.neighbour[k];
            flow.volume[neighbour->family][neighbour->place] =
                (neighbour->end ? -1 : 1) * substep->step * outflow_of(substep, *c, k).value;
        }
    }
    for (int t = 0; t < upwind->term_count; t++) {
        terms[t] = upwind->terms[t];
        terms[t].rate *= substep->step * source_term_share(substep, &terms[t]).value;
    }
    tracers_upwind(&flow, upwind->feeds, snapshot->concentration, snapshot->tracer_moved);
    connection_values_free(flow.volume);
    free(terms);
    free(water);
}

/* Gives each cell just the water that the flows leave it, or after a failure what it had. */
static void end_substep(const Substep *substep, bool solved)
{
    for (const Cell *c = substep->order; c < substep->order + substep->count; c++) {
        CellBalance *balances = &substep->balances[*c];
        if (solved)
            balances->water = balances->volume * substep->share[*c] - balances->left;
        else
            balances->volume += substep->step * balances->outflow;
        substep->share[*c] = clamp(balances->water / balances->volume, 0, 1);
    }
}

/* Collective. */
static void start_substep(const Substep *substep)
{
    const State *state = substep->state;
    domain_exchange(&state->domain, substep->share, 1);
    for (Cell c = 0; c < state->domain.size; c++)
        if (state->porosity[c] > 0)
            set_share(substep, c, substep->share[c]);
    for (const Cell *c = substep->order; c < substep->order + substep->count; c++) {
        CellBalance *balances = &substep->balances[*c];
        balances->bounds[0] = lesser(balances->bounds[0], substep->share[*c]);
        balances->bounds[1] = greater(balances->bounds[1], substep->share[*c]);
        balances->volume -= substep->step * balances->outflow;
        if (!(balances->volume > 0)) {
            int at[AXES];
            domain_position(&state->domain, *c, at);
            fail("%s: at %g s the flow takes more out of cell (%d, %d, %d) than it holds; give the "
                 "wells pressure limits",
                 state->model.name, state->model.time, at[X] + 1, at[Y] + 1, at[Z] + 1);
        }
    }
}

static void take_substeps(Substep *substep, Snapshot *snapshot, Passed *passed)
{
    const Model *model = &substep->state->model;
    const int whole = 1 << MOST_CUTS;
    for (int done = 0, span = whole; done < whole;) {
        substep->step = substep->upwind->length * span / whole;
        start_substep(substep);
        bool solved = solve(substep);
        if (solved)
            add_passed(substep, passed);
        else if (span == 1)
            fail("%s: at %g s the flow between the cells did not converge", model->name,
                 model->time);
        if (solved && snapshot->concentration)
            move_tracers(substep, substep->upwind->length * done / whole, snapshot);
        end_substep(substep, solved);
        done += solved ? span : 0;
        span = !solved ? span / 2 : done % (2 * span) == 0 ? 2 * span : span;
    }
}

static void set_balances(const Substep *substep, const double *saturation, const double *capacity,
                         double *contrast)
{
    const Upwind *upwind = substep->upwind;
    const State *state = substep->state;
    for (Cell c = 0, t = 0; c <= state->domain.size; c++) {
        CellBalance *balances = &substep->balances[c];
        for (balances->first_source_term = t; t < upwind->term_count && upwind->terms[t].cell == c;
             t++)
            balances->outflow += (upwind->terms[t].end == OUTLET ? 1 : -1) * upwind->terms[t].rate;
        if (c == state->domain.size || state->porosity[c] == 0)
            continue;
        PvtFactors pvt_factors = cell_pvt_factors(state, c, capacity ? upwind->pressure[c] : 0);
        balances->ratio = pvt_factors.capacity[WATER].value / pvt_factors.capacity[OIL].value;
        contrast[c] = pvt_factors.density[WATER].value - pvt_factors.density[OIL].value;
        cell_range(state, c, balances->bounds);
        balances->range = balances->bounds[1] - balances->bounds[0];
        for (int i = 0; i < 2; i++) {
            balances->mobility_multiplier[i] = pvt_factors.mobility_multiplier[i].value;
            balances->bounds[i] = upwind->countercurrent
                                      ? share_of_saturation(balances->bounds[i], balances->ratio)
                                      : i;
        }
    }
    for (Walk w = walk_cells(&state->domain); walk_next(&w);)
        if (state->porosity[w.cell] > 0) {
            Content content =
                content_of(state, capacity, w.cell, state->pore_volume[w.cell], saturation[w.cell]);
            substep->balances[w.cell].volume = content.volume;
            substep->balances[w.cell].water =
                content.volume * (substep->share[w.cell] = content.share);
        }
}

static void set_exchanges(Substep *substep, const double *contrast)
{
    const Upwind *upwind = substep->upwind;
    const Domain *domain = &substep->state->domain;
    const Connections *connections = &substep->state->connections;
    substep->adjacency = adjacency_create(
        domain, upwind->countercurrent ? connections->transmissibility : upwind->flux);
    substep->exchange = allocate(substep->adjacency.first[domain->size], sizeof(Exchange));
    for (Cell c = 0; c < domain->size; c++)
        for (int k = substep->adjacency.first[c]; k < substep->adjacency.first[c + 1]; k++) {
            const Neighbour *neighbour = &substep->adjacency.neighbour[k];
            if (upwind->countercurrent)
                substep->exchange[k] = seepage_exchange(connections, contrast, c, neighbour);
            else
                substep->balances[c].outflow += substep->exchange[k].flux =
                    neighbour_outflow(neighbour, upwind->flux);
        }
    substep->order = cells_in_flow_order(domain, &substep->adjacency,
                                         upwind->countercurrent ? NULL : upwind->flux,
                                         substep->state->porosity, &substep->count);
}

static void find_remote_neighbours(Substep *substep)
{
    const int *first = substep->adjacency.first;
    int64_t allocated = 0;
    substep->remote = reserve(NULL, &allocated, 1, sizeof(RemoteNeighbour));
    for (Cell c = 0; c < substep->state->domain.size && team_size() > 1; c++)
        for (int k = first[c]; k < first[c + 1]; k++) {
            Cell beyond = substep->adjacency.neighbour[k].beyond;
            if (first[beyond] < first[beyond + 1]) /* only owned cells have neighbours */
                continue;
            substep->remote = reserve(substep->remote, &allocated, substep->remote_count + 1,
                                      sizeof(RemoteNeighbour));
            substep->remote[substep->remote_count++] = (RemoteNeighbour){c, beyond, 0};
        }
}

void upwind_advance(const Upwind *upwind, Snapshot *snapshot, Passed *passed)
{
    double *saturation = snapshot->saturation, *capacity = snapshot->capacity;
    const State *state = upwind->state;
    int64_t size = state->domain.size, accounts = model_accounts(&state->model);
    Substep substep = {.upwind = upwind,
                       .state = state,
                       .balances = allocate(size + 1, sizeof(CellBalance)),
                       .share = allocate(size, sizeof(double)),
                       .fluids = allocate(size, sizeof(CellFluids)),
                       .inlet = allocate(accounts, sizeof(double)),
                       .unsettled = allocate(size, sizeof(bool))};
    for (int account = 0; account < accounts; account++)
        substep.inlet[account] =
            fractional_flow(&state->model.fluid, model_inlet_saturation(&state->model, account));
    double *contrast = allocate(size, sizeof *contrast);
    set_balances(&substep, saturation, capacity, contrast);
    set_exchanges(&substep, contrast);
    find_remote_neighbours(&substep);
    free(contrast);

    Passed *own = allocate(accounts, sizeof *own);
    take_substeps(&substep, snapshot, own);
    team_sum(**own, accounts * LINE_ENDS * PHASES);
    for (int64_t i = 0; passed && i < accounts * LINE_ENDS; i++)
        for (int p = 0; p < PHASES; p++)
            passed[i / LINE_ENDS][i % LINE_ENDS][p] += own[i / LINE_ENDS][i % LINE_ENDS][p];
    for (const Cell *c = substep.order; c < substep.order + substep.count; c++)
        saturation[*c] = content_set(state, capacity, *c,
                                     (Content){substep.balances[*c].volume, substep.share[*c]},
                                     substep.balances[*c].ratio);

    void *arrays[] = {own,           substep.exchange,  substep.balances,
                      substep.share, substep.fluids,    substep.inlet,
                      substep.order, substep.unsettled, substep.remote};
    for (int i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
    adjacency_free(&substep.adjacency);
}
