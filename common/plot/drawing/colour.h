/* Colours that readers with any kind of colour vision can tell apart. */
#ifndef PLOT_DRAWING_COLOUR_H
#define PLOT_DRAWING_COLOUR_H

#include <stdint.h>

typedef uint32_t Colour; /* 0xRRGGBB */

enum { WHITE = 0xffffff, INK = 0x1a1a1a, GRID_GREY = 0xe6e6e6, INACTIVE_GREY = 0xb4b4b4 };
enum { ROCK_GREY = 0xf5f5f2, NEUTRAL_GREY = 0x808080, FAULT_RED = 0x8c1c13 };

/* Along each ramp the perceived lightness changes at a steady rate. */
typedef enum {
    RAMP_VIRIDIS, /* dark violet to yellow */
    RAMP_WATER,   /* sand to deep blue */
    RAMP_HEAT,    /* amber to dark violet: never pale, so that it suits thin lines */
    RAMP_ROCK,    /* cream to brown, which leaves the bright colours to lines over it */
    RAMP_OIL,     /* cream to deep green */
    RAMP_SIGNED,  /* blue through white to red */
} Ramp;

/* The colour at a fraction of the ramp; fractions beyond 0 and 1 give its ends. */
Colour colour_on_ramp(Ramp ramp, double fraction);

/* The colour of the index-th of several things, counting from 0. */
Colour colour_of_series(int index);

/* `from` moved toward `to` by a fraction. */
Colour colour_mix(Colour from, Colour to, double fraction);

#endif
