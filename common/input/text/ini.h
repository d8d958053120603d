/* INI files, checked against a table of the sections and keys that they may hold. */
#ifndef INPUT_TEXT_INI_H
#define INPUT_TEXT_INI_H

#include "base/message.h"
#include "base/units.h"

#include <stdint.h>

typedef struct {
    const char *name; /* a null name ends the table */
    Quantity quantity;
    double least, most; /* what is allowed, in SI */
    double usual[2];    /* if given, other magnitudes get a warning about their unit */
    bool path;          /* names a file, so that '#' and ';' may be part of it */
    bool timed;         /* may also be written "NAME at TIME" */
    bool of_subject;    /* may be followed by the name of what it is about, before any time */
} Key;

typedef struct {
    const char *name; /* a null name ends the table */
    const Key *keys;
    int most_named; /* how many sections of the form [KIND NAME]; 0 for a single [KIND] */
} SectionKind;

typedef struct {
    const Key *key;
    double time;   /* s, of a timed key; otherwise 0 */
    char *subject; /* that name, or null */
    char *value;
    char *place;  /* "FILE:LINE", or the option that set it */
    int override; /* 0 in the file, and then rising with each override */
} Entry;

typedef struct {
    const SectionKind *kind;
    char *name;  /* the kind's, unless it has its own */
    char *title; /* "grid" or "well I1" */
    char *place;
    Entry *entries;
    int64_t count, capacity;
} Section;

typedef struct {
    char *name; /* of the file */
    const SectionKind *kinds;
    Section *sections; /* every single kind, given or not, and then the named ones in order */
    int64_t count, capacity;
    int overrides;
} Ini;

/* Reads a file; null or "-" is standard input. The result owns its sections and entries, but
 * `kinds` must outlive it. */
Ini ini_read(const char *path, const SectionKind *kinds);

/* What an empty file of this name would give. */
Ini ini_create(const char *name, const SectionKind *kinds);
void ini_free(Ini *ini);

/* Applies "section.key=value", "kind name.key=value" or "kind.name.key=value".
 * It adds what is missing, and an empty value removes the key. */
void ini_override(Ini *ini, const char *setting);

/* The first section of a kind after `after`, which may be null; null if there is none. */
const Section *ini_next(const Ini *ini, const char *kind, const Section *after);

/* How many sections of a kind there are. */
int ini_count(const Ini *ini, const char *kind);

/* A key's entry, or null. */
const Entry *section_find(const Section *section, const char *key);

/* The same for a key that must be there. */
const Entry *section_get(const Section *section, const char *key);

/* The entries by rising time, in a new array. */
Entry *section_by_time(const Section *section);

/* Of two entries that exclude each other, the one that is given, or that was set later.
 * Either may be null. Fails if the file itself gives both. */
const Entry *entry_either(const Entry *one, const Entry *other);

/* Fails with the entry's place, its key and the cause. */
_Noreturn void entry_fail(const Entry *entry, const char *format, ...) PRINTF_LIKE(2);

#endif
