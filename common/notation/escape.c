#include "notation/escape.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>
#include <unicode/uchar.h>
#include <unicode/ustring.h>

char *escape_unprintable(const char *text)
{
    int length = narrow((int64_t)strlen(text), "bytes of text"), count = 0;
    UChar *letters = allocate(length + 1, sizeof *letters);
    UErrorCode status = U_ZERO_ERROR;
    u_strFromUTF8WithSub(letters, length + 1, &count, text, length, 0xfffd, NULL, &status);
    char *clean = allocate(count + 1, U8_MAX_LENGTH);
    for (int i = 0, kept = 0; i < count;) {
        UChar32 c;
        U16_NEXT_UNSAFE(letters, i, c);
        U8_APPEND_UNSAFE(clean, kept, u_isISOControl(c) || U_IS_UNICODE_NONCHAR(c) ? ' ' : c);
    }
    free(letters);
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
