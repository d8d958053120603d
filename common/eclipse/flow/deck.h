/* Writing a case as a deck for OPM Flow: Eclipse keywords, in metric units. */
#ifndef ECLIPSE_FLOW_DECK_H
#define ECLIPSE_FLOW_DECK_H

#include "eclipse/flow/translation.h"

/* Writes the whole deck as one file; a null path or "-" is standard output. Both fluids and the
 * rock get the compressibility, 1/Pa. */
void deck_write(const char *path, const Translation *translation, double compressibility);

#endif
