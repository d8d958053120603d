/* Eclipse keyword files, from one array to a whole deck. A keyword that would change the answer
 * and is not supported is refused by name; any other unknown one is skipped with a note. */
#ifndef INPUT_GRDECL_KEYWORD_FILE_H
#define INPUT_GRDECL_KEYWORD_FILE_H

#include "input/rock/relperm_table.h"
#include "input/rock/rock.h"

/* Whether a file gives data by keywords, and does not just have such words in a title or header. */
bool eclipse_recognises_rock(const char *path, const char *name);
bool eclipse_recognises_table(const char *path, const char *name);

/* `path` holds the content of the file `name`, beside which included files lie. */
Rock eclipse_read_rock(const char *path, const char *name, const Layout *layout);

/* Reads only the SWOF table, if there is one. */
RelpermTable eclipse_read_table(const char *path, const char *name);

#endif
