#include "input/text/spelling.h"

#include "base/message.h"
#include "base/numbers.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

enum { LETTERS = 40 };

static const char *name_in_row(const char *const *names, size_t stride, int row)
{
    return *(const char *const *)((const char *)names + row * stride);
}

int spelling_index(const char *word, const char *const *names, size_t stride)
{
    for (int row = 0; name_in_row(names, stride, row); row++)
        if (strcasecmp(word, name_in_row(names, stride, row)) == 0)
            return row;
    return -1;
}

static bool same(char typed, char known)
{
    return tolower((unsigned char)typed) == known;
}

/* The edit distance. A wrong or extra letter costs more than one left out or two swapped, so that
 * an abbreviation is nearest to its full word. */
static int64_t distance(const char *typed, const char *known)
{
    enum { LEFT_OUT = 1, SWAPPED = 1, EXTRA = 2, WRONG = 2 };
    int m = (int)strnlen(typed, LETTERS), n = (int)strnlen(known, LETTERS);
    int64_t cost[LETTERS + 1][LETTERS + 1];
    for (int i = 0; i <= m; i++)
        for (int j = 0; j <= n; j++) {
            int64_t best = i * EXTRA + j * LEFT_OUT;
            if (i > 0 && j > 0) {
                best = fewer(cost[i - 1][j] + EXTRA, cost[i][j - 1] + LEFT_OUT);
                best = fewer(best, cost[i - 1][j - 1] + WRONG * !same(typed[i - 1], known[j - 1]));
            }
            if (i > 1 && j > 1 && same(typed[i - 1], known[j - 2]) &&
                same(typed[i - 2], known[j - 1]))
                best = fewer(best, cost[i - 2][j - 2] + SWAPPED);
            cost[i][j] = best;
        }
    return cost[m][n];
}

int spelling_find(const char *word, const char *const *names, size_t stride, const char *place,
                  const char *what)
{
    int found = spelling_index(word, names, stride);
    if (found >= 0)
        return found;
    const char *nearest = names[0], *name;
    for (int row = 1; (name = name_in_row(names, stride, row)); row++)
        if (distance(word, name) < distance(word, nearest))
            nearest = name;
    fail("%s: unknown %s '%.60s'; did you mean '%s'?", place, what, word, nearest);
}

bool spelling_is_listed(const char *word, const char *names)
{
    for (size_t length; (length = strcspn(names, " ")); names += length + (names[length] == ' '))
        if (names[length - 1] == '*' ? strncmp(word, names, length - 1) == 0
                                     : strncmp(word, names, length) == 0 && !word[length])
            return true;
    return false;
}
