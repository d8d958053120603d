/* What the user should know about the fields of a case: dead cells, and whom they affect. */
#ifndef INPUT_CASE_CENSUS_H
#define INPUT_CASE_CENSUS_H

#include "input/case/block.h"

typedef struct {
    int64_t inactive, poreless, impermeable, live; /* each cell is the first of these that fits */
    int *open, *dead;                              /* perforations, for each well */
    bool *occupied;                                /* for each region: whether it holds a cell */
} Census;

Census census_create(const Case *setup);
void census_free(Census *census);

void census_count(Census *census, const Case *setup, const Block *block);

/* Prints the notes. Fails if no cell is active. */
void census_report(const Census *census, const Case *setup, double largest_permeability);

#endif
