/* The completions of wells that do not keep to one column of the grid. */
#ifndef INPUT_CASE_BORE_H
#define INPUT_CASE_BORE_H

#include "input/case/case.h"
#include "input/text/value.h"

/* Pieces of open bore, in any order, and perhaps several in a cell. */
typedef struct {
    Completion *pieces;
    int64_t count, capacity;
} Bores;

/* Along an axis, the fine cell nearest the centre of a coarse one that is kept. */
int bore_fine_cell(const Case *setup, int axis, int coarse);

/* Both add the pieces of the well that the model is about to get, and set its column and depth. */
void bore_read_path(Bores *bores, const Entry *entry, const Case *setup, Well *well);
void bore_read_perforations(Bores *bores, const Entry *entry, int direction, const Case *setup,
                            Well *well);

/* Makes completions of the pieces, beside the open ones of the model's columns, and frees them. */
void bores_join(Bores *bores, Model *model);

#endif
