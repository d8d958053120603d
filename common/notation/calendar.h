/* Dates, as seconds after the start of 1970, without time zones or leap seconds. */
#ifndef NOTATION_CALENDAR_H
#define NOTATION_CALENDAR_H

#include "notation/notation.h"

#define SECONDS_IN_DAY 86400.0

/* The date on which a month starts. Months are counted from January of the year 0. */
double date_of_month(int month);

/* The month that holds a date, or -1 unless that lies in the years 1 to 9999. */
int month_of_date(double date);

/* Writes 2021-07-01, with the time of day unless that is midnight. Returns whether it is a date. */
bool date_text(double date, char text[NUMBER_SIZE]);

/* Reads a date such as 2021-07-01 from the start of a text. Returns the rest, or null if none. */
const char *date_parse(const char *text, double *date);

#endif
