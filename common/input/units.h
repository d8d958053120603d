/* Numbers with units. */
#ifndef INPUT_UNITS_H
#define INPUT_UNITS_H

#include <stdbool.h>

/* Reads a time such as "1e6" or "10 day" as seconds. Returns whether the text was one. */
bool units_parse_time(const char *text, double *seconds);

#endif
