#include "pressure/solution.h"

#include "base/memory.h"

Flow solution_flow(const Solution *solution, const State *state, double **pressure)
{
    if (state->capacity) {
        *pressure = duplicate(solution->pressure.modes, state->domain.size, sizeof **pressure);
        domain_exchange(&state->domain, *pressure, 1);
    }
    double *flux[FAMILIES];
    connection_values_copy(&state->domain, solution->velocity.flux, flux);
    return flow_create(state_pore_space(state), flux, solution->wells.completion_rate);
}

void solution_free(Solution *solution)
{
    pressure_free(&solution->pressure);
    coefficients_free(&solution->coeffs);
    wells_free(&solution->wells);
    velocity_free(&solution->velocity);
    transient_free(&solution->transient);
}
