#include "pressure/velocity.h"

#include "base/memory.h"
#include "pressure/swipg.h"

#include <stdlib.h>

static Velocity project(const Scheme *scheme, double *pressure, double *remainder, int degree)
{
    const Domain *domain = scheme->domain;
    const Basis *basis = &scheme->basis;
    Velocity velocity = {.interior = degree == 2 ? domain_fields(domain, AXES) : NULL};
    scheme_fill_ghosts(scheme, pressure, 0);
    if (remainder)
        domain_exchange(domain, remainder, 1);
    for (int a = 0; a < AXES; a++) {
        if (!grid_is_active(domain->grid, a))
            continue;
        int modes[MOST_MODES], count = 0;
        for (int m = 0; m < basis->count; m++)
            if (basis->degree[m][a] == 0 && basis_total_degree(basis, m) <= degree)
                modes[count++] = m;
        velocity.moments = count - 1;
        double *flux = velocity.flux[a] = domain_fields(domain, count);
        swipg_face_flux(scheme, pressure, a, modes, count, flux);
        for (Cell f = domain->stride[a]; remainder && f < domain->box_size; f++)
            flux[f] +=
                scheme->transmissibility[a][f] * (remainder[f - domain->stride[a]] - remainder[f]);
        if (velocity.interior)
            swipg_interior_flux(scheme, pressure, a, velocity.interior + (int64_t)a * domain->size);
    }
    velocity.flux[NNC] = allocate(domain->nnc_count, sizeof(double));
    for (const Bypass *b = scheme->bypasses; b < scheme->bypasses + scheme->bypass_count; b++)
        velocity.flux[b->family][b->place] +=
            bypass_flux(b, pressure, true) +
            (b->family == NNC && remainder ? bypass_flux(b, remainder, false) : 0);
    return velocity;
}

Velocity velocity_project(const Scheme *scheme, double *pressure, double *remainder)
{
    return project(scheme, pressure, remainder, scheme->basis.order);
}

Velocity velocity_of_faces(const Scheme *scheme, double *pressure, double *remainder)
{
    return project(scheme, pressure, remainder, 0);
}

static void add_multiple(double **sum, const double *values, int64_t count, double weight)
{
    if (values && !*sum)
        *sum = allocate(count, sizeof *values);
    for (int64_t i = 0; values && i < count; i++)
        (*sum)[i] += weight * values[i];
}

void velocity_add(Velocity *sum, const Domain *domain, const Velocity *velocity, double weight)
{
    int64_t size = domain->size;
    sum->moments = velocity->moments;
    for (int family = 0; family < FAMILIES; family++)
        add_multiple(&sum->flux[family], velocity->flux[family],
                     family == NNC ? domain->nnc_count : (1 + velocity->moments) * size, weight);
    add_multiple(&sum->interior, velocity->interior, AXES * size, weight);
}

void velocity_free(Velocity *velocity)
{
    connection_values_free(velocity->flux);
    free(velocity->interior);
    *velocity = (Velocity){0};
}

void velocity_write(Output *output, const Domain *domain, const Velocity *velocity)
{
    const char *moments[AXES] = {"flux_x_moments", "flux_y_moments", "flux_z_moments"};
    for (int a = 0; a < AXES; a++) {
        field_write(output, domain, flux_name[a], velocity->flux[a], 1);
        if (velocity->flux[a] && velocity->moments > 0)
            field_write(output, domain, moments[a], velocity->flux[a] + domain->size,
                        velocity->moments);
    }
    nncs_write(output, domain, "connection_flux", velocity->flux[NNC]);
    if (velocity->interior)
        field_write(output, domain, "flux_interior", velocity->interior, AXES);
}
