/* Where things stand in the arrays of a restart file, counted from 0. */
#ifndef ECLIPSE_RESTART_ITEMS_H
#define ECLIPSE_RESTART_ITEMS_H

#include "state/foreign.h"

/* INTEHEAD. An item named for an array is the length of one well's, connection's or group's part.
 */
enum {
    HEAD_UNITS = 2,
    HEAD_SIZE = 8, /* three */
    HEAD_ACTIVE = 11,
    HEAD_PHASES = 14,
    HEAD_WELLS = 16,
    HEAD_MOST_CONNECTIONS = 17,
    HEAD_MOST_IN_GROUP = 19,
    HEAD_GROUPS = 20,
    HEAD_IWEL = 24,
    HEAD_SWEL = 25,
    HEAD_XWEL = 26,
    HEAD_ZWEL = 27,
    HEAD_ICON = 32,
    HEAD_XCON = 34,
    HEAD_IGRP = 36,
    HEAD_SGRP = 37,
    HEAD_DAY = 64,
    HEAD_MONTH = 65,
    HEAD_YEAR = 66,
    HEAD_REPORT = 68,
    HEAD_PROGRAM = 94,
    HEAD_HOUR = 206,
    HEAD_MINUTE = 207,
    HEAD_MICROSECOND = 410
};

enum { IWEL_HEAD = 0, IWEL_CONNECTIONS = 4, IWEL_GROUP = 5, IWEL_TYPE = 6, IWEL_STATUS = 10 };
enum { TYPE_PRODUCER = 1, TYPE_WATER_INJECTOR = 3 };
enum { SWEL_UPTIME = 24, XWEL_PRESSURE = 6 };
enum { IGRP_PARENT = 28 /* after the group's members */, SGRP_UPTIME = 92 };
enum { ICON_CELL = 1, ICON_STATUS = 5, ICON_DIRECTION = 13 };

/* The rates of XCON are positive out of the rock. Those at the surface come first. */
enum { XCON_RESERVOIR_RATE = 49 };

static inline int xcon_surface_rate(int component)
{
    return component == GAS ? 2 : component == WATER;
}

/* As in FLRWATI+ and WAT_VISC. */
static inline const char *phase_mnemonic(int phase)
{
    return phase == WATER ? "WAT" : phase == OIL ? "OIL" : "GAS";
}

#endif
