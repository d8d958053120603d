/* Nothing that would change the answer is dropped in silence. */
#ifndef ECLIPSE_IMPORT_VETTING_H
#define ECLIPSE_IMPORT_VETTING_H

#include "eclipse/opm/library.h"

/* Lists every keyword and item that the simulator cannot honour, with its place, and then fails.
 * If `lenient`, and the grid needs none of them, one warning names them instead. */
void vet_deck(const Deck *deck, bool lenient);

#endif
