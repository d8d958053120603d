/* Reading a user's text file, a character or a line at a time.
 *
 * The file is UTF-8, unless a byte-order mark names another Unicode encoding. Its reader sees valid
 * UTF-8 in which every line ends with '\n' and every other blank is a space. A byte that is not
 * valid becomes U+FFFD, which does no harm in a comment or a title. */
#ifndef INPUT_TEXT_TEXT_H
#define INPUT_TEXT_TEXT_H

#include "base/message.h"

#include <stdbool.h>
#include <stdint.h>

enum { END_OF_TEXT = -1 };

/* U+FFFD, the replacement character. */
#define INVALID_CHARACTER "\xef\xbf\xbd"

typedef struct TextSource TextSource;

typedef struct {
    char *name;             /* of the file, for messages */
    int64_t line;           /* of the next character, from 1 */
    const char *next, *end; /* what has been read but not yet taken; *end is a zero */
    bool keeps_tabs;        /* set this before reading, or tabs become spaces */
    TextSource *source;
} Text;

/* Opens a file; null or "-" is standard input. `name` is copied. */
Text *text_open(const char *path, const char *name);
void text_close(Text *text);

/* Looks ahead without taking anything. The result holds at least `count` bytes, or else the rest of
 * the file, and is valid until the next call on this text. */
const char *text_ahead(Text *text, int count);

/* The next byte, or END_OF_TEXT. */
static inline int text_peek(Text *text)
{
    return *text->next || *text_ahead(text, 1) ? (unsigned char)*text->next : END_OF_TEXT;
}

/* The same, and moves past it. */
static inline int text_take(Text *text)
{
    int c = text_peek(text);
    text->next += c != END_OF_TEXT;
    text->line += c == '\n';
    return c;
}

/* Moves to the '\n' that ends the current line. */
void text_skip_line(Text *text);

/* Takes the next line and returns it without its '\n', as a new string; null after the last. */
char *text_line(Text *text);

/* What to add to a message that quotes `words`: how to save the file if they hold an invalid
 * character, and otherwise "". */
const char *encoding_advice(const char *words);

/* "NAME:LINE: " and a cause, with that advice, as a new string. */
char *line_message(const char *name, int64_t line, const char *format, ...) PRINTF_LIKE(3);

/* Fails with such a message about a given line, or about the current one. */
#define fail_at_line(name, line, ...) fail("%s", line_message(name, line, __VA_ARGS__))
#define text_fail(text, ...) fail_at_line((text)->name, (text)->line, __VA_ARGS__)

#endif
