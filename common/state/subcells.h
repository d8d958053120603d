/* The saturations of the subcells, which remember where in each cell the water is. Averaging it
 * over the cell in every step would smear the fronts, and the more so the shorter the steps are.
 *
 * The subcells give only the shape. The cell's own saturation, which a user's stage may have
 * changed, is what counts: whoever uses the subcells first scales them to that mean. This conserves
 * water, and keeps the bounds. */
#ifndef STATE_SUBCELLS_H
#define STATE_SUBCELLS_H

#include "base/numbers.h"
#include "io/field.h"
#include "model/model.h"

enum { FULL_PERCENT = 100 };

/* For the owned cells. With null arrays every cell is uniform. */
typedef struct {
    Subgrid subgrid;
    double *range;   /* two fields: the least and the largest saturation in each cell */
    int8_t *percent; /* for each cell and subcell: where it lies in that range */
    double *tilt; /* a field, of how the tubes within a subcell differ: see transport/mapping.h */
} Subcells;

/* Subcells that have yet to be set. */
Subcells subcells_create(const Model *model, const Domain *domain);

/* Collective. Null if the file has none, or those of another grid. */
Subcells subcells_read(const Input *input, const Model *model, const Domain *domain);

/* The subcells must live until the output is closed. Null ones drop the parent's. */
void subcells_write(Output *output, const Domain *domain, const Subcells *subcells);
void subcells_free(Subcells *subcells);

void subcells_set(Subcells *subcells, const Domain *domain, Cell cell, const double *saturations);

/* The same for a cell of new subcells that are all alike. */
static inline void subcells_set_uniform(Subcells *subcells, const Domain *domain, Cell cell,
                                        double saturation)
{
    subcells->range[cell] = subcells->range[domain->size + cell] = clamp(saturation, 0, 1);
}

/* The saturation of a subcell is `base` + `slope` x its percentage. */
typedef struct {
    double base, slope;
} Scale;

/* The scale on which subcells whose mean percentage is `percent` have the saturation `mean`. They
 * first shift together, as far as `limits` allow, and then their range shrinks. A mean beyond the
 * limits makes them uniform. */
Scale subcells_pull(const Subcells *subcells, const Domain *domain, Cell cell, double percent,
                    double mean, const double limits[2]);

/* Sets the saturations of a cell's subcells, scaled to this mean, and returns their number. That is
 * 1 if the cell is uniform. */
int subcells_unfold(const Subcells *subcells, const Domain *domain, Cell cell, double mean,
                    double saturations[MOST_SUBCELLS]);

static inline const int8_t *subcells_percents(const Subcells *subcells, Cell cell)
{
    return subcells->percent + (int64_t)cell * subcells->subgrid.count;
}

static inline bool subcells_are_uniform(const Subcells *subcells, const Domain *domain, Cell cell)
{
    return !subcells->percent || !(subcells->range[domain->size + cell] > subcells->range[cell]);
}

/* A subcell's stored saturation, before any scaling. */
static inline double subcells_saturation(const Subcells *subcells, const Domain *domain, Cell cell,
                                         int subcell)
{
    double least = subcells->range[cell], most = subcells->range[domain->size + cell];
    return least +
           (most - least) * subcells_percents(subcells, cell)[subcell] * (1.0 / FULL_PERCENT);
}

#endif
