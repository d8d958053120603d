#include "eclipse/keyword_file.h"

#include "base/memory.h"
#include "base/units.h"
#include "eclipse/arrays.h"
#include "rock/relperm_table.h"
#include "text/data_file.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { DEEPEST_INCLUDE = 20 };

void deck_refuse(const Deck *deck, const Keyword *keyword)
{
    text_fail(deck->tokens->text, "%s would change the answer, but %s are not supported",
              keyword->name, keyword->subject ? keyword->subject : "such data");
}

void deck_note_skipped(const Deck *deck, const Keyword *keyword)
{
    note("%s:%" PRId64 ": skipping %s, which %s", deck->tokens->text->name, deck->tokens->line,
         keyword->name, keyword->kind == KEYWORD_TABLE ? "only table_file reads" : "is not used");
}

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

static void read_file(Deck *deck, Tokens *tokens);

/* Eclipse looks beside the main file; exporters often mean the one that includes. */
static void include(Deck *deck)
{
    Tokens *outer = deck->tokens;
    if (tokens_next_path(outer) == TOKEN_END || strcmp(outer->word, "/") == 0)
        text_fail(outer->text, "INCLUDE needs the name of a file");
    if (deck->depth == DEEPEST_INCLUDE)
        text_fail(outer->text,
                  "INCLUDE is nested past the limit of %d; does a file include itself?",
                  DEEPEST_INCLUDE);
    char *name = outer->word;
    for (char *c = name; *c; c++)
        *c = *c == '\\' ? '/' : *c;
    for (size_t n = strlen(name); n > 0 && strchr(" /", name[n - 1]);)
        name[--n] = '\0';
    DataFile *file = NULL;
    const char *origins[] = {deck->root, outer->text->name};
    for (int i = 0; i < COUNT_OF(origins) && !file; i++) {
        char *path = path_beside(origins[i], name);
        file = data_file_open(path);
        free(path);
    }
    if (!file)
        text_fail(outer->text, "INCLUDE cannot find %s", name);
    Tokens *inner = tokens_open(data_file_content(file), data_file_name(file));
    data_file_close(file);
    deck->depth++;
    read_file(deck, inner);
    deck->depth--;
    deck->tokens = outer;
}

static void read_for_table(Deck *deck, const Keyword *keyword)
{
    Tokens *tokens = deck->tokens;
    if (keyword->kind == KEYWORD_REFUSED && keyword->detail == OF_CURVES)
        deck_refuse(deck, keyword);
    if (keyword->kind == KEYWORD_TABLE) {
        if (deck->fluid->table)
            text_fail(tokens->text, "SWOF is given twice");
        relperm_table_scan(tokens, deck->fluid);
        tokens_next(tokens);
        tokens->again = true;
        if (tokens_is_number(tokens))
            text_fail(tokens->text, "SWOF holds a second table, but only one is supported");
    } else {
        skip_data(tokens);
    }
}

static void read_for_rock(Deck *deck, const Keyword *keyword)
{
    switch (keyword->kind) {
    case KEYWORD_REFUSED:
        deck_refuse(deck, keyword);
    case KEYWORD_UNKNOWN:
    case KEYWORD_TABLE:
        deck_note_skipped(deck, keyword);
        skip_data(deck->tokens);
        break;
    case KEYWORD_OPERATION:
        deck_read_operations(deck, keyword);
        break;
    case KEYWORD_BOX:
        deck_read_box(deck);
        break;
    case KEYWORD_END_BOX:
        deck->box = box_whole(deck->layout);
        break;
    case KEYWORD_SIZES:
        deck_read_sizes(deck, keyword);
        break;
    case KEYWORD_SWITCH:
        break;
    default:
        deck_read_array(deck, keyword);
    }
}

/* Reads and closes. */
static void read_file(Deck *deck, Tokens *tokens)
{
    deck->tokens = tokens;
    while (!deck->ended && tokens_next(tokens) != TOKEN_END) {
        if (tokens->kind == TOKEN_SLASH)
            continue;
        if (!isalpha((unsigned char)*tokens->word))
            text_fail(tokens->text, "expected a keyword, but found '%.60s'", tokens->word);
        Keyword keyword = keyword_find(tokens->word);
        if (keyword.kind == KEYWORD_END) {
            deck->ended = keyword.detail;
            break;
        }
        if (keyword.kind == KEYWORD_INCLUDE) {
            include(deck);
        } else if (keyword.kind == KEYWORD_SKIP || keyword.kind == KEYWORD_TITLE) {
            skip_through(tokens, keyword.kind == KEYWORD_SKIP ? "ENDSKIP" : "");
        } else if (keyword.kind == KEYWORD_REPORT) {
            if (deck->rock)
                deck_note_skipped(deck, &keyword);
            skip_record(tokens);
        } else {
            (deck->rock ? read_for_rock : read_for_table)(deck, &keyword);
        }
    }
    tokens_close(tokens);
}

Rock eclipse_read_rock(const char *path, const char *name, const Layout *layout)
{
    Rock rock = {.usual_unit = MILLIDARCY};
    Deck deck = {.root = name, .layout = layout, .rock = &rock, .box = box_whole(layout)};
    read_file(&deck, tokens_open(path, name));
    return rock;
}

void eclipse_read_table(const char *path, const char *name, Fluid *fluid)
{
    Deck deck = {.root = name, .fluid = fluid};
    read_file(&deck, tokens_open(path, name));
}
