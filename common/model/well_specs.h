/* What a case says of its wells and aquifers. How they behave is in wells/. */
#ifndef MODEL_WELL_SPECS_H
#define MODEL_WELL_SPECS_H

#include "props/pvt.h"

/* Stands for a limit that there is not, or for the open end of a range. */
#define UNBOUNDED 1e30

/* A cell that a well passes. A well's completions follow each other along its bore, from the
 * heel on. */
typedef struct {
    int well;
    int at[AXES];
    double depth;
    double length[AXES]; /* of the open bore along each axis, m; all 0 where it is closed */
    int segment;         /* of the model's, if its well has any */
    double bore_depth;   /* at which such a well's bore passes the cell */
    bool fixed;          /* a deck gives its connection factor, whatever the rock */
    int lump;            /* those of a well that share a number above 0 are worked over together */
} Completion;

/* What changes the pressure along a segment beside the weight. Acceleration comes with friction. */
typedef enum { LOSSES_NONE, LOSSES_FRICTION, LOSSES_ACCELERATION } Losses;

/* A piece of a bore. A well's segments follow each other, each after its outlet. The first is its
 * own outlet, and has only a depth. */
typedef struct {
    int well, outlet;
    Losses losses;
    double depth; /* of its node, the end away from the outlet */
    double length, diameter, roughness, area;
} WellSegment;

/* From its time on, a completion has this connection factor. A completion that has any workover is
 * closed before the first. The factor of any other follows from its cell. */
typedef struct {
    int completion;
    double time;   /* at which a control of its well changes too */
    double factor; /* m3, for TPFA; in an aquifer, the cell's share of the whole */
} Workover;

/* At its time, a completion's connection factors are scaled from then on, with those of the well's
 * other rows of that time, so that the well has a productivity index at the mobilities that it then
 * meets. An index of 0 ends the completion's scaling. */
typedef struct {
    int completion;
    int measure; /* water, oil or both */
    bool injects;
    double time;   /* at which a control of its well changes too */
    double index;  /* m3/(s Pa), at the surface */
    double factor; /* by which the completion counts in that, before any scaling, m3 */
} Rescaling;

typedef enum { AQUIFER_NONE, AQUIFER_FETKOVICH, AQUIFER_CARTER_TRACY } AquiferKind;

/* Its volumes are at the surface. */
typedef struct {
    AquiferKind kind;
    double pressure; /* at time 0, at the well's depth */
    double storage;  /* what it gives up as its pressure falls, m3/Pa */
    double time;     /* its time constant, s */
    double density;  /* of its water, kg/m3 */
    Law influence;   /* Carter and Tracy's pressure by the time, both without dimension */
} Aquifer;

/* An aquifer is booked as an injector on pressure, whose control needs only to be open. */
typedef struct {
    char *name;
    bool injects;     /* by the control at the model's time, and so is the depth */
    int column[2];    /* position of its head along x and y, from 0 */
    int first, count; /* of the model's completions */
    double radius, skin;
    double depth;     /* at which the bottom-hole pressure is given */
    double gas_ratio; /* of the gas that is dissolved in its oil to that oil, at the surface */
    Aquifer aquifer;
} Well;

static inline bool well_is_aquifer(const Well *well)
{
    return well->aquifer.kind != AQUIFER_NONE;
}

typedef enum { CONTROL_SHUT, CONTROL_RATE, CONTROL_PRESSURE, CONTROL_RATE_LIMITED } ControlMode;

/* The measures of a flow that can be limited: the two phases and both at the surface, both at
 * reservoir conditions, and the oil's gas at the surface. */
enum { LIMIT_LIQUID = PHASES, LIMIT_RESERVOIR, LIMIT_GAS, LIMITS };

/* The kinds of a guide rate. Below these, it is a given rate in one of the measures. */
enum {
    GUIDE_DEFAULT = LIMITS, /* a well's formula or else its potential; a group has none */
    GUIDE_POTENTIAL,
    GUIDE_FORMULA,
    GUIDE_VOIDAGE /* what an injecting group produces */
};

/* How a well or a group shares in the limits of the groups above it. */
typedef struct {
    int kind;
    double rate; /* m3/s if it is given, and otherwise a factor */
    bool apart;  /* those limits do not bind it, though its flow counts toward them */
} Guide;

/* The least rates of a producer while it runs, and then its largest ratios, all at the surface. */
enum { LEAST_OIL, LEAST_GAS, LEAST_LIQUID, MOST_CUT, MOST_GOR, MOST_WGR, ECONOMIC_LIMITS };

/* What is closed for a ratio: nothing, the worst completion, that and all beyond it, or the well.
 */
typedef enum { REMEDY_NONE, REMEDY_COMPLETION, REMEDY_BELOW, REMEDY_WELL } Remedy;

typedef struct {
    double limit[ECONOMIC_LIMITS]; /* 0 where there is none */
    Remedy remedy;
    bool by_potential; /* the least rates apply to what the well could give */

    /* When the schedule has last opened the well, and its completions. That undoes any earlier
     * closing for these limits. */
    double opened, reperforated;
} Economics;

/* What has closed a well, or some of its completions. */
enum { TEST_PHYSICAL = 1, TEST_ECONOMIC = 2, TEST_COMPLETIONS = 4 };

/* A closed well is tried at intervals, and opened if it can flow within its limits. */
typedef struct {
    int reasons; /* as bits */
    double interval;
    int most;     /* tests, or 0 for any number... */
    double since; /* ...from this time on */
} WellTest;

/* The vertical flow performance of a tubing, at one ratio of gas and one lift. Its numbers are the
 * nodes of each axis, and then the bottom-hole pressure at each, with the rate running fastest. */
enum { VFP_RATE, VFP_THP, VFP_CUT, VFP_AXES };
typedef struct {
    int measure; /* of the rate, while the well runs */
    int count[VFP_AXES];
    int first;    /* among the model's numbers */
    double depth; /* of those pressures */
} VfpTable;

/* What becomes of a well that cannot flow at its pressure. It is stopped for as long as that lasts,
 * or else stopped or shut until its next control. */
typedef enum { CLOSURE_NONE, CLOSURE_STOP, CLOSURE_SHUT } Closure;

/* Holds from its time until the well's next control. A well is shut before its first.
 * A well on rate has the largest that all its limits allow. None is negative, for both kinds of
 * well, and those that it lacks are UNBOUNDED. */
typedef struct {
    int well;
    double time;
    ControlMode mode;
    double rate; /* of both phases, at the reference pressure */
    double pressure;
    double limit[LIMITS];
    double voidage[PHASES]; /* surface rates whose volume in the rock joins LIMIT_RESERVOIR */
    double depth;
    bool injects;
    bool one_way; /* cross-flow is forbidden */
    bool history; /* it states what was observed, so nothing may optimise it */
    double moved; /* the part of the rate that rebalancing has added, or taken if negative */
    Closure closure;
    double uptime; /* the efficiency factor, which limits and connection factors include */

    /* Reservoir conditions: the mean pressure of a region and the laws of a PVT region, both
     * from 1. With 0 they are the field's pressure and the laws at the first open completion. */
    int region, pvt_region;

    int group; /* 0 is the field */
    Guide guide;
    int vfp_table; /* from 1, or 0 for none */
    double thp;    /* the limit on the tubing-head pressure, or 0 */
    Economics economics;
    WellTest test;
} Control;

static inline bool control_has_rate(const Control *control)
{
    return control->mode == CONTROL_RATE || control->mode == CONTROL_RATE_LIMITED;
}

#endif
