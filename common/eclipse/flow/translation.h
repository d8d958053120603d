/* How a case is translated for OPM Flow. sf-deck and sf-undeck both derive the translation from the
 * same state, so nothing else has to pass between them. */
#ifndef ECLIPSE_FLOW_TRANSLATION_H
#define ECLIPSE_FLOW_TRANSLATION_H

#include "state/state.h"

/* The deck's metric units, in SI. */
#define BAR 1e5
#define DAY 86400.0
#define CENTIPOISE 1e-3
#define MILLIDARCY 9.869232667160130e-16

typedef struct {
    int at[AXES];
    double transmissibility; /* m3 */
} ProxyCompletion;

/* Flow has no boundary conditions or source terms like ours, so each is replaced by a well. */
typedef struct {
    int account;
    bool injects;
    Control control;
    int first, count; /* of the translation's completions */
} ProxyWell;

/* The deck's wells are those of the model and then the proxies. Well w is named by
 * translation_well_letter() and w + 1. */
typedef struct {
    const State *state;
    double *pressure;      /* the field that the run starts from */
    double pressure_shift; /* Pa: added to every pressure, since Flow's must stay positive */
    double volume_scale;   /* multiplies pore volumes, permeabilities and rates, for a tiny case */
    double *times;         /* the start, and then the end of each step */
    int steps;
    ProxyWell *proxies;
    ProxyCompletion *completions;
    int proxy_count, completion_count;
} Translation;

/* Reads the permeability and the pressure of a state, which one rank must hold whole and which must
 * outlive the translation. Fails on what Flow cannot simulate. */
Translation translation_create(State *state);
void translation_free(Translation *translation);

static inline int translation_wells(const Translation *translation)
{
    return translation->state->model.well_count + translation->proxy_count;
}

/* The letter differs for a scaled case, so that results cannot be read with the wrong scale. */
static inline char translation_well_letter(const Translation *translation)
{
    return translation->volume_scale == 1 ? 'W' : 'M';
}

#endif
