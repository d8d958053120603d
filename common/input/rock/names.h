/* The names that users' files give to properties and to positions. */
#ifndef INPUT_ROCK_NAMES_H
#define INPUT_ROCK_NAMES_H

#include "input/rock/rock.h"
#include "input/text/heading.h"

/* The indices of `rock_names` go on from those of Property. X, Y or Z may be added to NAME_POSITION
 * and to NAME_INDEX. */
enum {
    NAME_ISOTROPIC = PROPERTIES, /* one permeability for all axes */
    NAME_K,                      /* a permeability or a layer */
    NAME_POSITION,
    NAME_DEPTH = NAME_POSITION + AXES,
    NAME_ELEVATION,
    NAME_INDEX,
    NAME_CELL = NAME_INDEX + AXES, /* the number of a cell, with x running fastest */
    NAMES
};

extern const Heading rock_names[NAMES + 1];

/* The axis along which a name tells the position, or -1. */
int name_axis(int name);

/* The size in SI of the unit that a file states for a name, or 0 if it is none of that. A
 * conductivity's is its permeability. */
double name_unit(int name, const char *unit, const Layout *layout);

/* The quantity that such a unit must be of. */
Quantity name_quantity(int name, const Layout *layout);

#endif
