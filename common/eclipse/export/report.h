/* One state, read for export, and the functions that write it to each result file. */
#ifndef ECLIPSE_EXPORT_REPORT_H
#define ECLIPSE_EXPORT_REPORT_H

#include "eclipse/deck_units.h"
#include "eclipse/records.h"
#include "state/ledger.h"

/* Fields cover the whole grid, with x fastest. */
typedef struct {
    Input *input;
    Model model;
    const DeckUnits *units;
    double start; /* time 0, s after the start of 1970 */
    int number;   /* 0 at time 0 */
    int64_t cells, active;
    double *pore_volume; /* 0 in inactive cells */
    double *saturation;
    double *pressure;      /* null before a case's first solve */
    bool *flowing;         /* whether each well flowed in the step that ended here */
    double *well_pressure; /* 0 in wells that did not flow */
    double *gas;           /* its saturation, or null */

    /* Null unless the state has fluxes and laws of its own. */
    double *water_share; /* of the mobility */
    double *inverse_fvf; /* a field for each phase */
} ExportedState;

ExportedState report_open(const char *path);
void report_close(ExportedState *report);

/* `count` fields of the state in a new array, or null if it has none of that name. */
double *report_fields(const ExportedState *report, const char *variable, int count);

/* Writes the active cells of a field, in a unit of this size. */
void report_put_active(FILE *file, const ExportedState *report, const char *name, RecordType type,
                       const double *field, double unit);

/* The day, month, year, hour, minute and microsecond at a time of the run. */
enum { DAY, MONTH, YEAR, HOUR, MINUTE, MICROSECOND, DATE_PARTS };
void report_date(const ExportedState *report, double time, double date[DATE_PARTS]);

/* INTEHEAD, LOGIHEAD and DOUBHEAD. */
void put_headers(FILE *file, const ExportedState *report, bool with_wells);

void put_grid(FILE *egrid, FILE *init, const ExportedState *report);
/* What stands for a tracer in a keyword, which has room for three letters: its name in capitals if
 * every tracer's fits, and otherwise its number from 1. */
void tracer_stem(const Model *model, int tracer, char stem[WORD_SIZE]);

void put_restart(FILE *unrst, const ExportedState *report);

/* The fluxes, the times of flight and the regions, as far as the state has them. */
void put_flow(FILE *file, const ExportedState *report);

/* Works out those two members of a report, as new arrays. */
double *report_water_shares(const ExportedState *report, double **inverse_fvf);

/* The summary has the vectors of one state, the last. An earlier one may lack the wells and the
 * groups by which the schedule has grown since, and has zeros for them. */
typedef struct Vectors Vectors;
Vectors *put_summary_names(FILE *smspec, const ExportedState *report);
void put_summary_values(FILE *unsmry, const ExportedState *report, const Vectors *named);
void summary_names_free(Vectors *named);

#endif
