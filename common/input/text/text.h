/* The one decoder of text. Whatever the file holds (UTF-8, UTF-16 or UTF-32 with or without a
 * byte-order mark, Latin-1, any line ends), the reader sees UTF-8 in which lines end with '\n'
 * and every other blank is a space. Memory does not grow with the file or its lines. */
#ifndef INPUT_TEXT_TEXT_H
#define INPUT_TEXT_TEXT_H

#include "base/message.h"

#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>

enum { END_OF_TEXT = -1, MOST_AHEAD = 1 << 14 };

typedef struct Decoder Decoder;

typedef struct {
    char *name;             /* for messages */
    int64_t line;           /* of the next character, from 1 */
    const char *next, *end; /* what is decoded and not yet taken; *end is a zero */
    char tab;               /* what a tab becomes: a space, unless it is set before reading */
    Decoder *decoder;
} Text;

/* Opens a file; null or "-" is standard input. */
Text *text_open(const char *path, const char *name);
void text_close(Text *text);

/* What comes next, ended by a zero: at least `count` bytes, up to MOST_AHEAD, if there are. */
const char *text_ahead(Text *text, int count);

static inline int text_peek(Text *text)
{
    return *text->next || *text_ahead(text, 1) ? (unsigned char)*text->next : END_OF_TEXT;
}

static inline int text_take(Text *text)
{
    int c = text_peek(text);
    text->next += c != END_OF_TEXT;
    text->line += c == '\n';
    return c;
}

/* Takes all before the line's end. */
void text_skip_line(Text *text);

/* The next line without its end, as a new string, or null after the last. */
char *text_line(Text *text);

/* Fails with "PLACE: " and the cause. */
_Noreturn void fail_at(const char *place, const char *format, va_list arguments)
    __attribute__((format(printf, 2, 0)));

/* Fails with "FILE:LINE: " and the cause. */
_Noreturn void text_fail(const Text *text, const char *format, ...) PRINTF_LIKE(2);

#endif
