/* The unknown is each cell's share of water, s. Its balance is
 *
 *     V s - the water that it had + dt x the water's outflows = 0,
 *
 * where the volume V follows from the flux alone. That flux takes water with the f of the cell
 * behind it. A counterflow is T b lw lo / (lw + lo), with the buoyancy and suction b, and each
 * mobility from the cell that its phase leaves.
 *
 * The balance rises with the own share and falls with any other, so solving cell after cell always
 * makes headway, and ends at once in a flow without cycles. Newton's method does what is left. */
#include "transport/upwind.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/team.h"
#include "solvers/bicgstab.h"
#include "state/cell_props.h"
#include "state/contents.h"
#include "state/transmissibility.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_ITERATIONS = 40, MOST_TRIALS = 60, MOST_CUTS = 20 };

/* What is left of a balance goes into the share. It may be LOOSEST of the volume, or less beside a
 * bound. */
static const double LOOSEST = 1e-6, TIGHTEST = 1e-11;

static const double LARGEST_MOVE = 0.25; /* in a Newton step, as a share of the mobile range */
static const double FORCING = 1e-2;      /* by which a linear solve cuts the worst residual */

/* With the derivatives by the share. */
typedef struct {
    Dual mobility[PHASES], fraction, capillary;
} Fluids;

typedef struct {
    double volume, water; /* at the end of the substep, and at its start */
    double ratio, mobility_multiplier[PHASES];
    double bounds[2], range;
    double outflow; /* net, m3/s */
    int first_source_term;
} Store;

typedef struct {
    double flux;     /* outward; or the transmissibility, in a counterflow */
    double buoyancy; /* outward, Pa */
} Pipe;

/* A neighbour with another rank's cell, whose share was last heard to be this. */
typedef struct {
    Cell cell, ghost;
    double share;
} Frontier;

typedef struct {
    const Upwind *upwind;
    const State *state;
    double step;
    Adjacency adjacency;
    Pipe *pipe; /* for each neighbour */
    Store *store;
    double *share;
    Fluids *fluids;
    double *inlet; /* water's share of what each account gives */
    Cell *order;
    int count;
    bool *unsettled; /* its balance has changed since it was found to hold */
    Frontier *frontier;
    int frontier_count;
} Problem;

static void set_share(const Problem *problem, Cell cell, double share)
{
    const Store *store = &problem->store[cell];
    Fluids *fluids = &problem->fluids[cell];
    Curves curves = curves_of(problem->state, cell);
    double saturation = share_of_saturation(share, 1 / store->ratio);
    double mixed = share + store->ratio * (1 - share), slope = store->ratio / (mixed * mixed);
    problem->share[cell] = share;
    curves_mobility(&curves, saturation, fluids->mobility);
    for (int p = 0; p < PHASES; p++) {
        fluids->mobility[p].value *= store->mobility_multiplier[p];
        fluids->mobility[p].slope *= store->mobility_multiplier[p] * slope;
    }
    if (problem->upwind->countercurrent) {
        fluids->capillary = curves_capillary(&curves, saturation);
        fluids->capillary.slope *= slope;
    } else {
        fluids->fraction = water_fraction(fluids->mobility);
    }
}

/* Water's flow out of a cell, and its derivatives by the shares on both sides. */
typedef struct {
    double value, by_own, by_other;
} Outflow;

static inline Outflow outflow_of(const Problem *problem, Cell cell, int k)
{
    const Pipe *pipe = &problem->pipe[k];
    const Fluids *own = &problem->fluids[cell],
                 *other = &problem->fluids[problem->adjacency.neighbour[k].beyond];
    if (!problem->upwind->countercurrent)
        return pipe->flux > 0 ? (Outflow){pipe->flux * own->fraction.value,
                                          pipe->flux * own->fraction.slope, 0}
                              : (Outflow){pipe->flux * other->fraction.value, 0,
                                          pipe->flux * other->fraction.slope};
    double drive = pipe->buoyancy + (other->capillary.value - own->capillary.value);
    Dual mine = own->mobility[drive > 0 ? WATER : OIL],
         theirs = other->mobility[drive > 0 ? OIL : WATER];
    if (!(mine.value + theirs.value > 0))
        return (Outflow){0};
    double inverse = 1 / (mine.value + theirs.value),
           passage = pipe->flux * (mine.value * theirs.value) * inverse;
    double squared = pipe->flux * drive * inverse * inverse;
    return (Outflow){
        passage * drive,
        squared * theirs.value * theirs.value * mine.slope - passage * own->capillary.slope,
        squared * mine.value * mine.value * theirs.slope + passage * other->capillary.slope};
}

/* Water's share of a source term's flow. */
static Dual source_term_share(const Problem *problem, const SourceTerm *term)
{
    const Model *model = &problem->state->model;
    if (term->end == INLET)
        return (Dual){problem->inlet[term->account], 0};
    if (model_account_well(model, term->account) && !model_account_is_bore(model, term->account))
        return aquifer_water_fraction(problem->share[term->cell]);
    return problem->fluids[term->cell].fraction;
}

/* A cell's balance, m3. Sets its row of the system, unless that is null. */
static inline Dual balance_of(const Problem *problem, Cell cell, const UpwindSystem *system)
{
    const Store *store = &problem->store[cell];
    Dual out = {0};
    for (int k = problem->adjacency.first[cell]; k < problem->adjacency.first[cell + 1]; k++) {
        Outflow outflow = outflow_of(problem, cell, k);
        out.value += outflow.value;
        out.slope += outflow.by_own;
        if (system) {
            system->entry[k] = problem->step * outflow.by_other;
            system->mirror[k] = -problem->step * outflow.by_own;
        }
    }
    for (int t = store->first_source_term; t < store[1].first_source_term; t++) {
        const SourceTerm *term = &problem->upwind->terms[t];
        Dual share = source_term_share(problem, term);
        out.value += (term->end == OUTLET ? 1 : -1) * term->rate * share.value;
        out.slope += term->rate * share.slope;
    }
    return (Dual){store->volume * problem->share[cell] - store->water + problem->step * out.value,
                  store->volume + problem->step * out.slope};
}

static inline double tolerance_of(const Problem *problem, Cell cell, Dual balance)
{
    const Store *store = &problem->store[cell];
    double share = problem->share[cell],
           room = balance.value > 0 ? share - store->bounds[0] : store->bounds[1] - share;
    return store->volume * clamp(room, TIGHTEST, LOOSEST) + 1e-15 * balance.slope;
}

static void unsettle_around(const Problem *problem, Cell cell)
{
    for (int k = problem->adjacency.first[cell]; k < problem->adjacency.first[cell + 1]; k++)
        problem->unsettled[problem->adjacency.neighbour[k].beyond] |=
            problem->upwind->countercurrent || problem->pipe[k].flux > 0;
}

/* Newton's method for one cell, with bisection when it leaves the bracket. Returns whether the
 * share had to move. */
static bool settle_cell(const Problem *problem, Cell cell)
{
    double bracket[2] = {problem->store[cell].bounds[0], problem->store[cell].bounds[1]};
    for (int trial = 0; trial < MOST_TRIALS; trial++) {
        Dual balance = balance_of(problem, cell, NULL);
        double share = problem->share[cell], next = share - balance.value / balance.slope;
        if (fabs(balance.value) <= (trial > 0 ? 0.1 : 1) * tolerance_of(problem, cell, balance) ||
            share == bracket[balance.value < 0])
            return trial > 0;
        bracket[balance.value > 0] = share;
        set_share(problem, cell,
                  next > bracket[0] && next < bracket[1] ? next : 0.5 * (bracket[0] + bracket[1]));
    }
    return true;
}

/* Collective. A bore holds the mixture of what enters it, from the rock and from the surface. */
static void mix_bores(const Problem *problem)
{
    const Upwind *upwind = problem->upwind;
    const Model *model = &problem->state->model;
    int accounts = model_accounts(model);
    double(*sum)[3] = allocate(accounts, sizeof *sum); /* in, out, and water out */
    for (const SourceTerm *t = upwind->terms; t < upwind->terms + upwind->term_count; t++) {
        sum[t->account][t->end] += t->rate;
        sum[t->account][2] += t->end == OUTLET ? t->rate * source_term_share(problem, t).value : 0;
    }
    team_sum(*sum, 3 * (int64_t)accounts);
    for (int a = 0; a < accounts; a++)
        if (model_account_is_bore(model, a) && sum[a][INLET] > 0)
            problem->inlet[a] = (sum[a][2] + greater(sum[a][INLET] - sum[a][OUTLET], 0)) /
                                greater(sum[a][INLET], sum[a][OUTLET]);
    for (const SourceTerm *t = upwind->terms; t < upwind->terms + upwind->term_count; t++)
        problem->unsettled[t->cell] = true;
    free(sum);
}

/* Collective. */
static void hear_neighbours(const Problem *problem)
{
    for (Frontier *f = problem->frontier; f < problem->frontier + problem->frontier_count; f++)
        f->share = problem->share[f->ghost];
    domain_exchange(&problem->state->domain, problem->share, 1);
    for (Frontier *f = problem->frontier; f < problem->frontier + problem->frontier_count; f++)
        if (problem->share[f->ghost] != f->share) {
            set_share(problem, f->ghost, problem->share[f->ghost]);
            problem->unsettled[f->cell] = true;
        }
}

/* Collective. Returns how many cells had to move. */
static int64_t sweep(const Problem *problem, bool backward)
{
    int64_t moved = 0;
    for (int i = 0; i < problem->count; i++) {
        Cell cell = problem->order[backward ? problem->count - 1 - i : i];
        if (!problem->unsettled[cell])
            continue;
        problem->unsettled[cell] = false;
        if (settle_cell(problem, cell)) {
            unsettle_around(problem, cell);
            moved++;
        }
    }
    hear_neighbours(problem);
    return team_total(moved);
}

/* The cells that are unsettled, and those beside them. Returns their number. */
static int choose_cells(const Problem *problem, bool *chosen, Cell *order)
{
    int count = 0;
    for (const Cell *c = problem->order; c < problem->order + problem->count; c++) {
        chosen[*c] |= problem->unsettled[*c];
        for (int k = problem->adjacency.first[*c];
             k < problem->adjacency.first[*c + 1] && !chosen[*c]; k++)
            chosen[*c] = problem->unsettled[problem->adjacency.neighbour[k].beyond];
        if (chosen[*c])
            order[count++] = *c;
    }
    return count;
}

/* Collective. On those cells, and on any that an earlier step has `chosen`. */
static void take_newton_step(const Problem *problem, bool *chosen)
{
    const Domain *domain = &problem->state->domain;
    int64_t size = domain->size, adjacency = problem->adjacency.first[size];
    double *fields = domain_fields(domain, 4), *right = fields + size, *tolerance = right + size,
           *change = tolerance + size;
    Cell *order = allocate(problem->count, sizeof *order);
    UpwindSystem system = {.domain = domain,
                           .adjacency = &problem->adjacency,
                           .order = order,
                           .count = choose_cells(problem, chosen, order),
                           .diagonal = fields,
                           .entry = allocate(2 * adjacency, sizeof(double))};
    system.mirror = system.entry + adjacency;
    double worst = 0;
    for (const Cell *c = order; c < order + system.count; c++) {
        Dual balance = balance_of(problem, *c, &system);
        system.diagonal[*c] = balance.slope;
        right[*c] = -balance.value;
        tolerance[*c] = problem->store[*c].volume * LOOSEST + 1e-15 * balance.slope;
        worst = greater(worst, fabs(balance.value) / tolerance[*c]);
    }
    worst = team_largest(worst);
    for (const Cell *c = order; c < order + system.count; c++)
        tolerance[*c] *= clamp(FORCING * worst, lesser(0.1, 0.1 * worst), 1e3);
    /* One that falls short still helps. If Newton's method then fails too, the substep is cut. */
    bicgstab_solve(&system, right, tolerance, change);
    for (const Cell *c = order; c < order + system.count; c++) {
        const Store *store = &problem->store[*c];
        double most = LARGEST_MOVE * store->range;
        double next =
            clamp(problem->share[*c] + (isfinite(change[*c]) ? clamp(change[*c], -most, most) : 0),
                  store->bounds[0], store->bounds[1]);
        if (next != problem->share[*c]) {
            set_share(problem, *c, next);
            unsettle_around(problem, *c);
            problem->unsettled[*c] = true;
        }
    }
    hear_neighbours(problem);
    free(system.entry);
    free(order);
    free(fields);
}

/* Collective. Sweeps go on for as long as they make good headway. */
static bool solve(const Problem *problem)
{
    const Domain *domain = &problem->state->domain;
    bool *chosen = allocate(domain->size, sizeof *chosen),
         countercurrent = problem->upwind->countercurrent;
    memset(problem->unsettled, true, domain->size * sizeof(bool));
    int64_t moved = 1, before = INT64_MAX;
    for (int newton = 0, sweeps = 0; newton < MOST_ITERATIONS && moved > 0; sweeps++) {
        if (!countercurrent && sweeps < MOST_ITERATIONS)
            mix_bores(problem);
        moved = sweep(problem, countercurrent && sweeps % 2);
        if (moved > 0 && (moved > before / 2 || (countercurrent && sweeps == 0))) {
            take_newton_step(problem, chosen);
            newton++;
        }
        before = moved;
    }
    free(chosen);
    return moved == 0;
}

static void add_passed(const Problem *problem, Passed *passed)
{
    const Upwind *upwind = problem->upwind;
    for (const SourceTerm *t = upwind->terms; t < upwind->terms + upwind->term_count; t++) {
        double share = source_term_share(problem, t).value;
        passed[t->account][t->end][WATER] += problem->step * t->rate * share;
        passed[t->account][t->end][OIL] += problem->step * t->rate * (1 - share);
    }
}

/* Gives each cell just the water that the flows leave it, or after a failure what it had. */
static void end_substep(const Problem *problem, bool solved)
{
    double *water = allocate(problem->count, sizeof *water);
    for (int i = 0; i < problem->count && solved; i++) {
        Cell c = problem->order[i];
        water[i] =
            problem->store[c].volume * problem->share[c] - balance_of(problem, c, NULL).value;
    }
    for (int i = 0; i < problem->count; i++) {
        Store *store = &problem->store[problem->order[i]];
        store->volume += solved ? 0 : problem->step * store->outflow;
        store->water = solved ? water[i] : store->water;
        problem->share[problem->order[i]] = clamp(store->water / store->volume, 0, 1);
    }
    free(water);
}

/* Collective. */
static void start_substep(const Problem *problem)
{
    const State *state = problem->state;
    domain_exchange(&state->domain, problem->share, 1);
    for (Cell c = 0; c < state->domain.size; c++)
        if (state->porosity[c] > 0)
            set_share(problem, c, problem->share[c]);
    for (const Cell *c = problem->order; c < problem->order + problem->count; c++) {
        Store *store = &problem->store[*c];
        store->bounds[0] = lesser(store->bounds[0], problem->share[*c]);
        store->bounds[1] = greater(store->bounds[1], problem->share[*c]);
        store->volume -= problem->step * store->outflow;
        if (!(store->volume > 0)) {
            int at[AXES];
            domain_position(&state->domain, *c, at);
            fail("%s: at %g s the flow takes more out of cell (%d, %d, %d) than it holds; give the "
                 "wells pressure limits",
                 state->model.name, state->model.time, at[X] + 1, at[Y] + 1, at[Z] + 1);
        }
    }
}

static void take_substeps(Problem *problem, Passed *passed)
{
    const Model *model = &problem->state->model;
    const int whole = 1 << MOST_CUTS;
    for (int done = 0, subcell = whole; done < whole;) {
        problem->step = problem->upwind->length * subcell / whole;
        start_substep(problem);
        bool solved = solve(problem);
        if (solved)
            add_passed(problem, passed);
        else if (subcell == 1)
            fail("%s: at %g s the flow between the cells did not converge", model->name,
                 model->time);
        end_substep(problem, solved);
        done += solved ? subcell : 0;
        subcell = !solved ? subcell / 2 : done % (2 * subcell) == 0 ? 2 * subcell : subcell;
    }
}

static void set_stores(const Problem *problem, const double *saturation, const double *capacity,
                       double *contrast)
{
    const Upwind *upwind = problem->upwind;
    const State *state = problem->state;
    for (Cell c = 0, t = 0; c <= state->domain.size; c++) {
        Store *store = &problem->store[c];
        for (store->first_source_term = t; t < upwind->term_count && upwind->terms[t].cell == c;
             t++)
            store->outflow += (upwind->terms[t].end == OUTLET ? 1 : -1) * upwind->terms[t].rate;
        if (c == state->domain.size || state->porosity[c] == 0)
            continue;
        PvtFactors pvt_factors = cell_pvt_factors(state, c, capacity ? upwind->pressure[c] : 0);
        store->ratio = pvt_factors.capacity[WATER].value / pvt_factors.capacity[OIL].value;
        contrast[c] = pvt_factors.density[WATER].value - pvt_factors.density[OIL].value;
        cell_range(state, c, store->bounds);
        store->range = store->bounds[1] - store->bounds[0];
        for (int i = 0; i < 2; i++) {
            store->mobility_multiplier[i] = pvt_factors.mobility_multiplier[i].value;
            store->bounds[i] =
                upwind->countercurrent ? share_of_saturation(store->bounds[i], store->ratio) : i;
        }
    }
    for (Walk w = walk_cells(&state->domain); walk_next(&w);)
        if (state->porosity[w.cell] > 0) {
            Content content =
                content_of(state, capacity, w.cell, state->pore_volume[w.cell], saturation[w.cell]);
            problem->store[w.cell].volume = content.volume;
            problem->store[w.cell].water =
                content.volume * (problem->share[w.cell] = content.share);
        }
}

static void lay_pipes(Problem *problem, const double *contrast)
{
    const Upwind *upwind = problem->upwind;
    const Domain *domain = &problem->state->domain;
    const Connections *connections = &problem->state->connections;
    problem->adjacency = adjacency_create(
        domain, upwind->countercurrent ? connections->transmissibility : upwind->flux);
    problem->pipe = allocate(problem->adjacency.first[domain->size], sizeof(Pipe));
    for (Cell c = 0; c < domain->size; c++)
        for (int k = problem->adjacency.first[c]; k < problem->adjacency.first[c + 1]; k++) {
            const Neighbour *neighbour = &problem->adjacency.neighbour[k];
            if (upwind->countercurrent)
                problem->pipe[k] =
                    (Pipe){connections->transmissibility[neighbour->family][neighbour->place],
                           0.5 * (contrast[c] + contrast[neighbour->beyond]) *
                               neighbour_outflow(neighbour, connections->gravity_head)};
            else
                problem->store[c].outflow += problem->pipe[k].flux =
                    neighbour_outflow(neighbour, upwind->flux);
        }
    problem->order = cells_in_flow_order(domain, &problem->adjacency,
                                         upwind->countercurrent ? NULL : upwind->flux,
                                         problem->state->porosity, &problem->count);
}

static void find_frontier(Problem *problem)
{
    const int *first = problem->adjacency.first;
    int64_t capacity = 0;
    problem->frontier = reserve(NULL, &capacity, 1, sizeof(Frontier));
    for (Cell c = 0; c < problem->state->domain.size && team_size() > 1; c++)
        for (int k = first[c]; k < first[c + 1]; k++) {
            Cell beyond = problem->adjacency.neighbour[k].beyond;
            if (first[beyond] < first[beyond + 1]) /* only owned cells have contacts */
                continue;
            problem->frontier = reserve(problem->frontier, &capacity, problem->frontier_count + 1,
                                        sizeof(Frontier));
            problem->frontier[problem->frontier_count++] = (Frontier){c, beyond, 0};
        }
}

void upwind_advance(const Upwind *upwind, double *saturation, double *capacity, Passed *passed)
{
    const State *state = upwind->state;
    int64_t size = state->domain.size, accounts = model_accounts(&state->model);
    Problem problem = {.upwind = upwind,
                       .state = state,
                       .store = allocate(size + 1, sizeof(Store)),
                       .share = allocate(size, sizeof(double)),
                       .fluids = allocate(size, sizeof(Fluids)),
                       .inlet = allocate(accounts, sizeof(double)),
                       .unsettled = allocate(size, sizeof(bool))};
    for (int account = 0; account < accounts; account++)
        problem.inlet[account] =
            fractional_flow(&state->model.fluid, model_inlet_saturation(&state->model, account));
    double *contrast = allocate(size, sizeof *contrast);
    set_stores(&problem, saturation, capacity, contrast);
    lay_pipes(&problem, contrast);
    find_frontier(&problem);
    free(contrast);

    Passed *own = allocate(accounts, sizeof *own);
    take_substeps(&problem, own);
    team_sum(**own, accounts * LINE_ENDS * PHASES);
    for (int64_t i = 0; passed && i < accounts * LINE_ENDS; i++)
        for (int p = 0; p < PHASES; p++)
            passed[i / LINE_ENDS][i % LINE_ENDS][p] += own[i / LINE_ENDS][i % LINE_ENDS][p];
    for (const Cell *c = problem.order; c < problem.order + problem.count; c++)
        saturation[*c] =
            content_set(state, capacity, *c, (Content){problem.store[*c].volume, problem.share[*c]},
                        problem.store[*c].ratio);

    void *arrays[] = {own,           problem.pipe,      problem.store,
                      problem.share, problem.fluids,    problem.inlet,
                      problem.order, problem.unsettled, problem.frontier};
    for (int i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
    adjacency_free(&problem.adjacency);
}
