/* The list of a model's observations: completing it, and what it says of a span of time. */
#ifndef MODEL_OBSERVATIONS_H
#define MODEL_OBSERVATIONS_H

#include "model/model.h"

enum { MOST_OBSERVATIONS = 100 * MOST_ROWS };

/* The end of the name of each gauge's column in a summary. */
extern const char *const gauge_columns[GAUGES];

static inline bool gauge_is_rate(Gauge gauge)
{
    return gauge < GAUGE_WATER_CUT;
}

/* Gives the usual error to each observation whose own is NaN, divides every error by the root of
 * its weight, and sorts the list. The weights may be null. */
void observations_complete(Model *model, const double *weights);

/* Whether two models have the same list. */
bool observations_are_equal(const Model *a, const Model *b);

/* Writes them, in the place of any that the output's parent has. */
void observations_write(Output *output, const Model *model);

/* Those of one well and gauge, and their number. */
const Observation *model_observations(const Model *model, int well, Gauge gauge, int *count);

/* Whether a well's observations tell of a gauge. Any two of the oil rate, the water rate, the
 * liquid rate and the water cut give the others. */
bool observed_gauge(const Model *model, int well, Gauge gauge);

/* What they give for each gauge from one time to another, or NaN. A rate or a cut is the mean over
 * the part that has data, and a pressure is the last one. */
void observed_over(const Model *model, int well, double from, double to, double value[GAUGES]);

/* The volume of each rate from time 0 on. A time without data adds nothing. */
void observed_volumes(const Model *model, int well, double to, double volume[GAUGES]);

#endif
