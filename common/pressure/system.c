#include "pressure/system.h"

#include "base/memory.h"
#include "base/stopwatch.h"
#include "base/team.h"
#include "pressure/swipg.h"

#include <stdlib.h>
#include <string.h>

static const ModeSet MEAN = 1;

static void connect_wells_and_ties(System *system, const Wells *wells,
                                   const Compartments *compartments)
{
    double *diagonal = system->two_point.diagonal;
    system->well_couplings = allocate(wells->count, sizeof(WellCoupling));
    system->anchors = allocate(wells->count + compartments->tie_count, sizeof(WellCoupling));
    for (const Perforation *p = wells->perforations; p < wells->perforations + wells->count; p++) {
        WellCoupling coupling = {p->cell, p->well, p->conductance};
        diagonal[coupling.cell] += coupling.conductance;
        if (wells->mode[p->well] == WELL_ON_PRESSURE)
            system->anchors[system->anchor_count++] = coupling;
        else
            system->well_couplings[system->well_coupling_count++] = coupling;
    }
    for (int64_t i = 0; i < compartments->tie_count; i++) {
        WellCoupling tie = {.cell = compartments->ties[i],
                            .conductance = diagonal[compartments->ties[i]]};
        diagonal[tie.cell] += tie.conductance;
        system->anchors[system->anchor_count++] = tie;
    }
}

/* Each slope gets the cheapest solver that its coefficients allow. In a thin shale, for one, the
 * vertical slope is a nearly free Laplacian over the layer, which only multigrid can invert. */
static bool prepare_slope(System *system, int mode)
{
    const Scheme *scheme = system->scheme;
    Block *block = &system->block[mode];
    Stencil stencil = stencil_of_mode(scheme, mode);
    int64_t negative = 0;
    for (Cell c = 0; c < scheme->domain->size; c++)
        negative += stencil.diagonal[c] < 0;
    bool definite = team_total(negative) == 0;
    int axis = stencil_line_axis(&stencil);
    if (definite && axis < 0) {
        block->multigrid = multigrid_create(system->cache, scheme, mode, &stencil, NULL, 0);
    } else if (definite) {
        block->lines = line_solver_create(&stencil, axis);
        definite = team_total(!block->lines.definite) == 0;
    }
    stencil_free(&stencil);
    return definite;
}

System system_create(const Scheme *scheme, HierarchyCache *cache)
{
    const Basis *basis = &scheme->basis;
    System system = {.scheme = scheme,
                     .cache = cache,
                     .wells = scheme->state->model.well_count,
                     .work = domain_fields(scheme->domain, basis->count),
                     .by_nodes = nodal_is_needed(scheme),
                     .definite = true};
    for (int m = 1; m < basis->count && system.definite && !system.by_nodes; m++) {
        system.definite = prepare_slope(&system, m);
        int axes =
            (basis->degree[m][X] > 0) + (basis->degree[m][Y] > 0) + (basis->degree[m][Z] > 0);
        if (axes <= (scheme_is_diagonal(scheme) ? 1 : 2))
            system.coupled |= 1U << m;
    }
    return system;
}

static void disconnect(System *system)
{
    stencil_free(&system->two_point);
    free(system->well_couplings);
    free(system->anchors);
    system->well_coupling_count = system->anchor_count = 0;
}

static void renew_nodal(System *system)
{
    const Scheme *scheme = system->scheme;
    double *on_means = domain_fields(scheme->domain, 1);
    if (scheme->coeffs->storage)
        memcpy(on_means, scheme->coeffs->storage, scheme->domain->size * sizeof *on_means);
    for (int64_t i = 0; i < system->well_coupling_count; i++)
        on_means[system->well_couplings[i].cell] += system->well_couplings[i].conductance;
    for (int64_t i = 0; i < system->anchor_count; i++)
        on_means[system->anchors[i].cell] += system->anchors[i].conductance;
    nodal_free(system->nodal);
    system->nodal = nodal_create(system->cache, scheme, on_means, system->well_couplings,
                                 system->well_coupling_count);
    system->definite = system->nodal;
    free(on_means);
}

void system_connect(System *system, const Wells *wells, const Compartments *compartments)
{
    disconnect(system);
    system->two_point = stencil_of_mode(system->scheme, 0);
    connect_wells_and_ties(system, wells, compartments);
    uint64_t wiring =
        (uint64_t)team_total(system->well_coupling_count + (system->anchor_count << 24));
    for (int w = 0; w < system->wells; w++)
        wiring = 31 * wiring + wells->mode[w];
    if (system->inherited && wiring == system->wiring && (system->nodal || !system->by_nodes))
        return;
    multigrid_free(system->block[0].multigrid);
    system->inherited = false;
    system->wiring = wiring;
    system->block[0].multigrid =
        multigrid_create(system->cache, system->scheme, 0, &system->two_point,
                         system->well_couplings, system->well_coupling_count);
    if (system->by_nodes)
        renew_nodal(system);
}

void system_inherit(System *system, System *from)
{
    system->block[0].multigrid = from->block[0].multigrid;
    system->nodal = from->nodal;
    from->nodal = NULL;
    system->wiring = from->wiring;
    system->inherited = true;
    from->block[0].multigrid = NULL;
}

void system_free(System *system)
{
    disconnect(system);
    for (int m = 0; m < system->scheme->basis.count; m++) {
        multigrid_release(system->block[m].multigrid, system->cache);
        line_solver_free(&system->block[m].lines);
    }
    nodal_free(system->nodal);
    free(system->work);
}

static int64_t wells_offset(const System *system, int modes)
{
    return (int64_t)modes * system->scheme->domain->size;
}

/* Adds what the wells' pressures do to the cells, and sets the wells' own rows. */
static void apply_wells(const System *system, int modes, const double *in, double *out)
{
    double *pressure = duplicate(in + wells_offset(system, modes), system->wells, sizeof *pressure);
    double *rate = out + wells_offset(system, modes);
    if (system->wells > 0) {
        team_broadcast(pressure, system->wells * sizeof *pressure);
        memset(rate, 0, system->wells * sizeof *rate);
        for (const WellCoupling *coupling = system->well_couplings;
             coupling < system->well_couplings + system->well_coupling_count; coupling++) {
            out[coupling->cell] -= coupling->conductance * pressure[coupling->node];
            rate[coupling->node] +=
                coupling->conductance * (pressure[coupling->node] - in[coupling->cell]);
        }
        team_sum(rate, system->wells);
        if (team_rank() != 0)
            memset(rate, 0, system->wells * sizeof *rate);
    }
    free(pressure);
}

static void apply_two_point(void *context, double *in, double *out)
{
    const System *system = context;
    const Domain *domain = system->scheme->domain;
    domain_exchange(domain, in, 1);
    stencil_apply(&system->two_point, in, out);
    apply_wells(system, 1, in, out);
    domain_clear_ghosts(domain, in, 1);
    domain_clear_ghosts(domain, out, 1);
}

static void apply_whole(void *context, double *in, double *out)
{
    const char *phase = stopwatch_switch("operator");
    const System *system = context;
    const Domain *domain = system->scheme->domain;
    int modes = system->scheme->basis.count;
    domain_exchange(domain, in, modes);
    swipg_apply(system->scheme, in, out);
    for (const WellCoupling *coupling = system->well_couplings;
         coupling < system->well_couplings + system->well_coupling_count; coupling++)
        out[coupling->cell] += coupling->conductance * in[coupling->cell];
    for (const WellCoupling *coupling = system->anchors;
         coupling < system->anchors + system->anchor_count; coupling++)
        out[coupling->cell] += coupling->conductance * in[coupling->cell];
    const double *storage = system->scheme->coeffs->storage;
    for (Cell c = domain->first; storage && c < domain->end; c++)
        out[c] += storage[c] * in[c];
    apply_wells(system, modes, in, out);
    domain_clear_ghosts(domain, in, modes);
    domain_clear_ghosts(domain, out, modes);
    stopwatch_switch(phase);
}

/* `means` may be the first field of `out`; the wells' entries come from `in`. */
static void solve_means(const System *system, int modes, const double *means, const double *in,
                        double *out)
{
    int64_t wells = wells_offset(system, modes);
    memcpy(out + wells, in + wells, system->wells * sizeof *out);
    multigrid_apply(system->block[0].multigrid, means, out, out + wells);
}

static void precondition_two_point(void *context, double *in, double *out)
{
    solve_means(context, 1, in, in, out);
}

static void solve_slopes(const System *system, ModeSet modes, const double *in, double *out)
{
    for (int m = 1; m < system->scheme->basis.count; m++) {
        const Block *block = &system->block[m];
        int64_t offset = (int64_t)m * system->scheme->domain->size;
        if (!mode_set_has(modes, m))
            continue;
        if (block->multigrid)
            multigrid_apply(block->multigrid, in + offset, out + offset, NULL);
        else
            line_solver_apply(&block->lines, in + offset, out + offset);
    }
}

/* Block LDU: solve for the slopes, take their effect off the means' residual, solve for the means
 * with TPFA as the Schur complement, and solve again for the slopes that the means act on. */
static void precondition_whole(void *context, double *in, double *out)
{
    const char *phase = stopwatch_switch("preconditioner");
    const System *system = context;
    const Scheme *scheme = system->scheme;
    const Domain *domain = scheme->domain;

    solve_slopes(system, ALL_MODES, in, out);
    for (int m = 1; m < scheme->basis.count; m++)
        if (mode_set_has(system->coupled, m))
            domain_exchange(domain, out + (int64_t)m * domain->size, 1);
    swipg_act(scheme, &(Action){out, in, -1, out, system->coupled, MEAN});

    solve_means(system, scheme->basis.count, out, in, out);

    domain_exchange(domain, out, 1);
    swipg_act(scheme, &(Action){system->work, in, -1, out, MEAN, system->coupled});
    domain_clear_ghosts(domain, out, 1);
    solve_slopes(system, system->coupled, system->work, out);
    stopwatch_switch(phase);
}

static void precondition_by_nodes(void *context, double *in, double *out)
{
    const System *system = context;
    nodal_apply(system->nodal, in, out, system->wells);
}

Krylov system_two_point(System *system)
{
    return (Krylov){.size = wells_offset(system, 1) + system->wells,
                    .apply = apply_two_point,
                    .precondition = precondition_two_point,
                    .context = system};
}

Krylov system_whole(System *system)
{
    int modes = system->scheme->basis.count;
    if (modes == 1)
        return system_two_point(system);
    return (Krylov){.size = wells_offset(system, modes) + system->wells,
                    .apply = apply_whole,
                    .precondition = system->by_nodes ? precondition_by_nodes : precondition_whole,
                    .context = system};
}
