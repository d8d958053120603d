/* What a case says of its groups of wells. They form a tree, whose root is group 0, the field. */
#ifndef MODEL_GROUP_SPECS_H
#define MODEL_GROUP_SPECS_H

#include "model/well_specs.h"

/* The two roles of a group's wells, as Well.injects has them. */
enum { PRODUCERS, INJECTORS, ROLES };

/* The water that a group may inject is also bounded by what some group produces: its water, and its
 * volume at reservoir conditions. */
enum { REINJECTION, REPLACEMENT, RETURNS };

/* A producer's guide rate, from its potentials:
 *
 *     potential^a / (b + c ratio1^d + e ratio2^f)
 *
 * The ratios are those of the two other phases to the formula's measure. */
typedef struct {
    int measure;       /* or LIMITS if there is no formula */
    double term[6];    /* a to f */
    double unit[2];    /* of the rates of liquid and of gas in the formula, m3/s */
    double interval;   /* if not 0, the guide rates are held for at least so long... */
    double damping;    /* ...and then go this share of the way to their new values */
    bool never_rising; /* they are held from rising too */
} GuideFormula;

/* Holds from its time until the group's next control. Before its first, a group is the field's
 * child and has no limits. Rates are means over time, as those of wells are. */
typedef struct {
    int group, parent; /* the field is its own */
    double time;
    double limit[ROLES][LIMITS]; /* UNBOUNDED where there is none */
    double returned[RETURNS];    /* as shares of the production, or UNBOUNDED... */
    int source[RETURNS];         /* ...of these groups */
    bool aims[ROLES];            /* a limit is a target, so it is news if the wells fall short */
    Guide guide[ROLES];
    double uptime;        /* its efficiency factor, with those of the groups above it */
    GuideFormula formula; /* the field's holds for all */
} GroupControl;

#endif
