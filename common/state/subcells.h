/* Where in each cell the water is. Averaging it over the cell in every step would smear the fronts,
 * the more the shorter the steps are.
 *
 * The parts give only the shape. The cell's saturation, which a user's stage may have changed,
 * always rules: whoever uses the parts first pulls them to that mean. This conserves water, and
 * keeps the bounds. */
#ifndef STATE_SUBCELLS_H
#define STATE_SUBCELLS_H

#include "base/numbers.h"
#include "io/field.h"
#include "state/model.h"

enum { FULL_SHARE = 100 };

/* For the owned cells. With null arrays every cell is level. */
typedef struct {
    Partition partition;
    double *range; /* two fields: the least and the largest saturation in each cell */
    int8_t *share; /* for each cell and part: how far it is from the one to the other */
    double *tilt;  /* a field, of how the tubes within a part differ: see transport/mapping.h */
} Parts;

/* Parts that have yet to be set. */
Parts parts_create(const Model *model, const Domain *domain);

/* Collective. Null if the file has none, or those of another grid. */
Parts parts_read(const Input *input, const Model *model, const Domain *domain);

/* The parts must live until the output is closed. Null ones keep the source's out. */
void parts_write(Output *output, const Domain *domain, const Parts *parts);
void parts_free(Parts *parts);

void parts_set(Parts *parts, const Domain *domain, Cell cell, const double *saturations);

/* The same for a cell of new parts that are all alike. */
static inline void parts_set_level(Parts *parts, const Domain *domain, Cell cell, double saturation)
{
    parts->range[cell] = parts->range[domain->size + cell] = clamp(saturation, 0, 1);
}

/* The saturation of a part is `base` + `slope` x its share. */
typedef struct {
    double base, slope;
} Scale;

/* The scale on which parts whose mean share is `share` have a mean saturation. They move together
 * as far as `limits` allow, and then draw closer. A mean beyond those makes them level. */
Scale parts_pull(const Parts *parts, const Domain *domain, Cell cell, double share, double mean,
                 const double limits[2]);

/* Sets the saturations of a cell's parts, pulled to this mean, and returns their number. That is 1
 * if the cell is level. */
int parts_unfold(const Parts *parts, const Domain *domain, Cell cell, double mean,
                 double saturations[MOST_PARTS]);

static inline const int8_t *parts_shares(const Parts *parts, Cell cell)
{
    return parts->share + (int64_t)cell * parts->partition.count;
}

static inline bool parts_are_level(const Parts *parts, const Domain *domain, Cell cell)
{
    return !parts->share || !(parts->range[domain->size + cell] > parts->range[cell]);
}

/* A part's own saturation, before any pull. */
static inline double parts_saturation(const Parts *parts, const Domain *domain, Cell cell, int part)
{
    double least = parts->range[cell], most = parts->range[domain->size + cell];
    return least + (most - least) * parts_shares(parts, cell)[part] * (1.0 / FULL_SHARE);
}

#endif
