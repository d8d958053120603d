/* Checks a deck's files for faults that the parser would not explain, or would crash on. */
#include "eclipse/import/deck.h"

#include "base/memory.h"
#include "base/message.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

static const char BLANKS[] = " \t\r\n";

typedef struct IncludedFile {
    const char *path;
    struct stat status;
    const struct IncludedFile *parent;
} IncludedFile;

static void check_first_line(const char *path, const char *line, size_t length)
{
    static const struct {
        const char *start, *cause;
    } marks[] = {{"\xef\xbb\xbf", "starts with a byte-order mark; save it without one"},
                 {"\xff\xfe", "is UTF-16; save it as ASCII or UTF-8"},
                 {"\xfe\xff", "is UTF-16; save it as ASCII or UTF-8"},
                 {"\x1f\x8b", "is compressed; unpack it"},
                 {"\3757zXZ", "is compressed; unpack it"},
                 {"\211HDF", "is a netCDF file, not a deck; the other tools take a state as it is"},
                 {"PK\3\4", "is compressed; unpack it"}};
    for (int i = 0; i < COUNT_OF(marks); i++)
        if (strncmp(line, marks[i].start, strlen(marks[i].start)) == 0)
            fail("%s: %s", path, marks[i].cause);
    if (length >= 4 && memcmp(line, "\0\0\0\20", 4) == 0)
        fail("%s: is a binary Eclipse file, not a deck; sf-import takes the run's .DATA file, and "
             "sf-report and sf-plot its .SMSPEC",
             path);
    if (strlen(line) < length)
        fail("%s: is not a text file, so it is not a deck", path);
    const char *end = strchr(line, '\r');
    if (end && !strchr(line, '\n') && end[1])
        fail("%s: its lines end in a bare CR; save it with LF or CR LF", path);
}

/* Warns of a no-break space, and returns whether it did. A title may hold one, so it is no
 * error. */
static bool warn_of_blanks(const char *path, int64_t number, const char *line)
{
    const char *odd = strstr(line, "\xc2\xa0"), *comment = odd ? strstr(line, "--") : NULL;
    if (!odd || (comment && comment < odd))
        return false;
    note("%s:%" PRId64 ": warning: a no-break space is not read as a blank", path, number);
    return true;
}

static bool opens_with(const char *line, const char *keyword)
{
    size_t length = strlen(keyword);
    return strncasecmp(line, keyword, length) == 0 && strchr(BLANKS, line[length]);
}

/* The parser skips the rest of a keyword's line, so a list would lose a record there in silence.
 * Keywords that are also words of a report, such as FAULTS, cannot be told here. */
static void check_keyword_line(const char *path, int64_t number, const char *line)
{
    static const char LISTS[] =
        "EQUALS COPY ADD MULTIPLY MINVALUE MAXVALUE OPERATE OPERATER EQUALREG COPYREG ADDREG "
        "MULTIREG MULTFLT MULTREGT MULTREGP EDITNNC DATES COMPDAT COMPLUMP COMPORD WCONPROD "
        "WCONINJE WCONHIST WCONINJH WELOPEN WELTARG WTMULT WEFAC WPIMULT WLIST "
        "GRUPTREE GCONPROD GCONINJE GEFAC WGRUPCON WECON WTEST";
    char name[10], next;
    const char *end = strstr(line, " /"), *comment = strstr(line, "--");
    if (end && !(comment && comment < end) && sscanf(line, "%9s %c", name, &next) == 2 &&
        next != '/' && word_is_among(name, LISTS))
        fail("%s:%" PRId64 ": %s: data must start below their keyword", path, number, name);
}

/* Names are relative to the folder of the deck, even in a file that lies elsewhere. */
static char *included_path(const char *deck, const char *record)
{
    bool quoted = *record == '\'';
    const char *name = record + quoted, *slash = strrchr(deck, '/');
    int folder = slash && *name != '/' ? (int)(slash + 1 - deck) : 0;
    char *path =
        format_text("%.*s%.*s", folder, deck, (int)strcspn(name, quoted ? "'" : BLANKS), name);
    for (char *c = path + folder; (c = strchr(c, '\\'));)
        *c = '/';
    return path;
}

static void check_file(const char *deck, const char *path, const IncludedFile *parent)
{
    IncludedFile included = {path, .parent = parent};
    if (stat(path, &included.status) != 0 || !S_ISREG(included.status.st_mode))
        return;
    for (const IncludedFile *v = parent; v; v = v->parent)
        if (v->status.st_dev == included.status.st_dev &&
            v->status.st_ino == included.status.st_ino)
            fail("%s: INCLUDE: makes %s include itself", parent->path, path);
    FILE *file = fopen(path, "r");
    if (!file)
        return;
    char *line = NULL, keyword[9] = "";
    size_t size = 0;
    bool naming = false, titled = false, skipping = false, warned = false, in_data = false;
    for (int64_t number = 1, length; (length = getline(&line, &size, file)) > 0; number++) {
        if (number == 1)
            check_first_line(path, line, length);
        warned = warned || warn_of_blanks(path, number, line);
        const char *word = line + strspn(line, BLANKS);
        if (!*word || strncmp(word, "--", 2) == 0)
            continue;
        bool is_text = titled || skipping;
        titled = !is_text && opens_with(word, "TITLE");
        skipping = skipping ? !opens_with(word, "ENDSKIP")
                            : !is_text && (opens_with(word, "SKIP") || opens_with(word, "SKIP100"));
        if (is_text)
            continue;
        check_keyword_line(path, number, word);
        in_data = !isalpha((unsigned char)*word) && !strpbrk(word, "/\x1a");
        if (isalpha((unsigned char)*word) && !strchr(word, '/'))
            snprintf(keyword, sizeof keyword, "%.*s", (int)strcspn(word, BLANKS), word);
        if (naming) {
            char *next = included_path(deck, word);
            check_file(deck, next, &included);
            free(next);
        } else if (opens_with(word, "END") || opens_with(word, "ENDINC")) {
            break;
        }
        naming = opens_with(word, "INCLUDE");
    }
    free(line);
    fclose(file);
    if (parent && in_data)
        fail("%s: %s: the file ends before the / that closes its data", path, keyword);
}

void check_includes(const char *deck)
{
    check_file(deck, deck, NULL);
}
