#include "pressure/basis.h"

Basis basis_create(const Grid *grid, int order)
{
    Basis basis = {.order = order, .count = 1};
    for (int a = 0; a < AXES; a++)
        if (grid_is_active(grid, a)) {
            basis.step[a] = basis.count;
            basis.count *= order + 1;
        }
    for (int m = 0; m < basis.count; m++) {
        basis.norm[m] = 1;
        for (int a = 0; a < AXES; a++) {
            basis.degree[m][a] = basis.step[a] ? m / basis.step[a] % (order + 1) : 0;
            basis.norm[m] /= 2 * basis.degree[m][a] + 1;
        }
    }
    return basis;
}
