/* What the cells of a compressible model hold.
 *
 * Both phases count as volumes at the reference pressure. A cell holds their sum, its `volume`, of
 * which a `share` is water. Transport moves these two, and so conserves both phases exactly. The
 * share differs from the saturation as far as the phases have been squeezed unequally. */
#ifndef MODEL_CONTENTS_H
#define MODEL_CONTENTS_H

#include "model/state.h"

typedef struct {
    double volume, share;
} Content;

/* `ratio` is water's capacity over oil's. Its inverse turns a share into a saturation. */
static inline double share_of_saturation(double saturation, double ratio)
{
    return ratio * saturation / (ratio * saturation + (1 - saturation));
}

/* In a state's two fields of capacity, which may be null. */
static inline double capacity_ratio(const Domain *domain, const double *capacity, Cell cell)
{
    return capacity && capacity[cell] > 0 ? capacity[cell] / capacity[domain->size + cell] : 1;
}

static inline Content content_of(const Domain *domain, const double *capacity, Cell cell,
                                 double saturation)
{
    return (Content){capacity[cell] * saturation + capacity[domain->size + cell] * (1 - saturation),
                     share_of_saturation(saturation, capacity_ratio(domain, capacity, cell))};
}

/* Sets a cell's capacities, in this ratio, so that it has a content. Returns its saturation. */
static inline double content_set(const Domain *domain, double *capacity, Cell cell, Content content,
                                 double ratio)
{
    double saturation = share_of_saturation(content.share, 1 / ratio);
    capacity[domain->size + cell] = content.volume / (ratio * saturation + (1 - saturation));
    capacity[cell] = ratio * capacity[domain->size + cell];
    return saturation;
}

/* Collective. A file has the capacities at the surface. Null ones are not written. */
double *capacity_read(const Input *input, const State *state);
void capacity_write(Output *output, const State *state, const double *capacity);

#endif
