#include "io/run_folder.h"

#include "base/memory.h"
#include "base/scratch.h"
#include "base/units.h"
#include "notation/calendar.h"

#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <fnmatch.h>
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

Words files_in(const char *folder, const char *pattern)
{
    struct dirent **entries;
    int count = scandir(folder, &entries, NULL, alphasort);
    if (count < 0)
        fail("%s: cannot open: %s", folder, strerror(errno));
    Words paths = {0};
    for (int i = 0; i < count; i++) {
        if (fnmatch(pattern, entries[i]->d_name, FNM_PERIOD) == 0)
            words_append(&paths, format_text("%s/%s", folder, entries[i]->d_name));
        free(entries[i]);
    }
    free(entries);
    return paths;
}

Input *input_open_last(const char *path)
{
    Words states = states_at((Words){&path, 1});
    Input *input = input_open(states.item[states.count - 1]);
    words_free(&states);
    return input;
}

double time_of_from(const Input *input, const char *from)
{
    double time = 0, date;
    const char *rest = from ? date_parse(from, &date) : NULL;
    if (rest && !*rest) {
        if (!input_has(input, "start_date"))
            fail("%s: has no start date, so --from needs a time, such as '2 year'", input->name);
        return date - input_scalar(input, "start_date");
    }
    /* A bare number may be meant as a year. */
    if (from && (!units_parse_time(from, &time) || !isalpha((unsigned char)strchr(from, 0)[-1])))
        fail_usage("--from needs a time or a date, such as '2 year' or 2031-07-01, not '%s'", from);
    return time;
}
