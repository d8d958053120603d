#include "pressure/solution.h"

void solution_free(Solution *solution)
{
    pressure_free(&solution->pressure);
    coefficients_free(&solution->coeffs);
    wells_free(&solution->wells);
    velocity_free(&solution->velocity);
    transient_free(&solution->transient);
}
