#include "input/text/tokens.h"

#include "base/memory.h"
#include "base/number_text.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LOOK_AHEAD = 60, STRIDE = 128 }; /* bytes */

Tokens *tokens_open(const char *path, const char *name)
{
    Tokens *tokens = allocate(1, sizeof *tokens);
    tokens->text = text_open(path, name);
    return tokens;
}

void tokens_close(Tokens *tokens)
{
    text_close(tokens->text);
    free(tokens);
}

static bool is_plain(int c)
{
    return is_digit(c) || c == '.';
}

static bool is_one_of(int c, const char *set)
{
    return c > 0 && strchr(set, c);
}

/* A spreadsheet's error value, such as #N/A, starts like a comment but stands for a number. */
static void skip_comment(Tokens *tokens)
{
    const char *rest = text_ahead(tokens->text, LOOK_AHEAD);
    int length = tokens->lenient ? 0 : (int)number_error_length(rest);
    if (length > 0)
        text_fail(tokens->text, "'%.*s' is not a number", length, rest);
    text_skip_line(tokens->text);
}

static void skip_separators(Tokens *tokens)
{
    Text *text = tokens->text;
    if (tokens->kind == TOKEN_SLASH)
        text_skip_line(text);
    for (int c; !is_plain(c = text_peek(text));)
        if (c == ' ' || c == '\n' || c == ';' || c == ',')
            text_take(text);
        else if (is_one_of(c, "#!%"))
            skip_comment(tokens);
        else
            break;
}

static size_t append(Tokens *tokens, size_t length, int c)
{
    if (length == LONGEST_TOKEN)
        text_fail(tokens->text, "a word is longer than the limit of %d letters", LONGEST_TOKEN);
    tokens->word[length] = (char)c;
    tokens->word[length + 1] = '\0';
    return length + 1;
}

/* A quote that is never closed ends with its line. */
static void read_quoted(Tokens *tokens)
{
    Text *text = tokens->text;
    int quote = text_take(text);
    for (size_t length = 0; text_peek(text) != '\n' && text_peek(text) != END_OF_TEXT;) {
        int c = text_take(text);
        if (c == quote)
            break;
        length = append(tokens, length, c);
    }
    tokens->kind = TOKEN_QUOTED;
}

/* Reads on from `length` letters until one of `ends` or a comment, and returns the new length. */
static size_t read_until(Tokens *tokens, size_t length, const char *ends)
{
    Text *text = tokens->text;
    for (int c; (c = text_peek(text)) != END_OF_TEXT; text->next++) {
        if (!is_plain(c)) {
            if (c == ' ' || c == '\n' || is_one_of(c, ends))
                break;
            tokens->kind = TOKEN_WORD;
            if (c == '-' && length > 0 && tokens->word[length - 1] == '-') {
                text_skip_line(text);
                tokens->word[--length] = '\0';
                break;
            }
        }
        length = append(tokens, length, c);
    }
    return length;
}

/* Looks past a comma, to tell a list such as 0.2,0.3 from a number such as 0,2. */
static void check_comma(Tokens *tokens, size_t length)
{
    char whole[2 * LOOK_AHEAD + 1] = "";
    const char *rest = text_ahead(tokens->text, LOOK_AHEAD);
    size_t more = strcspn(rest, " \n;/");
    if (length > LOOK_AHEAD || more >= LOOK_AHEAD)
        return;
    memcpy(stpcpy(whole, tokens->word), rest, more);
    if (number_commas_are_ambiguous(whole, length + more))
        text_fail(tokens->text, "'%s' %s", whole, number_comma_advice);
}

static TokenKind advance(Tokens *tokens, const char *ends)
{
    Text *text = tokens->text;
    if (tokens->again) {
        tokens->again = false;
        return tokens->kind;
    }
    for (size_t length = 0; length == 0;) {
        bool in_list = text_peek(text) == ',' && text_ahead(text, 2)[1] > ' ';
        skip_separators(tokens);
        int c = text_peek(text);
        tokens->word[0] = '\0';
        tokens->kind = c == END_OF_TEXT ? TOKEN_END : TOKEN_PLAIN;
        if (c == END_OF_TEXT)
            break;
        if (c == '\'' || c == '"') {
            read_quoted(tokens);
            break;
        }
        if (c == '/' && is_one_of(c, ends)) {
            append(tokens, 0, text_take(text));
            tokens->kind = TOKEN_SLASH;
            break;
        }
        length = read_until(tokens, 0, ends);
        if (length > 0 && !in_list && !tokens->lenient && text_peek(text) == ',')
            check_comma(tokens, length);
    }
    tokens->starts_line = text->line > tokens->line;
    tokens->line = text->line;
    return tokens->kind;
}

TokenKind tokens_next(Tokens *tokens)
{
    return advance(tokens, ",;/#!");
}

TokenKind tokens_next_path(Tokens *tokens)
{
    return advance(tokens, "");
}

/* All bits or none, as a comparison of vectors gives. */
static unsigned char mask(bool condition)
{
    return condition ? UCHAR_MAX : 0;
}

/* Nonzero unless two successive characters can occur among numbers such as 12, 0.5 and 1.5e-3. */
static inline unsigned char needs_parsing(unsigned char c, unsigned char after)
{
    unsigned char digit = mask((unsigned char)(c - '0') < 10), e = mask((c | ' ') == 'e');
    unsigned char sign = mask(c == '-') | mask(c == '+');
    unsigned char then_sign = mask(after == '-') | mask(after == '+');
    unsigned char known = digit | e | mask(c == '.') | mask(c <= ' ') |
                          (sign & mask((unsigned char)(after - '0') < 10));
    return (unsigned char)(~known | (e ^ then_sign) | (mask((after | ' ') == 'e') & ~digit));
}

/* Skips fewer than `most` such numbers, STRIDE bytes at a time, and returns how many. The inner
 * loop vectorises, which matters when one layer is taken from a large file. */
static int64_t skip_strides(Text *text, int64_t most)
{
    const char *next = text->next;
    int64_t count = 0;
    for (; text->end - next > STRIDE; next += STRIDE) {
        unsigned char other = 0, ends = 0, lines = 0;
        for (int i = 0; i < STRIDE; i++) {
            unsigned char c = (unsigned char)next[i], after = (unsigned char)next[i + 1];
            other |= needs_parsing(c, after);
            ends = (unsigned char)(ends + ((c > ' ') & (after <= ' ')));
            lines = (unsigned char)(lines + (c == '\n'));
        }
        if (other || count + ends >= most)
            break;
        count += ends;
        text->line += lines;
    }
    while (next > text->next && (unsigned char)*next > ' ')
        text->line -= *--next == '\n';
    text->next = next;
    return count;
}

int64_t tokens_skip_plain(Tokens *tokens, int64_t most)
{
    Text *text = tokens->text;
    if (tokens->again || tokens->kind == TOKEN_SLASH)
        return 0;

    int64_t count = skip_strides(text, most);

    /* Counts the ends of the remaining numbers, without a branch on each character. */
    const char *next = text->next;
    size_t span = strspn(next, "0123456789. \n");
    while (span > 0 && is_plain(next[span - 1]))
        span--;
    size_t i = 1;
    for (; i < span && count < most; i++) {
        count += (next[i - 1] > ' ') & (next[i] <= ' ');
        text->line += next[i - 1] == '\n';
    }
    text->next += i - 1;
    return count;
}

bool tokens_ends_line(Tokens *tokens)
{
    Text *text = tokens->text;
    while (text_peek(text) == ' ')
        text_take(text);
    const char *rest = text_ahead(text, 2);
    return strchr("\n#!%", *rest) || strncmp(rest, "--", 2) == 0;
}

static bool scan_number(const Tokens *tokens, int64_t *repeat, double *value)
{
    const char *rest = number_scan_repeat(tokens->word, repeat);
    *value = NAN;
    if (!*rest)
        return rest > tokens->word;
    rest = number_scan(rest, value);
    return rest && !*rest;
}

bool tokens_is_number(const Tokens *tokens)
{
    int64_t repeat;
    double value;
    return scan_number(tokens, &repeat, &value);
}

int64_t tokens_number(const Tokens *tokens, double *value)
{
    int64_t repeat;
    if (!scan_number(tokens, &repeat, value))
        text_fail(tokens->text, "'%.60s' is not a number", tokens->word);
    return repeat;
}
