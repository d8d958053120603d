#include "eclipse/import/mends.h"

#include "base/memory.h"
#include "eclipse/import/orders.h"
#include "eclipse/import/properties.h"
#include "eclipse/import/vocabulary.h"

#include <math.h>
#include <string.h>

/* What the import reads for itself, or has no use for. Before 2024.10 the library refuses some of
 * their plain forms, such as an empty record of ROCK, or a MULTREGT within one region. */
static const char WITHHELD[] = "FAULTS MULTFLT MULTREGT MULTREGP MINPV PINCH ROCK ROCKOPTS LGR "
                               "COORDSYS EQLOPTS THPRES TRACER WTRACER SKIP SKIP100";

static bool list_exists(const Deck *deck, const DeckKeyword *keyword, int record)
{
    const char *name = source_item(keyword, record, 1)->text;
    for (const DeckKeyword *k = deck->keywords; k <= keyword; k++)
        for (int r = 0; strcmp(k->name, "WLIST") == 0 && r < (k < keyword ? k->count : record); r++)
            if (strcmp(source_item(k, r, 1)->text, name) == 0)
                return true;
    return false;
}

void mend_keywords(Deck *deck)
{
    for (DeckKeyword *k = deck->keywords; k < deck->keywords + deck->keyword_count; k++) {
        k->withheld =
            word_is_among(k->name, WITHHELD) || properties_include(k) || orders_include(k);
        /* Up to 2024.10 at least, ADD cannot start a list. */
        for (int r = 0; strcmp(k->name, "WLIST") == 0 && r < k->count; r++)
            if (source_says(k, r, 2, "ADD") && !list_exists(deck, k, r))
                source_check(library_reword(deck, k, r, 2, "NEW"));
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
