/* The tracker's own types, shared by its loop (tracker.c) and its rare decisions (steering.c). */
#ifndef TRACE_PARTICLE_H
#define TRACE_PARTICLE_H

#include "trace/bundle.h"

/* All that a passage needs to know of a cell, in half a cache line. */
typedef struct {
    float velocity[FACES]; /* flux over throughput */
    float residence;       /* pore volume over throughput, s */
    uint32_t global : 31;  /* the cell's number, or GHOST */
    uint32_t special : 1;  /* it is a ghost, or has a source term inside, or an NNC */
} CellVelocity;

enum { GHOST = INT32_MAX };

typedef enum {
    STAGE_REWIND, /* going back from the seed cell's centre to where the line enters that cell */
    STAGE_SEED,   /* crossing the seed cell, in which the line may not end if it can leave */
    STAGE_SILENT, /* leaving the seed cell backward, which the forward half has recorded */
    STAGE_START,  /* entering by the grid's side */
    STAGE_SOURCE, /* leaving the cell of its source term */
    STAGE_UNDER_WAY,
} Stage;

typedef struct {
    Line line;
    uint64_t random_key; /* the line's key, with its cell counted among the active ones' box */
    Cell cell;           /* on the rank that has the particle */
    float position[AXES];
    int heading; /* the end that it is making for: OUTLET or INLET */
    Stage stage;
    int subface; /* the name of that by which it left the last cell, or is to leave the first */

    int moves;               /* in this half */
    int landmark, sightings; /* a cell that it has passed, and how often it has come back there */
    int wandering;           /* moves still to be made by chance */
    int term;                /* at which it starts, or -1 */
    bool leading;            /* it traces a lead-in, and has begun its moves and its time anew */
    double time;             /* that counts toward its span */
} Particle;

/* What steers particles besides Pollock. */
typedef struct {
    const Flow *flow;
    const double *distance; /* the guide, or null */
    int outlet;
} Steering;

/* Puts a particle where it starts from its source term: on the grid's side, or on the subface by
 * which it leaves the cell. All that flows there is laid out as a unit square, and `place` is in
 * that. So even places stand for equal rates. */
void steer_start(const Flow *flow, Particle *particle, const double place[2]);

/* Decides a passage that Pollock cannot decide alone, given Pollock's exit and time. Returns the
 * source term at which the particle ends, or -1. Otherwise it leaves by *subface, whose name is
 * NO_FACE if there is no way out. *time may change, and `position` becomes that in the cell beyond,
 * as if the subface had its side to itself. */
int steer(const Steering *steering, Particle *particle, int exit, Subface *subface, float *time,
          float position[AXES]);

/* Moves a particle that has come into a cell with NNCs to its subface's strip, or inside. */
void steer_entry(const Flow *flow, const Particle *particle, float position[AXES]);

#endif
