/* The sensitivities of a run's results to its rock and to its wells' controls. */
#ifndef ADJOINT_SENSITIVITIES_H
#define ADJOINT_SENSITIVITIES_H

#include "adjoint/probe.h"
#include "notation/table.h"

/* The derivatives of one probe. Those by the rock are by logarithms. */
typedef struct {
    double *by_permeability; /* a field for each axis */
    double *by_pores;        /* a field */
    double *by_fault;        /* by the multiplier of each */
    double *by_control; /* for each period and well: by its pressure, or its rate at the surface */
} Sensitivity;

/* A period lies between two states that end steps. */
typedef struct {
    State *state; /* the last, whose layout the fields have */
    double *time; /* of each state */
    int *mode;    /* for each period and well: WELL_ON_PRESSURE, WELL_SHUT, or else on a rate */
    double *rate, *productivity; /* likewise, as in a WellLaw */
    Sensitivity *of_probe;
    int periods, faults, probes;
} Sensitivities;

/* Collective; PETSc must have been started. Goes backward through the states of a run. */
Sensitivities sensitivities_find(Words states, const Probe *probes, int count);
void sensitivities_free(Sensitivities *found);

/* Those of the first probe. They must live until the output is closed. */
void sensitivities_write(Output *output, const Sensitivities *found);

/* The same as tables, by period and well, and by fault. */
void sensitivities_of_controls(Table *table, const Sensitivities *found);
void sensitivities_of_faults(Table *table, const Sensitivities *found);

/* The derivative by a cell's permeability along all axes together. */
static inline double sensitivity_to_cell(const Sensitivity *sensitivity, const Domain *domain,
                                         Cell cell)
{
    const double *by = sensitivity->by_permeability + cell;
    return by[0] + by[domain->size] + by[2 * (int64_t)domain->size];
}

#endif
