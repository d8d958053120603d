/* What the files of the Eclipse reader share. */
#ifndef ECLIPSE_ARRAYS_H
#define ECLIPSE_ARRAYS_H

#include "model/fluid.h"
#include "rock/rock.h"
#include "text/tokens.h"

enum { KEYWORD_SIZE = 32, ROW_BLOCK = 1024, OF_CURVES = 1 };

typedef enum {
    KEYWORD_UNKNOWN,
    KEYWORD_PROPERTY,   /* an array that is read; `detail` is its Property */
    KEYWORD_NEUTRAL,    /* an array that changes nothing as long as it is 1 */
    KEYWORD_WIDTHS,     /* an array that must agree with the case's grid; `detail` is its axis */
    KEYWORD_WIDTH_LIST, /* the same, with one value for each position along the axis */
    KEYWORD_TOPS,       /* must be level */
    KEYWORD_OPERATION,  /* `detail` is its Operation */
    KEYWORD_BOX,
    KEYWORD_END_BOX, /* as does the start of a section */
    KEYWORD_SIZES,
    KEYWORD_TABLE,
    KEYWORD_INCLUDE,
    KEYWORD_END, /* `detail` is 1 for the whole deck, 0 for this file */
    KEYWORD_SKIP,
    KEYWORD_TITLE,
    KEYWORD_REPORT,  /* one record that may name other keywords */
    KEYWORD_SWITCH,  /* no data and no effect */
    KEYWORD_REFUSED, /* `detail` is OF_CURVES if it concerns the table too */
} KeywordKind;

typedef enum { EQUALS, MULTIPLY, ADD, AT_LEAST, AT_MOST, COPY } Operation;

typedef struct {
    char name[KEYWORD_SIZE]; /* in capitals */
    KeywordKind kind;
    int detail;
    const char *subject; /* of what is not supported */
} Keyword;

Keyword keyword_find(const char *word);

/* Cells from first[a] to last[a], counting from 0. */
typedef struct {
    int first[AXES], last[AXES];
} Box;

/* Either `layout` and `rock` are set, or `fluid` is. */
typedef struct {
    Tokens *tokens; /* of the file that is being read */
    const char *root;
    const Layout *layout;
    Rock *rock;
    Fluid *fluid;
    Box box;
    int depth;
    bool ended;
} Deck;

_Noreturn void deck_refuse(const Deck *deck, const Keyword *keyword);
void deck_note_skipped(const Deck *deck, const Keyword *keyword);

Box box_whole(const Layout *layout);

/* Steps `at` to the next run of up to ROW_BLOCK cells along x, and returns its length, or 0 after
 * the last. Start with at[X] = -1. */
int box_next_run(const Box *box, int at[AXES]);

/* Each reads the data of the keyword that has just been read. */
void deck_read_array(Deck *deck, const Keyword *keyword);
void deck_read_operations(Deck *deck, const Keyword *keyword);
void deck_read_box(Deck *deck);
void deck_read_sizes(Deck *deck, const Keyword *keyword);

/* For the operations. The values of a property, made first if need be, and marked as set here. */
Values *deck_values(Deck *deck, const Keyword *keyword);

/* Checks one value, for the cell `at`, of an array that is not a property. */
void deck_check_value(const Deck *deck, const Keyword *keyword, const int at[AXES], double value);

/* Where a cell lies in a store, or -1 if its layer is not kept. */
int64_t deck_cell(const Deck *deck, const int at[AXES]);

#endif
