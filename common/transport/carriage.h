/* The tracers on the lines. They are mapped as the saturation is: a span starts from its subcell,
 * and a cell gains what its tubes gain. */
#ifndef TRANSPORT_CARRIAGE_H
#define TRANSPORT_CARRIAGE_H

#include "transport/mapping.h"
#include "transport/parcels.h"

/* Without tracers it is {0}. */
typedef struct {
    const Mapping *mapping;
    int tracers;

    /* For each cell and tracer. The start is what must be added to a saturation to give the holding
     * of a unit volume, and then each subcell's concentration. The gain is the amount by each
     * snapshot, and then that of each subcell in the step. */
    double *start, *gain;
    int start_width, gain_width; /* of one tracer */

    double *moved; /* the slots of each snapshot, of this rank's lines since they were collected */
} Carriage;

/* Collective. The tubes must have been fitted. */
Carriage carriage_create(const Mapping *mapping);
void carriage_free(Carriage *carriage);

/* A line whose fronts have been tracked. Its volumes are for a unit rate. */
typedef struct {
    double rate;
    int inlet, outlet;
    int segments, lead;
    const int *cell; /* of each segment, in the arrays of a Load */
    const SubcellPath *path;
    const double *width, *saturation; /* of each span */
    const double *gained;             /* the water of each span, for each snapshot */
    const double *passed;             /* that which has passed its end, for each snapshot */
} TrackedLine;

/* The start and the gain of a batch's cells; the latter is null in a trial. */
typedef struct {
    const Carriage *carriage;
    double *start, *gain;
    Parcels parcels;
    double *work;
    int64_t allocated;
} Load;

/* Collective. For the cells of a scatter. */
Load load_fetch(const Carriage *carriage, Scatter *scatter, int cells, bool on_trial);
void load_carry(Load *load, const TrackedLine *line);
void load_deliver(Load *load, Scatter *scatter);

/* Collective. Adds what has been moved to the snapshots. After a trial it sets the feeds instead,
 * by the water that each account has `received`, and returns their largest change. */
void carriage_collect(const Carriage *carriage);
double carriage_mix(const Carriage *carriage, Phases *received);

/* Collective. Sets the snapshots' concentrations and the subcells'. */
void carriage_map_back(const Carriage *carriage, Advection *advection);

#endif
