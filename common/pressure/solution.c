#include "pressure/solution.h"

void solution_free(Solution *solution)
{
    pressure_free(&solution->pressure);
    medium_free(&solution->medium);
    wells_free(&solution->wells);
    velocity_free(&solution->velocity);
    transient_free(&solution->transient);
}
