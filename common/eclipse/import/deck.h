/* Access to the keywords that OPM's parser has read. Any error ends the program with the file and
 * the line of its keyword. */
#ifndef ECLIPSE_IMPORT_DECK_H
#define ECLIPSE_IMPORT_DECK_H

#include "base/message.h"
#include "eclipse/opm/library.h"
#include "input/grdecl/keyword.h"

#include <stddef.h>

static inline int64_t deck_cells(const Deck *deck)
{
    return (int64_t)deck->n[0] * deck->n[1] * deck->n[2];
}

/* Whether a word is in a list that single spaces divide. Letter case does not count. */
bool word_is_among(const char *word, const char *words);

/* Parses the deck, from its own path or that of a copy, and gives each keyword its section and its
 * report step. */
Deck deck_parse(const char *path, const char *copy);

/* Reads the size, and the arrays of GRID. */
void deck_read_grid(Deck *deck);

/* Then builds the corners, the arrays of EDIT and REGIONS, the faults, the aquifers and the wells.
 * ACTNUM then marks the cells that have pore volume and that MINPV leaves. */
void deck_build(Deck *deck);

/* Follows the INCLUDEs before the parser does, and fails at a file that includes itself or is not
 * plain text. A file that cannot be found is left to the parser. */
void check_includes(const char *deck);

/* Lists every keyword and item that the simulator cannot honour, with its place, and then fails.
 * If `lenient`, and the grid needs none of them, one warning names them instead. */
void check_supported(const Deck *deck, bool lenient);

#define WITHOUT_GAS_HINT "sf-import --without-gas takes its grid, rock and wells"

/* The same for what changes the grid, and nothing else. Hidden keywords pass. */
void check_grid_supported(const Deck *deck);

/* Rewrites or hides the forms that the library would misread. The second function corrects the
 * report times after the library has built the schedule. */
void work_around_keywords(Deck *deck);
void correct_report_times(Deck *deck);

/* Gives the library COORD and ZCORN for a grid of DX, DY, DZ and TOPS. */
void make_block_corners(Deck *deck);

/* Calls a function of the library, and turns a crash on a damaged deck into a message. */
void deck_guard_library(const char *(*step)(Deck *), Deck *deck);

/* As allocate(), for what lives as long as the deck. */
void *deck_allocate(Deck *deck, int64_t count, size_t size);

/* Fails with the library's error message, unless that is null. */
void deck_check_library(const char *error);

/* The deck's name, for messages. */
const char *deck_name(void);

/* The last keyword of this name, or null. */
const DeckKeyword *deck_find(const Deck *deck, const char *name);

/* The same for one that must be there. */
const DeckKeyword *deck_require(const Deck *deck, const char *name);

typedef struct {
    const DeckKeyword *keyword;
    int record;
} RecordCursor;

/* Moves to the next record of any keyword of this name. Start with a cursor of {0}. */
bool deck_next_record(const Deck *deck, const char *name, RecordCursor *place);

/* A plain array's numbers in a new array, in the deck's units, with NaN for a default. */
double *deck_data(const Deck *deck, const DeckKeyword *keyword);

/* The size of the deck's unit for one of the library's dimensions, such as "Length". */
double deck_unit(const Deck *deck, const char *dimension);

_Noreturn void deck_fail(const DeckKeyword *keyword, const char *format, ...) PRINTF_LIKE(2);

/* Items count from 1, as in the manuals, and numbers are in SI. An item that is absent, or whose
 * keyword is null, has an empty text and the number NaN. A defaulted item has the parser's default,
 * except in deck_number_or(). */
const DeckItem *deck_item(const DeckKeyword *keyword, int record, int item);
double deck_number(const DeckKeyword *keyword, int record, int item);
double deck_number_or(const DeckKeyword *keyword, int record, int item, double if_defaulted);
bool deck_item_is(const DeckKeyword *keyword, int record, int item, const char *word);

/* Whether the first record of a keyword such as EQLOPTS has a word, in any place. */
bool deck_has_option(const Deck *deck, const char *name, const char *word);

/* Whether TRACER names this one, in any phase. */
bool deck_has_tracer(const Deck *deck, const char *name);

/* The record with a region's data. An empty record repeats the region before it. */
int deck_region_record(const DeckKeyword *keyword, int region);

/* A region's table, row by row in a new array, with its gaps filled linearly. */
double *deck_table(const DeckKeyword *keyword, int region, int columns, int *rows);

/* Rows whose first numbers are closer than this count as one. */
#define SAME_ROW 1e-9

/* A column of such a table, read linearly by the first column, and level beyond its ends. */
double deck_table_at(const double *table, int rows, int columns, int column, double x);

#endif
