/* How a case is translated for OPM Flow. sf-deck and sf-undeck both derive the translation from the
 * same state, so nothing else has to pass between them. */
#ifndef ECLIPSE_FLOW_TRANSLATION_H
#define ECLIPSE_FLOW_TRANSLATION_H

#include "state/ledger.h"
#include "state/state.h"

/* The deck's metric units, in SI. */
#define BAR 1e5
#define DAY 86400.0
#define CENTIPOISE 1e-3
#define FLOW_MILLIDARCY 9.869232667160130e-16 /* Flow's own, to all its digits */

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

/* The deck's wells are those of the model and then the proxies. The name of well w is the letter
 * and then w + 1. */
typedef struct {
    const State *state;
    double *pressure;      /* the field that the run starts from */
    double pressure_shift; /* Pa: added to every pressure, since Flow's must stay positive */
    double volume_scale;   /* multiplies pore volumes, permeabilities and rates, for a tiny case */
    char letter;   /* differs for a scaled case, so that no result is read with the wrong scale */
    double *times; /* the start, and then the end of each step */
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

/* Writes the whole deck as one file; a null path or "-" is standard output. Both fluids and the
 * rock get the compressibility, 1/Pa. */
void deck_write(const char *path, const Translation *translation, double compressibility);

/* What Flow has made of that deck. */
typedef struct {
    double *pressure, *saturation; /* fields; inactive cells keep their first values */
    double *well_rate;             /* m3/s into the rock, the mean over the last step */
    double *well_pressure;
    Ledger ledger; /* of volumes at the deck's reference pressure */
    int substeps;  /* that Flow took in all */
} Result;

/* The result after so many steps, from STEM.UNRST, STEM.SMSPEC and STEM.UNSMRY. */
Result result_read(const Translation *translation, const char *stem, int steps);
void result_free(Result *result);

#endif
