#include "eclipse/import/stand_ins.h"

#include "base/memory.h"
#include "base/scratch.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char PREFIX[] = "include.";

static char *mirror;                      /* stands for the root of the file system */
static char *deck_folder, *mirrored_deck; /* absolute */

bool is_stand_in(const char *setting)
{
    return strncmp(setting, PREFIX, strlen(PREFIX)) == 0 && strchr(setting, '=');
}

static void check(bool succeeded)
{
    if (!succeeded)
        fail("%s: cannot write: %s", mirror, strerror(errno));
}

/* Turns the link to a folder into a folder of links. */
static void open_up(const char *folder)
{
    char *image = format_text("%s%s", mirror, folder);
    unlink(image);
    check(mkdir(image, 0700) == 0 || errno == EEXIST);
    DIR *entries = opendir(*folder ? folder : "/");
    for (const struct dirent *entry; entries && (entry = readdir(entries));) {
        char *real = format_text("%s/%s", folder, entry->d_name);
        char *link = format_text("%s%s", mirror, real);
        check(symlink(real, link) == 0 || errno == EEXIST);
        free(link);
        free(real);
    }
    if (entries)
        closedir(entries);
    free(image);
}

/* Opens up the folders on the way to an absolute path, and clears its place in the mirror. Returns
 * that place as a new string. No part of it is a link, so nothing outside can be touched. */
static char *clear_place(const char *path)
{
    char *words = format_text("%s", path), *reached = allocate((int64_t)strlen(path) + 2, 1), *rest;
    for (char *word = strtok_r(words, "/\\", &rest); word; word = strtok_r(NULL, "/\\", &rest))
        if (strcmp(word, "..") == 0) {
            *(*reached ? strrchr(reached, '/') : reached) = '\0';
        } else if (strcmp(word, ".") != 0) {
            open_up(reached);
            stpcpy(stpcpy(reached + strlen(reached), "/"), word);
        }
    char *place = format_text("%s%s", mirror, reached);
    unlink(place);
    free(reached);
    free(words);
    return place;
}

static char *beside_deck(const char *path, int length)
{
    return format_text("%s/%.*s", *path == '/' ? "" : deck_folder, length, path);
}

/* The absolute path of a setting's FILE, as a new string. */
static char *file_of(const char *setting)
{
    const char *given = strchr(setting, '=') + 1;
    char *path = beside_deck(given, (int)strlen(given)), *real = realpath(path, NULL);
    struct stat status;
    if (!real || stat(real, &status) != 0 || !S_ISREG(status.st_mode))
        fail("%s: cannot open: %s", given, real ? "it is not a file" : strerror(errno));
    free(path);
    return real;
}

/* The deck is copied, since the parser would follow a link to it out of the mirror. */
static void begin_mirror(const char *deck)
{
    const char *temporary = getenv("TMPDIR");
    deck_folder = realpath(deck, NULL);
    if (!deck_folder)
        fail("%s: cannot open: %s", deck, strerror(errno));
    char *name = format_text("%s/streamfront-XXXXXX", temporary && *temporary ? temporary : "/tmp");
    if (!mkdtemp(name) || !(mirror = realpath(name, NULL)))
        fail("%s: cannot write: %s", name, strerror(errno));
    message_hooks.clean_up = stand_ins_remove;
    mirrored_deck = clear_place(deck_folder);
    int from = open(deck, O_RDONLY);
    copy_all(from, deck, open(mirrored_deck, O_WRONLY | O_CREAT | O_EXCL, 0600), mirrored_deck);
    close(from);
    *strrchr(deck_folder, '/') = '\0';
    free(name);
}

const char *stand_ins_mirror(const char *deck, Words settings)
{
    for (int i = 0; i < settings.count; i++) {
        if (!is_stand_in(settings.item[i]))
            continue;
        if (!mirror)
            begin_mirror(deck);
        const char *name = settings.item[i] + strlen(PREFIX);
        char *file = file_of(settings.item[i]), *path = beside_deck(name, (int)strcspn(name, "="));
        char *place = clear_place(path);
        if (symlink(file, place) != 0)
            fail("--set %s: needs the name of an included file after '%s'", settings.item[i],
                 PREFIX);
        check_includes(file);
        free(place);
        free(path);
        free(file);
    }
    return mirror ? mirrored_deck : deck;
}

void stand_ins_hide_mirror(char *text)
{
    for (char *found; mirror && (found = strstr(text, mirror));)
        memmove(found, found + strlen(mirror), strlen(found + strlen(mirror)) + 1);
}

static bool has_keywords_of(const Deck *deck, const char *file)
{
    for (int k = 0; k < deck->keyword_count; k++)
        if (strcmp(deck->keywords[k].file, file) == 0)
            return true;
    return false;
}

void stand_ins_check(Deck *deck, Words settings)
{
    for (DeckKeyword *k = deck->keywords; mirror && k < deck->keywords + deck->keyword_count; k++) {
        char *real = realpath(k->file, NULL);
        if (real) {
            stand_ins_hide_mirror(real);
            deck_check_library(library_adopt(deck, real));
            k->file = real;
        }
    }
    for (int i = 0; i < settings.count; i++) {
        const char *setting = settings.item[i], *name = setting + strlen(PREFIX);
        char *file = is_stand_in(setting) ? file_of(setting) : NULL;
        if (file && !has_keywords_of(deck, file))
            fail("%s: reads nothing from %s, which was to stand in for '%.*s'; name an included "
                 "file by its relative path from the deck's folder",
                 deck_name(), file, (int)strcspn(name, "="), name);
        free(file);
    }
}

void stand_ins_remove(void)
{
    if (mirror)
        remove_tree(mirror);
    free(mirror);
    free(mirrored_deck);
    free(deck_folder);
    mirror = mirrored_deck = deck_folder = NULL;
}
