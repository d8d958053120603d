#include "input/text/text.h"

#include "base/memory.h"
#include "base/scratch.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unicode/uchar.h>
#include <unicode/ucnv.h>

/* The file is read in chunks. A byte of it gives at most four bytes of UTF-8. */
enum { CHUNK = 1 << 16, DECODED_CHUNK = 4 * CHUNK, LONGEST_LINE = 1 << 28 };
enum { DOS_END = 0x1a, ZERO_WIDTH_SPACE = 0x200b, MINUS_SIGN = 0x2212, BYTE_ORDER_MARK = 0xfeff };

#define SAVE_AS_UTF8 "save it as UTF-8 (in a spreadsheet, as 'CSV UTF-8')"

struct TextSource {
    FILE *file;
    UConverter *from_file, *to_utf8;
    bool after_return; /* the last character was '\r' */
    char *buffer;      /* holds Text.next to Text.end */
    int64_t capacity;
};

Text *text_open(const char *path, const char *name)
{
    TextSource source = {.file = is_standard_stream(path) ? stdin : fopen(path, "rb")};
    if (!source.file)
        fail("%s: cannot open: %s", name, strerror(errno));
    Text text = {format_text("%s", name), .line = 1, .next = "",
                 .source = duplicate(&source, 1, sizeof source)};
    text.end = text.next;
    return duplicate(&text, 1, sizeof text);
}

void text_close(Text *text)
{
    if (text->source->file != stdin)
        fclose(text->source->file);
    ucnv_close(text->source->from_file);
    ucnv_close(text->source->to_utf8);
    free(text->source->buffer);
    free(text->source);
    free(text->name);
    free(text);
}

/* Decodes the file's next chunk into `utf8`, and returns the number of bytes that it gave. */
static int decode_chunk(const Text *text, char *utf8)
{
    TextSource *source = text->source;
    char raw[CHUNK], *end = utf8;
    const char *next = raw;
    int count = (int)fread(raw, 1, CHUNK, source->file);
    if (ferror(source->file))
        fail("%s: cannot read: %s", text->name, strerror(errno));
    UErrorCode status = U_ZERO_ERROR;
    if (!source->from_file) {
        const char *encoding = ucnv_detectUnicodeSignature(raw, count, NULL, &status);
        source->from_file = ucnv_open(encoding ? encoding : "UTF-8", &status);
        source->to_utf8 = ucnv_open("UTF-8", &status);
    }
    UChar pivot[1024], *pivot_next = pivot, *pivot_end = pivot;
    ucnv_convertEx(source->to_utf8, source->from_file, &end, utf8 + DECODED_CHUNK, &next,
                   raw + count, pivot, &pivot_next, &pivot_end, pivot + COUNT_OF(pivot), false,
                   count < CHUNK, &status);
    if (U_FAILURE(status))
        fail("%s: cannot be decoded; " SAVE_AS_UTF8, text->name);
    return (int)(end - utf8);
}

/* Replaces tabs, and returns whether the rest is printable ASCII with Unix line ends. Most chunks
 * of a large file are, and this loop vectorises. */
static bool replace_tabs(char *utf8, int count, char tab)
{
    unsigned char other = 0;
    for (int i = 0; i < count; i++) {
        unsigned char c = (unsigned char)utf8[i];
        other |= (unsigned char)((c > '~') | ((c < ' ') & (c != '\n') & (c != '\t')));
        utf8[i] = c == '\t' ? tab : (char)c;
    }
    return !other;
}

/* Gives line ends, blanks and minus signs their plain forms, in place. Returns the new count. */
static int normalise(const Text *text, char *utf8, int count)
{
    TextSource *source = text->source;
    if (replace_tabs(utf8, count, text->keeps_tabs ? '\t' : ' ') && !source->after_return)
        return count;
    int kept = 0;
    for (int i = 0; i < count;) {
        UChar32 c;
        U8_NEXT_UNSAFE(utf8, i, c);
        bool ends_crlf = c == '\n' && source->after_return;
        source->after_return = c == '\r';
        if (ends_crlf || c == BYTE_ORDER_MARK || c == ZERO_WIDTH_SPACE)
            continue;
        if (c == '\r' || c == MINUS_SIGN)
            c = c == '\r' ? '\n' : '-';
        else if (c == '\v' || c == '\f' || c == DOS_END || (c > '~' && u_isblank(c)))
            c = ' ';
        else if (c < ' ' && c != '\n' && c != '\t')
            fail("%s: is not a text file: it holds the control character %d; if it is "
                 "text, " SAVE_AS_UTF8,
                 text->name, c);
        U8_APPEND_UNSAFE(utf8, kept, c);
    }
    return kept;
}

const char *text_ahead(Text *text, int count)
{
    TextSource *source = text->source;
    for (int64_t left; (left = text->end - text->next) < count && !feof(source->file);) {
        if (left > 0 && text->next != source->buffer)
            memmove(source->buffer, text->next, (size_t)left);
        source->buffer = reserve(source->buffer, &source->capacity, left + DECODED_CHUNK + 1, 1);
        char *end = source->buffer + left;
        end += normalise(text, end, decode_chunk(text, end));
        *end = '\0';
        text->next = source->buffer;
        text->end = end;
    }
    return text->next;
}

void text_skip_line(Text *text)
{
    while (text_peek(text) != '\n' && text_peek(text) != END_OF_TEXT)
        text->next += strcspn(text->next, "\n");
}

char *text_line(Text *text)
{
    if (text_peek(text) == END_OF_TEXT)
        return NULL;
    for (int count = 256; count <= LONGEST_LINE; count *= 2) {
        int length = (int)strcspn(text_ahead(text, count), "\n");
        if (length < count) {
            char *line = format_text("%.*s", length, text->next);
            text->next += length;
            text_take(text);
            return line;
        }
    }
    text_fail(text, "the line is longer than the limit of %d bytes", LONGEST_LINE);
}

const char *encoding_advice(const char *words)
{
    return strstr(words, INVALID_CHARACTER) ? "; the file is not UTF-8, so " SAVE_AS_UTF8 : "";
}

char *line_message(const char *name, int64_t line, const char *format, ...)
{
    char cause[4096];
    FORMAT_ARGUMENTS(cause, format);
    return format_text("%s:%" PRId64 ": %s%s", name, line, cause, encoding_advice(cause));
}
