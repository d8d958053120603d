/* Substances that the water carries, and that change nothing else. A concentration is an amount in
 * a volume of water at the surface. */
#ifndef MODEL_TRACER_SPECS_H
#define MODEL_TRACER_SPECS_H

enum { MOST_TRACERS = 999 };

/* The rock holds as much as this volume of water would: `sorption` times the pore volume, and
 * `bulk_sorption` times the whole. */
typedef struct {
    double decay; /* 1/s, of the sorbed part too */
    double sorption, bulk_sorption;
} Tracer;

/* Both together, over the pore volume. */
static inline double tracer_sorption(const Tracer *tracer, double porosity)
{
    return tracer->sorption + tracer->bulk_sorption / porosity;
}

/* The concentration of what enters through an account, from a time on. Before the first it is 0. */
typedef struct {
    int tracer, account;
    double time, concentration;
} Dose;

#endif
