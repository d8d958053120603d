#include "eclipse/import/source.h"

#include "base/memory.h"
#include "eclipse/import/orders.h"
#include "eclipse/import/properties.h"

#include <math.h>
#include <string.h>

/* What the import reads for itself, or has no use for. Before 2024.10 the library refuses some of
 * their plain forms, such as an empty record of ROCK, or a MULTREGT within one region. */
static const char WITHHELD[] =
    "FAULTS MULTFLT MULTREGT MULTREGP MINPV PINCH NNC EDITNNC PVCDO ROCK "
    "ROCKOPTS LGR COORDSYS EQLOPTS THPRES TRACER WTRACER SKIPREST SKIP SKIP100 COMPORD";

/* What --without-gas leaves out of the schedule. An action stays, to hide what it holds. */
static bool is_left_out(const DeckKeyword *keyword)
{
    return keyword->part == IN_SCHEDULE && !(keyword_find(keyword->name).sections & IN_SCHEDULE) &&
           !word_is_among(keyword->name, "ACTIONX ENDACTIO");
}

static bool list_exists(const Deck *deck, const DeckKeyword *keyword, int record)
{
    const char *name = source_item(keyword, record, 1)->text;
    for (const DeckKeyword *k = deck->keywords; k <= keyword; k++)
        for (int r = 0; strcmp(k->name, "WLIST") == 0 && r < (k < keyword ? k->count : record); r++)
            if (strcmp(source_item(k, r, 1)->text, name) == 0)
                return true;
    return false;
}

/* Releases up to 2024.10 at least need each of these. */
static void mend_record(Deck *deck, const DeckKeyword *k, int r)
{
    /* ADD cannot start a list. */
    if (strcmp(k->name, "WLIST") == 0 && source_says(k, r, 2, "ADD") && !list_exists(deck, k, r))
        source_check(library_reword(deck, k, r, 2, "NEW"));
    /* The field cannot hold wells beside groups. */
    if (strcmp(k->name, "WELSPECS") == 0 && source_says(k, r, 2, "FIELD"))
        source_check(library_reword(deck, k, r, 2, "IN-FIELD"));
    /* A negative place is not taken for a default, and so matches no connection. */
    for (int item = 3; item <= 7 && word_is_among(k->name, "WELOPEN WPIMULT"); item++)
        if (source_number(k, r, item) < 0)
            source_check(library_renumber(deck, k, r, item, 0));
    /* An aquifer's box has no defaults. */
    for (int item = 2; item <= 7 && strcmp(k->name, "AQUANCON") == 0; item++)
        if (!source_item(k, r, item)->given)
            source_check(library_renumber(deck, k, r, item, item % 2 ? deck->n[item / 2 - 1] : 1));
}

void mend_keywords(Deck *deck)
{
    for (DeckKeyword *k = deck->keywords; k < deck->keywords + deck->keyword_count; k++) {
        k->withheld = word_is_among(k->name, WITHHELD) || properties_include(k) ||
                      orders_include(k) || is_left_out(k);
        for (int r = 0; r < k->count; r++)
            mend_record(deck, k, r);
    }
}

/* Up to 2024.10 at least, the library's clock drops parts of a second. Rounding to microseconds
 * keeps a step such as 0.1 days whole. */
void mend_times(Deck *deck)
{
    for (const DeckKeyword *k = deck->keywords; k < deck->keywords + deck->keyword_count; k++) {
        const DeckItem *steps = source_item(k, 0, 1);
        for (int i = 0; strcmp(k->name, "TSTEP") == 0 && i < steps->count; i++) {
            double *time = deck->times + k->report + i;
            if (!(steps->numbers[i] >= 0) || k->report + i + 1 >= deck->time_count)
                source_fail(k, "step %d is negative or missing", i + 1);
            time[1] = time[0] + round(1e6 * steps->numbers[i]) / 1e6;
        }
    }
}
