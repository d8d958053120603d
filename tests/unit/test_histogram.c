/* The histogram that finds its own range, against one whose range is known beforehand. */
#include "base/histogram.h"
#include "base/numbers.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

enum { ROOM = 48, ITEMS = 200, PARTS = 3 };

static void check_plainly(const Histogram *histogram, const Bin *bins, const uint32_t *places,
                          int count)
{
    uint32_t low = UINT32_MAX, high = 0;
    for (int i = 0; i < count; i++) {
        low = places[i] < low ? places[i] : low;
        high = places[i] > high ? places[i] : high;
    }
    int shift = 0, items[ROOM] = {0};
    while ((high >> shift) - (low >> shift) >= (uint32_t)histogram->room)
        shift++;
    assert_int_equal(histogram->shift, shift);
    assert_int_equal(histogram->count, (high >> shift) - (low >> shift) + 1);
    for (int i = 0; i < count; i++) {
        assert_int_equal(histogram_nearest(histogram, places[i]),
                         (places[i] >> shift) - (low >> shift));
        items[(places[i] >> shift) - (low >> shift)]++;
    }
    for (int k = 0; k < ROOM; k++)
        assert_true(bins[k].weight == items[k]);
}

static void test_neither_the_order_nor_a_split_matters(void **state)
{
    (void)state;
    for (uint64_t seed = 0, key = 0; seed < 2000; seed++) {
        int room = 2 + (int)(seed % (ROOM - 1)),
            count = 1 + (int)(ITEMS * pow(hash_fraction(key++), 3));
        double centre = 0x1p32 * hash_fraction(key++), width = exp2(33 * hash_fraction(key++));
        uint32_t places[ITEMS];
        Histogram whole = {.room = room}, merged = whole, part[PARTS] = {whole, whole, whole};
        Bin bins[2 + PARTS][ROOM] = {0};
        for (int i = 0; i < count; i++) {
            places[i] =
                (uint32_t)clamp(centre + width * pow(hash_fraction(key++) - 0.5, 3), 0, UINT32_MAX);
            histogram_bin(&whole, bins[PARTS], places[i])->weight++;
            histogram_bin(&part[i % PARTS], bins[i % PARTS], places[i])->weight++;
        }
        for (int p = PARTS - 1; p >= 0; p--)
            histogram_merge(&merged, bins[PARTS + 1], &part[p], bins[p]);
        check_plainly(&whole, bins[PARTS], places, count);
        check_plainly(&merged, bins[PARTS + 1], places, count);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_neither_the_order_nor_a_split_matters)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
