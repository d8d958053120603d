/* The diagonal blocks of the pressure's operator, one for each mode. */
#include "pressure/scheme.h"

#include "base/memory.h"

static void add_axis(Stencil *stencil, const Scheme *scheme, int mode, int a)
{
    const Domain *domain = scheme->domain;
    const Basis *basis = &scheme->basis;
    const double *penalty = mode == 0 ? scheme->transmissibility[a] : scheme->penalty[a];
    const double *below = scheme->below[a], *above = scheme->above[a];
    int p = basis->degree[mode][a], s = domain->stride[a];
    double end_slope = 0.5 * p * (p + 1), parity = basis_parity(basis, mode, a);
    double norm = basis->norm[basis_on_face(basis, mode, a)];
    double *coupling = stencil->coupling[a] = domain_fields(domain, 1);
    for (Cell f = 0; f < domain->size; f++)
        coupling[f] = norm * parity * (penalty[f] - end_slope * (below[f] + above[f]));
    for (Cell c = domain->first; c < domain->end; c++)
        stencil->diagonal[c] +=
            norm * (penalty[c] + penalty[c + s] +
                    end_slope * (4 * scheme->conductance[a][a][c] - 2 * (above[c] + below[c + s])));
    for (int side = 0; side < 2; side++)
        for (Walk w = walk_side(domain, a, side); walk_next(&w);)
            coupling[w.cell + side * s] = 0;
}

static void add_nncs_and_storage(Stencil *stencil, const Scheme *scheme)
{
    const Domain *domain = scheme->domain;
    const double *conductance = scheme->transmissibility[NNC], *storage = scheme->coeffs->storage;
    stencil->coupling[NNC] = duplicate(conductance, domain->nnc_count, sizeof *conductance);
    for (int i = 0; i < domain->nnc_count; i++)
        for (int end = 0; end < 2; end++)
            stencil->diagonal[domain->nncs[i].cell[end]] += conductance[i];
    for (Cell c = domain->first; storage && c < domain->end; c++)
        stencil->diagonal[c] += storage[c];
}

Stencil stencil_of_mode(const Scheme *scheme, int mode)
{
    Stencil stencil = {.domain = scheme->domain,
                       .porosity = scheme->state->porosity,
                       .diagonal = domain_fields(scheme->domain, 1)};
    for (int a = 0; a < AXES; a++)
        if (scheme->penalty[a])
            add_axis(&stencil, scheme, mode, a);
    if (mode == 0)
        add_nncs_and_storage(&stencil, scheme);
    domain_clear_ghosts(scheme->domain, stencil.diagonal, 1);
    return stencil;
}
