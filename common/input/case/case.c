#include "input/case/case.h"

#include <stdlib.h>

void case_free(Case *setup)
{
    model_free(&setup->model);
    grid_free(&setup->layout.given);
    rock_free(&setup->rock);
    if (setup->factors)
        input_close(setup->factors);
    for (int r = 0; r < setup->region_count; r++) {
        free(setup->regions[r].label);
        free(setup->regions[r].concentration);
    }
    free(setup->concentration);
    free(setup->regions);
}

bool case_has(const Case *setup, Property property)
{
    bool given = setup->rock.of[property].store != NULL;
    for (int r = 0; r < setup->region_count; r++)
        given |= setup->regions[r].sets[property] && setup->regions[r].value[property] != 0;
    return given;
}
