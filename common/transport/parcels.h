/* A tracer along one line.
 *
 * Label the water by the holding that lies between it and the inlet at time 0; what has yet to
 * enter has labels below 0. Water keeps its label and its concentration, however the saturation
 * changes. So the profile only shifts, and is read off between the labels that bound each span. */
#ifndef TRANSPORT_PARCELS_H
#define TRANSPORT_PARCELS_H

#include <stdint.h>

/* It reaches from its label to that of the next. */
typedef struct {
    double label;
    double concentration, slope; /* at its label, and by the label */
} Parcel;

/* Start from {0}, and set `count` to 0 for the next line. */
typedef struct {
    Parcel *parcel;
    int count;
    double decay;  /* 1/s */
    double inflow; /* labels a second, at which those below 0 enter; 0 if they are there already */
    int64_t allocated;
} Parcels;

/* The labels must rise. The first parcel and the last reach on without end, and have no slope. */
void parcels_add(Parcels *parcels, Parcel parcel);

/* Adds the spans of a line from a label on, and returns the label of their end. Each is given the
 * steepest slope that makes no new extreme, up to the centred one. Of a span longer than `longest`,
 * only its far end counts. Sets `amount` to the amounts, and `holding` to the lengths, that do. */
double parcels_add_spans(Parcels *parcels, double label, int count, const double *concentration,
                         double *holding, double *amount, double longest);

/* A label, and the time at which it is looked at. */
typedef struct {
    double label, time;
} Sighting;

/* The amount between two labels. *cursor is a parcel to search on from, or -1. */
double parcels_amount(const Parcels *parcels, int *cursor, Sighting from, Sighting to);

#endif
