/* The one table of Eclipse keywords. It says in which sections sf-import accepts each of them in a
 * deck, and how each is treated in a GRDECL file from which a case file takes its rock. */
#ifndef INPUT_GRDECL_KEYWORD_H
#define INPUT_GRDECL_KEYWORD_H

#include "input/text/tokens.h"

enum { KEYWORD_SIZE = 32, OF_CURVES = 1 };

/* The sections of a deck, as bits. */
enum {
    IN_RUNSPEC = 1,
    IN_GRID = 2,
    IN_EDIT = 4,
    IN_PROPS = 8,
    IN_REGIONS = 16,
    IN_SOLUTION = 32,
    IN_SUMMARY = 64,
    IN_SCHEDULE = 128,
    IN_ANY = 255,
    REFUSED = 0,
    REFUSED_WITH_GRID = 256, /* even the grid would be wrong without the keyword */
};

/* What the reader of GRDECL files does with a keyword. */
typedef enum {
    KEYWORD_UNKNOWN,    /* skipped with a note */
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
    int sections;            /* in which a deck may have it, or one of the two refusals */
    KeywordKind kind;
    int detail;
    const char *feature; /* what a refusal names as unsupported, or null */
} Keyword;

Keyword keyword_find(const char *word);

/* Fails at the tokens' place, saying that the keyword is not supported. */
_Noreturn void keyword_refuse(const Tokens *tokens, const Keyword *keyword);

/* Whether the keyword is known, and is more than a switch, a title or a mark between sections. */
bool keyword_has_data(const Keyword *keyword);

#endif
