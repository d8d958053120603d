#include "notation/calendar.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { MONTHS = 12, FIRST_MONTH = MONTHS, END_MONTH = 10000 * MONTHS };

/* In a year that starts with March, the leap day comes last, and five months have 153 days. */
double date_of_month(int month)
{
    const int days_before_1970 = 719468;
    int year = (month - 2) / MONTHS, within = (month - 2) % MONTHS;
    int days = 365 * year + year / 4 - year / 100 + year / 400 + (153 * within + 2) / 5;
    return (days - days_before_1970) * SECONDS_IN_DAY;
}

int month_of_date(double date)
{
    if (!(date >= date_of_month(FIRST_MONTH) && date < date_of_month(END_MONTH)))
        return -1;
    int month = (int)(MONTHS * (1970 + date / SECONDS_IN_DAY / 365.2425)) + 1;
    while (date_of_month(month) > date)
        month--;
    return month;
}

bool date_text(double date, char text[NUMBER_SIZE])
{
    int month = month_of_date(round(date));
    if (month < 0)
        return false;
    int seconds = (int)(round(date) - date_of_month(month)), day = (int)SECONDS_IN_DAY;
    int length = snprintf(text, NUMBER_SIZE, "%04d-%02d-%02d", month / MONTHS, month % MONTHS + 1,
                          seconds / day + 1);
    if (seconds % day)
        snprintf(text + length, NUMBER_SIZE - length, " %02d:%02d:%02d", seconds % day / 3600,
                 seconds / 60 % 60, seconds % 60);
    return true;
}

const char *date_parse(const char *text, double *date)
{
    const char pattern[] = "0000-00-00";
    for (int i = 0; pattern[i]; i++)
        if (pattern[i] == '-' ? text[i] != '-' : !isdigit((unsigned char)text[i]))
            return NULL;
    long year = strtol(text, NULL, 10), month = strtol(text + 5, NULL, 10);
    long day = strtol(text + 8, NULL, 10);
    if (year < 1 || month < 1 || month > MONTHS)
        return NULL;
    int number = (int)(year * MONTHS + month - 1);
    *date = date_of_month(number) + (double)(day - 1) * SECONDS_IN_DAY;
    return month_of_date(*date) == number ? text + sizeof pattern - 1 : NULL;
}
