#include "plot/drawing/colour.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>

enum { STOPS = 11 };

/* Viridis is by van der Walt and Smith (CC0). The others fall evenly in Oklab's lightness. */
static const Colour ramps[][STOPS] = {
    [RAMP_VIRIDIS] = {0x440154, 0x482475, 0x414487, 0x355f8d, 0x2a788e, 0x21918c, 0x22a884,
                      0x44bf70, 0x7ad151, 0xbddf26, 0xfde725},
    [RAMP_WATER] = {0xfbf5df, 0xdbe4c3, 0xb6d3ae, 0x8bc3a2, 0x64b09c, 0x3d9c98, 0x0f8694, 0x006f8e,
                    0x005785, 0x073e79, 0x182469},
    [RAMP_HEAT] = {0xf1b12b, 0xf29416, 0xee7724, 0xe35c3b, 0xd24550, 0xbb3361, 0xa0286d, 0x822273,
                   0x641f72, 0x461b6a, 0x2b175c},
    [RAMP_ROCK] = {0xf9f5ea, 0xefe8d8, 0xe5dcc5, 0xdcd0b3, 0xd3c3a1, 0xcab78f, 0xc1aa7d, 0xb99e6b,
                   0xb09259, 0xa88546, 0x9f7932},
    [RAMP_OIL] = {0xfbf5df, 0xe8e3b5, 0xd2d18d, 0xb7c16b, 0x9ab150, 0x7ba13e, 0x5c9035, 0x407f34,
                  0x276c34, 0x165932, 0x0f452e},
    [RAMP_SIGNED] = {0x173f7a, 0x2f66a8, 0x5d8fc4, 0x93b6da, 0xc8daeb, 0xf7f6f3, 0xf0cdbd, 0xe5a088,
                     0xd06f56, 0xae4030, 0x7c1a19}};

Colour colour_mix(Colour from, Colour to, double fraction)
{
    Colour mixed = 0;
    for (int shift = 0; shift < 24; shift += 8) {
        double a = from >> shift & 0xff, b = to >> shift & 0xff;
        mixed |= (Colour)lround(a + fraction * (b - a)) << shift;
    }
    return mixed;
}

Colour colour_on_ramp(Ramp ramp, double fraction)
{
    double position = clamp(fraction, 0, 1) * (STOPS - 1);
    int stop = (int)lesser(position, STOPS - 2);
    return colour_mix(ramps[ramp][stop], ramps[ramp][stop + 1], position - stop);
}

Colour colour_of_series(int index)
{
    /* Okabe and Ito's palette, and then lighter and darker rounds of it. */
    static const Colour palette[] = {0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7,
                                     0xe69f00, 0x56b4e9, 0x333333, 0xf0e442};
    int round = index / COUNT_OF(palette);
    double shade = 0.7 * (1 - pow(0.4, ceil(round / 2.0)));
    return colour_mix(palette[index % COUNT_OF(palette)], round % 2 ? WHITE : INK, shade);
}
