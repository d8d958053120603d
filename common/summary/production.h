/* The production table: a row for each state, which depends on that state alone. */
#ifndef SUMMARY_PRODUCTION_H
#define SUMMARY_PRODUCTION_H

#include "notation/table.h"
#include "summary/stored_state.h"

/* Adds a state's row to `rows` and the names of its columns to `header`. With a `reference`, which
 * may be null, the row has the differences from that too. */
void production_row(Table *header, Table *rows, const StoredState *state,
                    const StoredState *reference);

/* A row that is being written. */
typedef struct {
    Table *header, *values;  /* the header may be null */
    const char *kind, *name; /* of the account whose columns come next; null for the field */
    bool water_alone;        /* the columns that tell of oil are left out */
} ProductionRow;

/* Adds one value, and its name to the header: `quantity`, or KIND_NAME_quantity for an
 * account. */
void production_column(const ProductionRow *row, const char *quantity, double value);

/* The three rates, the water cut and the three totals. */
void production_streams(const ProductionRow *row, const Streams flow, const Streams volume);

/* The columns that follow from the wells' flows: rates of liquid and in the rock, the groups, and
 * the present value. `reservoir` has each well's flows at reservoir conditions. */
void production_sums(ProductionRow row, const Model *model, const Ledger *ledger,
                     Streams *reservoir);

/* What a region holds, and its pressure. */
void production_region(ProductionRow row, const Holding *region);

#endif
