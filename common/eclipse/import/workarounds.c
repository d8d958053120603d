/* Forms that OPM's library misreads or refuses are put right before it works on them. Each comment
 * says which releases of the library need that. */
#include "eclipse/import/deck.h"

#include "eclipse/import/properties.h"
#include "eclipse/import/well_schedule.h"

#include <math.h>
#include <string.h>

/* Keywords that the library is not shown, since the import reads them itself or has no use for
 * them. Before 2024.10 it refuses valid forms of some, such as an empty record of ROCK, or a
 * MULTREGT within one region. */
static const char HIDDEN[] =
    "FAULTS MULTFLT MULTREGT MULTREGP MINPV PINCH NNC EDITNNC PVCDO ROCK "
    "ROCKOPTS LGR COORDSYS EQLOPTS THPRES TRACER WTRACER SKIPREST SKIP SKIP100 COMPORD "
    "PVTO PVCO RSCONST RSCONSTT RSVD PBVD AQUNUM AQUCON";

/* Whether --without-gas leaves a keyword out of the schedule. ACTIONX and ENDACTIO stay, so that
 * the library does not apply the keywords between them. */
static bool is_left_out(const DeckKeyword *keyword)
{
    return keyword->section == IN_SCHEDULE &&
           !(keyword_find(keyword->name).sections & IN_SCHEDULE) &&
           !word_is_among(keyword->name, "ACTIONX ENDACTIO");
}

static bool list_exists(const Deck *deck, const DeckKeyword *keyword, int record)
{
    const char *name = deck_item(keyword, record, 1)->text;
    for (const DeckKeyword *k = deck->keywords; k <= keyword; k++)
        for (int r = 0; strcmp(k->name, "WLIST") == 0 && r < (k < keyword ? k->count : record); r++)
            if (strcmp(deck_item(k, r, 1)->text, name) == 0)
                return true;
    return false;
}

/* All releases up to 2024.10 need these. */
static void rewrite_record(Deck *deck, const DeckKeyword *k, int r)
{
    /* The library refuses ADD for a well list that does not exist yet. */
    if (strcmp(k->name, "WLIST") == 0 && deck_item_is(k, r, 2, "ADD") && !list_exists(deck, k, r))
        deck_check_library(library_set_word(deck, k, r, 2, "NEW"));
    /* It refuses wells directly in the group FIELD beside other groups. */
    if (strcmp(k->name, "WELSPECS") == 0 && deck_item_is(k, r, 2, "FIELD"))
        deck_check_library(library_set_word(deck, k, r, 2, "IN-FIELD"));
    /* A negative index should mean any connection, but it matches none. */
    for (int item = 3; item <= 7 && word_is_among(k->name, "WELOPEN WPIMULT"); item++)
        if (deck_number(k, r, item) < 0)
            deck_check_library(library_set_integer(deck, k, r, item, 0));
    /* It has no defaults for the box of an aquifer. */
    for (int item = 2; item <= 7 && strcmp(k->name, "AQUANCON") == 0; item++)
        if (!deck_item(k, r, item)->given)
            deck_check_library(
                library_set_integer(deck, k, r, item, item % 2 ? deck->n[item / 2 - 1] : 1));
}

static void refuse_misread(const DeckKeyword *k, int r)
{
    /* Release 2022.10 spreads lengths and depths wrongly over such a range. */
    if (strcmp(k->name, "WELSEGS") == 0 && r > 0 && deck_item_is(k, 0, 5, "ABS") &&
        deck_number(k, r, 2) > deck_number(k, r, 1))
        deck_fail(k, "not supported: a range of segments with ABS; give each a record, or use INC");
    /* No release up to 2024.10 works out the lengths from the cells. */
    if (strcmp(k->name, "COMPSEGS") == 0 && r > 0 &&
        (!deck_item(k, r, 5)->given || !deck_item(k, r, 6)->given || deck_item(k, r, 8)->given))
        deck_fail(k, "not supported: a range of cells, or a defaulted length; give each cell a "
                     "record with items 5 and 6");
}

void work_around_keywords(Deck *deck)
{
    for (DeckKeyword *k = deck->keywords; k < deck->keywords + deck->keyword_count; k++) {
        k->hidden |= word_is_among(k->name, HIDDEN) || is_property_keyword(k) ||
                     is_well_control_keyword(k) || is_left_out(k);
        for (int r = 0; r < k->count; r++) {
            refuse_misread(k, r);
            rewrite_record(deck, k, r);
        }
    }
}

/* Up to 2024.10 at least, the library's clock drops parts of a second. Rounding to microseconds
 * keeps a step such as 0.1 days whole. */
void correct_report_times(Deck *deck)
{
    for (const DeckKeyword *k = deck->keywords; k < deck->keywords + deck->keyword_count; k++) {
        const DeckItem *steps = deck_item(k, 0, 1);
        for (int i = 0; strcmp(k->name, "TSTEP") == 0 && i < steps->count; i++) {
            double *time = deck->times + k->report + i;
            if (!(steps->numbers[i] >= 0) || k->report + i + 1 >= deck->time_count)
                deck_fail(k, "step %d is negative or missing", i + 1);
            time[1] = time[0] + round(1e6 * steps->numbers[i]) / 1e6;
        }
    }
}
