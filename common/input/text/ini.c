/* inih would do for the syntax, but it drops empty sections, cuts names and lines short, and takes
 * an indented key for the rest of the value above. */
#include "input/text/ini.h"

#include "base/memory.h"
#include "base/number_text.h"
#include "base/scratch.h"
#include "input/text/spelling.h"
#include "input/text/text.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { LONGEST_NAME = 200, MOST_ENTRIES = 10000 };

static char *trim(char *text)
{
    text += strspn(text, " ");
    size_t length = strlen(text);
    while (length > 0 && text[length - 1] == ' ')
        text[--length] = '\0';
    return text;
}

/* Whether only spaces or a comment are left. */
static bool ends_line(const char *text)
{
    return strchr(";#", text[strspn(text, " ")]) != NULL;
}

/* The first `mark` after which the line holds only a comment, or null. */
static char *find_closing(char *text, char mark)
{
    while ((text = strchr(text, mark)) && !ends_line(text + 1))
        text++;
    return text;
}

/* If the text is quoted, cuts it there and returns the inside; otherwise null. */
static char *unquote(char *text)
{
    char *end = *text == '"' || *text == '\'' ? find_closing(text + 1, *text) : NULL;
    if (end)
        *end = '\0';
    return end ? text + 1 : NULL;
}

/* Strips a value of its quotes or its comment. In a path, and before a number as in "1;2", '#' and
 * ';' start a comment only after a space. */
static char *clean_value(char *value, bool path)
{
    value = trim(value);
    char *inside = unquote(value);
    if (inside)
        return inside;
    for (char *c = value; *(c += strcspn(c, ";#")); c++)
        if (c == value || c[-1] == ' ' || (!path && !starts_number(c[1 + strspn(c + 1, " ")]))) {
            *c = '\0';
            break;
        }
    return trim(value);
}

static Section *add_section(Ini *ini, const SectionKind *kind, const char *name, const char *place)
{
    ini->sections = reserve(ini->sections, &ini->capacity, ini->count + 1, sizeof(Section));
    Section *section = &ini->sections[ini->count++];
    *section = (Section){.kind = kind,
                         .name = format_text("%s", *name ? name : kind->name),
                         .title = format_text("%s%s%s", kind->name, *name ? " " : "", name),
                         .place = format_text("%s", place)};
    return section;
}

/* Finds or adds the section of a title such as "well I1". Only an override reopens a named one. */
static Section *open_section(Ini *ini, char *title, const char *place)
{
    title = trim(title);
    char *name = title + strcspn(title, " .:");
    if (*name)
        *name++ = '\0';
    name = trim(name);
    char *inside = unquote(name);
    name = inside ? inside : name;
    const SectionKind *kind =
        ini->kinds + spelling_find(title, &ini->kinds->name, sizeof *kind, place, "section");
    if (*name && !kind->most_named)
        fail("%s: the section [%s] takes no name, but has '%s'", place, kind->name, name);
    if (strlen(name) > LONGEST_NAME)
        fail("%s: the name is longer than the limit of %d letters", place, LONGEST_NAME);
    int count = 0;
    for (Section *section = ini->sections; section < ini->sections + ini->count; section++) {
        count += section->kind == kind;
        if (section->kind != kind || strcasecmp(section->name, *name ? name : kind->name) != 0)
            continue;
        if (kind->most_named && !ini->overrides)
            fail("%s: [%s] is given twice, first at %s", place, section->title, section->place);
        if (section->count == 0)
            set_text(&section->place, place);
        return section;
    }
    if (count == kind->most_named)
        fail("%s: more than the limit of %d [%s] sections", place, count, kind->name);
    return add_section(ini, kind, name, place);
}

/* Cuts a key before its last " at ", and returns what follows that, or null. */
static char *split_time(char *name)
{
    for (char *c = name + strlen(name); c-- > name;)
        if (strncasecmp(c, " at ", 4) == 0) {
            *c = '\0';
            return trim(c + 4);
        }
    return NULL;
}

/* Cuts a key after its first word, if that takes a subject, and returns a copy of the rest. */
static char *split_subject(char *name, const Key *keys)
{
    size_t length = strcspn(name, " ");
    for (const Key *key = keys; key->name && name[length]; key++)
        if (key->of_subject && strlen(key->name) == length &&
            strncasecmp(name, key->name, length) == 0) {
            name[length] = '\0';
            return format_text("%s", trim(name + length + 1));
        }
    return NULL;
}

/* The entry for "rate", "rate at 10 day" or "concentration salt", still without its value. */
static Entry parse_key(const Ini *ini, const Section *section, char *name, const char *place)
{
    const Key *keys = section->kind->keys;
    char *when = split_time(name = trim(name));
    char *subject = split_subject(name = trim(name), keys);
    if (spelling_index(name, &keys->name, sizeof *keys) < 0)
        for (const SectionKind *kind = ini->kinds; kind->name; kind++)
            if (spelling_index(name, &kind->keys->name, sizeof *keys) >= 0)
                fail("%s: unknown key '%s' in [%s]; it belongs in [%s]", place, name,
                     section->title, kind->name);
    char *what = format_text("[%s] key", section->kind->name);
    Entry entry = {.key = keys + spelling_find(name, &keys->name, sizeof *keys, place, what),
                   .subject = subject,
                   .override = ini->overrides};
    free(what);
    if (when && !entry.key->timed)
        fail("%s: '%s' cannot change with time", place, name);
    if (when && (!units_parse_time(when, &entry.time) || entry.time < 0 || entry.time > 1e100))
        fail("%s: '%s' is not a time such as 1e6 or '10 day'", place, when);
    return entry;
}

static void remove_entry(Section *section, Entry *entry)
{
    free(entry->subject);
    free(entry->value);
    free(entry->place);
    memmove(entry, entry + 1,
            (size_t)(section->entries + --section->count - entry) * sizeof *entry);
}

/* Adds an entry. An override replaces the earlier one or, if its value is empty, removes it. */
static void put_entry(Section *section, Entry entry, const char *value, const char *place)
{
    for (Entry *old = section->entries; old && old < section->entries + section->count; old++)
        if (old->key == entry.key && old->time == entry.time &&
            strcasecmp(old->subject ? old->subject : "", entry.subject ? entry.subject : "") == 0) {
            if (!entry.override)
                fail("%s: '%s' is given twice, first at %s", place, entry.key->name, old->place);
            remove_entry(section, old);
            break;
        }
    if (entry.override && !*value) {
        free(entry.subject);
        return;
    }
    if (section->count == MOST_ENTRIES)
        fail("%s: more than the limit of %d keys in a section", place, MOST_ENTRIES);
    entry.value = format_text("%s", value);
    entry.place = format_text("%s", place);
    section->entries =
        reserve(section->entries, &section->capacity, section->count + 1, sizeof entry);
    section->entries[section->count++] = entry;
}

typedef struct {
    Section *section;
    Entry *entry;             /* the last one, which an indented line of numbers continues */
    int64_t length, capacity; /* of its value */
} Parser;

static void continue_value(Parser *parser, const char *more)
{
    Entry *entry = parser->entry;
    entry->value =
        reserve(entry->value, &parser->capacity, parser->length + (int64_t)strlen(more) + 2, 1);
    char *end = entry->value + parser->length;
    parser->length = stpcpy(stpcpy(end, parser->length ? " " : ""), more) - entry->value;
}

/* Returns `words`, which are no comment and so must be valid text. */
static char *checked(char *words, const char *place)
{
    if (*encoding_advice(words))
        fail("%s: cannot read '%.60s'%s", place, trim(words), encoding_advice(words));
    return words;
}

static void parse_line(Ini *ini, Parser *parser, char *line, const char *place)
{
    bool indented = *line == ' ';
    line = trim(line);
    char *equals = line + strcspn(line, "=:;#");
    if (ends_line(line))
        return;
    if (*line == '[') {
        char *end = find_closing(line, ']');
        if (!end)
            fail("%s: a section's title must end with ']'", place);
        *end = '\0';
        *parser = (Parser){.section = open_section(ini, checked(line + 1, place), place)};
    } else if (!ends_line(equals)) {
        *equals = '\0';
        if (!parser->section)
            fail("%s: '%.60s' comes before any [section]", place, trim(line));
        Entry entry = parse_key(ini, parser->section, checked(line, place), place);
        put_entry(parser->section, entry, checked(clean_value(equals + 1, entry.key->path), place),
                  place);
        parser->entry = &parser->section->entries[parser->section->count - 1];
        parser->length = parser->capacity = (int64_t)strlen(parser->entry->value);
    } else if (parser->entry && indented && (starts_number(*line) || parser->length == 0)) {
        continue_value(parser, checked(clean_value(line, parser->entry->key->path), place));
    } else {
        fail("%s: expected 'key = value' or '[section]', but found '%.60s'%s", place, line,
             encoding_advice(line));
    }
}

Ini ini_create(const char *name, const SectionKind *kinds)
{
    Ini ini = {format_text("%s", name), .kinds = kinds};
    for (const SectionKind *kind = kinds; kind->name; kind++)
        if (!kind->most_named)
            add_section(&ini, kind, "", ini.name);
    return ini;
}

Ini ini_read(const char *path, const SectionKind *kinds)
{
    Ini ini = ini_create(is_standard_stream(path) ? "standard input" : path, kinds);
    Text *text = text_open(path, ini.name);
    Parser parser = {0};
    int64_t number = 1;
    for (char *line; (line = text_line(text)); free(line)) {
        char *place = format_text("%s:%" PRId64, ini.name, number++);
        parse_line(&ini, &parser, line, place);
        free(place);
    }
    text_close(text);
    return ini;
}

void ini_free(Ini *ini)
{
    for (Section *section = ini->sections; section < ini->sections + ini->count; section++) {
        while (section->count > 0)
            remove_entry(section, &section->entries[section->count - 1]);
        free(section->entries);
        free(section->name);
        free(section->title);
        free(section->place);
    }
    free(ini->sections);
    free(ini->name);
}

void ini_override(Ini *ini, const char *setting)
{
    char *title = format_text("%s", setting);
    for (char *c = title; *c; c++)
        *c = iscntrl((unsigned char)*c) ? ' ' : *c;
    char *place = format_text("--set %.200s", title);

    /* Names and times may hold dots too, but a key starts with a letter and no exponent. An equals
     * sign before any key is part of a name. */
    char *equals = title, *dot = NULL;
    for (; *equals && !(dot && *equals == '='); equals++)
        if (*equals == '.' && isalpha((unsigned char)equals[1]) && !starts_number(equals[2]))
            dot = equals;
    if (!dot || !*equals)
        fail_usage("--set needs section.key=value, not '%s'", title);
    *dot = *equals = '\0';
    ini->overrides++;
    Section *section = open_section(ini, title, place);
    char *value = trim(equals + 1), *inside = unquote(value);
    put_entry(section, parse_key(ini, section, dot + 1, place), inside ? inside : value, place);
    free(place);
    free(title);
}
