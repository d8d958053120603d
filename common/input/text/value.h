/* The values of INI entries. Numbers come back in SI, checked against their key's range, with a
 * warning if their size suggests a wrong unit. Anything wrong fails with the entry's place. */
#ifndef INPUT_TEXT_VALUE_H
#define INPUT_TEXT_VALUE_H

#include "input/text/ini.h"

/* Reads a list such as "4*10 2*25 ft" into a new array. A list longer than `limit` is refused
 * before it is expanded. */
double *value_list(const Entry *entry, int limit, int *count);

/* Reads from `least` to `most` numbers, and returns how many there were. */
int value_numbers(const Entry *entry, int least, int most, double *values);

/* One number, or `otherwise` for a null entry. */
double value_number(const Entry *entry, double otherwise);

/* One number, or `none` if the entry says that word. */
double value_number_or_none(const Entry *entry, double none);

/* As value_list(), for whole numbers. */
int *value_whole_list(const Entry *entry, int limit, int *count);

/* Reads from `least` to `most` whole numbers, and returns how many there were. */
int value_wholes(const Entry *entry, int least, int most, int *values);

/* The two ends of a range, the lower one first. A null entry leaves `range` as it is. */
void value_range(const Entry *entry, double range[2]);

/* Reads a list such as "1-5 8", of numbers from 1 to `count`, as a new array of `count` flags. */
bool *value_selection(const Entry *entry, int count);

/* The index of one of the null-ended `choices`, or `otherwise` for a null entry. */
int value_choice(const Entry *entry, const char *const *choices, int otherwise);

/* One or more of the choices, as a bit for each. */
int value_choices(const Entry *entry, const char *const *choices);

/* The factor from `unit` to SI; the unit must suit the entry's key. */
double value_unit(const Entry *entry, const char *unit);

#endif
