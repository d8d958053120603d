/* Finding the quantity and the unit in a column's heading, such as "Perm X (mD)" or "PORO". */
#ifndef INPUT_TEXT_HEADING_H
#define INPUT_TEXT_HEADING_H

#include "base/units.h"

enum { UNIT_SIZE = 64 };

typedef struct {
    const char *names; /* synonyms in lower case, with spaces between; null ends the table */
    Quantity quantity;
} Heading;

/* The row of the table that the text names, or -1. Letter case, spaces and punctuation do not
 * count. The unit, which may be empty, is what stands in brackets, or else a last word that is a
 * unit of the row's quantity. */
int heading_find(const Heading *table, const char *text, char unit[UNIT_SIZE]);

/* The unit in a text that holds nothing else, without brackets. Dashes and 1 stand for none. */
void heading_unit(const char *text, char unit[UNIT_SIZE]);

#endif
