#include "eclipse/import/source.h"

#include "base/memory.h"
#include "state/model.h"

#include <errno.h>
#include <math.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

static const char *deck_name;
static char last_words[1024];
static size_t last_length;

static void give_up(int number)
{
    (void)number;
    ssize_t written = write(STDERR_FILENO, last_words, last_length);
    (void)written;
    _exit(STATUS_FAILURE);
}

/* The library trusts some of a deck's sizes and indices, and asserts others. No output exists yet
 * that would have to be removed. */
static void catch_crashes(bool catching)
{
    static const int crashes[] = {SIGABRT, SIGSEGV, SIGBUS, SIGFPE, SIGILL};
    static struct sigaction before[COUNT_OF(crashes)];
    const struct sigaction ours = {.sa_handler = give_up};
    for (int i = 0; i < COUNT_OF(crashes); i++)
        sigaction(crashes[i], catching ? &ours : &before[i], catching ? &before[i] : NULL);
}

const char *source_name(void)
{
    return deck_name;
}

void source_check(const char *complaint)
{
    if (!complaint)
        return;
    char line[2048];
    size_t length = 0;
    for (const char *c = complaint; *c && length + 3 < sizeof line; c++)
        if (*c != '\n') {
            line[length++] = *c;
        } else if (length > 0 && c[1] && c[1] != '\n') {
            line[length++] = ';';
            line[length++] = ' ';
        }
    line[length] = '\0';
    /* The library may cut a word within a character. */
    for (char *c = line; *c; c++)
        if ((*c & 0xc0) == 0xc0 && (c[1] & 0xc0) != 0x80)
            *c = '?';
    fail("%s: %s", deck_name, line);
}

bool word_is_among(const char *word, const char *words)
{
    size_t length = strlen(word);
    for (size_t size; *words; words += size + (words[size] == ' '))
        if ((size = strcspn(words, " ")) == length && strncasecmp(words, word, length) == 0)
            return true;
    return false;
}

static int section_opened_by(const char *name)
{
    static const char *const parts[] = {"RUNSPEC", "GRID",     "EDIT",    "PROPS",
                                        "REGIONS", "SOLUTION", "SUMMARY", "SCHEDULE"};
    for (int i = 0; i < COUNT_OF(parts); i++)
        if (strcmp(parts[i], name) == 0)
            return 1 << i;
    return 0;
}

static void place_keywords(Deck *deck)
{
    int part = IN_RUNSPEC, report = 0;
    for (DeckKeyword *k = deck->keywords; k < deck->keywords + deck->keyword_count; k++) {
        k->part = part = section_opened_by(k->name) ? section_opened_by(k->name) : part;
        k->report = report;
        if (strcmp(k->name, "DATES") == 0)
            report += k->count;
        else if (strcmp(k->name, "TSTEP") == 0)
            report += source_item(k, 0, 1)->count;
    }
}

Deck source_parse(const char *path)
{
    deck_name = path;
    if (access(path, R_OK) != 0)
        fail("%s: cannot open: %s", path, strerror(errno));
    check_includes(path);
    snprintf(last_words, sizeof last_words,
             "sf-import: %.800s: the parser broke down on this deck; check its sizes and indices\n",
             path);
    last_length = strlen(last_words);
    Deck deck = {0};
    catch_crashes(true);
    const char *complaint = library_parse(&deck, path);
    catch_crashes(false);
    source_check(complaint);
    place_keywords(&deck);
    return deck;
}

void source_trust(const char *(*step)(Deck *), Deck *deck)
{
    catch_crashes(true);
    const char *complaint = step(deck);
    catch_crashes(false);
    source_check(complaint);
}

void *source_allocate(Deck *deck, int64_t count, size_t size)
{
    void *memory = allocate(count, size);
    source_check(library_adopt(deck, memory));
    return memory;
}

const DeckKeyword *source_find(const Deck *deck, const char *name)
{
    for (int i = deck->keyword_count - 1; i >= 0; i--)
        if (strcmp(deck->keywords[i].name, name) == 0)
            return &deck->keywords[i];
    return NULL;
}

const DeckKeyword *source_get(const Deck *deck, const char *name)
{
    const DeckKeyword *keyword = source_find(deck, name);
    if (!keyword)
        fail("%s: has no %s", deck_name, name);
    return keyword;
}

bool source_next(const Deck *deck, const char *name, Place *place)
{
    *place =
        place->keyword ? (Place){place->keyword, place->record + 1} : (Place){deck->keywords, 0};
    for (; place->keyword < deck->keywords + deck->keyword_count;
         *place = (Place){place->keyword + 1, 0})
        if (place->record < place->keyword->count && strcmp(place->keyword->name, name) == 0)
            return true;
    return false;
}

double *source_data(const Deck *deck, const DeckKeyword *keyword)
{
    double *values = allocate(keyword->size, sizeof *values);
    source_check(library_data(deck, keyword, values));
    return values;
}

double source_unit(const Deck *deck, const char *dimension)
{
    double size;
    source_check(library_unit(deck, dimension, &size));
    return size;
}

void source_fail(const DeckKeyword *keyword, const char *format, ...)
{
    char cause[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    fail("%s:%d: %s: %s", keyword->file, keyword->line, keyword->name, cause);
}

const DeckItem *source_item(const DeckKeyword *keyword, int record, int item)
{
    static const DeckItem empty = {.text = ""};
    bool there = keyword && record < keyword->count && item <= keyword->records[record].count;
    return there ? &keyword->records[record].items[item - 1] : &empty;
}

double source_number(const DeckKeyword *keyword, int record, int item)
{
    const DeckItem *found = source_item(keyword, record, item);
    return found->count > 0 ? found->numbers[0] : NAN;
}

double source_given(const DeckKeyword *keyword, int record, int item, double if_defaulted)
{
    return source_item(keyword, record, item)->given ? source_number(keyword, record, item)
                                                     : if_defaulted;
}

bool source_says(const DeckKeyword *keyword, int record, int item, const char *word)
{
    return strcasecmp(source_item(keyword, record, item)->text, word) == 0;
}

static bool is_empty(const DeckRecord *record)
{
    for (int i = 0; i < record->count; i++)
        if (record->items[i].given)
            return false;
    return true;
}

int source_record(const DeckKeyword *keyword, int region)
{
    if (region >= keyword->count)
        source_fail(keyword, "has nothing for region %d", region + 1);
    while (region > 0 && is_empty(&keyword->records[region]))
        region--;
    return region;
}

static bool fill_gaps(double *table, int rows, int columns, int column)
{
    for (int row = 0, known = 0; row < rows; row++) {
        const double *low = table + known * columns, *high = table + row * columns;
        if (!isfinite(high[column]))
            continue;
        while (++known < row) {
            double *gap = table + known * columns;
            gap[column] =
                low[column] + (high[column] - low[column]) * (*gap - *low) / (*high - *low);
        }
        known = row;
    }
    for (int row = 0; row < rows; row++)
        if (!isfinite(table[row * columns + column]))
            return false;
    return true;
}

double *source_table(const DeckKeyword *keyword, int region, int columns, int *rows)
{
    const DeckItem *item = source_item(keyword, source_record(keyword, region), 1);
    *rows = item->count / columns;
    if (*rows < 1 || item->count % columns != 0)
        source_fail(keyword, "table %d must have rows of %d numbers", region + 1, columns);
    double *table = duplicate(item->numbers, item->count, sizeof *table);
    for (int column = 0; column < columns; column++)
        if (!fill_gaps(table, *rows, columns, column))
            source_fail(keyword, "table %d has a gap that cannot be filled", region + 1);
    for (int i = 0; i < item->count; i++)
        if (fabs(table[i]) >= UNBOUNDED)
            source_fail(keyword, "table %d has a number that is out of all range", region + 1);
    for (int row = 1; row < *rows; row++)
        if (table[row * columns] <= table[(row - 1) * columns])
            source_fail(keyword, "the first column of table %d must rise", region + 1);
    return table;
}
