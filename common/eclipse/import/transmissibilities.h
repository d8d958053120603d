/* What geometry.c and transmissibilities.c share. */
#ifndef ECLIPSE_IMPORT_TRANSMISSIBILITIES_H
#define ECLIPSE_IMPORT_TRANSMISSIBILITIES_H

#include "eclipse/import/multipliers.h"
#include "eclipse/import/reservoir.h"

typedef struct {
    Reservoir *reservoir;
    Deck *deck;
    const Grid *grid;
    const DeckKeyword *pinch;
    Multipliers grid_multipliers, edit_multipliers;
    unsigned char *touches; /* for each cell, a bit for each axis along which it meets the next */
    int64_t capacity, multiplier_capacity; /* of the reservoir's two lists */
    double (*conductivity)[AXES][AXES];    /* each cell's k d / (d . d) for each axis */
    const double *pore_volume;             /* before MINPV */
    double pinch_thickness;                /* item 1 of PINCH */
} ConnectionBuilder;

/* Finds every pair of cells that meet, across a face, a fault or a pinch-out, and adds it. */
void connect_cells(ConnectionBuilder *builder);

/* Applies the multipliers of GRID, and stores the connection as a face or as an NNC. */
void add_connection_with_multipliers(ConnectionBuilder *builder, Connection connection);

#endif
