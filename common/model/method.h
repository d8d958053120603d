/* The settings of the numerics. They are resolved once, when a state is first made, and the state
 * stores them. No kernel chooses by the size of the grid. */
#ifndef MODEL_METHOD_H
#define MODEL_METHOD_H

#include "grid/grid.h"
#include "io/output.h"

enum { MOST_LINES = 1000, MOST_INNER_REPORTS = 63, MOST_LEVELS = 48 };

typedef enum { PRESSURE_DG, PRESSURE_TPFA } PressureMethod;
typedef enum { TRANSPORT_CONSERVATIVE, TRANSPORT_PAPER } Transport;
typedef enum { DIRECTIONS_BOTH, DIRECTIONS_BACKWARD } Directions;
typedef enum { REACH_WAVES, REACH_STEP } Reach;

/* The words for these four in case files and attributes, each list ended by a null. */
extern const char *const pressure_method_names[], *const transport_names[];
extern const char *const directions_names[], *const reach_names[];

/* A number is NaN until it has been set or resolved. */
typedef struct {
    PressureMethod pressure;
    int order;      /* of SWIPG: 1 or 2 */
    double penalty; /* beta */
    Transport transport;
    Directions directions; /* of the paper's lines */
    Reach reach;           /* how far they run: as far as the fastest wave, or as the fluid */

    double tolerance;          /* of the step control; 0 for fixed steps */
    double pressure_tolerance; /* of the pressure's own steps, Pa */
    double block[AXES];        /* the cells along the edges of the step control's blocks */
    double inner_reports;      /* the most reports within one step */
    double retuning;           /* the factor by which a rate may change within one */
    double residual;           /* at which a solve that follows another may stop */
    double imbalance;          /* of the cells after it, as a share of the flow */

    double lines;         /* that cross each cell at least */
    double well_seeds;    /* lines that start at the strongest source, and at the strongest sink */
    double least_seeds;   /* to which a step that moves little fluid may thin those */
    double most_seeds;    /* at all sources together, and at all sinks */
    double ring_lines;    /* the most that a cell asks for, where fluid circulates */
    double long_line;     /* the cells that a line must cross to count as long */
    double sweeps;        /* that fit the lines' rates */
    double active_region; /* 1 if a step traces no lines where nothing can change */
    double subcells;      /* of a cell along each axis */
    double levels;        /* of saturation that a cell keeps, at most */
    double intervals;     /* on which the fractional flow is linear */
    double merging;       /* as in a Tube */
} Method;

/* One of those numbers. */
typedef struct {
    const char *section, *key; /* in a case file */
    size_t offset;
    double least, most;
    bool whole, is_pressure;
    const char *variable; /* in a state; if null, the key names an attribute */
} Setting;

/* Ended by a null key. */
enum { MOST_SETTINGS = 32 };
extern const Setting method_settings[];

static inline double *method_setting(Method *method, const Setting *setting)
{
    return (double *)((char *)method + setting->offset);
}

/* The active cells, which are all that the defaults follow. Start from {.grid = ...}. */
typedef struct {
    const Grid *grid;
    int64_t cells;
    double *in_plane[AXES]; /* how many lie in each plane across each axis */
} ActiveCells;

void active_cells_add(ActiveCells *active, const int at[AXES]);

/* Those in every so many layers of a file, from a first one. */
ActiveCells active_cells_in(const Input *input, const Grid *grid, int first, int stride);

/* Gives each number that is not set its default. Frees the arrays of the active cells. */
void method_resolve(Method *method, ActiveCells *active);

/* A file that lacks a number gets its default. */
Method method_read(const Input *input, const Grid *grid);
void method_write(Output *output, const Method *method);

/* The key of a number in which two methods differ, or null. */
const char *method_difference(const Method *a, const Method *b);

#endif
