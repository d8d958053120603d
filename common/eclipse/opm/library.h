/* A deck as OPM's library reads it, in plain structs and SI units. Only this folder knows that
 * library. Everything belongs to the deck and lives until library_close(). Cells are numbered from
 * 0 with x fastest, inactive ones included.
 *
 * A function that returns a text returns the library's error message, or null if all went well. */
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
    double written;           /* the first number, in the deck's units */
    const char *const *words; /* all its texts */
    int word_count;
} DeckItem;

typedef struct {
    const DeckItem *items;
    int count;
} DeckRecord;

enum { DECK_MOST_DATA = 6 };

/* A keyword that is one array of more than DECK_MOST_DATA numbers, such as PORO, has no records
 * here. library_data() reads it. */
typedef struct {
    const char *name, *file;
    int line;
    const DeckRecord *records;
    int count;
    int64_t size;        /* of a plain array, and otherwise 0 */
    int section, report; /* the section and the report step in which it stands */
    bool hidden;         /* the library does not see it */
} DeckKeyword;

typedef struct {
    int fault, cell, side;
} DeckFaultFace;

typedef struct {
    int64_t cell;
    int axis, table; /* of saturation functions, from 1 */
    double depth, radius;
    double factor;
    bool open;
    int place;   /* rises in the order of COMPDAT */
    int segment; /* of its well, from 0, or -1; with a segment, `depth` is that of the bore */
    int lump;    /* of COMPLUMP, or else a number of its own; from 1 */
    double cell_radius, skin; /* the former is Peaceman's */
    bool given;               /* the factor is that of COMPDAT */
} DeckCompletion;

typedef struct {
    int outlet; /* from 0; -1 for the first */
    double depth, length, diameter, roughness, area;
} DeckSegment;

/* One version of a well: its completions along its track, and its segments, from one report on. */
typedef struct {
    const char *name;
    int well, report;
    int head[2];
    const DeckCompletion *completions;
    int completion_count;
    const DeckSegment *segments;
    int segment_count;
    int losses; /* 0 for none, 1 for friction, 2 for acceleration too */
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
    DeckKeyword *keywords;
    int keyword_count;

    int n[3];
    const double *coord, *zcorn;
    const int *stored_active; /* 0 where GDFILE makes a cell inactive */
    bool block_centred;       /* the corners were made from DX, DY, DZ and TOPS */
    struct CellArray *properties;
    const char **fault_names;
    DeckFaultFace *fault_faces;
    int fault_count, fault_face_count;
    const DeckAquifer *aquifers;
    int aquifer_count;

    double start;  /* s after the start of 1970 */
    double *times; /* of the reports, the first being 0 */
    int time_count;
    const DeckWell *versions; /* by report */
    int version_count, well_count;

    struct Library *library;
} Deck;

/* Fills the units and the keywords. The deck must be closed even after an error. */
const char *library_parse(Deck *deck, const char *path);

/* The numbers of a plain array as they are written, with NaN for a default. */
const char *library_data(const Deck *deck, const DeckKeyword *keyword, double *values);

/* The size in SI of the deck's unit for a dimension such as "Permeability". */
const char *library_unit(const Deck *deck, const char *dimension, double *size);

/* These three change what the library sees from now on, and leave the deck's keywords as they are.
 * The first two replace an item, counted from 1; the integer 0 means a default. The third puts an
 * array in SI at the start of a section. */
const char *library_set_word(Deck *deck, const DeckKeyword *keyword, int record, int item,
                             const char *word);
const char *library_set_integer(Deck *deck, const DeckKeyword *keyword, int record, int item,
                                int number);
const char *library_add_array(Deck *deck, const char *section, const char *name,
                              const double *values, int64_t count, bool whole);

/* Fills the corners of a grid of the deck's size. */
const char *library_build_grid(Deck *deck);

/* Fills the aquifers, the times and the wells' connections. */
const char *library_build_schedule(Deck *deck);

/* Has the deck free() this when it is closed. */
const char *library_adopt(Deck *deck, void *memory);

void library_close(Deck *deck);

#ifdef __cplusplus
}
#endif

#endif
