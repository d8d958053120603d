/* Block-centred grids, which have DX, DY, DZ and TOPS in place of corners. */
#ifndef ECLIPSE_IMPORT_BLOCKS_H
#define ECLIPSE_IMPORT_BLOCKS_H

#include "eclipse/import/source.h"

/* Gives the library the corners of such a grid. Its own would ignore the TOPS of lower layers, and
 * every operation. Does nothing for a grid that has corners. */
void blocks_give_corners(Deck *deck);

#endif
