/* The cell properties that data files give. */
#ifndef INPUT_ROCK_ROCK_H
#define INPUT_ROCK_ROCK_H

#include "grid/grid.h"
#include "input/rock/disk_array.h"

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

/* m2. A permeability outside these suggests a wrong unit. */
#define LEAST_USUAL_PERMEABILITY 1e-21
#define MOST_USUAL_PERMEABILITY 1e-7

/* The units that a length may have where its file does not say: m, ft and cm, in m. */
extern const double usual_length_units[3];

/* The name of each property in messages and in netCDF files. */
extern const char *const property_name[PROPERTIES];

/* The grid on which files give their values, and how the case selects and refines its layers. */
typedef struct {
    int n[AXES];             /* cells, as the files have them */
    int first_layer, layers; /* those that are kept, from 0 */
    int refine[AXES];
    Grid given;       /* with every layer, before refining */
    const Grid *grid; /* the kept layers, refined; set while files are read */
    /* Likewise, if they hold hydraulic conductivities: the permeability of 1 m/s. Otherwise 0. */
    double unit_conductivity;
} Layout;

/* A property on the kept layers, with x running fastest. NaN marks a cell without a value. */
typedef struct {
    DiskArray *store; /* null if the property is not given */
    double unit;      /* its size in SI, or 0 where the file does not say */
    bool refined;     /* on the cells after refining, not before */
    char *origin;     /* the file or key that gave them, for messages */
    char *fault;      /* the message to fail with if these values are used, or null */
} Values;

typedef struct {
    Values of[PROPERTIES];
    bool needs_unit;   /* the case must give the unit of a permeability that states none */
    bool isotropic;    /* KXX is meant for every axis */
    double usual_unit; /* of permeability in such a file, in m2, where it states none */
} Rock;

void rock_free(Rock *rock);

/* Sets a property to one value in every cell, dropping what it had. The rock will free `origin`. */
Values *rock_define(Rock *rock, Property property, double value, char *origin);

/* What is wrong with a value, as a constant text such as "is negative"; otherwise null. A fraction
 * may miss its range by the rounding of single precision. */
const char *property_fault(Property property, double value);

static inline bool property_is_fraction(Property property)
{
    return property == POROSITY || property == SATURATION;
}

/* Whether to read a property from the file that the case names for `wanted`. A permeability file
 * (KXX) gives all but the saturation, a porosity file gives no permeability either, and a
 * saturation file gives only that. */
static inline bool property_goes_with(Property property, Property wanted)
{
    return (property == SATURATION) == (wanted == SATURATION) && (property > KYZ || wanted == KXX);
}

static inline int64_t layout_layer_cells(const Layout *layout)
{
    return (int64_t)layout->n[X] * layout->n[Y];
}

#endif
