/* The key factor_file of [rock], for cases and decks. */
#include "base/memory.h"
#include "input/case/sections.h"

#include <stdlib.h>
#include <unistd.h>

Input *open_factor_file(const Ini *ini, const int cells[AXES])
{
    const Entry *entry = section_find(ini_next(ini, "rock", NULL), "factor_file");
    if (!entry)
        return NULL;
    char *path = path_beside(ini->name, entry->value);
    Input *input = input_open(entry->override && access(path, F_OK) != 0 ? entry->value : path);
    if (!input_has(input, "permeability_factor"))
        entry_fail(entry, "%s has no variable 'permeability_factor'", input->name);
    for (int a = 0; a < AXES; a++)
        if (input_length(input, axis_name[a]) != cells[a])
            entry_fail(entry, "%s has another grid", input->name);
    free(path);
    return input;
}
