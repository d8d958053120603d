#include "eclipse/import/deck.h"

#include "base/memory.h"
#include "eclipse/import/stand_ins.h"
#include "model/model.h"

#include <errno.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

static const char *deck_path;
static char crash_message[1024];

static void report_crash(int number)
{
    (void)number;
    ssize_t written = write(STDERR_FILENO, crash_message, strlen(crash_message));
    (void)written;
    _exit(STATUS_FAILURE);
}

/* The library does not check all of a deck's sizes and indices, and aborts on some. No output file
 * exists yet, so the handler has nothing to clean up. */
static void catch_crashes(bool catching)
{
    static const int crashes[] = {SIGABRT, SIGSEGV, SIGBUS, SIGFPE, SIGILL};
    static struct sigaction before[COUNT_OF(crashes)];
    const struct sigaction ours = {.sa_handler = report_crash};
    for (int i = 0; i < COUNT_OF(crashes); i++)
        sigaction(crashes[i], catching ? &ours : &before[i], catching ? &before[i] : NULL);
}

const char *deck_name(void)
{
    return deck_path;
}

/* For slips of which the parser reports only the effect. */
static const char *likely_cause(const char *error)
{
    if (strchr(error, '\x1a'))
        return " (delete the Ctrl-Z there)";
    if (strstr(error, " H\n"))
        return " (write 'H--' in quotes, since -- starts a comment)";
    return strstr(error, "Malformed") ? " (data start below their keyword, and end with /)" : "";
}

void deck_check_library(const char *error)
{
    if (!error)
        return;
    char line[2048];
    size_t length = 0;
    for (const char *c = error; *c && length + 3 < sizeof line; c++)
        if (*c != '\n') {
            line[length++] = *c;
        } else if (length > 0 && c[1] && c[1] != '\n') {
            line[length++] = ';';
            line[length++] = ' ';
        }
    line[length] = '\0';
    stand_ins_hide_mirror(line);
    /* The library may cut a word within a character. */
    for (char *c = line; *c; c++)
        if ((*c & 0xc0) == 0xc0 && (c[1] & 0xc0) != 0x80)
            *c = '?';
    fail("%s: %s%s", deck_path, line, likely_cause(error));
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
    static const char *const sections[] = {"RUNSPEC", "GRID",     "EDIT",    "PROPS",
                                           "REGIONS", "SOLUTION", "SUMMARY", "SCHEDULE"};
    for (int i = 0; i < COUNT_OF(sections); i++)
        if (strcmp(sections[i], name) == 0)
            return 1 << i;
    return 0;
}

static void assign_sections(Deck *deck)
{
    int section = IN_RUNSPEC, report = 0;
    for (DeckKeyword *k = deck->keywords; k < deck->keywords + deck->keyword_count; k++) {
        k->section = section = section_opened_by(k->name) ? section_opened_by(k->name) : section;
        k->report = report;
        if (strcmp(k->name, "DATES") == 0)
            report += k->count;
        else if (strcmp(k->name, "TSTEP") == 0)
            report += deck_item(k, 0, 1)->count;
    }
}

Deck deck_parse(const char *path, const char *copy)
{
    deck_path = path;
    if (access(path, R_OK) != 0)
        fail("%s: cannot open: %s", path, strerror(errno));
    check_includes(path);
    snprintf(crash_message, sizeof crash_message,
             "sf-import: %.800s: the parser broke down on this deck; check its sizes and indices\n",
             path);
    Deck deck = {0};
    catch_crashes(true);
    const char *error = library_parse(&deck, copy);
    catch_crashes(false);
    deck_check_library(error);
    assign_sections(&deck);
    return deck;
}

void deck_guard_library(const char *(*step)(Deck *), Deck *deck)
{
    catch_crashes(true);
    const char *error = step(deck);
    catch_crashes(false);
    deck_check_library(error);
}

void *deck_allocate(Deck *deck, int64_t count, size_t size)
{
    void *memory = allocate(count, size);
    deck_check_library(library_adopt(deck, memory));
    return memory;
}

const DeckKeyword *deck_find(const Deck *deck, const char *name)
{
    for (int i = deck->keyword_count - 1; i >= 0; i--)
        if (strcmp(deck->keywords[i].name, name) == 0)
            return &deck->keywords[i];
    return NULL;
}

const DeckKeyword *deck_require(const Deck *deck, const char *name)
{
    const DeckKeyword *keyword = deck_find(deck, name);
    if (!keyword)
        fail("%s: has no %s", deck_path, name);
    return keyword;
}

bool deck_next_record(const Deck *deck, const char *name, RecordCursor *place)
{
    *place = place->keyword ? (RecordCursor){place->keyword, place->record + 1}
                            : (RecordCursor){deck->keywords, 0};
    for (; place->keyword < deck->keywords + deck->keyword_count;
         *place = (RecordCursor){place->keyword + 1, 0})
        if (place->record < place->keyword->count && strcmp(place->keyword->name, name) == 0)
            return true;
    return false;
}

double *deck_data(const Deck *deck, const DeckKeyword *keyword)
{
    double *values = allocate(keyword->size, sizeof *values);
    deck_check_library(library_data(deck, keyword, values));
    return values;
}

double deck_unit(const Deck *deck, const char *dimension)
{
    double size;
    deck_check_library(library_unit(deck, dimension, &size));
    return size;
}

void deck_fail(const DeckKeyword *keyword, const char *format, ...)
{
    char cause[512];
    FORMAT_ARGUMENTS(cause, format);
    fail("%s:%d: %s: %s", keyword->file, keyword->line, keyword->name, cause);
}

const DeckItem *deck_item(const DeckKeyword *keyword, int record, int item)
{
    static const DeckItem empty = {.text = ""};
    bool there = keyword && record < keyword->count && item <= keyword->records[record].count;
    return there ? &keyword->records[record].items[item - 1] : &empty;
}

double deck_number(const DeckKeyword *keyword, int record, int item)
{
    const DeckItem *found = deck_item(keyword, record, item);
    return found->count > 0 ? found->numbers[0] : NAN;
}

double deck_number_or(const DeckKeyword *keyword, int record, int item, double if_defaulted)
{
    return deck_item(keyword, record, item)->given ? deck_number(keyword, record, item)
                                                   : if_defaulted;
}

bool deck_item_is(const DeckKeyword *keyword, int record, int item, const char *word)
{
    return strcasecmp(deck_item(keyword, record, item)->text, word) == 0;
}

bool deck_has_option(const Deck *deck, const char *name, const char *word)
{
    const DeckKeyword *keyword = deck_find(deck, name);
    bool has = false;
    for (int i = 1; keyword && keyword->count > 0 && i <= keyword->records->count; i++)
        has |= deck_item_is(keyword, 0, i, word);
    return has;
}

static bool is_empty(const DeckRecord *record)
{
    for (int i = 0; i < record->count; i++)
        if (record->items[i].given)
            return false;
    return true;
}

int deck_region_record(const DeckKeyword *keyword, int region)
{
    if (region >= keyword->count)
        deck_fail(keyword, "has nothing for region %d", region + 1);
    while (region > 0 && is_empty(&keyword->records[region]))
        region--;
    return region;
}

/* Interpolates a column's defaulted values against the first column. Returns whether all are
 * filled. */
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

double *deck_table(const DeckKeyword *keyword, int region, int columns, int *rows)
{
    const DeckItem *item = deck_item(keyword, deck_region_record(keyword, region), 1);
    *rows = item->count / columns;
    if (*rows < 1 || item->count % columns != 0)
        deck_fail(keyword, "table %d must have rows of %d numbers", region + 1, columns);
    double *table = duplicate(item->numbers, item->count, sizeof *table);
    for (int column = 0; column < columns; column++)
        if (!fill_gaps(table, *rows, columns, column))
            deck_fail(keyword, "table %d has a gap that cannot be filled", region + 1);
    for (int i = 0; i < item->count; i++)
        if (fabs(table[i]) >= UNBOUNDED)
            deck_fail(keyword, "table %d has a number that is out of all range", region + 1);
    for (int row = 1; row < *rows; row++)
        if (table[row * columns] <= table[(row - 1) * columns])
            deck_fail(keyword, "the first column of table %d must rise", region + 1);
    return table;
}

double deck_table_at(const double *table, int rows, int columns, int column, double x)
{
    const double *row = table, *last = table + (rows - 1) * columns;
    if (x <= *row + SAME_ROW || x >= *last - SAME_ROW)
        return x <= *row + SAME_ROW ? row[column] : last[column];
    while (row[columns] < x)
        row += columns;
    double share = (x - *row) / (row[columns] - *row);
    return row[column] + share * (row[columns + column] - row[column]);
}
