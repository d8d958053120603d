#include "grid/grid.h"

#include "base/memory.h"

#include <stdlib.h>

const char *const axis_name[AXES] = {"x", "y", "z"};

Grid grid_uniform(const int n[AXES], const double size[AXES])
{
    Grid grid = {0};
    for (int a = 0; a < AXES; a++) {
        grid.n[a] = n[a];
        grid.face[a] = allocate(n[a] + 1, sizeof(double));
        for (int i = 0; i <= n[a]; i++)
            grid.face[a][i] = size[a] * i / n[a];
    }
    return grid;
}

void grid_free(Grid *grid)
{
    for (int a = 0; a < AXES; a++)
        free(grid->face[a]);
}

int grid_dimension(const Grid *grid)
{
    return grid_is_active(grid, X) + grid_is_active(grid, Y) + grid_is_active(grid, Z);
}
