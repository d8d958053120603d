/* Files that stand in for those which a deck includes, by the settings include.NAME=FILE. Both
 * paths are relative to the deck's folder.
 *
 * The parser opens a deck's files itself. So it gets a mirror of the folders on the way to them,
 * made of symbolic links, in which each NAME leads to its FILE. */
#ifndef ECLIPSE_IMPORT_STAND_INS_H
#define ECLIPSE_IMPORT_STAND_INS_H

#include "base/tool.h"
#include "eclipse/import/deck.h"

bool is_stand_in(const char *setting);

/* Returns the path of the deck in a new mirror, or its own if no setting asks for one. */
const char *stand_ins_mirror(const char *deck, Words settings);

/* Takes the mirror's part out of the paths in a text. */
void stand_ins_hide_mirror(char *text);

/* Gives the keywords their true files, and fails unless each stand-in has been read. */
void stand_ins_check(Deck *deck, Words settings);

/* Removes the mirror, as a failure does too. */
void stand_ins_remove(void);

#endif
