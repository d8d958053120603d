#include "input/grdecl/skipped.h"

#include "input/text/spelling.h"

#include <inttypes.h>
#include <string.h>

enum { MOST_NOTES = 5 };

void skipped_add(Skipped *skipped, const Tokens *tokens, const Keyword *keyword)
{
    size_t length = strlen(skipped->names);
    if (!*keyword->name || spelling_is_listed(keyword->name, skipped->names))
        return;
    skipped->full |= length + KEYWORD_SIZE >= sizeof skipped->names;
    if (skipped->full)
        return;
    const char *end = stpcpy(stpcpy(skipped->names + length, keyword->name), " ");
    if (++skipped->count > MOST_NOTES)
        return;
    skipped->noted = (int)(end - skipped->names);
    note("%s:%" PRId64 ": skipping %s, which %s", tokens->text->name, tokens->line, keyword->name,
         keyword->kind == KEYWORD_TABLE ? "only table_file reads" : "is not used");
}

void skipped_finish(const Skipped *skipped, const char *name)
{
    if (skipped->count > MOST_NOTES)
        note("%s: skipping %s%sas well", name, skipped->names + skipped->noted,
             skipped->full ? "and others " : "");
}
