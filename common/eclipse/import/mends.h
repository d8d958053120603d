/* Forms that the library misreads or refuses are put right before it works on them. Each mend says
 * which of its releases need it. */
#ifndef ECLIPSE_IMPORT_MENDS_H
#define ECLIPSE_IMPORT_MENDS_H

#include "eclipse/import/source.h"

void mend_keywords(Deck *deck);

/* After the schedule is built. */
void mend_times(Deck *deck);

#endif
