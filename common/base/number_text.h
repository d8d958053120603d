/* Numbers as people and Fortran programs write them. */
#ifndef BASE_NUMBER_TEXT_H
#define BASE_NUMBER_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Reads a finite decimal number, correctly rounded, from the start of `text`. Its exponent may be
 * marked by E or D, or be Fortran's bare one of three digits. Returns the first character after
 * the number, or null if there is none. */
const char *number_scan(const char *text, double *value);

/* Reads the repeat count of "4*10", if the text starts with one, or else gives 1.
 * Returns what follows the star, or `text` itself. */
const char *number_scan_repeat(const char *text, int64_t *repeat);

/* Whether the commas in a word could be a decimal comma or mark thousands, as in "0,25", "1,000.5"
 * and "1.000,5", rather than only separate numbers. */
bool number_commas_are_ambiguous(const char *word, size_t length);

/* What to tell the user about such a word. */
extern const char *const number_comma_advice;

/* The length of a spreadsheet's error value at the start of `text`, such as #N/A or #DIV/0!, which
 * stands where a number should and is no comment; 0 if there is none. */
size_t number_error_length(const char *text);

static inline bool is_digit(int c)
{
    return c >= '0' && c <= '9';
}

/* Whether a character can start a number. */
static inline bool starts_number(int c)
{
    return is_digit(c) || c == '.' || c == '-' || c == '+';
}

#endif
