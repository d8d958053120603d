/* The cell properties that data files give. */
#ifndef INPUT_ROCK_ROCK_H
#define INPUT_ROCK_ROCK_H

#include "grid/grid.h"
#include "input/rock/store.h"

/* The tensor comes first, in the order of tensor_is_definite(). */
typedef enum {
    KXX,
    KYY,
    KZZ,
    KXY,
    KXZ,
    KYZ,
    POROSITY,
    SATURATION,
    NET_TO_GROSS,
    ACTIVE,
    PROPERTIES
} Property;

enum { TENSOR = KYZ + 1 };

/* m2. A permeability outside these hints at a slip of units. */
#define LEAST_USUAL_PERMEABILITY 1e-21
#define MOST_USUAL_PERMEABILITY 1e-7

/* In m: what a length may be in where its file does not say. */
extern const double usual_length_units[3];

/* The names of the state's variables, and such names for the last two. */
extern const char *const property_name[PROPERTIES];

/* The grid on which files give their values, and what becomes of it. */
typedef struct {
    int n[AXES];
    int first_layer, layers; /* those that are kept, from 0 */
    int refine[AXES];
    Grid given;       /* with every layer, before refining */
    const Grid *grid; /* the result, while files are read */
} Layout;

/* A property on the kept layers, with x running fastest. NaN marks a cell without a value. */
typedef struct {
    Store *store; /* null if the property is not given */
    double unit;  /* its size in SI, or 0 where the file does not say */
    bool refined; /* on the cells after refining, not before */
    char *origin; /* for messages */
    char *fault;  /* the message to fail with if these values are used, or null */
} Values;

typedef struct {
    Values of[PROPERTIES];
    bool needs_unit;   /* the case must give the unit of a permeability that states none */
    bool isotropic;    /* KXX is meant for every axis */
    double usual_unit; /* of permeability in such a file, in m2, where it states none */
} Rock;

void rock_free(Rock *rock);

/* Gives a property, anew, one value in every cell. Takes the origin. */
Values *rock_define(Rock *rock, Property property, double value, char *origin);

/* What is wrong with a value, as a constant text that follows it, or null. A fraction may
 * miss its range by the rounding of single precision. */
const char *property_fault(Property property, double value);

static inline bool property_is_fraction(Property property)
{
    return property == POROSITY || property == SATURATION;
}

/* Whether to read a property from a file that is named for another, where KXX is the tensor. */
static inline bool property_goes_with(Property property, Property wanted)
{
    return (property == SATURATION) == (wanted == SATURATION) && (property > KYZ || wanted == KXX);
}

static inline int64_t layout_layer_cells(const Layout *layout)
{
    return (int64_t)layout->n[X] * layout->n[Y];
}

#endif
