/* Numbers and units as they are read from text. */
#include "base/memory.h"
#include "base/number_text.h"
#include "base/numbers.h"
#include "base/units.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

static void numbers_round_as_the_c_library_does(void **unused)
{
    (void)unused;
    for (int i = 0; i < 50000; i++) {
        char text[64];
        double size = pow(10, 70 * hash_fraction(i) - 35), value;
        snprintf(text, sizeof text, "%.*g", 1 + i % 20, i % 3 ? size : -size);
        assert_ptr_equal(number_scan(text, &value), text + strlen(text));
        assert_true(value == strtod(text, NULL));
    }
}

static void fortran_exponents_are_told_from_units(void **unused)
{
    (void)unused;
    double value;
    assert_string_equal(number_scan("1.5D-3", &value), "");
    assert_true(value == 1.5e-3);
    assert_string_equal(number_scan("0.25-101", &value), "");
    assert_true(value == 0.25e-101);
    assert_string_equal(number_scan("10day", &value), "day");
    const char *const faulty[] = {"", ".", "-", "nan", "inf", "1e999", "1e99999999999999999999"};
    for (int i = 0; i < COUNT_OF(faulty); i++)
        assert_null(number_scan(faulty[i], &value));
}

static void commas_in_lists_are_told_from_commas_in_numbers(void **unused)
{
    (void)unused;
    const char *const numbers[] = {"0,2",     "-1,5e-3", "1,000",  "20,000,000",
                                   "1,234.5", "1.234,5", "4*0,25,"};
    const char *const lists[] = {"1,", "0.2,0.3", "0,0,9.81", "100,200,300", "1,2,3", "0.125,1"};
    for (int i = 0; i < COUNT_OF(numbers); i++)
        assert_true(number_commas_are_ambiguous(numbers[i], strlen(numbers[i])));
    for (int i = 0; i < COUNT_OF(lists); i++)
        assert_false(number_commas_are_ambiguous(lists[i], strlen(lists[i])));
}

/* The factors are those of NIST's Special Publication 811. */
static void units_mean_what_engineers_mean(void **unused)
{
    (void)unused;
    const struct {
        const char *unit;
        Quantity quantity;
        double factor;
    } cases[] = {{"mD", PERMEABILITY, 9.869233e-16},
                 {"MD", PERMEABILITY, 9.869233e-16},
                 {"d", PERMEABILITY, 9.869233e-13},
                 {"D", DURATION, 86400},
                 {"bbl/day", FLOW_RATE, 0.1589873 / 86400},
                 {"Sm³/d", FLOW_RATE, 1.0 / 86400},
                 {"ML/day", FLOW_RATE, 1e3 / 86400},
                 {"mL/min", FLOW_RATE, 1e-6 / 60},
                 {"ml/min", FLOW_RATE, 1e-6 / 60},
                 {"mm3/s", FLOW_RATE, 1e-9},
                 {"M3/DAY", FLOW_RATE, 1.0 / 86400},
                 {"MM", LENGTH, 1e-3},
                 {"ML/DAY", FLOW_RATE, 0},
                 {"Mm3/day", FLOW_RATE, 0},
                 {"MM3/DAY", FLOW_RATE, 0},
                 {"PSI", PRESSURE, 6894.757},
                 {"MPa", PRESSURE, 1e6},
                 {"mPa", PRESSURE, 1e-3},
                 {"MPA", PRESSURE, 1e6},
                 {"MPA.S", VISCOSITY, 1e-3},
                 {"lb/ft^3", DENSITY, 16.01846},
                 {"kg m-3", DENSITY, 1},
                 {"psi", LENGTH, 0},
                 {"m/", LENGTH, 0},
                 {"furlong", LENGTH, 0}};
    for (int i = 0; i < COUNT_OF(cases); i++)
        assert_true(fabs(units_factor(cases[i].unit, cases[i].quantity) - cases[i].factor) <=
                    1e-6 * cases[i].factor);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_round_as_the_c_library_does),
        cmocka_unit_test(fortran_exponents_are_told_from_units),
        cmocka_unit_test(commas_in_lists_are_told_from_commas_in_numbers),
        cmocka_unit_test(units_mean_what_engineers_mean)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
