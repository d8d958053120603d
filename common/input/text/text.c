#include "input/text/text.h"

#include "base/memory.h"
#include "base/scratch.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CHUNK = 1 << 16, LONGEST_CHARACTER = 4, LONGEST_LINE = 1 << 28 };
enum { BYTE_ORDER_MARK = 0xfeff, REPLACEMENT = 0xfffd, MINUS_SIGN = 0x2212, DOS_END = 0x1a };

struct Decoder {
    FILE *file;
    int width; /* of a code unit, in bytes */
    bool big_endian, after_return;
    size_t used, held;
    unsigned char raw[CHUNK];
    char decoded[MOST_AHEAD + 2 * CHUNK + 1];
};

static void read_more(Text *text)
{
    Decoder *decoder = text->decoder;
    size_t left = decoder->held - decoder->used;
    memmove(decoder->raw, decoder->raw + decoder->used, left);
    decoder->used = 0;
    decoder->held = left + fread(decoder->raw + left, 1, CHUNK - left, decoder->file);
    if (ferror(decoder->file))
        fail("%s: cannot read: %s", text->name, strerror(errno));
}

/* A text starts with a byte-order mark or with ASCII, so its zero bytes give it away. */
static void detect_encoding(Decoder *decoder)
{
    const unsigned char *b = decoder->raw;
    decoder->width = 1;
    if (decoder->held < 2)
        return;
    decoder->big_endian = b[0] == 0 || (b[0] == 0xfe && b[1] == 0xff);
    if (decoder->big_endian || b[1] == 0 || (b[0] == 0xff && b[1] == 0xfe))
        decoder->width = 2;
    const unsigned char *high = decoder->big_endian ? b : b + 2;
    if (decoder->width == 2 && decoder->held >= 4 && high[0] == 0 && high[1] == 0)
        decoder->width = 4;
}

Text *text_open(const char *path, const char *name)
{
    FILE *file = is_standard_stream(path) ? stdin : fopen(path, "rb");
    if (!file)
        fail("%s: cannot open: %s", name, strerror(errno));
    Text *text = allocate(1, sizeof *text);
    Decoder *decoder = allocate(1, sizeof *decoder);
    decoder->file = file;
    *text = (Text){format_text("%s", name), 1, decoder->decoded, decoder->decoded, ' ', decoder};
    read_more(text);
    detect_encoding(decoder);
    return text;
}

void text_close(Text *text)
{
    if (text->decoder->file != stdin)
        fclose(text->decoder->file);
    free(text->decoder);
    free(text->name);
    free(text);
}

static uint32_t take_code_unit(Decoder *decoder)
{
    uint32_t unit = 0;
    for (int i = 0; i < decoder->width; i++) {
        if (decoder->used == decoder->held)
            return REPLACEMENT;
        int place = decoder->big_endian ? decoder->width - 1 - i : i;
        unit |= (uint32_t)decoder->raw[decoder->used++] << 8 * place;
    }
    return unit;
}

static uint32_t take_wide(Decoder *decoder)
{
    uint32_t c = take_code_unit(decoder);
    if (decoder->width == 2 && c >> 10 == 0xd800 >> 10)
        c = 0x10000 + ((c & 0x3ff) << 10 | (take_code_unit(decoder) & 0x3ff));
    return c > 0x10ffff || c >> 11 == 0xd800 >> 11 ? REPLACEMENT : c;
}

/* A byte that starts no valid UTF-8 sequence is Latin-1. */
static uint32_t take_narrow(Decoder *decoder)
{
    const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
    const unsigned char *b = decoder->raw + decoder->used++;
    size_t more = b[0] >= 0xf8 ? 0 : b[0] >= 0xf0 ? 3 : b[0] >= 0xe0 ? 2 : b[0] >= 0xc0;
    if (more == 0 || decoder->used + more > decoder->held)
        return b[0];
    uint32_t c = b[0] & 0x3fU >> more;
    for (size_t i = 1; i <= more; i++) {
        if (b[i] >> 6 != 2)
            return b[0];
        c = c << 6 | (b[i] & 0x3fU);
    }
    if (c < least[more] || c > 0x10ffff || c >> 11 == 0xd800 >> 11)
        return b[0];
    decoder->used += more;
    return c;
}

static char *put_utf8(char *to, uint32_t c)
{
    int more = (c >= 0x80) + (c >= 0x800) + (c >= 0x10000);
    *to++ = (char)(more ? 0xff80U >> more | c >> 6 * more : c);
    while (more--)
        *to++ = (char)(0x80 | (c >> 6 * more & 0x3f));
    return to;
}

static bool is_blank(uint32_t c)
{
    return c == '\v' || c == '\f' || c == DOS_END || c == 0xa0 || c == 0x202f ||
           (c >= 0x2000 && c <= 0x200a) || c == 0x3000;
}

/* The usual chunk: ASCII with Unix line ends. Returns whether it was one. The loop vectorises. */
static bool copy_plain(const unsigned char *restrict from, size_t count, char tab,
                       char *restrict to)
{
    unsigned char odd = 0;
    for (size_t i = 0; i < count; i++) {
        unsigned char c = from[i];
        odd |= (unsigned char)((c > '~') | ((c < ' ') & (c != '\n') & (c != '\t')));
        to[i] = c == '\t' ? tab : (char)c;
    }
    return !odd;
}

/* Returns the end of what it decoded. */
static char *decode_chunk(const Text *text, char *to)
{
    Decoder *decoder = text->decoder;
    if (decoder->width == 1 && !decoder->after_return &&
        copy_plain(decoder->raw, decoder->held, text->tab, to))
        return to + (decoder->used = decoder->held);
    size_t stop = decoder->held == CHUNK ? CHUNK - LONGEST_CHARACTER : decoder->held;
    while (decoder->used < stop) {
        uint32_t c = decoder->width == 1 ? take_narrow(decoder) : take_wide(decoder);
        c = c == '\t' ? (uint32_t)text->tab : c;
        if (c < ' ' && c != '\n' && c != '\r' && c != '\t' && !is_blank(c))
            fail("%s: is not a text file: it holds the control character %u", text->name, c);
        if (c != BYTE_ORDER_MARK && c != 0x200b && !(c == '\n' && decoder->after_return))
            to = put_utf8(to, c == '\r' ? '\n' : is_blank(c) ? ' ' : c == MINUS_SIGN ? '-' : c);
        decoder->after_return = c == '\r';
    }
    return to;
}

const char *text_ahead(Text *text, int count)
{
    Decoder *decoder = text->decoder;
    while (text->end - text->next < count) {
        read_more(text);
        if (decoder->held == 0)
            break;
        size_t left = (size_t)(text->end - text->next);
        text->next = memmove(decoder->decoded, text->next, left);
        char *end = decode_chunk(text, decoder->decoded + left);
        *end = '\0';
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
    char *line = NULL;
    for (int64_t length = 0, capacity = 0; length < LONGEST_LINE; length++) {
        int c = text_take(text);
        line = reserve(line, &capacity, length + 1, 1);
        line[length] = (char)(c == '\n' || c == END_OF_TEXT ? 0 : c);
        if (!line[length])
            return line;
    }
    text_fail(text, "the line is longer than the limit of %d bytes", LONGEST_LINE);
}

void fail_at(const char *place, const char *format, va_list arguments)
{
    char cause[4096];
    vsnprintf(cause, sizeof cause, format, arguments);
    fail("%s: %s", place, cause);
}

void text_fail(const Text *text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fail_at(format_text("%s:%" PRId64, text->name, text->line), format, arguments);
}
