/* The gas at time 0: that which is dissolved, and the refusal of any that is free. */
#ifndef ECLIPSE_IMPORT_INITIAL_GAS_H
#define ECLIPSE_IMPORT_INITIAL_GAS_H

#include "eclipse/import/reservoir.h"

/* The dissolved gas of an EQLNUM region: rows of a depth and its Rs, or its bubble point. */
typedef struct {
    double *rows;
    int count;
    bool by_bubble_point;
} GasByDepth;

/* By item 7 of EQUIL, which may be null. The caller frees the rows. */
GasByDepth gas_by_depth(const Reservoir *reservoir, const DeckKeyword *equil, int region);

/* Rs, which is no more than saturates the oil at the pressure. */
double gas_at_depth(const GasByDepth *gas, const LiveOil *oil, double depth, double pressure);

/* Gives each cell of live oil its Rs, once it has its pressure. */
void dissolve_gas(Reservoir *reservoir);

/* Fails with the cause, or under --without-gas warns once that oil takes the gas's place. */
void refuse_free_gas(const Reservoir *reservoir, const DeckKeyword *keyword, const char *format,
                     ...) PRINTF_LIKE(3);

/* Refuses the gas that SGAS gives, and that which the curves do not let go. */
void check_gas_saturations(const Reservoir *reservoir);

#endif
