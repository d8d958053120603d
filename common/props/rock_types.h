/* Rock types, each with a table of relative permeability and capillary pressure, and the scaling of
 * such a table to the end points of one cell. */
#ifndef PROPS_ROCK_TYPES_H
#define PROPS_ROCK_TYPES_H

#include "props/pvt.h"

typedef struct {
    double saturation;
    double relperm[PHASES];
    double capillary; /* oil's pressure less water's, Pa */
} RockRow;

/* The saturations of end-point scaling: SWL, SWCR, 1 - SOWCR and SWU. */
enum { CONNATE, CRITICAL, RESIDUAL, FULLEST, END_POINTS };

/* A phase's relative permeability where the other stops (KRWR, KRORW), and its largest (KRW,
 * KRO). */
enum { ALONE, UTMOST, HEIGHTS };

typedef struct {
    double saturation[END_POINTS];
    double relperm[PHASES][HEIGHTS];
    double capillary; /* the factor on the table's */
} EndPoints;

enum { ROW_BINS = 256 };

typedef struct {
    RockRow *rows; /* by rising saturation, read linearly; owned */
    int count;
    EndPoints ends;        /* the table's own */
    bool three_points;     /* a relative permeability is scaled in two pieces */
    int bin[ROW_BINS + 1]; /* the row in which each of some equal ranges of saturation starts */
} RockType;

/* Sets the end points of a type that has its rows. Returns what is wrong with the rows, as a
 * constant string, or null. */
const char *rock_type_finish(RockType *type);

/* What is wrong with a cell's end points, or null. */
const char *end_points_fault(const EndPoints *ends);

/* Each phase's relative permeability in a cell with these end points. */
void rock_type_relperm(const RockType *type, const EndPoints *ends, double saturation,
                       Dual relperm[PHASES]);

Dual rock_type_capillary(const RockType *type, const EndPoints *ends, double saturation);

/* The inverse: from the connate saturation to the fullest, which a level curve has at or below its
 * own pressure. */
double rock_type_saturation(const RockType *type, const EndPoints *ends, double capillary);

/* Gives the fluid a copy of a rock type's relative permeabilities. */
void fluid_take_table(Fluid *fluid, const RockType *type);

#endif
