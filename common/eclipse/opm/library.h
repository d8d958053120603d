/* A deck as OPM's library reads it, in plain structs and SI units. Only this folder knows that
 * library. Everything belongs to the deck and lives until library_close(). Cells are numbered from
 * 0 with x fastest, inactive ones included.
 *
 * A function that returns a text returns the library's complaint, or null if all went well. */
#ifndef ECLIPSE_OPM_LIBRARY_H
#define ECLIPSE_OPM_LIBRARY_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
    const double *numbers; /* NaN where there is none, or where a table has a gap */
    int count;
    const char *text; /* empty for a number */
    bool given;
} DeckItem;

typedef struct {
    const DeckItem *items;
    int count;
} DeckRecord;

enum { DECK_MOST_DATA = 6 };

/* A plain array of more numbers than that, such as a property of the cells, has no records here. */
typedef struct {
    const char *name, *file;
    int line;
    const DeckRecord *records;
    int count;
} DeckKeyword;

typedef struct {
    int64_t cell[2]; /* the lower number first */
    double value;
} DeckPair;

typedef struct {
    int fault, cell, side;
} DeckFaultFace;

typedef struct {
    int64_t cell;
    int axis, table; /* of saturation functions, from 1 */
    double depth, radius;
    double factor; /* 0 if it is shut */
} DeckConnection;

typedef enum { DECK_SHUT, DECK_STOPPED, DECK_OPEN } DeckStatus;

/* A well from one report on. Limits that it lacks are NaN. */
typedef struct {
    const char *name;
    int well, report;
    int head[2];
    DeckStatus status;
    bool injects, injects_water, cross_flow, history;
    double depth; /* NaN until it has a connection */
    double efficiency, pressure;
    double water, oil, liquid, reservoir;
    double observed_water, observed_oil;
    const DeckConnection *connections;
    int connection_count;
} DeckWell;

typedef struct {
    int number, water_table; /* from 1 */
    double depth, pressure;  /* NaN if it is left to the reservoir */
    double compressibility;
    double volume, productivity; /* Fetkovich's */
    double porosity, permeability, radius, thickness, share_of_circle;
    const double *times, *pressures; /* Carter and Tracy's influence function */
    int rows;                        /* of that; 0 for Fetkovich's */
    const int64_t *cells;
    const double *areas;
    int cell_count;
} DeckAquifer;

typedef struct {
    const char *units; /* METRIC, FIELD, LAB or PVT-M */
    const DeckKeyword *keywords;
    int keyword_count;

    int n[3];
    const double *coord, *zcorn;
    const double *pore_volume;  /* 0 in inactive cells */
    const double *least_volume; /* MINPV; null if there is none */
    const DeckPair *connections, *connection_factors;
    int connection_count, connection_factor_count;
    const char *const *fault_names;
    const DeckFaultFace *fault_faces;
    int fault_count, fault_face_count;
    const DeckAquifer *aquifers;
    int aquifer_count;

    double start;        /* s after the start of 1970 */
    const double *times; /* of the reports, the first being 0 */
    int time_count;
    const DeckWell *changes; /* by report */
    int change_count, well_count;

    struct Library *library;
} Deck;

/* Fills the units and the keywords. The deck must be closed even after a complaint. */
const char *library_parse(Deck *deck, const char *path);

/* Fills the rest. */
const char *library_build(Deck *deck);

/* Sets *values to a property of each cell after all the deck's edits, or to null if the deck does
 * not give it. */
const char *library_property(const Deck *deck, const char *name, const double **values);

/* Sets *factor to the product of all multipliers between a cell and one beyond its high side. */
const char *library_multiplier(const Deck *deck, const int64_t cell[2], int axis, double *factor);

/* The same for one cell's own high side. */
const char *library_side_multiplier(const Deck *deck, int64_t cell, int axis, double *factor);

/* Applies the EDIT section to the transmissibilities of each cell's high side. */
const char *library_edit(const Deck *deck, int axis, double *transmissibility);

void library_close(Deck *deck);

#ifdef __cplusplus
}
#endif

#endif
