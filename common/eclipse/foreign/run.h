/* Another simulator's run, one of its reports, and the steps that fill them. foreign.c shows their
 * order. Fields cover the whole grid, with x fastest, in SI units. */
#ifndef ECLIPSE_FOREIGN_RUN_H
#define ECLIPSE_FOREIGN_RUN_H

#include "eclipse/foreign/black_oil.h"
#include "eclipse/foreign/result_files.h"
#include "eclipse/import/reservoir.h"
#include "eclipse/restart_items.h"
#include "grid/domain.h"

/* An array of *connection values* has one for the high side of every cell across x, then across y
 * and z, and then one for each of the reservoir's NNCs. */
typedef struct {
    int64_t place; /* among those, or -1 */
    int sign;      /* -1 if the results name the two cells in the other order */
} ConnectionPlace;

/* A connection between two active cells. */
typedef struct {
    int64_t place;
    int cell[2];
} CellLink;

/* The curves of gas and oil. They are kept as those of water and oil are, with gas for water. */
typedef struct {
    RockType *types;
    int count;
    const double *scaled[END_POINTS + PHASES * HEIGHTS + 1]; /* the deck's arrays, or null */
} GasCurves;

typedef struct {
    Reservoir reservoir; /* the deck's grid and rock */
    Restarts restarts;
    bool has[COMPONENTS];

    bool *listed; /* the cells for which the results have values */
    int64_t listed_count;
    ConnectionPlace *nncs; /* of the results' list */
    int64_t nnc_count;
    int64_t *below; /* the place of each cell's connection toward K+, which may be a pinch-out's */
    double *transmissibility; /* connection values, at time 0 */
    CellLink *links;
    int64_t link_count;

    BlackOil black_oil;
    double *pvt_region;
    bool has_curves; /* which are read when a report first needs them */
    GasCurves gas;
    double *curve_region;

    Well *wells; /* as in the last report, so that they have the same numbers in all */
    int well_count;
} ForeignRun;

typedef struct {
    ForeignRun *run;
    ResultArrays arrays;
    const DeckUnits *units;
    double time;
    double *pressure, *saturation[COMPONENTS];
    bool rounded;  /* whether the file has the pressure in single precision */
    bool of_water; /* whether that is the water's, and not the oil's or else the gas's */
    double *mixed[COMPONENTS]; /* Rs in the oil and Rv in the gas; 0 in the water */

    const char *origin;              /* of the fluxes, in words */
    double *transmissibility, *flux; /* connection values; the flux is in the rock, m3/s */
    double *conductance;             /* the flux for each Pa, if all have been rebuilt; else null */

    Model model; /* only its wells, completions and controls are its own */
    double *completion_rate, (*surface_rate)[COMPONENTS]; /* into the rock, m3/s */
    double *well_pressure;
} ForeignReport;

static inline int64_t run_connections(const ForeignRun *run)
{
    return AXES * run->reservoir.cells + run->reservoir.nnc_count;
}

/* The two cells of a place among the connection values. Returns whether both are active. */
bool run_connection_cells(const ForeignRun *run, int64_t place, GlobalCell cell[2]);

/* Fails unless EGRID and INIT are of the deck's grid, and finds the results' cells and connections
 * in that. */
void run_match_grid(ForeignRun *run);
void run_check_header(const ForeignRun *run, ResultArrays *arrays);

/* An array of the results as a new field. */
double *run_field(const ForeignRun *run, ResultArrays *arrays, const char *name, double unit);

/* Adds the arrays of the three axes and of the NNCs to connection values. */
void run_add_connections(const ForeignRun *run, ResultArrays *arrays,
                         const char *const names[FAMILIES], double unit, bool directed,
                         double *values);

void run_find_wells(ForeignRun *run);

/* New fields of each phase's relative permeability, and of its pressure less the report's. */
void report_curves(ForeignReport *report, double *relperm[COMPONENTS], double *excess[COMPONENTS]);
void gas_curves_free(GasCurves *gas);

static inline PhaseProps report_phase(const ForeignReport *report, int phase, GlobalCell cell,
                                      double pressure)
{
    const ForeignRun *run = report->run;
    return black_oil_at(&run->black_oil, phase, (int)run->pvt_region[cell], pressure,
                        report->mixed[phase][cell]);
}

/* Reads the fluxes, or rebuilds them. */
void report_fluxes(ForeignReport *report);

void report_wells(ForeignReport *report);

/* Corrects rebuilt fluxes for the digits that the file's pressures lack. */
void report_undo_rounding(ForeignReport *report);

/* Gives the aquifers what their cells lack, and every well a control. */
void report_finish_wells(ForeignReport *report);

/* What each cell gains from its connections and completions, m3/s, as a new field. */
double *report_gains(const ForeignReport *report);

#endif
