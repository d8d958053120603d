/* Wells' controls as the records of a deck. */
#ifndef ECLIPSE_CONTROL_TEXT_H
#define ECLIPSE_CONTROL_TEXT_H

#include "eclipse/deck_units.h"
#include "model/model.h"
#include "notation/table.h"

/* A tubing's table by its number in the deck, or 0, and the lift as the deck writes it. */
typedef struct {
    int table;
    double lift;
} DeckTubing;

/* Adds a record of WCONINJE or of WCONPROD, by the control's kind, to a table of spaces. */
void control_record(Table *records, const Model *model, const Control *control,
                    const DeckUnits *units, DeckTubing tubing);

/* Adds a keyword if it has any records, and frees those. */
void keyword_of_records(Table *table, const char *keyword, Table records);

#endif
