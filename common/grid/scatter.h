/* Access to cells anywhere in the grid. A scatter is planned for a list of cells, and then carries
 * values between that list and the fields of the cells' owners. Every call is collective. */
#ifndef GRID_SCATTER_H
#define GRID_SCATTER_H

#include "grid/domain.h"

typedef struct {
    int64_t first; /* in the list */
    int64_t slot;  /* among the requests, which are sorted by owner */
    int length;
    int rank;
} ScatterRun;

/* Start from {.domain = ...}. Planning again reuses the memory. */
typedef struct Scatter {
    const Domain *domain;
    ScatterRun *runs;    /* consecutive cells of the list that have one owner */
    Cell *places;        /* each listed cell's place at its owner */
    Cell *wanted;        /* the cells of this rank that other ranks have listed */
    const int16_t *tags; /* one for each listed cell, or null */
    int16_t *wanted_tags;
    int64_t run_count, wanted_count, asked_count;
    int64_t *asked, *served; /* per rank */
    void *outgoing, *incoming;
    int64_t allocated[6];
} Scatter;

void scatter_plan(Scatter *scatter, const GlobalCell *cells, int64_t count);

/* Gives each cell of the planned list a tag for its owner to see. They must outlive the plan. */
void scatter_tag(Scatter *scatter, const int16_t *tags);

void scatter_free(Scatter *scatter);

/* Both take `width` values a cell, stored side by side: field[width * cell + k]. */

/* Sets values[i] to the field's value in cell i of the list. */
void scatter_fetch(Scatter *scatter, const double *field, int width, double *values);

/* Adds values[i] to the field's value in cell i of the list. */
void scatter_add(Scatter *scatter, const double *values, int width, double *field);

/* Some listed cells as their owner sees them, each with `width` values. */
typedef struct {
    const Cell *cell;
    const int16_t *tag;
    const double *value;
    int64_t count;
    int width;
} Delivery;

typedef void Receiver(const void *context, Delivery delivery);

/* The general form of scatter_add(): each owner's `receiver` is called with the values for its
 * cells. */
void scatter_tell(Scatter *scatter, Receiver *receiver, const void *context, int width,
                  const double *values);

/* Gives the record of an owned cell. */
typedef void *Locator(const void *context, Cell cell);

/* Records that are too large to copy in vain: this rank's own are used where they lie. */
typedef struct {
    void **record;  /* of each listed cell */
    double *copies; /* for those of other ranks */
    int width;
} Loan;

/* The copies, of `width` doubles each, are zeros unless they are to be `fetched`. */
Loan scatter_borrow(Scatter *scatter, Locator *locator, const void *context, int width,
                    bool fetched);

/* Delivers the copies to their owners, unless the receiver is null, and frees the loan. */
void scatter_return(Scatter *scatter, Loan *loan, Receiver *receiver, const void *context);

#endif
