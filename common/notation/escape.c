#include "notation/escape.h"

#include "base/memory.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

/* The length of the valid UTF-8 sequence at `bytes`, or 0, and the character that it encodes. */
static int decode(const unsigned char *bytes, unsigned *character)
{
    static const unsigned shortest[] = {0, 0, 0x80, 0x800, 0x10000};
    *character = bytes[0];
    if (bytes[0] < 0x80)
        return 1;
    if (bytes[0] < 0xc0 || bytes[0] > 0xf4)
        return 0;
    int length = 2 + (bytes[0] >= 0xe0) + (bytes[0] >= 0xf0);
    unsigned code = bytes[0] & (0x7fU >> length);
    for (int i = 1; i < length; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (bytes[i] & 0x3fU);
    }
    if (code < shortest[length] || code > 0x10ffff || (code >= 0xd800 && code < 0xe000))
        return 0;
    *character = code;
    return length;
}

static bool is_printable(unsigned character)
{
    bool control = character < 0x20 || (character >= 0x7f && character < 0xa0);
    bool reserved = (character & 0xfffe) == 0xfffe || (character >= 0xfdd0 && character < 0xfdf0);
    return !control && !reserved;
}

char *escape_unprintable(const char *text)
{
    char *clean = allocate(2 * (int64_t)strlen(text) + 1, 1), *next = clean;
    while (*text) {
        unsigned character;
        int length = decode((const unsigned char *)text, &character);
        if (!is_printable(character)) {
            *next++ = ' ';
        } else if (length == 0) {
            *next++ = (char)(0xc0 | character >> 6);
            *next++ = (char)(0x80 | (character & 0x3f));
        } else {
            next = stpncpy(next, text, (size_t)length);
        }
        text += length ? length : 1;
    }
    return clean;
}

char *escape_xml(const char *text)
{
    static const char special[] = "&<>\"";
    static const char *const entities[] = {"&amp;", "&lt;", "&gt;", "&quot;"};
    char *clean = escape_unprintable(text);
    char *escaped = allocate((int64_t)strlen(clean) + 1, sizeof "&quot;"), *next = escaped;
    for (const char *c = clean; *c; c++)
        if (strchr(special, *c))
            next = stpcpy(next, entities[strchr(special, *c) - special]);
        else
            *next++ = *c;
    free(clean);
    return escaped;
}
