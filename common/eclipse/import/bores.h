/* The shape of a well's bore: the order of its completions, and its segments. */
#ifndef ECLIPSE_IMPORT_BORES_H
#define ECLIPSE_IMPORT_BORES_H

#include "eclipse/import/reservoir.h"

/* Adds the next well to the model, with every cell that it ever passes, from the heel on. Returns
 * its last change. */
const DeckWell *bores_drill(Reservoir *reservoir);

/* Fails unless a well that flows after this change has the segments of its last one. */
void bores_check_segments(const Deck *deck, const DeckWell *change, const DeckWell *last);

#endif
