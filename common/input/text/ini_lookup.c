/* Finding sections and entries in an INI file that has been read. */
#include "base/memory.h"
#include "input/text/ini.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const Section *ini_next(const Ini *ini, const char *kind, const Section *after)
{
    for (const Section *s = after ? after + 1 : ini->sections; s < ini->sections + ini->count; s++)
        if (strcmp(s->kind->name, kind) == 0)
            return s;
    return NULL;
}

int ini_count(const Ini *ini, const char *kind)
{
    int count = 0;
    for (const Section *section = NULL; (section = ini_next(ini, kind, section));)
        count++;
    return count;
}

const Entry *section_find(const Section *section, const char *key)
{
    for (int64_t i = 0; i < section->count; i++)
        if (section->entries[i].time == 0 && strcmp(section->entries[i].key->name, key) == 0)
            return &section->entries[i];
    return NULL;
}

const Entry *section_get(const Section *section, const char *key)
{
    const Entry *entry = section_find(section, key);
    if (!entry)
        fail("%s: [%s] needs the key '%s'", section->place, section->title, key);
    return entry;
}

const Entry *entry_either(const Entry *one, const Entry *other)
{
    if (!one || !other)
        return one ? one : other;
    if (one->override == other->override)
        entry_fail(other, "cannot be given beside '%s' (%s)", one->key->name, one->place);
    return one->override > other->override ? one : other;
}

void entry_fail(const Entry *entry, const char *format, ...)
{
    char cause[4096];
    FORMAT_ARGUMENTS(cause, format);
    fail("%s: %s: %s", entry->place, entry->key->name, cause);
}

static int by_time(const void *one, const void *other)
{
    double a = ((const Entry *)one)->time, b = ((const Entry *)other)->time;
    return (a > b) - (a < b);
}

Entry *section_by_time(const Section *section)
{
    Entry *entries = duplicate(section->entries, section->count, sizeof *entries);
    qsort(entries, (size_t)section->count, sizeof *entries, by_time);
    return entries;
}
