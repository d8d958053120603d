#include "input/grdecl/keyword_file.h"

#include "base/memory.h"
#include "base/number_text.h"
#include "base/units.h"
#include "input/grdecl/arrays.h"
#include "input/rock/relperm_table.h"
#include "input/text/data_file.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { DEEPEST_INCLUDE = 20 };

/* Reads either the arrays or, if it is set, the table. */
typedef struct {
    Arrays arrays;
    RelpermTable *table;
    const char *root;
    int depth;
    bool ended;
} Reader;

/* The layout of an unknown keyword's data is unknown too. They are taken to end before a line that
 * starts with a known keyword, or that holds one word and nothing else. */
static void skip_data(Tokens *tokens)
{
    while (!tokens->again && tokens_next(tokens) != TOKEN_END)
        tokens->again =
            tokens->kind == TOKEN_WORD && tokens->starts_line &&
            isalpha((unsigned char)*tokens->word) &&
            (keyword_find(tokens->word).kind != KEYWORD_UNKNOWN || tokens_ends_line(tokens));
}

static void skip_record(Tokens *tokens)
{
    while (tokens_next(tokens) != TOKEN_SLASH && tokens->kind != TOKEN_END)
        continue;
}

/* Skips lines, which need not hold valid words, through the one that starts with `last`. */
static void skip_through(Tokens *tokens, const char *last)
{
    free(text_line(tokens->text));
    bool found = false;
    for (char *line; !found && (line = text_line(tokens->text)); free(line))
        found = strncasecmp(line + strspn(line, " "), last, strlen(last)) == 0;
}

/* Eclipse ignores what follows a keyword on its line. Here data may stand there too: they start
 * with a number, a quote or a keyword, or they end with a slash. */
static void skip_remark(Tokens *tokens)
{
    const char *rest = text_ahead(tokens->text, LONGEST_TOKEN);
    rest += strspn(rest, " ,;");
    bool data = starts_number(*rest) || strchr("'\"\n", *rest);
    for (const char *c = rest; !data && *c && *c != '\n' && strncmp(c, "--", 2) != 0; c++)
        data = *c == '/' && !isalnum((unsigned char)c[1]);
    if (data)
        return;
    Keyword next = keyword_find(rest);
    if (!keyword_has_data(&next))
        text_skip_line(tokens->text);
}

static void read_file(Reader *reader, Tokens *tokens);

/* Skips a remark after INCLUDE. A file name without quotes looks like any word, so the rest of the
 * line counts as a remark only if the next line has a quoted name. */
static void skip_remark_before_path(Tokens *tokens)
{
    const char *next = text_ahead(tokens->text, LONGEST_TOKEN);
    next += strcspn(next, "'\"\n");
    if (*next == '\n' && next[strspn(next, " \n")] == '\'')
        text_skip_line(tokens->text);
}

/* Looks for the file beside the main one, as Eclipse does, and then beside the including one. */
static void include(Reader *reader)
{
    Tokens *outer = reader->arrays.tokens;
    skip_remark_before_path(outer);
    if (tokens_next_path(outer) == TOKEN_END || strcmp(outer->word, "/") == 0)
        text_fail(outer->text, "INCLUDE needs the name of a file");
    if (reader->depth == DEEPEST_INCLUDE)
        text_fail(outer->text,
                  "INCLUDE is nested past the limit of %d; does a file include itself?",
                  DEEPEST_INCLUDE);
    char *name = outer->word;
    for (char *c = name; *c; c++)
        *c = *c == '\\' ? '/' : *c;
    for (size_t n = strlen(name); n > 0 && strchr(" /", name[n - 1]);)
        name[--n] = '\0';
    DataFile *file = NULL;
    const char *origins[] = {reader->root, outer->text->name};
    for (int i = 0; i < COUNT_OF(origins) && !file; i++) {
        char *path = path_beside(origins[i], name);
        file = data_file_open(path);
        free(path);
    }
    if (!file)
        text_fail(outer->text, "INCLUDE cannot find %s", name);
    Tokens *inner = tokens_open(file->content, file->name);
    data_file_close(file);
    reader->depth++;
    read_file(reader, inner);
    reader->depth--;
    reader->arrays.tokens = outer;
}

static void read_for_table(Tokens *tokens, const Keyword *keyword, RelpermTable *table)
{
    if (keyword->kind == KEYWORD_REFUSED && keyword->detail == OF_CURVES)
        keyword_refuse(tokens, keyword);
    if (keyword->kind == KEYWORD_TABLE) {
        if (table->rows)
            text_fail(tokens->text, "SWOF is given twice");
        *table = relperm_table_scan(tokens);
        tokens_next(tokens);
        tokens->again = true;
        if (tokens_is_number(tokens))
            text_fail(tokens->text, "SWOF holds a second table, but only one is supported");
    } else {
        skip_data(tokens);
    }
}

static void read_for_rock(Arrays *arrays, const Keyword *keyword)
{
    switch (keyword->kind) {
    case KEYWORD_REFUSED:
        keyword_refuse(arrays->tokens, keyword);
    case KEYWORD_UNKNOWN:
    case KEYWORD_TABLE:
        skipped_add(&arrays->skipped, arrays->tokens, keyword);
        skip_data(arrays->tokens);
        break;
    case KEYWORD_OPERATION:
        operations_read(arrays, keyword);
        break;
    case KEYWORD_BOX:
        operations_read_box(arrays);
        break;
    case KEYWORD_END_BOX:
        arrays->box = box_whole(arrays->layout->n);
        break;
    case KEYWORD_SIZES:
        operations_check_sizes(arrays, keyword);
        break;
    case KEYWORD_SWITCH:
        break;
    default:
        arrays_read(arrays, keyword);
    }
}

/* Reads and closes. */
static void read_file(Reader *reader, Tokens *tokens)
{
    reader->arrays.tokens = tokens;
    while (!reader->ended && tokens_next(tokens) != TOKEN_END) {
        if (tokens->kind == TOKEN_SLASH)
            continue;
        if (!isalpha((unsigned char)*tokens->word))
            text_fail(tokens->text, "expected a keyword, but found '%.60s'", tokens->word);
        Keyword keyword = keyword_find(tokens->word);
        if (keyword.kind == KEYWORD_END) {
            reader->ended = keyword.detail;
            break;
        }
        if (keyword.kind != KEYWORD_INCLUDE)
            skip_remark(tokens);
        if (keyword.kind == KEYWORD_INCLUDE) {
            include(reader);
        } else if (keyword.kind == KEYWORD_SKIP || keyword.kind == KEYWORD_TITLE) {
            skip_through(tokens, keyword.kind == KEYWORD_SKIP ? "ENDSKIP" : "");
        } else if (keyword.kind == KEYWORD_REPORT) {
            if (!reader->table)
                skipped_add(&reader->arrays.skipped, tokens, &keyword);
            skip_record(tokens);
        } else if (reader->table) {
            read_for_table(tokens, &keyword, reader->table);
        } else {
            read_for_rock(&reader->arrays, &keyword);
        }
    }
    tokens_close(tokens);
}

static bool gives_table(const Keyword *keyword)
{
    return keyword->kind == KEYWORD_TABLE || keyword->kind == KEYWORD_INCLUDE ||
           strcmp(keyword->name, "SWFN") == 0;
}

/* Whether the file has a keyword that `counts`, laid out as a keyword: alone on its line, before a
 * number, or with a slash that ends its data. */
static bool recognises(const char *path, const char *name, bool (*counts)(const Keyword *keyword))
{
    Tokens *tokens = tokens_open(path, name);
    tokens->lenient = true;
    bool found = false, named = false;
    tokens_next(tokens);
    for (bool words = !tokens_is_number(tokens); words && !found && tokens->kind != TOKEN_END;) {
        Keyword keyword = {.kind = KEYWORD_UNKNOWN};
        if (isalpha((unsigned char)*tokens->word))
            keyword = keyword_find(tokens->word);
        found = named && tokens->kind == TOKEN_SLASH && text_peek(tokens->text) <= ' ';
        named |= counts(&keyword);
        if (!named && (keyword.kind == KEYWORD_UNKNOWN || tokens->kind == TOKEN_QUOTED))
            text_skip_line(tokens->text);
        bool leads = tokens->starts_line && counts(&keyword);
        tokens_next(tokens);
        found |=
            leads && (tokens->starts_line || tokens->kind == TOKEN_END || tokens_is_number(tokens));
    }
    tokens_close(tokens);
    return found;
}

bool eclipse_recognises_rock(const char *path, const char *name)
{
    return recognises(path, name, keyword_has_data);
}

bool eclipse_recognises_table(const char *path, const char *name)
{
    return recognises(path, name, gives_table);
}

Rock eclipse_read_rock(const char *path, const char *name, const Layout *layout)
{
    Rock rock = {.usual_unit = MILLIDARCY};
    Reader reader = {.root = name,
                     .arrays = {.layout = layout, .rock = &rock, .box = box_whole(layout->n)}};
    read_file(&reader, tokens_open(path, name));
    skipped_finish(&reader.arrays.skipped, name);
    return rock;
}

RelpermTable eclipse_read_table(const char *path, const char *name)
{
    RelpermTable table = {0};
    Reader reader = {.root = name, .table = &table};
    read_file(&reader, tokens_open(path, name));
    return table;
}
