/* The flow between two states of a run, and its linearisation.
 *
 * The states do not hold the flow. So it is solved anew, by one step of TPFA at their mean
 * saturation, with each well on the mean rate, or on the pressure, that it has had. */
#ifndef ADJOINT_PERIOD_H
#define ADJOINT_PERIOD_H

#include "adjoint/shocks.h"
#include "pressure/solve.h"
#include "pressure/velocity.h"
#include "solvers/bicgstab.h"

enum { AT_START, AT_END, MOMENTS };

/* A disturbance of the saturation is carried through a period in so many implicit steps. */
enum { CARRYING_STEPS = 3 };

/* A perforation, an outer face or a source. */
typedef struct {
    Cell cell;
    int account, well;    /* the latter is -1 for the others */
    double rate;          /* into the rock */
    double conductance;   /* by which that follows the pressures */
    double entering;      /* water's share of what enters */
    double passing;       /* and of what passes in the mean, either way */
    double of_rock[AXES]; /* d ln(conductance) / d ln(the cell's permeability along an axis) */
    bool of_fluid;        /* the conductance follows the cell's mobility */
} Terminal;

/* How a well's control responds. */
typedef struct {
    double by_cut;  /* its rate into the rock, by the water cut that it draws */
    double by_gain; /* an aquifer's pressure, by the volume that it has given */
    double drawn;   /* the sum of its perforations' rates out of the rock */
    double unit; /* its rate into the rock, by that of its liquid or its injection at the surface */
    double surface,
        productivity; /* that rate, and how it follows its pressure if its cells are held */
} WellLaw;

typedef struct {
    State *state; /* at the end, but with the mean saturation */
    double start, length;
    Coefficients coeffs;
    PressureEquation *equation;
    Wells wells;
    Velocity velocity;
    Terminal *terminals;
    int terminal_count;
    WellLaw *laws;

    /* Fields. */
    double *fraction[MOMENTS], *speed; /* f, and the mean f' */
    double *mobility_slope;            /* the mean d ln(mobility) / dS */
    double *uptake;                    /* by storage, m3/s */

    double *seepage[FAMILIES]; /* of water, along the connections */
    Adjacency adjacency;
    UpwindSystem carrying; /* the transpose of one such step */
} Period;

/* Collective; PETSc must have been started. The shocks have the layout of the states' fields. */
Period *period_open(const char *before, const char *after, const Shock *shocks,
                    HierarchyCache *cache);
void period_close(Period *period);

#endif
