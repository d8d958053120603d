/* A sum whose result does not depend on the order of its terms, and so not on the number of ranks.
 * It is kept in fixed point: terms must lie between 0 and 2^20, and count down to 2^-100.
 * Tallies combine by adding their digits. */
#ifndef BASE_TALLY_H
#define BASE_TALLY_H

#include <stdint.h>

enum { TALLY_DIGITS = 4 };

typedef struct {
    int64_t digit[TALLY_DIGITS];
} Tally;

static inline void tally_add(Tally *tally, double term)
{
    term *= 0x1p-20;
    for (int d = 0; d < TALLY_DIGITS; d++) {
        term *= 0x1p30;
        int64_t digit = (int64_t)term;
        tally->digit[d] += digit;
        term -= (double)digit;
    }
}

static inline double tally_value(const Tally *tally)
{
    double value = 0;
    for (int d = TALLY_DIGITS - 1; d >= 0; d--)
        value = (value + (double)tally->digit[d]) * 0x1p-30;
    return value * 0x1p20;
}

#endif
