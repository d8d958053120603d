/* One line of a table, split into items. Semicolons, tabs or commas separate them, or else spaces,
 * which always separate numbers. "--", "#", "!", "%" and "/" start a comment. */
#ifndef INPUT_TEXT_ROW_H
#define INPUT_TEXT_ROW_H

#include "input/text/text.h"

#include <stddef.h>

enum { MOST_COLUMNS = 256 };

typedef struct {
    int64_t line;
    char delimiter;
    bool remark; /* the whole line is a comment, and the items are its words */
    bool cut;    /* the line was too long to hold */
    int count;   /* of items */
    int filled;  /* the same, without the empty ones at the end */
    int values;  /* items that are numbers or stand for one, such as NaN, #N/A and 0,5 */
    int words;   /* other items that are not empty */
    bool starts_with_value;
    double number[MOST_COLUMNS]; /* NaN for an item that is not one */
    int start[MOST_COLUMNS + 1];
    char letters[MOST_AHEAD + MOST_COLUMNS];
} Row;

/* Takes the next line, and returns false if there is none. Unless `commas_separate`, a word such as
 * 100,50 is one item. */
bool row_read(Row *row, Text *text, bool commas_separate);

/* Adds an item, without the blanks around it. */
void row_add(Row *row, const char *item, size_t length);

/* Empty past the last. */
static inline const char *row_item(const Row *row, int column)
{
    return column < row->count ? row->letters + row->start[column] : "";
}

/* Whether two rows have the same columns, apart from empty ones at the end. */
static inline bool row_fits(const Row *row, const Row *other)
{
    return !row->cut && !other->cut && row->filled <= other->count && other->filled <= row->count;
}

#endif
