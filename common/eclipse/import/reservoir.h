/* The model and the fields that a deck describes, and the steps that fill them. import.c shows
 * their order. Fields cover the whole grid, with x fastest, in SI units. A null field is not
 * written. */
#ifndef ECLIPSE_IMPORT_RESERVOIR_H
#define ECLIPSE_IMPORT_RESERVOIR_H

#include "base/tool.h"
#include "eclipse/import/live_oil.h"
#include "eclipse/import/properties.h"
#include "grid/corner_points.h"
#include "model/chokes.h"
#include "model/model.h"
#include "notation/table.h"

/* Two cells between which fluid can flow: neighbours, or a non-neighbour connection (NNC). */
typedef struct {
    GlobalCell cell[2]; /* the lower number first */
    int side;           /* of the first cell, 2 * axis + (1 if high), or -1 for the keyword NNC */
    double transmissibility;
} Connection;

/* Orders them by their cells, for qsort(). */
int compare_connections(const void *a, const void *b);

bool is_schedule_multiplier(const DeckKeyword *keyword);

/* A multiplier of SCHEDULE on one connection, as streamfront-file(5) describes it. */
typedef struct {
    double time, factor;
    int axis, connection;
} TimedMultiplier;

/* The threshold pressures of one connection, likewise. */
typedef struct {
    double pressure[2];
    int axis, connection;
} Threshold;

typedef struct {
    Deck deck;
    Shape shape;
    Model model;
    bool without_gas;
    int64_t cells;
    bool *active;
    bool *of_aquifer;  /* whether AQUNUM has taken each cell, or null */
    bool faces_on_map; /* the grid's faces are positions on the map */
    double *porosity, *pore_volume, *depth, *permeability[AXES];
    double *transmissibility[AXES]; /* of each cell's high side */
    double *factor;                 /* by which --set has multiplied the permeability */
    double *fixed_faces;            /* as the variable transmissibility_fixed has them */
    double *cube_tensor, *whole_transmissibility; /* for SWIPG on corner points */
    Connection *nncs;
    int64_t nnc_count;
    TimedMultiplier *multipliers;
    int64_t multiplier_count;
    Threshold *thresholds;
    int64_t threshold_count;

    double *rock_type, *end_saturation, *end_relperm, *capillary_factor;
    double *pvt_table, *pvt_region;  /* from 0: that of PVTNUM, and the model's */
    double *gas_ratio;               /* Rs of live oil, or null */
    double *region;                  /* of fluid in place, from 1; or 0 */
    PvtRegion *fluids;               /* of each PVTNUM table, without the rock's compaction */
    LiveOil *live_oils;              /* of each too, or null for dead oil */
    double (*densities)[PHASES + 1]; /* and as surface_densities() gives them */
    int fluid_count;
    double *saturation, *pressure, *capacity, *concentration;
    int first_report; /* of the deck's, at the model's time 0 */
    Chokes chokes;
    struct VfpUse *vfp_uses; /* of each of the model's tables */
} Reservoir;

typedef struct {
    Words settings;   /* of --set */
    bool without_gas; /* leaves out free gas, and all else that the grid does not need */
    double from;      /* s into the schedule */
} ImportOptions;

static inline bool is_aquifer_cell(const Reservoir *reservoir, GlobalCell cell)
{
    return reservoir->of_aquifer && reservoir->of_aquifer[cell];
}

static inline bool is_reservoir_cell(const Reservoir *reservoir, GlobalCell cell)
{
    return reservoir->active[cell] && !is_aquifer_cell(reservoir, cell);
}

static inline double in_series(double a, double b)
{
    return a > 0 && b > 0 ? a * b / (a + b) : 0;
}

/* Fails with one list of all that the deck asks for and the simulator lacks. */
Reservoir import_read(const char *path, const ImportOptions *options);

void import_write(Output *output, const Reservoir *reservoir);

/* Fills a declared variable of the faces across an axis, from the value on each cell's high side.
 */
void import_write_faces(Output *output, const Grid *grid, const char *variable, int axis,
                        const double *high);
void import_free(Reservoir *reservoir);

/* The deck's schedule from the date of the first choke on, with the chokes written into it. */
Table import_schedule_text(const Reservoir *reservoir);

void import_rock_factors(Reservoir *reservoir, Words settings);
void import_cells(Reservoir *reservoir);
void import_fluid_regions(Reservoir *reservoir);
void import_transmissibilities(Reservoir *reservoir);
void import_cube_tensors(Reservoir *reservoir);
void import_saturation_functions(Reservoir *reservoir);
void import_fluids(Reservoir *reservoir);
void import_initial_state(Reservoir *reservoir);
void import_thresholds(Reservoir *reservoir);
void import_tracers(Reservoir *reservoir);

/* Live oil gets its laws only here, since its Rs depends on the initial state. */
void import_pvt_regions(Reservoir *reservoir);

/* The density at the surface of a table's oil, with its dissolved gas, kg/m3. */
double reservoir_oil_density(const Reservoir *reservoir, int table, double gas_ratio);

/* Takes the mean initial pressure as the reference for the fluid's constant properties, and works
 * out how much of each phase a cell can hold at its own pressure. */
void import_reference_pressure(Reservoir *reservoir);

/* Starts at the first report that is no earlier than `from`, and applies the keys of --set. */
void import_report_times(Reservoir *reservoir, double from, Words settings);
void import_wells(Reservoir *reservoir);
void import_tables(Reservoir *reservoir, Words settings); /* of [observed] and [chokes] */
void import_aquifers(Reservoir *reservoir);

/* Adds the next well to the model, with a completion in every cell that it is ever connected to,
 * from the heel on. Returns the last version of the well in the schedule. */
const DeckWell *add_well_completions(Reservoir *reservoir);

/* Fails unless a well that flows in this version has the segments of its last version. */
void check_segments_unchanged(const Deck *deck, const DeckWell *version, const DeckWell *last);

/* Of the model's PVT regions that use this PVTNUM table, the one whose Rs is nearest, both counted
 * from 0. A region is added if no cell uses the table. */
int reservoir_pvt_region_of(Reservoir *reservoir, int fluid, double gas_ratio);

/* Drop the PVT regions if all is incompressible, and the rock types if one table without capillary
 * pressure serves every cell. The simulator then takes its faster paths. */
void simplify_pvt(Reservoir *reservoir);
void simplify_saturation_functions(Reservoir *reservoir);

/* Each cell's region by a keyword such as SATNUM, from 0 and below `count`, in a new array. It is 0
 * in inactive cells, and everywhere without that keyword. */
double *reservoir_regions(const Reservoir *reservoir, const char *name, int count);

/* Fails with a cell's position, counted from 1. */
_Noreturn void reservoir_fail(const Reservoir *reservoir, GlobalCell cell, const char *format, ...)
    PRINTF_LIKE(3);

/* That of a cell's water at time 0, carried to another depth. */
double reservoir_water_pressure(const Reservoir *reservoir, GlobalCell cell, double depth);

/* How far EDIT has moved a cell's depth. */
double reservoir_depth_shift(const Reservoir *reservoir, GlobalCell cell);

/* Merges a region's tables of SWFN and SOF2, or their like, with a row wherever either has one
 * within the range of the first. `column` is the second's, and their saturations sum to `room`. */
RockType merge_curves(const DeckKeyword *swfn, const DeckKeyword *sof, int region, int column,
                      double room);

/* Makes the end points rise and leave a mobile range. Returns whether any moved by more than
 * rounding. */
bool order_end_points(double s[END_POINTS]);

/* Those of a table's water, oil and gas, kg/m3. */
void surface_densities(const Deck *deck, int table, double density[PHASES + 1]);

/* The array that gives the regions of ROCK, or of ROCKTAB. */
const char *rock_region_name(const Deck *deck, bool tabled);

/* A cell's saturation table and its end points. Valid until the saturation functions are
 * simplified. */
const RockType *reservoir_curves(const Reservoir *reservoir, GlobalCell cell,
                                 EndPoints *end_points);

#endif
