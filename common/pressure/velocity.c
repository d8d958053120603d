#include "pressure/velocity.h"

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
        for (Cell f = domain->stride[a]; remainder && f < domain->size; f++)
            flux[f] +=
                scheme->transmissibility[a][f] * (remainder[f - domain->stride[a]] - remainder[f]);
        if (velocity.interior)
            swipg_interior_flux(scheme, pressure, a, velocity.interior + (int64_t)a * domain->size);
    }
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

void velocity_free(Velocity *velocity)
{
    for (int a = 0; a < AXES; a++)
        free(velocity->flux[a]);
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
    if (velocity->interior)
        field_write(output, domain, "flux_interior", velocity->interior, AXES);
}
