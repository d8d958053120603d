#include "io/run_folder.h"

#include "base/memory.h"
#include "base/scratch.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

bool has_extension(const char *path, const char *extension)
{
    const char *dot = path ? strrchr(path, '.') : NULL;
    return dot && !strchr(dot, '/') && (!extension || strcasecmp(dot, extension) == 0);
}

bool is_folder(const char *path)
{
    struct stat status;
    return !is_standard_stream(path) && stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

static int is_state(const struct dirent *entry)
{
    if (strncmp(entry->d_name, "state-", strlen("state-")) != 0)
        return false;
    const char *number = entry->d_name + strlen("state-");
    size_t digits = strspn(number, "0123456789");
    return digits > 0 && strcmp(number + digits, ".nc") == 0;
}

static int by_number(const struct dirent **a, const struct dirent **b)
{
    int longer = (int)strlen((*a)->d_name) - (int)strlen((*b)->d_name);
    return longer ? longer : strcmp((*a)->d_name, (*b)->d_name);
}

static void add_folder(Words *states, const char *path)
{
    struct dirent **entries;
    int count = scandir(path, &entries, is_state, by_number);
    if (count < 0)
        fail("%s: cannot open: %s", path, strerror(errno));
    if (count == 0)
        fail("%s: is not a run's folder: it has no files such as state-0000.nc", path);
    for (int i = 0; i < count; i++) {
        words_append(states, format_text("%s/%s", path, entries[i]->d_name));
        free(entries[i]);
    }
    free(entries);
}

Words states_at(Words paths)
{
    Words states = {0};
    for (int i = 0; i < paths.count; i++)
        if (is_folder(paths.item[i]))
            add_folder(&states, paths.item[i]);
        else
            words_append(&states, format_text("%s", paths.item[i]));
    return states;
}

Input *input_open_last(const char *path)
{
    Words states = states_at((Words){&path, 1});
    Input *input = input_open(states.item[states.count - 1]);
    words_free(&states);
    return input;
}
